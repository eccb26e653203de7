"""A lane's fundamental diagram from one station's flows and speeds."""

import math
from typing import NamedTuple

import numpy as np

from lnctm.arrays import Floats
from lnctm.errors import InputError, quoted
from lnctm.importing.readings import Readings
from lnctm.link import Diagram

_FEWEST = 10  # readings that a branch needs
_FREE, _QUEUED = 0.85, 0.7  # of the free speed: faster than the first is free flow, and slower than the second a queue
_WAVE = (0.05, 0.6)  # a wave speed outside these shares of the free speed is the scatter's, and not the road's
_MOST_PAIRS = 600  # readings, between each two of which a slope is taken


class Calibration(NamedTuple):
    density: Floats  # of each reading, a lane
    flow: Floats
    diagram: Diagram
    warnings: list[str]  # what the readings do not settle


def paired(parts: list[Readings]) -> tuple[Floats, Floats]:
    """The flows and the speeds that have the same times. They may come from different files."""
    for what, names in (("station", {part.station for part in parts}), ("day", {part.day for part in parts})):
        if len(named := sorted(names - {""})) > 1:
            raise InputError(
                what, f"one file begins with {quoted(named[0])} and one with {quoted(named[1])}; choose one"
            )
    flows = {t: q for part in parts for t, q in zip(part.time, part.flow, strict=True) if np.isfinite(q)}
    speeds = {t: v for part in parts for t, v in zip(part.time, part.speed, strict=True) if v > 0}
    if len(both := sorted(flows.keys() & speeds.keys())) < _FEWEST:
        lacking = "speeds" if not speeds else "flows" if not flows else f"{_FEWEST} readings of both"
        raise InputError("", f"a diagram needs flows and speeds at the same times, and this has no {lacking}")
    return np.array([flows[t] for t in both]), np.array([speeds[t] for t in both])


def calibrate(flow: Floats, speed: Floats) -> Calibration:
    """`flow` is a lane's. Medians keep the readings that mix two states from bending the lines."""
    density, usual = flow / speed, float(np.quantile(speed, 0.85))
    free = speed > _FREE * usual
    v = float(np.median(speed[free & (flow >= np.quantile(flow[free], 0.5))]))
    capacity = max(1.0, float(np.quantile(flow[free], 0.995)))
    queued, warnings = (speed < _QUEUED * v) & (density > capacity / v), []
    w = v / 5
    unsettled = "so they do not settle the wave speed or the jam density. Usual values stand in."
    if queued.sum() < _FEWEST:
        warnings.append(
            f"The station {'hardly ever' if queued.any() else 'never'} queues. Its capacity is at least the"
            " highest flow, but may be more."
        )
        warnings.append(f"There are too few readings in a queue, {unsettled}")
        capacity = max(1.0, float(flow.max()))
        return Calibration(density, flow, _rounded(Diagram(capacity, v, w, capacity / v + capacity / w)), warnings)
    k, q = (values[queued][:: -(-queued.sum() // _MOST_PAIRS)] for values in (density, flow))
    apart = k[:, None] - k > 0.3 * capacity / v
    # A queue at one flow is one point, and the few readings on the way to it would set the slope alone.
    spread = np.ptp(np.quantile(k, [0.15, 0.85])) > 0.3 * capacity / v
    slope = -float(np.median((q[:, None] - q)[apart] / (k[:, None] - k)[apart])) if spread else 0.0
    if _WAVE[0] * v < slope < _WAVE[1] * v:
        w = slope
    else:
        warnings.append(f"The readings in a queue lie on no clear line, {unsettled}")
    diagram = Diagram(capacity, v, w, float(np.median(k + q / w)))
    if diagram.discharge == capacity < 0.9 * v * w * diagram.jam_density / (v + w):
        warnings.append("A bottleneck nearby seems to limit the flow, so the road's own capacity may be higher.")
    return Calibration(density, flow, _rounded(diagram), warnings)


def _rounded(diagram: Diagram) -> Diagram:
    """To the digits that readings can give, without making a capacity drop where there was none."""
    F, (v, w, jam) = max(10.0, round(diagram.capacity, -1)), (max(0.1, round(value, 1)) for value in diagram[1:])
    return Diagram(F, v, w, jam if diagram.drop > 1e-9 else max(jam, math.ceil(10 * (F / v + F / w)) / 10))
