"""The page on the fundamental diagram."""

from functools import partial
from typing import NamedTuple, cast

import streamlit as st

from lnctm.figures import diagram as figures
from lnctm.link import Diagram
from lnctm.reading.units import KM_PER_MILE
from lnctm.scenario.units import LENGTH_UNIT, SPEED_UNIT
from lnctm.ui import show, site, widgets
from lnctm.ui.session import session
from lnctm.ui.state import changes
from lnctm.ui.state.views import DiagramView
from lnctm.ui.toolbar import toolbar, units_switch


class _Range(NamedTuple):
    """A slider, in US units."""

    label: str
    low: int
    high: int
    step: int
    power: int  # of the length in its unit


_SLIDERS = {
    "capacity": _Range("Capacity F (veh/h)", 1200, 2600, 50, 0),
    "free_speed": _Range("Free speed v ({speed})", 30, 80, 1, 1),
    "wave_speed": _Range("Wave speed w ({speed})", 8, 25, 1, 1),
    "jam_density": _Range("Jam density nᴶ (veh/{length})", 120, 260, 5, -1),
}


def diagram_page() -> None:
    workspace = session().workspace
    view, units = cast(DiagramView, workspace.view), workspace.shown_units
    toolbar()
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading("The fundamental diagram", "Section 2, for one lane")
        units_switch()
    left, right = st.columns([1, 3], gap="medium")
    with left, st.container(key="sliders"):
        diagram, frame = _sliders(view, units)
        show.markup(f'<p class="lesson">{figures.meaning(diagram)}</p>')
    with right, st.container(key="results"):
        show.markup(figures.headline(diagram, LENGTH_UNIT[units]))
        label, tab = widgets.tabs(["The diagram", "Into a queue and back"], view.tab)
        with tab:
            if label != "The diagram":
                show.chart(figures.hysteresis_chart(diagram, LENGTH_UNIT[units]), "hysteresis")
                show.note("The simulator runs one cell at capacity, blocks its exit for a while, and clears it.")
            else:
                first, second = st.columns(2)
                with first:
                    show.chart(figures.shape_chart(diagram, frame, LENGTH_UNIT[units]), "lambda")
                with second:
                    show.chart(figures.send_receive_chart(diagram, frame, LENGTH_UNIT[units]), "send-receive")
    site.onward("diagram")


def _slide(name: str, scale: float, value: float) -> None:
    session().do(changes.set_view, **{name: value / scale})  # type: ignore[arg-type]


def _sliders(view: DiagramView, units: str) -> tuple[Diagram, Diagram]:
    values, tops = [], []
    for name, slider in _SLIDERS.items():
        scale = (KM_PER_MILE if units == "metric" else 1.0) ** slider.power
        value = min(slider.high, max(slider.low, getattr(view, name))) * scale
        label = slider.label.format(speed=SPEED_UNIT[units], length=LENGTH_UNIT[units])
        bound = widgets.control(name, round(value), partial(_slide, name, scale))
        st.slider(
            label, round(slider.low * scale), round(slider.high * scale), step=slider.step if scale == 1 else 1, **bound
        )
        values.append(float(value))
        tops.append(slider.high * scale)
    return Diagram(*values), Diagram(*tops)
