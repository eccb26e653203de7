"""Vehicles followed through a recording's speeds."""

from collections.abc import Sequence

import numpy as np

from lnctm.arrays import Floats, Ints
from lnctm.simulation.layout import Layout
from lnctm.simulation.recording import Recording


def cells_along(layout: Layout, links: Sequence[str]) -> Ints:
    """The cells of `links` in order, less any origin."""
    runs = (layout.cells[name] for name in links if name not in layout.origins)
    return np.concatenate([np.arange(run.start, run.stop) for run in runs])


def passing_times(recording: Recording, cells: Ints, entering: Floats) -> Floats:
    """When one that enters at each time passes each edge of `cells`: `[vehicle, edge]`, infinite after the run."""
    times = recording.edges
    covered = recording.field("speed", cells) * np.diff(times)[:, None] / 3600
    odometers = np.concatenate([np.zeros((1, len(cells))), covered.cumsum(axis=0)]).T
    passing = [np.asarray(entering, float)]
    for odometer, length in zip(odometers, recording.layout.length[cells], strict=True):
        goal = np.interp(passing[-1], times, odometer) + length
        passing.append(np.maximum(passing[-1], _first_reached(goal, odometer, times)))
    return np.array(passing).T


def travel_times(recording: Recording, links: Sequence[str]) -> tuple[Floats, Floats]:
    """Departure times, and the minutes of each journey that ends within the run, with any wait to enter."""
    departures = entering = recording.edges[:-1]
    if links[0] in recording.layout.origins:
        admitted = recording.passed(recording.layout.cells[links[0]].start)
        turn = _first_reached(recording.arrived(links[0])[:-1] - 1e-6, admitted, recording.edges)
        entering = np.maximum(departures, turn)
    arrivals = passing_times(recording, cells_along(recording.layout, links), entering)[:, -1]
    finished = np.isfinite(arrivals)
    return departures[finished], (arrivals - departures)[finished] / 60


def _first_reached(goal: Floats, count: Floats, times: Floats) -> Floats:
    """When the rising `count` first reaches each `goal`, or infinity. A standstill is a flat stretch of `count`."""
    after = np.clip(np.searchsorted(count, goal), 1, len(count) - 1)
    rise = np.maximum(count[after] - count[after - 1], 1e-200)
    share = np.clip((goal - count[after - 1]) / rise, 0, 1)
    return np.where(goal <= count[-1], times[after - 1] + share * (times[after] - times[after - 1]), np.inf)
