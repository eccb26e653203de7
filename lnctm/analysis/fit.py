"""How far a simulation is from measurements."""

from typing import NamedTuple

import numpy as np

from lnctm.analysis.route import Route
from lnctm.arrays import Floats, ratio
from lnctm.errors import InputError
from lnctm.importing.readings import Speeds
from lnctm.reading.values import clock

_MOST_BINS = 400


class Fit(NamedTuple):
    """The readings that fall within a run, with the simulated speed at each."""

    measured: Speeds
    simulated: Floats
    interval: float  # seconds that a reading covers, from its time on

    @property
    def error(self) -> Floats:
        return self.simulated - self.measured.speed

    def summary(self) -> dict[str, float]:
        error = self.error
        return {
            "Mean absolute error": float(abs(error).mean()),
            "Root mean square error": float(np.sqrt((error**2).mean())),
            "Bias": float(error.mean()),
        }


def compare(speeds: Speeds, route: Route, zero: float = 0.0, falling: bool = False) -> Fit:
    """Set readings against a route that starts at position `zero`, with positions `falling` or rising along it."""
    recording = route.recording
    edges = recording.edges
    distance = (zero - speeds.position) if falling else (speeds.position - zero)
    inside = (
        (distance >= 0) & (distance <= route.edges[-1] + 1e-9) & (speeds.time >= edges[0]) & (speeds.time < edges[-1])
    )
    if not inside.any():
        found = f"{distance.min():g} to {distance.max():g}, {clock(speeds.time.min())} to {clock(speeds.time.max())}"
        run = f"0 to {route.edges[-1]:g}, {clock(edges[0])} to {clock(edges[-1])}"
        raise InputError("", f"no reading is within the run: they cover {found}, and the run covers {run}")
    measured = Speeds(speeds.time[inside], distance[inside], speeds.speed[inside])
    gaps = np.diff(np.unique(speeds.time))
    interval = float(np.quantile(gaps, 0.5, method="lower")) if len(gaps) else float(edges[1] - edges[0])

    field = recording.field("speed", route.cells)
    odometers = np.concatenate([np.zeros((1, field.shape[1])), (field * np.diff(edges)[:, None]).cumsum(axis=0)])
    simulated = np.zeros(len(measured.time))
    for position in np.unique(measured.position):
        here = measured.position == position
        begin, odometer = measured.time[here], odometers[:, route.index_at(position)]
        end = np.minimum(begin + interval, edges[-1])
        simulated[here] = (np.interp(end, edges, odometer) - np.interp(begin, edges, odometer)) / (end - begin)
    return Fit(measured, simulated, interval)


def gridded(fit: Fit, route: Route) -> tuple[Floats, Floats, Floats, Floats]:
    """Edges in time and distance, and the mean measured speed and error between them; NaN where there is no reading."""
    begin, end = route.recording.edges[[0, -1]]
    width = max(fit.interval, (end - begin) / _MOST_BINS)
    first = fit.measured.time.min()
    times = np.unique(np.clip([begin, *np.arange(first, end, width), end], begin, end))
    stations = np.unique(fit.measured.position)
    stations = stations[:: -(-len(stations) // _MOST_BINS)]
    distances = np.array([0, *(stations[1:] + stations[:-1]) / 2, route.edges[-1] + 1e-9])
    count, speed, error = (
        np.histogram2d(fit.measured.time + 1e-6, fit.measured.position, (times, distances), weights=weights)[0]
        for weights in (None, fit.measured.speed, fit.error)
    )
    return times, distances, ratio(speed, count, np.nan), ratio(error, count, np.nan)
