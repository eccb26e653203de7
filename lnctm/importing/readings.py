"""Measured speeds by place and time."""

import re
from typing import NamedTuple

import numpy as np

from lnctm.arrays import Floats
from lnctm.errors import InputError, parsed
from lnctm.reading import units
from lnctm.reading.table import Column, Table
from lnctm.reading.times import TIME_COLUMNS, times_of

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
