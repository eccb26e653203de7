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
_COUNTED = ("count", "counts", "veh")


class Export:
    """`times` has the start of each row's period, in seconds from the midnight that begins the first day."""

    def __init__(
        self, table: Table, meant: Sequence[Meaning], choices: Choices, account: Account, start: float
    ) -> None:
        self.table, self.choices, self.account, self._meant = copy.copy(table), choices, account, meant
        for note in table.notes:
            account.add(READ, note)
        account.add(
            CHECK,
            "Guessed, and perhaps wrongly, as " + " and ".join(m.means for m in meant if not m.sure),
            (m.column.header for m in meant if not m.sure),
        )
        used = (
            f"{quoted(m.column.header)} as {m.means}" + f" ({m.column.unit})" * bool(m.column.unit)
            for m in meant
            if m.means != "unused"
        )
        account.add(READ, f"{len(table.rows):,} rows, with {', '.join(list(used)[:12]) or 'no known column'}.")
        account.add(UNUSED, "Columns", (m.column.header for m in meant if m.means == "unused"))
        self.table.columns = {name: found[0] for name in ("time", "date") if (found := self.columns(name))}
        if "time" not in self.table.columns:
            raise InputError("header", "no column is known to hold the time")
        self.stations = self._labels(self.columns("station") or self.columns("position"))
        series = [" ".join(both) for both in zip(self.stations, self._labels(self.columns("lane")), strict=True)]
        self.times, self.days = times_of(self.table, start, series)
        runs = (sorted(time for time, _ in group) for group in _grouped(zip(self.times, series, strict=True)))
        gaps = Counter(sorted(later - earlier for run in runs for earlier, later in pairwise(run) if later > earlier))
        self.interval = gaps.most_common(1)[0][0] if gaps else 0.0
        self._to_starts()

    def columns(self, means: str) -> list[Column]:
        return [meaning.column for meaning in self._meant if meaning.means == means]

    def _labels(self, columns: Sequence[Column]) -> list[str]:
        cells = [[str(cell).removesuffix(".0") for cell in self.table.cells(column)] for column in columns]
        return [" ".join(row) for row in zip(*cells, strict=True)] or [""] * len(self.table.rows)

    def _to_starts(self) -> None:
        interval, ends = self.interval, self.choices.ends
        # Stamps such as 07:14 or 07:14:59 are the last minute or second of their periods.
        late = interval > 60 and 2 * sum(0 < -time % interval <= 60 for time in self.times) > len(self.times)
        if ends or (ends is None and (late or re.search(r"^end|end(ing)?$|^to$", self.columns("time")[0].name))):
            self.times = [(math.ceil(time / interval) * interval if late else time) - interval for time in self.times]
            self.account.add(READ, f"Each time ends a period of {figure(interval / 60)} min.")
        elif interval:
            self.account.add(
                ASSUMED if ends is None else READ, f"Each time starts a period of {figure(interval / 60)} min."
            )

    def keep(self, rows: Iterable[bool]) -> None:
        kept = [k for k, wanted in enumerate(rows) if wanted]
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
        """Among `rows`, which are those that count."""
        marked = [False] * len(rows)
        for column in self.columns("observed"):
            shares = [parse_number(cell, ".") if is_number(cell) else math.inf for cell in self.table.cells(column)]
            # WebTRIS counts the minutes that were measured.
            full = (
                self.interval / 60
                if "quality" in column.name
                else 1
                if "%" in str(self.table.cells(column)[0])
                else 100
            )
            marked = [share < full for share in shares]
        for column in self.columns("imputed"):
            marked = [key(cell) not in ("", "0", "00", "false", "no", "n") for cell in self.table.cells(column)]
        found = [
            f"{station} {clock(time)}".strip()
            for time, station, a, b in zip(self.times, self.stations, marked, rows, strict=True)
            if a and b
        ]
        self.account.add(
            CHECK, f"The source marks {len(found):,} of {sum(rows):,} readings as wholly or partly imputed", found
        )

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
                cause = (
                    f"Nothing says whether these are counts in {figure(self.interval / 60)} min. They are read as veh/h"
                )
                self.account.add(CHECK, cause, [column.header])
            return 3600.0
        if not self.interval:
            raise InputError(
                self.table.where(0, self.columns("time")[0]),
                "one row does not show how long the count lasted; give veh/h",
            )
        self.account.add(READ, f"Flows are counts in {figure(self.interval / 60)} min.")
        return self.interval


def _grouped(pairs: Iterable[tuple[float, str]]) -> Iterable[list[tuple[float, str]]]:
    groups: dict[str, list[tuple[float, str]]] = {}
    for pair in pairs:
        groups.setdefault(pair[1], []).append(pair)
    return groups.values()


def _chosen(field: str, wanted: str, names: Sequence[str]) -> str:
    if wanted and wanted not in names:
        raise InputError(field, f"{quoted(wanted)} is not in the table; {suggestion(wanted, filter(None, names))}")
    return wanted or next(iter(names), "")
