"""Names for a node's roads and turns by their directions on the map: "left from the west"."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lnctm.arrays import Floats
from lnctm.figures.text import shortened

_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
_STRAIGHT, _BACK, _IN_LINE = map(math.radians, (35, 160, 30))


class Arm(NamedTuple):
    """A link as it is seen from one of its nodes."""

    link: str
    angle: float  # at which it lies, in radians anticlockwise from east
    side: str  # "west", with the link's id if another on that side goes the same way


def arms(paths: Mapping[str, Floats], links: Sequence[str], entering: bool) -> list[Arm]:
    """Return the arms of a node's inputs, or of its outputs."""
    angles = [_angle(paths[name][::-1] if entering else paths[name]) for name in links]
    # Four points of the compass are enough, unless two roads would share one.
    sides = [_COMPASS[2 * round(angle / (math.pi / 2)) % 8] for angle in angles]
    finer = [_COMPASS[round(angle / (math.pi / 4)) % 8] for angle in angles]
    sides = [fine if sides.count(side) > 1 else side for side, fine in zip(sides, finer, strict=True)]
    return [Arm(*row) for row in zip(links, angles, _told_apart(sides, links), strict=True)]


def _angle(path: Floats) -> float:
    """Return the direction in which `path` sets out."""
    dx, dy = next((step for step in path[1:] - path[0] if step.any()), (1.0, 0.0))
    return math.atan2(dy, dx)


def _told_apart(names: Sequence[str], links: Sequence[str]) -> list[str]:
    uses = Counter(names)
    labels = [shortened(link, 14) for link in links]
    labels = labels if len(set(labels)) == len(labels) else list(links)
    return [f"{name} ({label})" if uses[name] > 1 else name for name, label in zip(names, labels, strict=True)]


def _bend(start: Arm, end: Arm) -> float:
    """Return the angle of the turn from `start` into `end`, which is positive to the left."""
    return math.remainder(end.angle - start.angle - math.pi, math.tau)


def turn_names(start: Arm, outputs: Sequence[Arm]) -> list[str]:
    """Return "Left", "Straight", "Right" or "Back" for each output, for traffic that comes by `start`."""
    bends = [_bend(start, end) for end in outputs]
    straight = min(range(len(bends)), key=lambda j: abs(bends[j]))
    ahead = bends[straight] if abs(bends[straight]) < _STRAIGHT else None

    def name(j: int) -> str:
        if ahead is not None and j == straight:
            return "Straight"
        return "Back" if abs(bends[j]) > _BACK else "Left" if bends[j] > (ahead or 0.0) else "Right"

    return _told_apart([name(j) for j in range(len(bends))], [end.link for end in outputs])


def in_line(first: Arm, second: Arm) -> bool:
    """Say whether two inputs face each other, so that they can share a green."""
    return abs(_bend(first, second)) < _IN_LINE


def phase_name(sides: Sequence[str]) -> str:
    return " and ".join(sides) if 0 < len(sides) < 3 else f"{len(sides) or 'no'} roads"
