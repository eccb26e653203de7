"""What the server holds for one browser tab: its workspace, and what lasts only as long as the connection."""

import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Concatenate, NamedTuple, ParamSpec
from weakref import WeakValueDictionary

import streamlit as st

from lnctm.errors import InputError
from lnctm.ui.server import jobs
from lnctm.ui.state.workspace import Workspace

Arguments = ParamSpec("Arguments")
Offer = Callable[[], tuple[str, str | bytes]]  # makes a file: its name and its content
Data = Callable[[], dict[str, Any]]


class Part(NamedTuple):
    module: str
    data: Data
    rough: Data | None


@dataclass(eq=False)
class Session:
    """A newer click can stop a run at any use of Streamlit's own state. Changes to this object are never cut short."""

    workspace: Workspace = field(default_factory=lambda: Workspace(secrets.token_hex(12)))
    page: str = ""  # the one on screen
    url: str = ""  # of that page, without its query
    notice: InputError | None = None  # about input that was not taken
    link: dict[str, str] = field(default_factory=dict)  # the query that was last seen in the address
    addresses: list[list[int]] = field(default_factory=list)  # for each visit to a page, hashes of our latest there
    heard: tuple[str, int] = ("", 0)  # the browser's page load, and the number of its last event
    parts: dict[str, Part] = field(default_factory=dict)  # that are live on the page: see live.py
    frame_stands: Callable[[], bool] | None = None  # whether the rest of it would be drawn as it was
    offers: dict[str, Offer] = field(default_factory=dict)  # the files that the page can make: see transfers.py
    offered: set[str] = field(default_factory=set)  # by this run
    uploaded: dict[str, bytes] = field(default_factory=dict)  # under File, and not yet opened
    lock: threading.RLock = field(default_factory=threading.RLock)  # shortcut.py has threads of its own
    runs: int = 0  # of its script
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
        with jobs.to_the_end():
            self.attempt(change, *arguments, **options)

    def attempt(
        self,
        change: Callable[Concatenate[Workspace, Arguments], Workspace],
        /,
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> None:
        """As `do`, for a change that runs a simulation. It is given up if the user moves on."""
        try:
            with jobs.job(), self.lock:
                self.workspace = change(self.workspace, *arguments, **options)
        except InputError as error:
            self.notice = error.with_traceback(None)


_sessions: WeakValueDictionary[str, Session] = WeakValueDictionary()
_acting: ContextVar[Session | None] = ContextVar("session", default=None)


def session() -> Session:
    """The session that this thread works for."""
    if found := _acting.get() or st.session_state.get("lnctm"):
        return found
    new = st.session_state["lnctm"] = Session()
    _sessions[new.workspace.name] = new
    return new


def find_session(name: str) -> Session | None:
    return _sessions.get(name)


@contextmanager
def acting_for(tab: Session) -> Iterator[None]:
    """Work for a session without asking Streamlit for it, which is slow, and knows it only in a run of its script."""
    token = _acting.set(tab)
    try:
        yield
    finally:
        _acting.reset(token)
