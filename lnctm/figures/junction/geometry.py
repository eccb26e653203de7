"""Where the roads of a junction go in its picture."""

import math
from typing import Literal, NamedTuple

import numpy as np

from lnctm.arrays import Floats
from lnctm.nodes.junction import Junction

WIDTH = 680
_LEEWAY = 1.45  # how far past their usual room roads may grow before the scale gives
_HAIRLINES = 12
Point = tuple[float, float]
Shape = Literal["crossing", "merge", "exit", "gate", "general"]


class Port(NamedTuple):
    """Where a road meets the junction, the heading of its traffic there, and where its label goes."""

    x: float
    y: float
    heading: float  # radians, clockwise from east
    reach: float  # how far the road runs: negative for an input
    label: Point
    anchor: Literal["start", "end"]

    def at(self, along: float = 0.0, right: float = 0.0) -> Point:
        """A point ahead of the port and to the drivers' right of it."""
        dx, dy = math.cos(self.heading), math.sin(self.heading)
        return self.x + along * dx - right * dy, self.y + along * dy + right * dx

    def bearing(self, other: "Port") -> float:
        """How far to the right `other` lies, whether it is ahead or behind."""
        angle = math.atan2(other.y - self.y, other.x - self.x) - self.heading
        return math.sin(angle)


class Plan(NamedTuple):
    shape: Shape
    height: float
    inputs: list[Port]
    outputs: list[Port]
    scale: float  # pixels for each vehicle
    supply: list[float]  # the drawn width of each output


def shape_of(node: Junction) -> Shape:
    M, N, _ = node.split.shape
    if M == N == 4 and not any(np.nan_to_num(node.split[i, i], nan=1).any() for i in range(4)):
        return "crossing"
    if M == N == 2 and np.isnan(node.split).any():
        return "gate"
    return "merge" if N == 1 else "exit" if M == 1 else "general"


def plan(node: Junction, reference: Junction | None = None) -> Plan:
    """The scale and the roads' places are those of `reference`, for as long as `node` fits them."""
    shape, demand = shape_of(node), node.demand.sum(axis=1)
    rows = max(len(demand), len(node.supply))
    height = 490 if shape == "crossing" else max(450.0, 72.0 * rows)
    scale = _fitting(node, height)
    if reference is None or reference.split.shape[:2] != node.split.shape[:2]:
        reference = node
    steady = _fitting(reference, height)
    # Values far smaller than the reference's get a scale of their own, and far larger ones shrink it just enough.
    scale = scale if scale > _HAIRLINES * steady else min(steady, _LEEWAY * scale)
    # An output with vastly more room than anyone asks for is drawn narrower, or all the flows would be hairlines.
    widest = max(_LEEWAY * (88 if shape == "crossing" else 150), float(demand.max()) * scale)
    supply = np.minimum(node.supply * scale, widest)
    if shape == "crossing":
        return Plan(shape, height, *_crossing(), scale, supply.tolist())
    left = np.maximum(demand, reference.demand.sum(axis=1) * (scale == steady)) * scale
    right = np.maximum(supply, np.minimum(reference.supply * scale, widest) * (scale == steady))
    left, right = [np.maximum(left, right)] * 2 if shape == "gate" else (left, right)
    inputs, outputs = _side(left, height, -1, shape == "merge"), _side(right, height, +1, shape == "exit")
    return Plan(shape, height, inputs, outputs, scale, supply.tolist())


def _fitting(node: Junction, height: float) -> float:
    """The scale at which `node` just fills its picture."""
    demand = node.demand.sum(axis=1)
    supply = np.minimum(node.supply, 2 * demand.sum()) if demand.any() else node.supply
    widest = max(float(demand.max()), float(supply.max())) or 1000.0
    if shape_of(node) == "crossing":
        return 88 / widest
    room = height - 150 - 14 * max(len(demand), len(supply))
    return min(150 / widest, room / max(float(demand.sum()), float(supply.sum()), widest))


def _crossing() -> tuple[list[Port], list[Port]]:
    """Four legs with traffic on the right: south, west, north and east. Labels fill the corners."""
    x, y, half, side = WIDTH / 2, 245, 135, 50
    inputs, outputs = [], []
    east, west, north, south = x + 108, x - 108, y - 118, y + 122
    labels: list[tuple[tuple[Point, Literal["start", "end"]], ...]] = [
        (((east, y + 205), "start"), ((west, y + 205), "end")),
        (((6, south), "start"), ((6, north - 22), "start")),
        (((west, y - 222), "end"), ((east, y - 222), "start")),
        (((WIDTH - 6, north - 22), "end"), ((WIDTH - 6, south), "end")),
    ]
    for leg, (label_in, label_out) in enumerate(labels):
        heading = (leg - 1) * math.pi / 2
        reach = 100.0 if leg % 2 == 0 else 190.0
        centre = Port(x, y, heading, 0, (0, 0), "start")
        inputs.append(Port(*centre.at(-half, side), heading, -reach, *label_in))
        outputs.append(Port(*centre.at(-half, -side), heading + math.pi, reach, *label_out))
    return inputs, outputs


def _side(widths: Floats, height: float, side: int, fan: bool) -> list[Port]:
    """Roads stacked on the left (`side` −1) or the right (+1). They fan out from a merge or an exit."""
    slots = np.maximum(widths + (26 if fan else 44), 70)
    slots *= min(1.0, (height - (70 if fan else 10)) / slots.sum())
    middles = height / 2 - slots.sum() / 2 + slots.cumsum() - slots / 2
    ports = []
    for y in middles:
        tilt = 0.62 * (y - height / 2) / (height / 2) if fan else 0.0
        x, reach = WIDTH / 2 + side * 86, 94.0
        label = (WIDTH / 2 + side * 192, y + reach * math.sin(tilt) - 8)
        ports.append(Port(x, y, side * tilt, side * reach, label, "start" if side > 0 else "end"))
    return ports


def curve(a: Port, right_a: float, b: Port, right_b: float) -> list[Point]:
    """The four points of a Bézier curve from a lane of `a` to a lane of `b`."""
    begin, end = a.at(0, right_a), b.at(0, right_b)
    turning = abs(math.sin(b.heading - a.heading)) > 0.9
    pull = math.dist(begin, end) * 0.39 if turning else abs(end[0] - begin[0]) * 0.5 or math.dist(begin, end) * 0.4
    pull = max(pull, math.dist(begin, end) * 0.3)
    return [begin, a.at(pull, right_a), b.at(-pull, right_b), end]


def along(points: list[Point], t: float) -> Point:
    weights = ((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3)
    x, y = (sum(weight * point[k] for weight, point in zip(weights, points, strict=True)) for k in (0, 1))
    return x, y
