"""Measured speeds by place and time, and how far a simulation is from them."""

import re
from typing import NamedTuple

import numpy as np

from lnctm.analysis.route import Route
from lnctm.arrays import Floats, ratio
from lnctm.errors import InputError, parsed
from lnctm.reading import units
from lnctm.reading.table import Column, Table
from lnctm.reading.times import TIME_COLUMNS, times_of
from lnctm.reading.values import clock

_COLUMNS = TIME_COLUMNS | {
    "position": (
        "distance",
        "location",
        "postmile",
        "abs postmile",
        "abs pm",
        "milepost",
        "km",
        "mile",
        "x",
        "chainage",
    ),
    "speed": ("avg speed", "average speed", "mean speed", "aggspeed", "mph", "km/h", "kph"),
}
_MOST_BINS = 400
_FASTEST = 400.0  # km/h or mph; detectors write larger numbers for "no data"
TEMPLATE = """\
time,position,speed
07:00,0.5,61
07:00,1.5,58
07:05,0.5,60
07:05,1.5,24
"""


class Speeds(NamedTuple):
    """One entry a reading, in the scenario's units."""

    time: Floats
    position: Floats
    speed: Floats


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


def read_speeds(data: bytes, system: str, start: float, decimal: str | None = None) -> Speeds:
    """A row a reading (time, position, speed), or a row a time with a column a position. Empty readings are skipped."""
    table, size = Table(data, _COLUMNS, ("time",), decimal), units.kilometres(system)
    times = times_of(table, start)
    readings: list[tuple[float, float | None, float | None]] = []
    if "position" in table.columns and "speed" in table.columns:
        place, pace = table.columns["position"], table.columns["speed"]
        named = "mi" if re.search("mile|pm$", place.name) else place.name if place.name in units.LENGTHS else ""
        place = place._replace(unit=named if place.unit in ("", "abs") else place.unit)
        pace = pace._replace(unit=pace.unit or (pace.name if pace.name in units.SPEEDS else ""))
        positions, speeds = table.numbers(place, units.LENGTHS, size), table.numbers(pace, units.SPEEDS, size, _speed)
        readings += zip(times, positions, speeds, strict=True)
    else:
        for column in table.others:
            position, pace = _wide_column(table, column, size)
            speeds = table.numbers(pace, units.SPEEDS, size, _speed)
            readings += ((time, position, speed) for time, speed in zip(times, speeds, strict=True))
    complete = [reading for reading in readings if None not in reading and (reading[2] or 0) >= 0]
    if not complete:
        raise InputError("", "holds no speeds")
    return Speeds(*np.array(complete, float).T)


def _wide_column(table: Table, column: Column, size: float) -> tuple[float, Column]:
    """The position that heads a column of speeds, and the column with only its unit of speed."""
    heading = re.fullmatch(r"(-?\d[\d.,]*) ?[(\[]?([^()\[\]]*)[)\]]?", column.header)
    unit = units.spelled(heading[2]) if heading else "?"
    if not heading or unit not in ("", *units.LENGTHS, *units.SPEEDS):
        raise InputError("header", 'needs columns "position" and "speed", or a distance to head each column of speeds')
    position = parsed(table.number, heading[1], "header") * units.LENGTHS.get(unit, size) / size
    return position, column._replace(unit=unit if unit in units.SPEEDS else "")


def _speed(value: float) -> float:
    """Detectors write a negative number for no reading, which is then skipped."""
    if value > _FASTEST:
        raise ValueError(f"{value:g} is not a speed; leave the cell empty where there is no reading")
    return value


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
