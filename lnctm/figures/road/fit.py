"""Charts and error statistics that compare detector readings with the simulation."""

import numpy as np

from lnctm.analysis.fit import Fit, gridded
from lnctm.figures.chart import Chart
from lnctm.figures.road import scales
from lnctm.figures.road.heatmap import Panel, panel_figure
from lnctm.figures.road.viewing import Viewing
from lnctm.wording import amount, capital


def _unit(view: Viewing, fit: Fit) -> str:
    return view.speed if fit.quantity == "speed" else "veh/h"


def fit_figures(view: Viewing, fit: Fit) -> list[tuple[str, str]]:
    """Return the error statistics of a fit, each as a label and a formatted value."""
    found = fit.summary()
    errors = ("mean_absolute_error", "root_mean_square_error", "bias")
    entries = [(f"{capital(name.replace('_', ' '))} ({_unit(view, fit)})", amount(found[name])) for name in errors]
    if fit.quantity == "flow":
        entries += [
            ("Mean GEH", amount(found["mean_geh"])),
            ("Station-hours with GEH under 5", f"{found['share_of_geh_under_5']:.0%}"),
        ]
    return [*entries, (f"Readings of {fit.quantity} within the run", amount(found["readings"]))]


def fit_charts(view: Viewing, fit: Fit) -> tuple[Chart, Chart]:
    """Return two heatmaps: the measured and simulated values side by side, and their difference."""
    run, route, unit = view.run, view.route, _unit(view, fit)
    times, distances, measured, error = gridded(fit, route)
    simulated = run.recording.field(fit.quantity, route.cells)
    panels = [
        Panel("Measured", times, distances, measured),
        Panel("Simulated", run.recording.edges, route.edges, simulated),
    ]
    data, layout = panel_figure(panels, unit, view.length)
    lane = route.usual_lane()._replace(capacity=float(max(fit.measured.max(), simulated.max())))
    layout["coloraxis"] = scales.colour_axis(fit.quantity, lane, f"{capital(fit.quantity)} ({unit})")
    both = Chart(f"Measured and simulated {fit.quantity}", data, layout, 400)
    data, layout = panel_figure([Panel("Simulated minus measured", times, distances, error)], unit, view.length)
    layout["coloraxis"] = scales.difference_axis(float(np.nanmax(abs(error))), f"Error ({unit})")
    layout["xaxis"]["nticks"] = 5
    return both, Chart(f"The error in {fit.quantity}", data, layout, 400)
