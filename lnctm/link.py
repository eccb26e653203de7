"""The link model of Section 2: the inverse-lambda diagram, its metastate, and what a cell sends and receives.

The functions take the paper's normalised units: vehicles per cell, vehicles per step and cells per step.
"""

from typing import NamedTuple

import numpy as np

from lnctm.arrays import Floats, jitable, ratio

# A discharging queue nears n⁻ from above for ever. Without a margin, rounding would free it and undo the capacity drop.
MARGIN = 1e-9
EMPTY = 1e-12  # a class with fewer vehicles in a cell sends nothing


@jitable
def critical_densities(capacity: float, free_speed: float, wave_speed: float, jam: float) -> tuple[float, float]:
    """n⁻, the least density of a queue, and n⁺, the greatest density of free flow."""
    return wave_speed * jam / (free_speed + wave_speed), capacity / free_speed


@jitable
def metastate(vehicles: float, low: float, high: float, congested: bool) -> bool:
    """θ by (2.6). The `max` covers trapezoids, where n⁺ < n⁻."""
    return (vehicles > max(low, high) * (1 + MARGIN)) | (congested & (vehicles > low * (1 - MARGIN)))


@jitable
def send(vehicles: float, capacity: float, free_speed: float) -> float:
    """S by (2.7), all classes together. An origin is a cell with v = 1 that holds its queue and this step's demand."""
    return min(free_speed * vehicles, capacity)


@jitable
def receive(vehicles: float, congested: bool, capacity: float, wave_speed: float, jam: float) -> float:
    """R by (2.8), bounded so that no cell overfills and an overfull one offers nothing."""
    return max(0.0, min(capacity, (wave_speed if congested else 1.0) * (jam - vehicles)))


def speed(outflow: Floats, vehicles: Floats, free_speed: Floats) -> Floats:
    """Speed by (2.9). Traces of a vehicle count as an empty cell, since they do not move."""
    return ratio(outflow, np.where(vehicles > 1e-6, vehicles, 0.0), free_speed)


class Diagram(NamedTuple):
    """A fundamental diagram, in any consistent units."""

    capacity: float
    free_speed: float
    wave_speed: float
    jam_density: float

    @property
    def discharge(self) -> float:
        """The most that flows out of a queue: v·n⁻, or the capacity if that is less."""
        return min(self.capacity, self.free_speed * critical_densities(*self)[0])

    @property
    def drop(self) -> float:
        """The share of the capacity that is lost once a queue forms."""
        return 1 - self.discharge / self.capacity if self.capacity else 0.0

    def limited(self, limit: float) -> "Diagram":
        """The diagram under a speed limit. Its peak slides down the congested branch, and the drop keeps its share."""
        if limit >= self.free_speed:
            return self
        slower = self._replace(free_speed=limit)
        return slower._replace(capacity=min(self.capacity, slower.discharge / (1 - self.drop)))

    def normalised(self, lanes: float, length: float, hours: float) -> "Diagram":
        """A per-lane diagram in real units, for a cell of `length` and a step of `hours`."""
        return Diagram(
            self.capacity * lanes * hours,
            min(1.0, self.free_speed * hours / length),
            min(1.0, self.wave_speed * hours / length),
            self.jam_density * lanes * length,
        )
