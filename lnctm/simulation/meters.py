"""ALINEA, inside the compiled loop.

A meter's new rate is what its ramp released in the last period, changed in proportion to the error in density
downstream. The last command would be a poor start, since it can stand far above the demand and take long to come down.
"""

from typing import NamedTuple

from lnctm.arrays import Floats, Ints, jitable


class Meters(NamedTuple):
    """Each is indexed by meter. Rates are in vehicles a step, and densities in vehicles a cell and lane."""

    origin: Ints  # its place among the origins
    cell: Ints  # that holds its queue
    watched: Ints  # the cell whose density it holds down
    period: Ints  # steps
    target: Floats
    gain: Floats
    least: Floats
    most: Floats
    most_a_lane: Floats  # which adds to that
    storage: Floats  # with a longer queue it lets through the most


@jitable
def set_rates(
    meters: Meters, t: int, vehicles: Floats, lanes: Floats, released: Floats, due: Ints, rate: Floats
) -> bool:
    """Give a new `rate` to each meter that is `due` at step `t`. Says whether any was."""
    any_due = False
    for m in range(len(due)):
        if due[m] > t:
            continue
        cell, watched, queue, present = meters.cell[m], meters.watched[m], 0.0, 0.0
        for c in range(len(vehicles)):
            queue += vehicles[c, cell]
            present += vehicles[c, watched]
        most = meters.most[m] + meters.most_a_lane[m] * lanes[cell]
        last = released[m] / meters.period[m] if t else most
        error = meters.target[m] - (present / lanes[watched] if lanes[watched] > 0 else 0.0)
        wanted = most if queue > meters.storage[m] else max(meters.least[m], last + meters.gain[m] * error)
        rate[meters.origin[m]] = min(most, wanted)
        released[m], due[m], any_due = 0.0, t + meters.period[m], True
    return any_due


@jitable
def note_releases(meters: Meters, outflow: Floats, released: Floats) -> None:
    for m in range(len(released)):
        for c in range(len(outflow)):
            released[m] += outflow[c, meters.cell[m]]
