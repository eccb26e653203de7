"""Conversion of a table's times and dates to seconds from the midnight that begins its first day."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from lnctm import limits
from lnctm.errors import InputError, quoted
from lnctm.reading import units
from lnctm.reading.shapes import DIGITS_STAMP, moment
from lnctm.reading.table import Column, Table
from lnctm.reading.values import DAY, excel_moment, is_number, parse_moment, parse_number, split_date

_DATE_ORDERS = (
    "%Y %m %d",
    "%Y%m%d",
    "%d %m %Y",
    "%m %d %Y",
    "%d %m %y",
    "%m %d %y",
    "%d %b %Y",
    "%d %b %y",
    "%d %B %Y",
    "%b %d %Y",
    "%B %d %Y",
)
_SERIAL_DAYS = (30_000, 80_000)  # a spreadsheet's numbers for the years 1982 to 2119
UNIX_SECONDS = (5e8, 4e9)  # the years 1985 to 2096


def _hhmm(value: float) -> float:
    if not (0 <= value <= 2400 and value % 100 < 60):
        raise ValueError(f"{value:g} is not a time like 0730")
    return value // 100 * 3600 + value % 100 * 60


def _hour(value: float) -> float:
    if not 0 <= value <= 24:
        raise ValueError(f"{value:g} is not an hour of the day")
    return float(round(value * 3600))


def _unix(value: float) -> float:
    if not UNIX_SECONDS[0] < value < UNIX_SECONDS[1]:
        raise ValueError(f"{value:.0f} is not a time in seconds since 1970")
    return value


CLOCKS = {"hhmm": _hhmm, "hour": _hour, "unix": _unix}  # ways to write a clock time as one number


def times_of(
    table: Table, start: float, series: Sequence[str], dated: Sequence[Column] = (), minutes: Sequence[Column] = ()
) -> tuple[list[float], dict[str, int]]:
    """Return each row's time in seconds, and each date's offset in days from the first date.

    `series` names the station or lane of each row, since each has its own sequence of times. The `dated` columns hold
    the date, whole or as year, month and day. The `minutes` columns are added to a column of hours. Elapsed times that
    begin at 0 count from `start`.
    """
    column = table.columns["time"]
    moments = _moments(table, column, 0.0 if dated else start)
    for own in minutes:
        moments = [(day, at + 60 * (more or 0)) for (day, at), more in zip(moments, table.numbers(own), strict=True)]
    parts = zip(*map(table.cells, dated), strict=True) if dated else [()] * len(moments)
    written = [date_in(cells) or own for cells, (own, _) in zip(parts, moments, strict=True)]
    days = day_numbers(set(written) - {""}, f"column {quoted((*dated, column)[0].header)}")
    times: list[float] = []
    last: dict[str, tuple[int, float]] = {}
    day = 0
    for date, place, (_, seconds) in zip(written, series, moments, strict=True):
        # A row with no date is on the day of the row before, unless the time falls by most of a day: that is midnight.
        earlier_day, earlier = last.get(place, (day if days else 0, seconds))
        if earlier - seconds >= 0.75 * DAY:
            earlier_day += 1
        day = days[date] if date else max(day if days else 0, earlier_day)
        last[place] = day, seconds
        times.append(day * DAY + seconds)
    return times, dict(sorted(days.items(), key=lambda entry: entry[1]))


def date_in(cells: Sequence[object]) -> str:
    """Return as text the date that is in one cell, or in three as the year, the month and the day."""
    date = "-".join(str(cell).removesuffix(".0").zfill(2 if len(cells) > 1 else 0) for cell in cells)
    return split_date(date)[0] or date


def _moments(table: Table, column: Column, start: float) -> list[tuple[str, float]]:
    """Return the date, or else "", and the seconds since midnight of each cell in a column of times."""
    cells = table.cells(column)
    if all(map(is_number, cells)) and not DIGITS_STAMP.fullmatch(str(cells[0])):
        return _from_numbers(table, column, start)
    moments = []
    for row, cell in enumerate(cells):
        try:
            moments.append(moment(cell))
        except ValueError as error:
            raise InputError(table.where(row, column), "is empty" if cell == "" else str(error)) from None
    return moments


def _from_numbers(table: Table, column: Column, start: float) -> list[tuple[str, float]]:
    """Read a column of times written as plain numbers: by its unit, or else as spreadsheet serial numbers."""
    if column.unit in CLOCKS:
        seconds = [value or 0.0 for value in table.numbers(column, check=CLOCKS[column.unit])]
        if column.unit == "unix":
            return [parse_moment(datetime.datetime.fromtimestamp(value, datetime.UTC)) for value in seconds]
        return [("", value) for value in seconds]
    if column.unit in units.DURATIONS:
        elapsed = [float(round(value or 0.0)) for value in table.numbers(column, units.DURATIONS)]
        if 0 < elapsed[0] < start:
            cause = "could count from midnight or from the start of the run; begin at 0, or write clock times"
            raise InputError(table.where(0, column), cause)
        return [("", value + (start if elapsed[0] == 0 else 0.0)) for value in elapsed]
    serials = [parse_number(cell, "," if "," in str(cell) else ".") for cell in table.cells(column)]
    # A spreadsheet's times are fractions of a day. Round numbers could as well be hours or seconds.
    fractions = all(0 <= value < 2 for value in serials) and any(round(value, 2) != value for value in serials)
    dated = all(_SERIAL_DAYS[0] < value < _SERIAL_DAYS[1] for value in serials) and any(value % 1 for value in serials)
    if not (fractions or dated or serials == [0]):
        advice = 'write it like "07:30", or give the unit in the header: time (s), time (min) or time (h)'
        raise InputError(table.where(0, column), f"{quoted(table.cells(column)[0])} is not a clock time; {advice}")
    return [excel_moment(value) for value in serials]


def day_numbers(dates: set[str], field: str) -> dict[str, int]:
    """Return each date's offset in days from the earliest.

    A date such as 01/02 is read in the order that puts the dates closest together.
    """
    if len(dates) <= 1:
        return dict.fromkeys(dates, 0)
    limits.at_most(limits.TABLE_DAYS, len(dates), "days", field)
    readings = (
        [{date: int(date) for date in dates}] if all(date.isdecimal() and len(date) < 7 for date in dates) else []
    )
    for order in _DATE_ORDERS:
        with suppress(ValueError):
            spaced = {date: " ".join(re.findall(r"\w+", date)) for date in dates}
            readings.append(
                {date: datetime.datetime.strptime(text, order).toordinal() for date, text in spaced.items()}
            )
    shifted = [{date: day - min(reading.values()) for date, day in reading.items()} for reading in readings]
    least = min((max(days.values()) for days in shifted), default=0)
    close = [days for days in shifted if max(days.values()) == least]
    if not close or any(a != b for a, b in pairwise(close)):
        some = " and ".join(map(quoted, sorted(dates)[:2]))
        raise InputError(field, f"it is not clear which days {some} are; write dates like 2026-03-02")
    return close[0]
