"""Cutting roads into cells and time into steps."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lnctm import limits
from lnctm.errors import InputError, TooMuchWork, quoted
from lnctm.scenario.common import derived
from lnctm.scenario.network import Network
from lnctm.scenario.parts import Roads, RoadValues, Signal, road_value

# Default steps divide a minute, so that scheduled changes fall on a step.
_ROUND_STEPS = (60, 30, 20, 15, 12, 10, 6, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1, 0.75, 0.5, 0.25, 0.2, 0.1)
_USUAL_STEP = 5.0
_FINEST_CUT = 2.0  # seconds of travel; one very short road should not shrink the cells of all the others
_SLACK = 1 + 1e-9


class Stretch(NamedTuple):
    """A road to be cut, with its highest speeds."""

    label: str
    length: float
    free_speed: float
    wave_speed: float

    def crossing(self, cells: int = 1) -> float:
        """The longest step, in seconds, at which v + w ≤ 1 in each of `cells` cells."""
        return 3600 * self.length / cells / (self.free_speed + self.wave_speed)


class Grid(NamedTuple):
    step: float  # seconds
    steps: int
    cells: list[int]  # for each stretch
    advice: str  # on how to have fewer steps in the same hours, if there is a way


def stretch(roads: Roads, label: str, length: float, own: RoadValues) -> Stretch:
    return Stretch(
        label, length, road_value(roads, own, "free_speed").largest, road_value(roads, own, "wave_speed").largest
    )


def network_grid(network: Network) -> Grid:
    """The step, and the number of cells in each link that has a length."""
    return derived(network, _grid)


def _grid(network: Network) -> Grid:
    roads = [stretch(network, f"link {quoted(link.id)}", link.length, link) for link in network.links if link.length]
    return choose_grid(network, roads, [link.signal for link in network.links])


def choose_grid(roads: Roads, stretches: Sequence[Stretch], signals: Sequence[Signal | None]) -> Grid:
    """The file's cells and step, or defaults that keep v + w ≤ 1 with v as near 1 as that allows."""
    if roads.cell_length:
        cells = [max(1, math.floor(road.length / roads.cell_length + 1e-9)) for road in stretches]
        step = roads.step or _round_down(
            min(road.crossing(n) for road, n in zip(stretches, cells, strict=True)), signals
        )
    else:
        step = roads.step or _round_down(min(_USUAL_STEP, *(road.crossing() for road in stretches)), signals)
        cells = [max(1, math.floor(road.crossing() / max(step, _FINEST_CUT) + 1e-9)) for road in stretches]
    limits.at_most(limits.CELLS, sum(cells), "cells", "cell_length", "use longer cells", TooMuchWork)

    longest, road = min(
        (3600 * road.length / n / max(road.free_speed, road.wave_speed), road)
        for road, n in zip(stretches, cells, strict=True)
    )
    if step > longest * _SLACK:
        cause = f"{step:g} s breaks the CFL condition on {road.label}: traffic would cross more than a cell in a step"
        raise InputError("step", f"{cause}. The largest step that works is {rounded_down(longest):g} s")

    steps = max(1, round((roads.end - roads.start) / step))
    advice = "use a longer step" if roads.step and 2 * step <= longest else ""
    if not roads.step and step < _USUAL_STEP:
        advice = f"the default step is {step:.3g} s because {road.label} is short"
    limits.at_most(limits.STEPS, steps, "steps", "step", advice or "run fewer hours", TooMuchWork)
    work = steps * sum(cells) * len(roads.classes)
    limits.at_most(
        limits.CELL_STEPS, work, "cell-steps", "step", "use longer cells and steps, or fewer hours", TooMuchWork
    )
    return Grid(step, steps, cells, advice)


def divides(step: float, signal: Signal | None) -> bool:
    """Whether the signal changes only as a step begins."""
    return not signal or all(abs(time / step - round(time / step)) < 1e-6 for _, time in signal)


def _round_down(longest: float, signals: Sequence[Signal | None]) -> float:
    steps = [float(step) for step in _ROUND_STEPS if step <= longest * _SLACK] or [longest]
    return next((step for step in steps if step >= 0.5 and all(divides(step, s) for s in signals)), steps[0])


def rounded_down(value: float) -> float:
    """`value` cut to four significant digits, so that a limit shown to the user is itself within the limit."""
    scale = 10.0 ** (3 - math.floor(math.log10(value)))
    return math.floor(value * scale + 1e-6) / scale
