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
        on_presses_change=_note_presses,
    )


def _restore() -> None:
    st.session_state["restored"] = True
    work.restore(st.session_state["browser"].get("found"))


def _note_pointing() -> None:
    st.session_state["pointed"] = st.session_state["browser"].get("pointed")


def _note_presses() -> None:
    state, presses = st.session_state, st.session_state["browser"].get("presses") or {}
    if presses.get("session") == state.get("session"):
        state["new presses"] = state.get("new presses", 0) + presses["total"] - state.get("presses", 0)
        state["presses"] = presses["total"]


def take_pointing() -> dict[str, Any]:
    """The click on a heatmap, or the time at which the map came to rest, if that is what caused this run."""
    return st.session_state.pop("pointed", None) or {}


def take_presses() -> int:
    """Presses of the right arrow, less those of the left, since this was last asked."""
    return int(st.session_state.pop("new presses", 0))
