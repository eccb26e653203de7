"""Delay at signals: Webster's formula, and the cumulative curves whose gap is the delay."""

from typing import NamedTuple

import numpy as np

from lnctm.arrays import Floats
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.diagrams import diagrams_of
from lnctm.scenario.network import Link
from lnctm.scenario.parts import Signal
from lnctm.simulation.recording import Recording


class Curves(NamedTuple):
    """Cumulative counts of vehicles at the last signal."""

    time: Floats
    due: Floats  # the count if nobody had been delayed
    passed: Floats

    @property
    def area(self) -> float:
        """The area between the two curves, which is the delay in veh-h."""
        return float(np.trapezoid(self.due - self.passed, self.time)) / 3600


def is_plain_street(corridor: Corridor) -> bool:
    """Whether signals are the corridor's only hindrance, and all its traffic passes all of them."""
    sections = corridor.sections
    extras = corridor.hov_lanes or corridor.incidents or corridor.speed_limits or corridor.entry.meter
    others = any(s.on_ramp or s.off_ramp or s.initial or s.outflow_limit for s in sections)
    return any(s.signal for s in sections) and not (extras or others or corridor.entry.queue)


def webster_delay(signal: Signal, ratio: float) -> float:
    """Webster's uniform delay in seconds a vehicle, where `ratio` is the demand over the saturation flow."""
    share = signal.green / signal.cycle
    return signal.cycle * (1 - share) ** 2 / (2 * (1 - ratio)) if share < 1 else 0.0


def webster(corridor: Corridor) -> float | None:
    """Webster's uniform delay at the first signal, in seconds a vehicle. The saturation flow is a queue's discharge.

    None unless the road is fixed in time, and the demand is steady and no more than the signal can serve.
    """
    section, demand = next(s for s in corridor.sections if s.signal), corridor.entry.demand
    discharges, signal = {diagram.discharge for diagram in diagrams_of(corridor, section)}, section.signal
    rates = set(demand.values) - {0.0} if demand and not demand.lines else set()
    if not signal or len(rates) != 1 or len(discharges) > 1 or len(section.lanes.values) > 1:
        return None
    share, flow, saturation = signal.green / signal.cycle, rates.pop(), discharges.pop() * section.lanes.largest
    if flow > share * saturation * (1 + 1e-9):
        return None
    return webster_delay(signal, flow / saturation)


def free_flow_seconds(recording: Recording, roads: list[Link]) -> float:
    """The time to drive `roads` at their free speeds."""
    return sum(3600 * (link.length or 0.0) / recording.diagram(link.id).free_speed for link in roads)


def curves(recording: Recording) -> Curves:
    """The cumulative counts at the last signal of a plain street, with and without delay."""
    layout, time = recording.layout, recording.edges
    roads = [link for link in layout.network.links if link.length]
    roads = roads[: 1 + max(k for k, link in enumerate(roads) if link.signal)]
    due = np.interp(time - free_flow_seconds(recording, roads), time, recording.arrived("entry"), left=0.0)
    return Curves(time, due, recording.passed(layout.cells[roads[-1].id].stop - 1))
