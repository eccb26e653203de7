"""A detector's export, cut down to one day and, if asked, one station, with an account of how it was read."""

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
GUESSED, COUNTS_OR_RATES = "Guessed", "Nothing says whether the flows are counts"  # how doubts begin
_COUNTED = ("count", "counts", "veh")


class Export:
    """`times` has the start of each row's period, in seconds from the midnight that begins the first day."""

    def __init__(
        self, table: Table, meant: Sequence[Meaning], choices: Choices, account: Account, start: float
    ) -> None:
        self.table, self.choices, self.account, self._meant = copy.copy(table), choices, account, meant
        for note in table.notes:
            account.add(READ, note)
        guessed = [f"{quoted(m.column.header)} as {m.means}" for m in meant if not m.sure]
        if guessed:
            account.add(CHECK, f"{GUESSED}, and perhaps wrongly: {', '.join(guessed[:12])}.")
        used = (
            f"{quoted(m.column.header)} as {m.means}" + f" ({m.column.unit})" * bool(m.column.unit)
            for m in meant
            if m.means != "unused"
        )
        rows = f"{len(table.rows):,} row{'s' * (len(table.rows) != 1)}"
        account.add(READ, f"{rows}, with {', '.join(list(used)[:12]) or 'no known column'}.")
        account.add(UNUSED, "Columns", (m.column.header for m in meant if m.means == "unused"))
        if not self.columns("time"):
            raise InputError("header", "no column is known to hold the time; say which does")
        self.table.columns = {"time": self.columns("time")[0]}
        if self.columns("time")[0].unit == "unix":
            account.add(CHECK, "Times are seconds since 1970, so they are read in UTC, and not in local time.")
        self.stations = self.labels(self.columns("station") or self.columns("position"))
        self.parts = self.columns("lane") + self.columns("class")  # whose rows add up to a station's traffic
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
        self._to_starts()

    def columns(self, means: str) -> list[Column]:
        return [meaning.column for meaning in self._meant if meaning.means == means]

    def labels(self, columns: Sequence[Column]) -> list[str]:
        cells = [[str(cell).removesuffix(".0") for cell in self.table.cells(column)] for column in columns]
        return [" ".join(row) for row in zip(*cells, strict=True)] or [""] * len(self.table.rows)

    def _to_starts(self) -> None:
        interval, ends = self.interval, self.choices.ends
        # Stamps such as 07:14 or 07:14:59 are the last minute or second of their periods.
        late = interval > 60 and 2 * sum(0 < -time % interval <= 60 for time in self.times) > len(self.times)
        if ends or (ends is None and (late or re.search(r"^end|end(ing)?$|^to$", self.columns("time")[0].name))):
            self.times = [(math.ceil(time / interval) * interval if late else time) - interval for time in self.times]
            self.account.add(READ, f"Each time ends a period{f' of {_lasting(interval)}' * bool(interval)}.")
        elif interval:
            self.account.add(ASSUMED if ends is None else READ, f"Each time starts a period of {_lasting(interval)}.")

    def keep(self, rows: Iterable[bool]) -> None:
        self._select([k for k, wanted in enumerate(rows) if wanted])

    def put_in_order(self) -> None:
        """Dated rows may come in any order, and one that repeats another's readings counts once."""
        if self.days:
            used = [m.column for m in self._meant if m.means != "unused"]
            rows = list(zip(*map(self.table.cells, used), strict=True))
            firsts = set({row: k for k, row in reversed(list(enumerate(rows)))}.values())
            repeats = (str(number) for k, (number, _) in enumerate(self.table.rows) if k not in firsts)
            self.account.add(UNUSED, "Rows that repeat another", repeats)
            self._select(sorted(firsts, key=lambda k: (self.times[k], k)))

    def _select(self, kept: Sequence[int]) -> None:
        self.table.rows = [self.table.rows[k] for k in kept]
        self.times, self.stations = [self.times[k] for k in kept], [self.stations[k] for k in kept]

    def choose_station(self) -> None:
        names = list(dict.fromkeys(self.stations))
        chosen = _chosen("station", self.choices.station, names)
        if names[1:]:
            first = "" if self.choices.station else f", the first of {len(names):,}"
            self.account.add(READ if self.choices.station else CHECK, f"The station is {quoted(chosen)}{first}.")
            self.account.add(UNUSED, "Stations", (name for name in names if name != chosen))
            self.keep(station == chosen for station in self.stations)

    def choose_day(self, end: float) -> None:
        """Keep that day, and any that follow which a run up to `end` reaches."""
        present = {int(time // DAY) for time in self.times}
        names = [name for name, day in self.days.items() if day in present]
        chosen = _chosen("day", self.choices.day, names)
        if names:
            first, count = self.days[chosen], max(1, math.ceil(end / DAY))
            others = [name for name in names if not first <= self.days[name] < first + count]
            which = f", the first of {len(names):,}" * bool(others and not self.choices.day)
            self.account.add(CHECK if which else READ, f"The day is {chosen}{which}.")
            self.account.add(UNUSED, "Days", others)
            self.times = [time - first * DAY for time in self.times]
            self.keep(0 <= time < count * DAY for time in self.times)
        elif self.times and max(self.times) > limits.HOURS * 3600:
            raise InputError("time", f"goes past the limit of {limits.HOURS} hours")

    def point_out_imputed(self, rows: Sequence[bool]) -> None:
        """Name the readings that the source imputed or graded low. `rows` flags those that are used."""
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
        said = self.choices.counts
        return (column.unit or column.name) in _COUNTED if said is None else said

    def period(self, column: Column) -> float:
        """The seconds in which a column's vehicles come: as its unit says, or else as the user has chosen."""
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
                cause = f"{COUNTS_OR_RATES} in {_lasting(self.interval)}. They are read as veh/h."
                self.account.add(CHECK, cause)
            return 3600.0
        if not self.interval:
            raise InputError(
                self.table.where(0, self.columns("time")[0]),
                "one row does not show how long the count lasted; give veh/h",
            )
        self.account.add(READ, f"Flows are counts in {_lasting(self.interval)}.")
        return self.interval


def is_per_lane(column: Column) -> bool:
    return bool(column.unit and re.search(r"(/|per | a )(lane|ln)|phpl", column.header, re.IGNORECASE))


def _lasting(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds % 60 else f"{figure(seconds / 60)} min"


def _grouped(pairs: Iterable[tuple[float, str]]) -> Iterable[list[tuple[float, str]]]:
    groups: dict[str, list[tuple[float, str]]] = {}
    for pair in pairs:
        groups.setdefault(pair[1], []).append(pair)
    return groups.values()


def _chosen(field: str, wanted: str, names: Sequence[str]) -> str:
    if wanted and wanted not in names:
        raise InputError(field, f"{quoted(wanted)} is not in the table; {suggestion(wanted, filter(None, names))}")
    return wanted or next(iter(names), "")
