"""What the server holds for one browser tab: its workspace, and what lasts only as long as the connection."""

import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Concatenate, ParamSpec

import streamlit as st

from lnctm.errors import InputError
from lnctm.ui.state.workspace import Workspace

Arguments = ParamSpec("Arguments")


@dataclass
class Session:
    """A newer click can stop a run at any use of Streamlit's own state. Changes to this object are never cut short."""

    workspace: Workspace = field(default_factory=lambda: Workspace(uuid.uuid4().hex[:12]))
    page: str = ""  # the one on screen
    notice: InputError | None = None  # about input that was not taken
    link: dict[str, str] = field(default_factory=dict)  # the query that was last seen in the address
    addresses: list[int] = field(default_factory=list)  # hashes of those that we have lately put there
    heard: tuple[str, int] = ("", 0)  # the browser's page load, and the number of its last event
    presses: int = 0  # of the right arrow, less those of the left, that the stepper has yet to act on
    widgets: dict[str, tuple[int, Any]] = field(default_factory=dict)
    extras: dict[str, Any] = field(default_factory=dict)

    def do(
        self,
        change: Callable[Concatenate[Workspace, Arguments], Workspace],
        /,
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> None:
        """Make a change, or keep its complaint for the page to show."""
        try:
            self.workspace = change(self.workspace, *arguments, **options)
        except InputError as error:
            self.notice = error.with_traceback(None)


def session() -> Session:
    found: Session = st.session_state.get("lnctm") or st.session_state.setdefault("lnctm", Session())
    return found
