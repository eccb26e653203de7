"""ALINEA, inside the compiled loop.

A meter's new rate is what its ramp released in the last period, changed in proportion to the error in density
downstream. The last command would be a poor start, since it can stand far above the demand and take long to come down.
"""

from typing import NamedTuple

from lnctm.arrays import Floats, Ints, jitable


class Meters(NamedTuple):
    """Each is indexed by meter. Rates are in vehicles a step, and densities in vehicles a cell and lane."""

    origin: Ints  # its index among the origins
    cell: Ints  # the cell that holds its queue
    detector: Ints  # the cell whose density it measures
    period: Ints  # steps
    target: Floats
    gain: Floats
    min_rate: Floats
    max_rate: Floats  # the highest rate is this, plus `max_rate_per_lane` for each lane of the ramp
    max_rate_per_lane: Floats
    max_queue: Floats  # with a longer queue it sets the highest rate


@jitable
def set_rates(
    meters: Meters, t: int, vehicles: Floats, lanes: Floats, released: Floats, due: Ints, rate: Floats
) -> bool:
    """Give a new `rate` to each meter that is `due` at step `t`. Returns whether any was."""
    any_due = False
    for m in range(len(due)):
        if due[m] > t:
            continue
        cell, detector, queue, present = meters.cell[m], meters.detector[m], 0.0, 0.0
        for c in range(len(vehicles)):
            queue += vehicles[c, cell]
            present += vehicles[c, detector]
        most = meters.max_rate[m] + meters.max_rate_per_lane[m] * lanes[cell]
        last = released[m] / meters.period[m] if t > 0 else most
        error = meters.target[m] - (present / lanes[detector] if lanes[detector] > 0 else 0.0)
        wanted = most if queue > meters.max_queue[m] else max(meters.min_rate[m], last + meters.gain[m] * error)
        rate[meters.origin[m]] = min(most, wanted)
        released[m], due[m], any_due = 0.0, t + meters.period[m], True
    return any_due


@jitable
def note_releases(meters: Meters, outflow: Floats, released: Floats) -> None:
    """Add this step's outflow from each metered origin to `released`."""
    for m in range(len(released)):
        for c in range(len(outflow)):
            released[m] += outflow[c, meters.cell[m]]
