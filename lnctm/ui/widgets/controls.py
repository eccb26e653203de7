"""Streamlit's widgets, set from the workspace on every run, since they forget on a page switch."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from lnctm.reading.units import LENGTH_UNIT
from lnctm.ui.server.session import session
from lnctm.ui.state.changes import set_units
from lnctm.ui.state.workspace import set_view

# Streamlit keeps the callbacks of every key that a session has ever used, and all that they refer to. So a widget
# takes its keys from a small ring, and no callback may refer to a result.
KEYS = 8
BARE: dict[str, Any] = {"label_visibility": "collapsed"}
_BY_THE_USER = object()


def control(name: str, value: Any, changed: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments that make a widget show `value`, and call `changed` with what the user sets it to.

    When anything but the widget itself changes the value, the widget gets a new key. Under the old one, a browser
    that has not caught up would send the old value back, and Streamlit would take that for the user's doing.
    """
    state, shown, slot = st.session_state, session().widgets, f"{session().page}-{name}"
    generation, before = shown.get(slot, (0, value))
    generation = (generation + (before is not _BY_THE_USER and before != value)) % KEYS
    key = f"{slot}-{generation}"
    shown[slot], state[key] = (generation, value), value

    def on_change() -> None:
        # After an interrupted run, Streamlit also calls this for old keys and for values that have not changed.
        if shown[slot][0] == generation and shown[slot][1] != state[key]:
            shown[slot] = generation, _BY_THE_USER
            changed(state[key])

    return {"key": key, "on_change": on_change}


def bind(name: str, value: Any, store: Callable[[Any], Any] = lambda new: new) -> dict[str, Any]:
    """As `control`, writing the changes to the field `name` of the view."""
    return control(name, value, lambda new: session().do(set_view, **{name: store(new)}))


def choose(
    widget: Callable[..., Any], label: str, name: str, options: Sequence[str], default: str = "", **more: Any
) -> str:
    """Draw a widget that picks one of `options`, and keep the pick in the view."""
    wanted = (getattr(session().workspace.view, name), default, options[0])
    value = str(next(option for option in wanted if option in options))
    widget(label, options, **bind(name, value), **more)
    return value


def segments(label: str, name: str, options: Sequence[str], default: str = "", **more: Any) -> str:
    return choose(st.segmented_control, label, name, options, default, required=True, **BARE, **more)


def switch(label: str, name: str, **more: Any) -> bool:
    value = bool(getattr(session().workspace.view, name))
    st.toggle(label, **bind(name, value), **more)
    return value


def tabs(labels: Sequence[str], wanted: str) -> tuple[str, Any]:
    """Draw tabs, and give the open one with its label. Only that one needs filling."""
    current = wanted if wanted in labels else labels[0]
    return current, st.tabs(labels, **bind("tab", current))[labels.index(current)]


def fresh_key(name: str) -> str:
    """A key for an uploader or a menu, which lasts until `clear` is called on it."""
    return f"{session().page}-{name}-{session().widgets.get(name, (0, None))[0]}"


def clear(name: str) -> None:
    session().widgets[name] = (session().widgets.get(name, (0, None))[0] + 1) % KEYS, None


def units_switch() -> None:
    chosen = control("units", session().workspace.shown_units, lambda new: session().do(set_units, new))
    st.segmented_control(
        "Units", list(LENGTH_UNIT), format_func=LENGTH_UNIT.__getitem__, required=True, **BARE, **chosen
    )
