"""Choosing a time and a place, and the way from there into the stepper."""

from typing import Any

import streamlit as st

from lnctm.figures import plots, text
from lnctm.figures.road.viewing import Viewing
from lnctm.reading.units import kilometres
from lnctm.reading.values import clock, parse_clock
from lnctm.scenario.corridor import Corridor
from lnctm.simulation.result import instant_of
from lnctm.ui import site, widgets
from lnctm.ui.session import Session, session
from lnctm.ui.state import changes
from lnctm.ui.state.workspace import look
from lnctm.wording import figure


def take_pointing(tab: Session, event: dict[str, Any]) -> None:
    """Make a click on the heatmap the chosen place, or the time at which the map rests the chosen time."""
    if "clock" in event:
        tab.do(look, time=parse_clock(event["clock"]))
    else:
        at = event["distance"] * kilometres(tab.workspace.shown_units)
        tab.do(look, time=plots.seconds_of(event["time"]), at=at, lane=event["panel"], node="", tab="")


def chooser(view: Viewing, on_map: bool) -> None:
    """Time and place for the keyboard, and the button that opens the junction there."""
    place, route, recording = view.place, view.route, view.run.recording
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        times = [clock(time) for time in recording.edges[:-1]]
        moment = widgets.bind("time", times[place.frame], lambda label: parse_clock(label) + 0.5)
        st.select_slider("Time" if on_map else "Click the heatmap, or choose a time…", times, **moment)
        if not on_map:
            size, unit = float(route.edges[-1]), kilometres(view.scenario.units)
            spot = widgets.bind("at", place.distance, lambda value: value * unit)
            st.slider(
                "…and a place",
                0.0,
                size,
                step=size / min(200, 2 * len(route.cells)),
                format=f"%.2f {view.length}",
                **spot,
            )
        node: str | int
        if isinstance(view.scenario, Corridor):
            at, node = route.nearest_meeting(place.distance)
            title = (
                f"{'cell boundary' if isinstance(node, int) else 'junction'} at {figure(round(at, 2))} {view.length}"
            )
            label, title = f"Open the {title}", f"The {title}"
        else:
            nodes = sorted(recording.layout.nodes, key=lambda name: name not in recording.layout.junctions)
            node = widgets.choose(st.selectbox, "Node", "node", nodes, route.nearest_node(place.distance)[1], width=170)
            label, title = "Open in the stepper", f"Node {text.shortened(node, 80)}"
        about = "Step through the node model on this junction’s actual demands, supplies and splits at that instant."
        if st.button(label, type="primary", icon=":material/call_split:", help=about, key="open-junction"):
            with st.spinner("Replaying the run to that instant…"):
                document = instant_of(view.run.result, node, min(place.time, view.scenario.end)).document
            document["title"] = f"{title}, {times[place.frame]}"
            session().do(changes.open_document, document, "junction", source=session().page)
            site.go_where_the_work_is()
