"""A map of a network at one instant, for reports. The app animates the map in the browser instead."""

import numpy as np

from lnctm.arrays import ratio
from lnctm.figures import colours, plots, text
from lnctm.figures.chart import Chart, Spec
from lnctm.figures.road import scales
from lnctm.figures.road.placement import along, place_links
from lnctm.figures.road.viewing import Viewing
from lnctm.reading.values import clock

_DOTS = 900  # roughly how many dots draw the roads of a small network
_MOST_NAMES = 40


def map_chart(view: Viewing) -> Chart:
    """Draw each road as a row of dots, coloured by the chosen quantity at the chosen time."""
    recording, placed = view.run.recording, place_links(view.run.network)
    roads = [link for link in view.run.network.links if link.length]
    drawn = np.array([np.hypot(*np.diff(placed.paths[link.id], axis=0).T).sum() for link in roads])
    points, cells = [], []
    for link, count in zip(roads, np.maximum(2, ratio(_DOTS * drawn, drawn.sum()).round()), strict=True):
        shares, run = (np.arange(count) + 0.5) / count, recording.layout.cells[link.id]
        points.append(along(placed.paths[link.id], shares, 0.006 * placed.size))
        cells.append(run.start + (shares * (run.stop - run.start)).astype(int))
    dot_cells, frame = np.concatenate(cells), view.place.frame
    values = recording.per_lane(view.quantity, dot_cells, view.run.class_index(view.group))[frame]
    values = 100 * ratio(values, recording.free_speed(dot_cells)[frame]) if view.quantity == "speed" else values
    x, y = np.concatenate(points).T
    marker = {"color": values, "size": 9 if len(roads) < 200 else 4, "coloraxis": "coloraxis"}
    data: list[Spec] = [{"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker}]
    if len(placed.nodes) <= _MOST_NAMES:
        names: Spec = {"mode": "markers+text", "text": [*map(text.plotted, placed.nodes)], "textposition": "top center"}
        x, y = np.array([*placed.nodes.values()]).T
        data.append(plots.dots(x, y, "", colours.GREY, 9) | names)
    axes = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
    layout = axes | {"coloraxis": scales.map_axis(view), "showlegend": False, "hovermode": False}
    return Chart(f"The network at {clock(view.place.time)}", data, layout, 430)
