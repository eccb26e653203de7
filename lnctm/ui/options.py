"""What a page is set to show: its step, tab, units and the like, and the widgets that set them."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import Any

import streamlit as st

# Streamlit keeps the callbacks of every key that a session has ever used, and all that they refer to. So a widget
# takes its keys from a small ring, and no callback may refer to a result.
KEYS = 8
_BY_THE_USER = object()


class Options:
    """`view` is all text, since it is also the query string of a share link."""

    def __init__(self, page: str) -> None:
        self.page = page
        self.view: dict[str, str] = {}
        self.touched = True  # False while it is only the page's default, which stored work may replace

    def number(self, name: str, default: float, low: float, high: float) -> float:
        """A number from the view, which a link may have filled with anything."""
        with suppress(ValueError, KeyError):
            if (value := float(self.view[name])) == value:
                return min(high, max(low, value))
        return default

    def pick(self, name: str, options: Collection[str], default: str) -> str:
        """A choice from the view, or `default` if the view has none of `options`."""
        return self.view[name] if self.view.get(name) in options else default

    def control(self, name: str, value: Any, changed: Callable[[Any], object]) -> dict[str, Any]:
        """The arguments that make a widget show `value`, and call `changed` with what the user sets it to.

        When anything but the widget itself changes the value, the widget gets a new key. Under the old one, a browser
        that has not caught up would send the old value back, and Streamlit would take that for the user's doing.
        """
        state, slot = st.session_state, f"{self.page}-{name}"
        shown: dict[str, tuple[int, Any]] = state.setdefault("shown", {})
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

    def bind(self, name: str, value: Any, store: Callable[[Any], str] = str) -> dict[str, Any]:
        """As `control`, writing the changes to the view."""
        return self.control(name, value, lambda new: self.view.update({name: store(new)}))

    def choose(
        self, widget: Callable[..., Any], label: str, name: str, options: Sequence[str], default: str = "", **more: Any
    ) -> str:
        """Draw a widget that picks one of `options`, and keep the pick in the view."""
        value = self.pick(name, options, default if default in options else options[0])
        widget(label, options, **self.bind(name, value), **more)
        return value

    def switch(self, label: str, name: str, **more: Any) -> bool:
        value = self.view.get(name) == "1"
        st.toggle(label, **self.bind(name, value, lambda on: "1" if on else "0"), **more)
        return value

    def tabs(self, labels: Sequence[str], default: str = "") -> tuple[str, Any]:
        """Draw tabs, and give the open one with its label. Only that one needs filling."""
        current = self.view.get("tab", default)
        current = current if current in labels else labels[0]
        return current, st.tabs(labels, **self.bind("tab", current))[labels.index(current)]
