"""What the browser reports, and what is done about it.

Streamlit merges values that come during a run. So channel.js numbers its events, and sends each again until it is told
that they were heard.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from lnctm.ui import grid
from lnctm.ui.road.chooser import take_pointing
from lnctm.ui.session import Session, session
from lnctm.ui.state import keeping
from lnctm.ui.state.workspace import redo, undo

Event = dict[str, Any]
Handler = Callable[[Session, Event], None]


def _restore(tab: Session, event: Event) -> None:
    # A tab that has only resumed its connection may have sent an address that is long out of date.
    tab.do(keeping.restore, event["kept"], {} if event["resumed"] else tab.link)


def _press(tab: Session, event: Event) -> None:
    tab.presses += event["direction"]


HANDLERS: dict[str, Handler] = {
    "hello": lambda tab, event: None,
    "restore": _restore,
    "undo": lambda tab, event: tab.do(undo),
    "redo": lambda tab, event: tab.do(redo),
    "open": lambda tab, event: tab.do(keeping.open_entry, event["entry"]),
    "press": _press,
    "cells": grid.take_cells,
    "point": take_pointing,
}


def receive(key: str) -> None:
    """Act on the events that the component `key` has brought and that are new."""
    tab, sent = session(), (st.session_state.get(key) or {}).get("events") or {}
    # After a restart, the browser first sends again what it last told the old server.
    if sent.get("session") != tab.workspace.name:
        return
    last = tab.heard[1] if tab.heard[0] == sent["load"] else 0
    for event in (event for event in sent["list"] if event["number"] > last):
        tab.heard = sent["load"], event["number"]
        if event["page"] == tab.workspace.page or event["type"] == "restore":
            tab.workspace = replace(tab.workspace, remark="")
            HANDLERS[event["type"]](tab, event)


def heard() -> dict[str, Any]:
    """What a component that speaks must be told."""
    return {"session": session().workspace.name, "heard": session().heard, "page": session().page}
