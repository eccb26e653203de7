"""Detector speeds beside the simulated ones."""

import numpy as np

from lnctm.analysis.fit import Fit, gridded
from lnctm.figures import tables
from lnctm.figures.chart import Chart
from lnctm.figures.road import scales
from lnctm.figures.road.heatmap import Panel, panel_figure
from lnctm.figures.road.viewing import Viewing
from lnctm.wording import amount, figure


def fit_headline(view: Viewing, fit: Fit) -> str:
    entries = [(f"{name} ({view.speed})", figure(round(value, 1))) for name, value in fit.summary().items()]
    return tables.metrics([*entries, ("Readings within the run", amount(len(fit.error)))])


def fit_charts(view: Viewing, fit: Fit) -> tuple[Chart, Chart]:
    """The two speeds side by side, and their difference."""
    run, route = view.run, view.route
    times, distances, measured, error = gridded(fit, route)
    panels = [
        Panel("Measured", times, distances, measured),
        Panel("Simulated", run.recording.edges, route.edges, run.field("speed", route)),
    ]
    data, layout = panel_figure(panels, view.speed, view.length)
    layout["coloraxis"] = scales.colour_axis("speed", route.usual_lane(), view.title("speed"))
    both = Chart("Measured and simulated speed", data, layout, 400)
    data, layout = panel_figure([Panel("Simulated minus measured", times, distances, error)], view.speed, view.length)
    layout["coloraxis"] = scales.difference_axis(float(np.nanmax(abs(error))), f"Error ({view.speed})")
    layout["xaxis"]["nticks"] = 5
    return both, Chart("The error in speed", data, layout, 400)
