"""The chosen cell: its history, and the way from it into the stepper."""

import numpy as np
import streamlit as st

from lnctm.analysis.hysteresis import outline
from lnctm.errors import InputError
from lnctm.figures import colours, plots, text
from lnctm.figures.road.viewing import View
from lnctm.reading.values import clock, parse_clock
from lnctm.scenario.corridor import Corridor
from lnctm.simulation.recording import QUANTITIES
from lnctm.simulation.result import instant_of
from lnctm.ui import work
from lnctm.wording import amount, figure


def chooser(view: View, on_map: bool) -> None:
    """Time and place for the keyboard, and the button that opens the junction there."""
    job, place, route, run = view.job, view.place, view.route, view.run
    layout = run.recording.layout
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        times = [clock(time) for time in run.recording.edges[:-1]]
        moment = job.bind("time", times[place.frame], lambda label: f"{parse_clock(label) + 0.5:.1f}")
        st.select_slider("Time" if on_map else "Click the heatmap, or choose a time…", times, **moment)
        if not on_map:
            size = float(route.edges[-1] * run.factor)
            factor = run.factor
            spot = job.bind("at", place.distance * factor, lambda value: f"{value / factor:.6g}")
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
            what = "cell boundary" if isinstance(node, int) else "junction"
            title = f"{what} at {figure(round(at * run.factor, 2))} {view.length}"
            label, title = f"Open the {title}", f"The {title}"
        else:
            nodes = sorted(layout.nodes, key=lambda name: name not in layout.junctions)
            node = job.choose(st.selectbox, "Node", "node", nodes, route.nearest_node(place.distance)[1], width=170)
            label, title = "Open in the stepper", f"Node {text.shortened(node, 80)}"
        about = "Step through the node model on this junction’s actual demands, supplies and splits at that instant."
        if st.button(label, type="primary", icon=":material/call_split:", help=about, key="open-junction"):
            _open(view, node, f"{title}, {times[place.frame]}")


def _open(view: View, node: str | int, title: str) -> None:
    try:
        with st.spinner("Replaying the run to that instant…"):
            document = instant_of(view.run.result, node, min(view.place.time, view.scenario.end)).document
        work.send("junction", document | {"title": title}, **{"from": view.job.page})
    except InputError as error:
        work.notify(error)
    st.rerun()


def place_tab(view: View) -> None:
    place, route, run = view.place, view.route, view.run
    recording, k = run.recording, view.place.cell
    cell, name = int(route.cells[k]), route.cell_links[k]
    density, speed, flow = (
        run.converted(quantity, recording.per_lane(quantity, np.array([cell]))[:, 0])
        for quantity in ("density", "speed", "flow")
    )
    state = "in a queue (θ = 1)" if recording.record.congested[place.frame, cell] else "in free flow (θ = 0)"
    readings = zip(QUANTITIES, (density, speed, flow), strict=False)
    now = ", ".join(f"{amount(values[place.frame])} {view.unit(quantity)}" for quantity, values in readings)
    where = (
        f"{figure(round(place.distance * run.factor, 2))} {view.length}, on {name}, at"
        f" {clock(recording.edges[place.frame])}"
    )
    text.show(f'<p class="lesson"><b>{text.escape(where)}</b> is {state}: {now}.</p>')

    times, marks = plots.timed(recording.edges), [plots.upright(plots.moments([place.time])[0])]
    margins = plots.margins(62, 10, 48, 50)
    history, diagram, counts = st.columns(3)
    with history:
        data = [
            plots.line(None, values, "", colour, width=2, yaxis=axis) | times
            for values, colour, axis in (
                (density, colours.RED, "y3"),
                (speed, colours.BLUE, "y2"),
                (flow, colours.GREEN, "y"),
            )
        ]
        axes: plots.Spec = {
            f"yaxis{suffix}": plots.axis(title, domain=[low, low + 0.29], rangemode="tozero", nticks=4)
            for suffix, title, low in (("", "Flow", 0), ("2", "Speed", 0.35), ("3", "Density", 0.7))
        }
        plots.draw(
            data,
            axes | margins | {"xaxis": plots.clock_axis(nticks=6), "shapes": marks, "showlegend": False},
            "history",
            "The cell over time",
        )
    with diagram:
        x, y = outline(recording.diagram(name))
        data = [
            plots.line([value and value / run.factor for value in x], y, "Diagram", colours.GREY, width=2),
            plots.line(density, flow, "The cell’s path", colours.ORANGE, width=2),
            plots.dots([density[place.frame]], [flow[place.frame]], "Now", "#111", 15, "cross"),
        ]
        axes = {"xaxis": plots.axis(view.title("density")), "yaxis": plots.axis(view.title("flow"))}
        plots.draw(data, axes | margins, "path", "The cell’s path on the fundamental diagram")
    with counts:
        left = np.interp(recording.middles, recording.edges, recording.passed(cell))
        data = [
            plots.line(
                None, left + recording.vehicles(np.array([cell]))[:, 0], "Entered the cell", colours.ORANGE, width=4
            )
            | times,
            plots.line(None, left, "Left it", colours.BLUE, width=1.5) | times,
        ]
        if route.origin:
            came = np.interp(recording.middles, recording.edges, recording.arrived(route.origin))
            data.append(plots.line(None, came, "Came to the entry", colours.GREY, "dash", 2) | times)
        axes = {"xaxis": plots.clock_axis(nticks=6), "yaxis": plots.axis("Vehicles so far"), "shapes": marks}
        plots.draw(data, axes | margins, "cumulative", "Cumulative counts")
