"""Colour scales whose lightness falls steadily into congestion, with a change of hue where it begins."""

from lnctm.analysis.route import usual_lane
from lnctm.figures.chart import Spec
from lnctm.figures.road.viewing import Viewing
from lnctm.link import Diagram
from lnctm.simulation.recording import Quantity

_FREE = ("#EEF5FB", "#A9CFE8")
_JAMMED = ("#F5A83C", "#DD513A", "#8A226A", "#260B4A")
_FLOW = [[0, "#440154"], [0.25, "#3B528B"], [0.5, "#21918C"], [0.75, "#5EC962"], [1, "#FDE725"]]  # Viridis
DIFFERENCE = [[0, "#2166AC"], [0.3, "#92C5DE"], [0.5, "#F4F4F4"], [0.7, "#F4A582"], [1, "#B2182B"]]


def _stops(turn: float, width: float) -> list[list[float | str]]:
    """Blue from 0 to `turn`, and from `width` further on, orange to near black."""
    jam = [turn + width + (1 - turn - width) * k / 3 for k in range(3)]
    return [[position, colour] for position, colour in zip((0, turn, *jam, 1), _FREE + _JAMMED, strict=True)]


def colour_axis(quantity: Quantity, lane: Diagram, title: str) -> Spec:
    """The scale for `quantity` on a road like `lane`. It does not follow the data, so runs can be compared by eye."""
    bar: Spec = {
        "title": {"text": title, "side": "right", "font": {"size": 15}},
        "thickness": 14,
        "tickfont": {"size": 14},
    }
    if quantity == "density":
        turn = min(0.8, 1.02 * lane.capacity / lane.free_speed / lane.jam_density)
        return {"colorscale": _stops(turn, 0.04), "cmin": 0, "cmax": lane.jam_density, "colorbar": bar}
    if quantity == "speed":
        stops = [[1 - float(position), colour] for position, colour in reversed(_stops(0.1, 0.1))]
        return {"colorscale": stops, "cmin": 0, "cmax": lane.free_speed, "colorbar": bar}
    if quantity == "flow":
        return {"colorscale": _FLOW, "cmin": 0, "cmax": 1.1 * max(lane.capacity, 1), "colorbar": bar}
    steps = [[0, _FREE[0]], [0.5, _FREE[0]], [0.5, _JAMMED[2]], [1, _JAMMED[2]]]
    return {
        "colorscale": steps,
        "cmin": 0,
        "cmax": 1,
        "colorbar": bar | {"tickvals": [0.25, 0.75], "ticktext": ["free", "queue"]},
    }


def difference_axis(reach: float, title: str) -> Spec:
    bar = {"title": {"text": title, "side": "right", "font": {"size": 15}}, "thickness": 14, "tickfont": {"size": 14}}
    return {"colorscale": DIFFERENCE, "cmin": -(reach or 1), "cmax": reach or 1, "colorbar": bar}


def map_axis(view: Viewing) -> Spec:
    """On a map speed is a share of the free speed, since a street at its own is not congested."""
    if view.quantity == "speed":
        return colour_axis("speed", Diagram(1, 100, 1, 1), "Speed (% of free speed)")
    layout = view.run.recording.layout
    roads = [name for name in layout.links if name not in layout.origins]
    return colour_axis(view.quantity, usual_lane(layout, roads), view.title(view.quantity))
