"""A gesture from the browser as a change to the workspace. Its target is a list: a verb, and what that acts on."""

import copy
from typing import Any

from lnctm.errors import InputError
from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.reading.values import tidy
from lnctm.scenario.lessons import parameters
from lnctm.ui.edits.gestures import cells, corridor, junction, network, road_cards, times
from lnctm.ui.edits.gestures.fields import Card
from lnctm.ui.edits.tables.sheet import show_value
from lnctm.ui.state import changes, problems
from lnctm.ui.state.documents import of_document
from lnctm.ui.state.workspace import Workspace, set_view

WHOLE = "road"
_TIMES = {
    "time": times.set_time,
    "point": lambda document, origin, k, point: times.move_point(document, origin, k, *point),
    "add point": lambda document, origin, point: times.add_point(document, origin, *(point or ())),
    "remove point": lambda document, origin, k, _: times.remove_point(document, origin, k),
    "lines": times.set_lines,
    "rush": lambda document, origin, _: times.add_rush(document, origin),
}


def card_of(document: Document, thing: str) -> Card | None:
    if "inputs" in document:
        return junction.card(document, thing)
    if "cells" in document:
        return cells.card(document, thing)
    return road_cards.whole_road(document) if thing == WHOLE else road_cards.card(document, thing)


def act(workspace: Workspace, target: list[Any], value: Any, gesture: str = "") -> Workspace:
    """Every move of one `gesture` starts from the document as it was before the first."""
    before = changes.before_gesture(workspace, gesture)
    (verb, *names), typed = target, before.typed
    document, selected = copy.deepcopy(typed.document), None
    try:
        if verb == "slider":
            slider = list(parameters(before.valid.document, before.valid.model.lesson))[names[0]]
            document = edits.changed(document, dict.fromkeys(slider.paths, slider.written(value)))
        elif "cells" in document and verb != "field":
            selected = cells.act(document, verb, names[0], value)
        elif verb == "amount":
            junction.set_amount(document, names[0], value)
        elif verb == "field":
            fields = card.fields if (card := card_of(document, names[0])) else ()
            for field in (field for field in fields if field.label == names[1]):
                field.cell.write(document, tidy(show_value(value)))
        elif typed.error:
            if verb != "remove" or not _removal_mends(document, typed.document, names, typed.error):
                raise InputError("", "mend or remove what is marked first, or press Undo")
            selected = ""
        elif verb in _TIMES:
            _TIMES[verb](document, *names, value)  # type: ignore[operator]
        else:
            selected = _on_road(document, typed.document, verb, names, value)
    except InputError as error:
        raise InputError("", problems.problems(typed.document, error)[0].words) from None
    except (IndexError, KeyError, StopIteration):
        return workspace  # the picture that the user acted on was already out of date
    workspace = changes.edit(workspace, document, gesture)
    return workspace if selected is None else set_view(workspace, selected=selected)


def _removal_mends(document: Document, before: Document, names: list[Any], error: InputError) -> bool:
    """Remove a thing, and say whether a fault went with it. The picture would show no other change."""
    try:
        _on_road(document, before, "remove", names, None)
    except (ValueError, TypeError):
        return False
    left = of_document(document).error
    return not left or len(left.problems) < len(error.problems)


def _on_road(document: Document, before: Document, verb: str, names: list[Any], value: Any) -> str:
    if "sections" in document:
        selected = _on_corridor(document, verb, names, value)
        corridor.fit_incidents(document)
        return selected
    selected = _on_network(document, verb, names, value)
    network.complete(document, before)
    return _numbered(document, selected)


def _on_corridor(document: Document, verb: str, names: list[Any], value: Any) -> str:
    if verb == "add":
        return corridor.add(document, names[0], value)
    if verb == "move":
        return corridor.move(document, names[0], value)
    corridor.remove(document, names[0])
    return ""


def _on_network(document: Document, verb: str, names: list[Any], value: Any) -> str:
    """A link that is to be selected is named `id.` and its id, since its number may yet change."""
    if verb == "add" and names[0] == "Node":
        return f"nodes.{network.add_node(document, value)}"
    if verb == "add":
        return network.add_event(document, names[0], None if value is None else str(document["links"][value]["id"]))
    if verb == "link":
        return f"id.{network.add_link(document, names[0], value)}"
    if verb == "move":
        network.move_node(document, names[0].removeprefix("nodes."), value)
        return str(names[0])
    if verb in ("origin", "exit"):
        return f"id.{(network.add_origin if verb == 'origin' else network.add_exit)(document, names[0])['id']}"
    network.remove(document, names[0])
    return ""


def _numbered(document: Document, selected: str) -> str:
    numbers = {f"id.{link['id']}": f"links.{k}" for k, link in enumerate(document["links"], 1)}
    return numbers.get(selected, selected)
