"""The road from above as an animation, with its density plotted along it."""

import numpy as np

from lnctm.analysis.route import Route
from lnctm.figures import plots
from lnctm.figures.chart import Chart
from lnctm.figures.road import scales
from lnctm.figures.road.viewing import Viewing
from lnctm.reading.values import clock
from lnctm.scenario.expand import GENERAL_ROUTE

_FRAMES = 120
_POINTS = 260


def strip_chart(view: Viewing) -> Chart:
    run, recording = view.run, view.run.recording
    frames = plots.thinned(recording.edges[:-1], _FRAMES)
    spots = (np.arange(_POINTS) + 0.5) / _POINTS * view.route.edges[-1]
    x, times = (spots).astype(np.float32), recording.middles[frames]
    first = int(abs(times - view.place.time).argmin())
    data: list[plots.Spec] = []
    changes: list[list[plots.Spec]] = [[] for _ in frames]
    for k, (name, links) in enumerate(run.network.routes.items()):
        route = Route(recording, links)
        cells = [route.index_at(spot) for spot in spots]
        own = np.array([k == 0 or route.cell_links[cell] not in run.network.routes[GENERAL_ROUTE] for cell in cells])
        colour, density = (
            route.sample(run.field(q, route, view.group), times, spots).astype(np.float32)
            for q in (view.quantity, "density")
        )
        density[:, ~own] = np.nan
        # A marker for each lane makes the road as wide as it is.
        lanes = np.clip(np.ceil(recording.lanes[route.cells[cells]]), 1, 8).astype(int) * own
        along, across = np.nonzero(np.arange(8) < lanes[:, None])
        marker = {"symbol": "square", "size": 13, "coloraxis": "coloraxis"}
        y = 1.3 + across if k else -across
        data.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": x[along],
                "y": y,
                "yaxis": "y2",
                "marker": marker | {"color": colour[first, along]},
                "hoverinfo": "skip",
                "showlegend": False,
            }
        )
        data.append(plots.line(x, density[first], name, *plots.series(k), showlegend=len(run.network.routes) > 1))
        for frame, change in enumerate(changes):
            change += [{"marker": {"color": colour[frame, along]}}, {"y": density[frame]}]
    lane = view.route.usual_lane()
    layout = plots.player([clock(time) for time in recording.edges[frames]], active=first) | {
        "xaxis": plots.axis(f"Distance ({view.length}), traffic going right →", range=[0, float(x[-1] + x[0])]),
        "yaxis": plots.axis(view.title("density"), domain=[0, 0.62], range=[0, 1.05 * lane.jam_density]),
        "yaxis2": {"domain": [0.66, 1], "range": [-5.5, 2.8], "visible": False},
        "coloraxis": scales.colour_axis(view.quantity, lane, view.title(view.quantity)),
    }
    moving = [{"name": str(k), "data": change} for k, change in enumerate(changes)]
    return Chart("The road over time", data, layout, 480, moving)
