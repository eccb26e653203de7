"""Detector speeds beside the simulated ones."""

import numpy as np
import streamlit as st

from lnctm.errors import InputError, parsed
from lnctm.figures import plots, text
from lnctm.figures.road import scales
from lnctm.figures.road.heatmap import Panel, panel_figure
from lnctm.figures.road.viewing import View
from lnctm.importing import speeds
from lnctm.reading.values import parse_number
from lnctm.ui.road.imports import table_upload
from lnctm.wording import amount, figure


def measured_tab(view: View) -> None:
    job = view.job
    text.note(
        "A row for each reading, with time, position and speed; or a row for each time, with a column for each"
        " position."
    )
    found = table_upload(job, "speeds", lambda: speeds.TEMPLATE)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input(
            "Position at the start of the road", "0", key=f"{job.page}-zero", width=240, persist_state="session"
        )
        falling = job.switch("Positions fall along the road", "falling")
    try:
        if found:
            request = found[0], hash(found[1]), found[2], view.scenario.units
            if job.extras.get("measured", [None])[0] != request:
                job.extras.pop("measured", None)
                job.extras["measured"] = (
                    request,
                    speeds.read_speeds(found[1], view.scenario.units, view.scenario.start, found[2]),
                )
        if "measured" in job.extras:
            _compare(
                view,
                speeds.compare(
                    job.extras["measured"][1], view.route, parsed(parse_number, typed, "position at the start"), falling
                ),
            )
    except InputError as error:
        text.error(error.within(found[0]) if found else error)


def _compare(view: View, fit: speeds.Fit) -> None:
    run, route = view.run, view.route
    entries = [
        (f"{name} ({view.speed})", figure(round(value * run.factor, 1))) for name, value in fit.summary().items()
    ]
    text.metrics([*entries, ("Readings within the run", amount(len(fit.error)))])
    times, distances, measured, error = speeds.gridded(fit, route)
    panels = [
        Panel("Measured", times, distances * run.factor, measured * run.factor),
        Panel("Simulated", run.recording.edges, route.edges * run.factor, run.field("speed", route)),
    ]
    left, right = st.columns([1.8, 1])
    with left:
        data, layout = panel_figure(panels, view.speed, view.length)
        layout["coloraxis"] = scales.colour_axis("speed", route.usual_lane(), run.factor, view.title("speed"))
        plots.draw(data, layout, "measured", "Measured and simulated speed", 400)
    with right:
        data, layout = panel_figure(
            [panels[0]._replace(title="Simulated minus measured", values=error * run.factor)], view.speed, view.length
        )
        layout["coloraxis"] = scales.difference_axis(float(np.nanmax(abs(error))) * run.factor, f"Error ({view.speed})")
        layout["xaxis"]["nticks"] = 5
        plots.draw(data, layout, "speed-error", "The error in speed", 400)
