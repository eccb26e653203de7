"""The part of a page that follows the hand, and its controls as the browser is told of them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lnctm.reading.values import is_number, parse_number
from lnctm.scenario.lessons import Parameter, parameters
from lnctm.ui.edits.gestures.fields import Card
from lnctm.ui.server.session import session
from lnctm.ui.state import problems
from lnctm.ui.widgets import live, show


def stage(module: str, data: Callable[[bool], dict[str, Any]]) -> None:
    """Have `module` draw what `data` gives, as a live part.

    For each move of a drag `data` is given True, and may skimp. Under "file" it may give a function for the picture as
    an SVG file.
    """

    def told(dragging: bool) -> dict[str, Any]:
        return {name: value for name, value in data(dragging).items() if name != "file"}

    show.offer("picture", lambda: (show.file_name("svg"), data(False)["file"]()))
    live.part(module, "stage", partial(told, False), partial(told, True))


def slider_data(parameter: Parameter, target: list[Any]) -> dict[str, Any]:
    stops = parameter.stops()
    ends = {"min": stops[0], "max": stops[-1], "step": round(stops[1] - stops[0], 10) if stops[1:] else parameter.step}
    shown = {"label": parameter.label, "value": parameter.value, "text": parameter.shown(parameter.value)}
    return shown | ends | {"target": target, "clock": parameter.is_clock}


def sliders_data() -> list[dict[str, Any]]:
    """The sliders of the lesson on this page."""
    valid = session().workspace.valid
    return [slider_data(p, ["slider", k]) for k, p in enumerate(parameters(valid.document, valid.model.lesson))]


def card_data(card: Card | None, thing: str) -> dict[str, Any] | None:
    if card is None:
        return None
    tab, typed = session(), session().workspace.typed
    faults = problems.problems(typed.document, typed.error) if typed.error else []
    fields = []
    for label, cell, limits, assumed in card.fields:
        fault = next((problem.words for problem in faults if problem.concerns(cell.path)), "")
        tab.extras["fault shown"] = tab.extras.get("fault shown") or bool(fault)
        own = {"label": label, "text": cell.text, "usual": cell.usual, "assumed": assumed, "fault": fault}
        fields.append(own | {"range": limits, "value": _number(cell.text)})
    actions = [*card.actions, *[(card.removal, ["remove", thing])] * bool(card.removal)]
    return {"thing": thing, "title": card.title, "hint": card.hint, "fields": fields, "actions": actions}


def _number(text: str) -> float | None:
    return parse_number(text, ".") if is_number(text) else None


def choice(name: str, label: str, options: dict[str, str], value: str, menu: bool = False) -> dict[str, Any]:
    """A control for a field of the view: buttons side by side, or a `menu`."""
    return {"name": name, "label": label, "options": list(options.items()), "value": value, "menu": menu}


def switch(name: str, label: str, value: bool) -> dict[str, Any]:
    return {"name": name, "label": label, "value": value}
