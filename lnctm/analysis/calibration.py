"""A lane's fundamental diagram from one station's flows and speeds."""

from typing import NamedTuple

import numpy as np

from lnctm.arrays import Floats
from lnctm.errors import InputError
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
    doubts: list[str]  # what the readings do not settle


def paired(parts: list[Readings]) -> tuple[Floats, Floats]:
    """The flows and the speeds that have the same times. They may come from different files."""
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
    queued, doubts = (speed < _QUEUED * v) & (density > capacity / v), []
    w, jam = v / 5, capacity / v + 5 * capacity / v
    unsettled = "so they do not settle the wave speed or the jam density. Usual values stand in."
    if queued.sum() < _FEWEST:
        doubts.append(
            f"The station {'hardly ever' if queued.any() else 'never'} queues. Its capacity is at least the"
            " highest flow, but may be more."
        )
        doubts.append(f"There are too few readings in a queue, {unsettled}")
        return Calibration(density, flow, Diagram(capacity, v, w, jam), doubts)
    k, q = (values[queued][:: -(-queued.sum() // _MOST_PAIRS)] for values in (density, flow))
    apart = k[:, None] - k > 0.3 * capacity / v
    slope = -float(np.median((q[:, None] - q)[apart] / (k[:, None] - k)[apart])) if apart.sum() >= len(k) else 0.0
    if _WAVE[0] * v < slope < _WAVE[1] * v:
        w = slope
    else:
        doubts.append(f"The readings in a queue lie on no clear line, {unsettled}")
    diagram = Diagram(capacity, v, w, float(np.median(k + q / w)))
    if diagram.discharge == capacity < 0.9 * v * w * diagram.jam_density / (v + w):
        doubts.append("A bottleneck nearby seems to limit the flow, so the road's own capacity may be higher.")
    return Calibration(density, flow, diagram, doubts)
