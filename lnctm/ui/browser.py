"""The Python side of browser.js."""

import uuid
from pathlib import Path
from typing import Any

import streamlit as st

from lnctm.ui import work

_SCRIPT = Path(__file__).with_name("browser.js").read_text("utf-8")


def keep_work() -> None:
    """Mirror every page's work in the browser tab, and take it back after a reload or a restart of the server."""
    state = st.session_state
    data = {
        "session": state.setdefault("session", uuid.uuid4().hex),
        "restored": state.get("restored", False),
        "link": state.get("link") or None,
        "work": work.snapshot(),
    }
    component = st.components.v2.component("lnctm_browser", js=_SCRIPT)
    component(
        key="browser",
        data=data,
        on_found_change=_restore,
        on_pointed_change=_note_pointing,
        on_presses_change=lambda: None,
    )


def _restore() -> None:
    st.session_state["restored"] = True
    work.restore(st.session_state["browser"].get("found"))


def _note_pointing() -> None:
    st.session_state["pointed"] = st.session_state["browser"].get("pointed")


def take_pointing() -> dict[str, Any]:
    """The click on a heatmap, or the time at which the map came to rest, if that is what caused this run."""
    return st.session_state.pop("pointed", None) or {}


def take_presses() -> int:
    """Presses of the right arrow, less those of the left, since this was last asked."""
    state = st.session_state
    presses, session = (state.get("browser") or {}).get("presses") or {}, state.get("session")
    # A newer press can stop this run at any use of the session state, so the count is kept in a plain list, and
    # nothing touches that state between counting the presses and acting on them.
    counted: list[int] = state.setdefault("presses", [0])
    if not presses or presses["session"] != session:
        return 0
    new, counted[0] = presses["total"] - counted[0], presses["total"]
    return int(new)
