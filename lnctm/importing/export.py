"""A detector export with its times read, which can be narrowed to one day and one station."""

import copy
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from lnctm import limits
from lnctm.errors import InputError, quoted, suggestion
from lnctm.importing.account import ASSUMED, CHECK, READ, UNUSED, Account
from lnctm.importing.columns import Choices, Meaning
from lnctm.reading.table import Column, Table, key
from lnctm.reading.times import times_of
from lnctm.reading.values import DAY, clock, is_number, parse_number
from lnctm.wording import figure

_PERIOD = re.compile(r"(?:veh|counts?|v)?[/p]?(\d*)-?(s|sec|min|h|day)(?:ond|ute)?s?(?:counts?)?")
GUESSED, COUNTS_OR_RATES = "Guessed", "Nothing says whether the flows are counts"  # how two warnings begin
_COUNTED = ("count", "counts", "veh")


class Export:
    """A table of detector readings. Each choice made in reading it is logged in `account`.

    `times` holds the start of each row's period, in seconds from the midnight that begins the first day.
    """

    def __init__(
        self, table: Table, meanings: Sequence[Meaning], choices: Choices, account: Account, start: float
    ) -> None:
        self.table, self.choices, self.account, self._meanings = copy.copy(table), choices, account, meanings
        for note in table.notes:
            account.add(READ, note)
        guessed = [f"{quoted(m.column.header)} as {m.means}" for m in meanings if not m.sure]
        if guessed:
            account.add(CHECK, f"{GUESSED}, and perhaps wrongly: {', '.join(guessed[:12])}.")
        used = (
            f"{quoted(m.column.header)} as {m.means}" + (f" ({m.column.unit})" if m.column.unit else "")
            for m in meanings
            if m.means != "unused"
        )
        rows = "1 row" if len(table.rows) == 1 else f"{len(table.rows):,} rows"
        account.add(READ, f"{rows}, with {', '.join(list(used)[:12]) or 'no known column'}.")
        account.add(UNUSED, "Columns", (m.column.header for m in meanings if m.means == "unused"))
        if not self.columns("time"):
            raise InputError("header", "no column is known to hold the time; say which does")
        self.table.columns = {"time": self.columns("time")[0]}
        if self.columns("time")[0].unit == "unix":
            account.add(CHECK, "Times are seconds since 1970, so they are read in UTC, and not in local time.")
        self.stations = self.labels(self.columns("station") or self.columns("position"))
        self.parts = self.columns("lane") + self.columns("class")  # columns that split a station's traffic into rows
        series = [" ".join(both) for both in zip(self.stations, self.labels(self.parts), strict=True)]
        self.times, self.days = times_of(self.table, start, series, self.columns("date"), self.columns("minute"))
        if (
            is_number(first := table.cells(self.columns("time")[0])[0])
            and not parse_number(first, ".")
            and self.times[0]
        ):
            account.add(ASSUMED, f"Times count from {clock(self.times[0])}.")
        runs = (sorted(time for time, _ in group) for group in _grouped(zip(self.times, series, strict=True)))
        gaps = Counter(sorted(later - earlier for run in runs for earlier, later in pairwise(run) if later > earlier))
        self.interval = gaps.most_common(1)[0][0] if gaps else 0.0
        self._shift_to_period_starts()

    def columns(self, means: str) -> list[Column]:
        """Return the columns that have the meaning `means`."""
        return [meaning.column for meaning in self._meanings if meaning.means == means]

    def labels(self, columns: Sequence[Column]) -> list[str]:
        """Return, for each row, its cells in `columns` joined into one label."""
        cells = [[str(cell).removesuffix(".0") for cell in self.table.cells(column)] for column in columns]
        return [" ".join(row) for row in zip(*cells, strict=True)] or [""] * len(self.table.rows)

    def _shift_to_period_starts(self) -> None:
        """If the times mark the ends of their periods, shift them to the starts."""
        interval, ends = self.interval, self.choices.ends
        # Stamps such as 07:14 or 07:14:59 are the last minute or second of their periods.
        late = interval > 60 and 2 * sum(0 < -time % interval <= 60 for time in self.times) > len(self.times)
        if ends or (ends is None and (late or re.search(r"^end|end(ing)?$|^to$", self.columns("time")[0].name))):
            self.times = [(math.ceil(time / interval) * interval if late else time) - interval for time in self.times]
            length = f" of {_interval_text(interval)}" if interval else ""
            self.account.add(READ, f"Each time ends a period{length}.")
        elif interval:
            self.account.add(
                ASSUMED if ends is None else READ, f"Each time starts a period of {_interval_text(interval)}."
            )

    def keep(self, rows: Iterable[bool]) -> None:
        """Keep only the rows whose flag is true."""
        self._select([k for k, wanted in enumerate(rows) if wanted])

    def put_in_order(self) -> None:
        """If the rows have dates, sort them by time and drop exact repeats."""
        if self.days:
            used = [m.column for m in self._meanings if m.means != "unused"]
            rows = list(zip(*map(self.table.cells, used), strict=True))
            firsts = set({row: k for k, row in reversed(list(enumerate(rows)))}.values())
            repeats = (str(number) for k, (number, _) in enumerate(self.table.rows) if k not in firsts)
            self.account.add(UNUSED, "Rows that repeat another", repeats)
            self._select(sorted(firsts, key=lambda k: (self.times[k], k)))

    def _select(self, kept: Sequence[int]) -> None:
        self.table.rows = [self.table.rows[k] for k in kept]
        self.times, self.stations = [self.times[k] for k in kept], [self.stations[k] for k in kept]

    def choose_station(self) -> None:
        """Keep only the rows of the station that the user chose, or else of the first."""
        names = list(dict.fromkeys(self.stations))
        chosen = _chosen("station", self.choices.station, names)
        if len(names) > 1:
            first = "" if self.choices.station else f", the first of {len(names):,}"
            self.account.add(READ if self.choices.station else CHECK, f"The station is {quoted(chosen)}{first}.")
            self.account.add(UNUSED, "Stations", (name for name in names if name != chosen))
            self.keep(station == chosen for station in self.stations)

    def choose_day(self, end: float) -> None:
        """Keep only the chosen day, or else the first, and any later days that a run until `end` reaches."""
        present = {int(time // DAY) for time in self.times}
        names = [name for name, day in self.days.items() if day in present]
        chosen = _chosen("day", self.choices.day, names)
        if names:
            first, count = self.days[chosen], max(1, math.ceil(end / DAY))
            others = [name for name in names if not first <= self.days[name] < first + count]
            which = f", the first of {len(names):,}" if others and not self.choices.day else ""
            self.account.add(CHECK if which else READ, f"The day is {chosen}{which}.")
            self.account.add(UNUSED, "Days", others)
            self.times = [time - first * DAY for time in self.times]
            self.keep(0 <= time < count * DAY for time in self.times)
        elif self.times and max(self.times) > limits.HOURS * 3600:
            raise InputError("time", f"goes past the limit of {limits.HOURS} hours")

    def point_out_imputed(self, rows: Sequence[bool]) -> None:
        """Warn of readings that the source imputed or graded low, among the rows flagged in `rows`."""
        marked = [False] * len(rows)
        for column in self.columns("observed"):
            shares = [parse_number(cell, ".") if is_number(cell) else math.inf for cell in self.table.cells(column)]
            full = 1 if any("%" in str(cell) for cell in self.table.cells(column)) else 100
            marked = [was or share < full for was, share in zip(marked, shares, strict=True)]
        for column in self.columns("imputed"):
            flags = (key(cell) not in ("", "0", "00", "false", "no", "n") for cell in self.table.cells(column))
            marked = [was or flag for was, flag in zip(marked, flags, strict=True)]
        self._point_out(marked, rows, "as wholly or partly imputed")
        for column in self.columns("quality"):
            grades = [parse_number(cell, ".") if is_number(cell) else -math.inf for cell in self.table.cells(column)]
            best = max(grades)
            self._point_out([grade < best for grade in grades], rows, f"with a {quoted(column.header)} under {best:g}")

    def _point_out(self, marked: Sequence[bool], rows: Sequence[bool], how: str) -> None:
        readings = zip(self.times, self.stations, marked, rows, strict=True)
        found = [f"{station} {clock(time)}".strip() for time, station, a, b in readings if a and b]
        self.account.add(CHECK, f"The source marks {len(found):,} of {sum(rows):,} readings {how}", found)

    def are_counts(self, column: Column) -> bool:
        """Return whether a column holds counts in each interval, and not rates."""
        said = self.choices.counts
        return (column.unit or column.name) in _COUNTED if said is None else said

    def period(self, column: Column) -> float:
        """Return the seconds that a column's vehicles are counted over, by its unit or else the user's choice."""
        field, unit = f"column {quoted(column.header)}", column.unit or {"vehh": "veh/h"}.get(column.name, column.name)
        if (stated := _PERIOD.fullmatch(unit)) and (column.unit or unit in ("veh/h", "vph")):
            period = float(stated[1][:9] or 1) * {"s": 1, "sec": 1, "min": 60, "h": 3600, "day": 86400}[stated[2]]
            if period == 0 or (self.choices.counts and period != self.interval):
                cause = f"says {unit}, but counts per interval was chosen, and that is {self.interval / 60:g} min"
                raise InputError(field, cause)
            return period
        if column.unit not in ("", *_COUNTED):
            raise InputError(field, f"the unit {quoted(column.unit)} is not one like veh/h or veh/5min")
        if not self.are_counts(column):
            if self.choices.counts is None and self.interval not in (0, 3600):
                cause = f"{COUNTS_OR_RATES} in {_interval_text(self.interval)}. They are read as veh/h."
                self.account.add(CHECK, cause)
            return 3600.0
        if not self.interval:
            raise InputError(
                self.table.where(0, self.columns("time")[0]),
                "one row does not show how long the count lasted; give veh/h",
            )
        self.account.add(READ, f"Flows are counts in {_interval_text(self.interval)}.")
        return self.interval


def is_per_lane(column: Column) -> bool:
    """Return whether a column's unit says that its values are for one lane."""
    return bool(column.unit and re.search(r"(/|per | a )(lane|ln)|phpl", column.header, re.IGNORECASE))


def _interval_text(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds % 60 else f"{figure(seconds / 60)} min"


def _grouped(pairs: Iterable[tuple[float, str]]) -> Iterable[list[tuple[float, str]]]:
    groups: dict[str, list[tuple[float, str]]] = {}
    for pair in pairs:
        groups.setdefault(pair[1], []).append(pair)
    return groups.values()


def _chosen(field: str, wanted: str, names: Sequence[str]) -> str:
    """Return `wanted`, or the first of `names` if it is empty. Raise InputError if it is not among them."""
    if wanted and wanted not in names:
        raise InputError(field, f"{quoted(wanted)} is not in the table; {suggestion(wanted, filter(None, names))}")
    return wanted or next(iter(names), "")
