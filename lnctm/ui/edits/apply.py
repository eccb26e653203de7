"""What the browser reports, and what is done about it.

Streamlit merges values that come during a run. So channel.js numbers its events, and sends each again until it is told
that they were heard.
"""

import copy
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lnctm.errors import InputError
from lnctm.reading.units import kilometres
from lnctm.ui.edits.gestures import apply, junction
from lnctm.ui.server import jobs
from lnctm.ui.server.session import Session, session
from lnctm.ui.state import changes, persistence
from lnctm.ui.state.documents import of_document, of_token, preset_token
from lnctm.ui.state.views import diagram_scale
from lnctm.ui.state.workspace import redo, set_view, undo
from lnctm.ui.widgets import grid

Event = dict[str, Any]
TOY = "merge"  # the junction on the home page
_BRIEF = ("hello", "press", "act", "look", "cells")  # events that stay on their page, and show no progress


def _restore(tab: Session, event: Event) -> None:
    # A tab that has only resumed its connection may have sent an address that is long out of date.
    tab.do(persistence.restore, event["kept"], {} if event["resumed"] else tab.link)
    tab.notice = tab.extras.pop("bad link", tab.notice)  # this run takes the place of the one that said so


def _press(tab: Session, event: Event) -> None:
    with jobs.to_the_end(), suppress(InputError):  # too much work has no steps
        if tab.page == "cells":
            from lnctm.ui.views.cells import walks  # each of these imports this module

            walks.stepping()[1].move(event["direction"])
        else:
            from lnctm.ui.views.junction import studies

            studies.stepping()[1].move(event["direction"])


def _act(tab: Session, event: Event) -> None:
    target, value, gesture = event["target"], event.get("value"), event.get("gesture", "")
    if tab.page == "home":
        document = copy.deepcopy(of_token(tab.extras.get("toy", preset_token(TOY))).document)
        junction.set_amount(document, target[1], event["value"])
        if not (toy := of_document(document)).error:
            tab.extras["toy"] = toy.token
    elif target[0] == "step":
        tab.do(set_view, step=int(event["value"]))
    elif target[0] == "diagram":
        tab.do(
            changes.edit_view,
            gesture,
            **{target[1]: event["value"] / diagram_scale(target[1], tab.workspace.shown_units)},
        )
    else:
        tab.notice = None
        tab.do(apply.act, target, value, gesture)


def _look(tab: Session, event: Event) -> None:
    view = {name: value for name, value in event["view"].items() if hasattr(tab.workspace.view, name)}
    if "at" in view:
        view["at"] *= kilometres(tab.workspace.shown_units)
    tab.do(set_view, **view)


def _open_junction(tab: Session, event: Event) -> None:
    from lnctm.ui.state.closeups import open_junction  # the junction pages start sooner without the road's modules

    _look(tab, event)
    tab.attempt(open_junction)


def _open_cells(tab: Session, event: Event) -> None:
    from lnctm.ui.state.closeups import open_cells

    pointed = event["pointed"] or getattr(tab.workspace.view, "at", None) is not None
    _look(tab, event)
    tab.attempt(open_cells, pointed, event["playing"])


def _open_files(tab: Session, event: Event) -> None:
    from lnctm.ui.widgets.opening import opened

    files, tab.uploaded = tab.uploaded, {}
    if files:
        tab.attempt(opened, files)


_HANDLERS: dict[str, Callable[[Session, Event], None]] = {
    "hello": lambda tab, event: None,
    "restore": _restore,
    "undo": lambda tab, event: tab.do(undo),
    "redo": lambda tab, event: tab.do(redo),
    "reset": lambda tab, event: tab.do(changes.reset),
    "new": lambda tab, event: tab.do(changes.new, event["kind"]),
    "rename": lambda tab, event: tab.do(changes.rename, event["title"]),
    "write": lambda tab, event: tab.do(changes.write_lesson),
    "files": _open_files,
    "open": lambda tab, event: tab.do(persistence.open_entry, event["entry"]),
    "pin": lambda tab, event: tab.do(changes.edit_view, pinned=tab.workspace.draft.valid * event["on"]),
    "press": _press,
    "cells": grid.take_cells,
    "act": _act,
    "look": _look,
    "junction": _open_junction,
    "closeup": _open_cells,
}


def receive(sent: dict[str, Any], only_brief: bool = False) -> None:
    """Act on the events that the browser has sent and that are new, or only as far as they are brief."""
    tab = session()
    # After a restart, the browser first sends again what it last told the old server.
    if sent.get("session") != tab.workspace.name:
        return
    with tab.lock:
        last = tab.heard[1] if tab.heard[0] == sent["load"] else 0
        for event in (event for event in sent["list"] if event["number"] > last):
            if only_brief and event["type"] not in _BRIEF:
                return
            tab.heard = sent["load"], event["number"]
            if event["page"] == tab.workspace.page or event["type"] == "restore":
                if event["type"] != "hello":
                    tab.workspace = replace(tab.workspace, remark="")
                _HANDLERS[event["type"]](tab, event)


def heard() -> dict[str, Any]:
    """What the browser must be told, to know which of its events are answered."""
    return {"session": session().workspace.name, "heard": session().heard, "page": session().page}
