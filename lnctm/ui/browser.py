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
    component(key="browser", data=data, on_found_change=_restore, on_clicked_change=_note_click)


def _restore() -> None:
    st.session_state["restored"] = True
    work.restore(st.session_state["browser"].get("found"))


def _note_click() -> None:
    st.session_state["heatmap click"] = st.session_state["browser"].get("clicked")


def take_click() -> dict[str, Any] | None:
    """The click on a heatmap that caused this run, if one did."""
    click = st.session_state.pop("heatmap click", None)
    return click if isinstance(click, dict) else None
