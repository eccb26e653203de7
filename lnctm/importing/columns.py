"""The meaning of each column of a detector export, guessed from its header and content or given by the user."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lnctm.errors import InputError, quoted, suggestion
from lnctm.reading import units
from lnctm.reading.shapes import is_moment, moment
from lnctm.reading.table import Column, Table, key
from lnctm.reading.times import UNIX_SECONDS
from lnctm.reading.values import is_number, parse_number, split_date

UNUSED = "unused"
MEANINGS = (
    *("time", "date", "minute", "station", "position", "flow", "speed"),
    *("lane", "class", "lanes", "observed", "quality", "imputed", UNUSED),
)
_TIMES = (
    *("time", "timestamp", "date time", "start", "start time", "interval start", "interval", "clock"),
    *("time of day", "from", "local time", "5 minutes", "15 minutes"),
)
_POSITIONS = r"(abs(olute)?)?(postmile|pm)|position|distance|location|milepost|km|mile|x|chainage"
_HEADERS = {
    "lane": r"lane(id|no|number|index)?",
    "lanes": r"(numberof|num|no)?lanes|lanepoints|lanecount",
    "class": r"(veh|vehicle)?(class|category)|(veh|vehicle)type",
    "observed": r"(pct|percent)?observed",
    "quality": r"qualityindex",
    "imputed": r".*(imputed|estimated|infilled).*",
    "station": r"(vds|station|site|det|detector|sensor|tmu|loop|countpoint|counter)(id|no|number|name|code)?",
}
_DIRECTION = r"dir|direction(oftravel)?"
_SPEED = r".*(speed|geschw|vitesse|snelheid).*|(avg|average|mean)?(mph|kph|kmh)|v"
_FLOW = (
    r".*(flow|volume|count(?!y|ry|er|point)|vehicles|demand|intensit|traffic).*|vol|veh|vehh|vph|value|total|q|mainline"
)
_NOT_A_MEASURE = r".*(id|type|code|version|year|month|day|hour|lat|latitude|lon|longitude|occ|occupancy|limit|samples)"
_PARTIAL_COUNT = r"\d|lane|ln|heavy|truck|hgv|lgv|cars?\b|bus|cycle"  # one lane, class or range of speeds
_LANE_OR_CLASS = r"(lane|ln|class)\d+|(car|truck|lorrie|bus|buse|van|hgv|lgv|motorcycle)s?"
_HOUR = "hour|hr|hh|hourofday"
_MOST_FLOW = 50_000  # larger whole numbers are ids
_SAMPLE = 200  # rows


@dataclass(frozen=True)
class Choices:
    """The user's own answers on how to read a table. Whatever is left unset is guessed."""

    columns: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # a meaning and a unit for a header
    day: str = ""
    station: str = ""
    counts: bool | None = None  # whether flows are counts in each interval, and not veh/h
    ends: bool | None = None  # whether a row's time is the end of its period
    decimal: str | None = None


class Meaning(NamedTuple):
    column: Column  # with the unit that it is read in
    means: str
    sure: bool = True  # False if the meaning is only a guess that the user should check


def table_of(data: bytes, choices: Choices) -> Table:
    """Read a detector export as a table with a column of times."""
    chosen = [header for header, (means, _) in choices.columns.items() if means == "time"]
    return Table(data, {"time": (*_TIMES, *chosen)}, ("time",), choices.decimal, timed=True)


def meanings(table: Table, choices: Choices, origins: Mapping[int, str] | None = None) -> list[Meaning]:
    """Return the meaning of every column. The user's `choices` override the guesses.

    `origins` gives, by column index, the meanings that the caller already knows: an origin's id, or "speed".
    """
    guess = _Guess(table, origins or {})
    found = {column.header: guess.of(column) for column in table.every}
    for header, (means, unit) in choices.columns.items():
        own = next((name for name in found if name == header or key(name) == key(header) != ""), None)
        if own is None:
            raise InputError(f"column {quoted(header)}", f"is not in the table; {suggestion(header, found)}")
        column = found[own].column
        found[own] = Meaning(column._replace(unit=units.spelled(unit) or column.unit), means)
        if means in ("time", "date", "position", "flow", "speed"):  # the user's choice replaces our guess
            guessed = (name for name, other in found.items() if other.means == means and name != own)
            for name in [name for name in guessed if not any(key(name) == key(said) for said in choices.columns)]:
                found[name] = found[name]._replace(means=UNUSED)
    return list(found.values())


def _is_numeric(cell: object) -> bool:
    return bool(re.match(r"-?[\d.]", str(cell)))


class _Guess:
    """Guesses the meanings of a table's columns. Each rule in turn takes some of the columns that are still free."""

    def __init__(self, table: Table, origins: Mapping[int, str]) -> None:
        self._cells = {c.place: [cell for cell in table.cells(c)[:_SAMPLE] if cell != ""] for c in table.every}
        self._free, self._unsure = list(table.every), set[int]()
        self._found: dict[int, str] = {}
        headers = " ".join(key(column.header) for column in table.every)
        self._pems = bool(re.search("postmile|abspm|aggspeed|aggflow|lanepoints|vds", headers))
        self._webtris = bool(re.search("totalcarriagewayflow|timeperiodending", headers))
        self._find_times(table)
        for column in [column for column in self._free if column.place in origins]:
            self._take(origins[column.place], [column])
        places = sorted(self._named(_POSITIONS, numeric=True), key=lambda column: "abs" not in column.header.lower())
        self._take("position", places[:1])
        for means, pattern in _HEADERS.items():
            self._take(means, self._named(pattern)[:1])
        self._take("station", self._named(_DIRECTION)[:1])
        speeds = [c for c in self._named(_SPEED, numeric=True) if not re.search(r"limit|\d\d", c.header.lower())]
        self._take("speed", self._all_traffic(speeds))
        flows = [c for c in self._named(_FLOW, numeric=True) if not re.fullmatch(_NOT_A_MEASURE, c.name)]
        self._take("flow", self._all_traffic(flows) if not origins or len(flows) == 1 else [])
        if not origins and not {"flow", "speed"} & {*self._found.values()}:
            self._by_content()
        if not {"station", "position", "lane", "class"} & {*self._found.values()}:
            self._station_by_content(table)

    def of(self, column: Column) -> Meaning:
        """Return the guessed meaning of a column, with its unit filled in where the kind of export implies one."""
        means, unit = self._found.get(column.place, UNUSED), column.unit
        if means == "position":
            named = "mi" if re.search("mile|pm$", column.name) else column.name if column.name in units.LENGTHS else ""
            unit = named if unit in ("", "abs") else unit
        elif means == "speed":
            unit = unit or self._speed_unit(column)
        elif means == "flow" and not unit and (self._pems or self._webtris):
            unit = "count"
        elif means == "time" and column.name.isdecimal():  # "5 Minutes" is the period, and no unit
            unit = ""
        elif means == "time" and not unit and all(map(is_number, self._cells[column.place])):
            unit = self._time_format(column)
        return Meaning(column._replace(unit=unit), means, column.place not in self._unsure)

    def _speed_unit(self, column: Column) -> str:
        """Return the unit that a column's name or the kind of export implies for speeds, or "" if neither does."""
        if column.name in units.SPEEDS:
            return column.name
        if self._pems:
            return "mph"
        return "km/h" if self._webtris else ""

    def _time_format(self, column: Column) -> str:
        """Return the format of times that are written as numbers ("hour", "hhmm" or "unix"), or "" if unclear."""
        values, texts = self._values(column), [str(cell) for cell in self._cells[column.place]]
        if re.fullmatch(_HOUR, column.name) and values.max() <= 24:
            return "hour"
        if all(re.fullmatch(r"[012]\d[0-5]\d", text) for text in texts) and any(text[0] == "0" for text in texts):
            return "hhmm"
        return "unix" if UNIX_SECONDS[0] < values.min() <= values.max() < UNIX_SECONDS[1] else ""

    def _take(self, means: str, columns: Sequence[Column]) -> None:
        for column in columns:
            self._found[column.place] = means
            self._free.remove(column)

    def _mostly(self, column: Column, holds: Callable[[object], object]) -> bool:
        """Return whether `holds` is true for more than half of a column's sampled cells."""
        cells = self._cells[column.place]
        return 2 * sum(bool(holds(cell)) for cell in cells) > len(cells)

    def _named(self, pattern: str, numeric: bool = False) -> list[Column]:
        """Return the free columns whose name matches `pattern`. With `numeric`, skip those that hold only text."""
        named = (c for c in self._free if re.fullmatch(pattern, c.name) or re.fullmatch(pattern, key(c.header)))
        return [
            c for c in named if not numeric or not self._cells[c.place] or any(map(_is_numeric, self._cells[c.place]))
        ]

    def _find_times(self, table: Table) -> None:
        """Find the columns of the time, the minute and the date."""
        clocks = [column for column in self._free if self._mostly(column, is_moment)]
        dates = [c for c in self._free if self._mostly(c, lambda cell: split_date(str(cell))[0])]
        dates = [c for c in dates if all(not is_moment(cell) or not moment(cell)[1] for cell in self._cells[c.place])]
        named = [table.columns["time"]] if "time" in table.columns else []
        timed, hours = [c for c in (*named, *clocks) if c not in dates], self._named(_HOUR)
        self._take("time", (timed or hours or named or clocks)[:1])
        self._take("minute", self._named("minute|min|mm")[:1] if hours and not timed else [])
        parts = [c for part in ("year|yr", "month|m", "day|d") for c in self._named(part, numeric=True)[:1]]
        whole = [c for c in dates if c in self._free] or self._named("date")
        self._take("date", parts if len(parts) == 3 and not whole else (whole or self._named("day"))[:1])

    def _values(self, column: Column) -> np.ndarray:
        return np.array([parse_number(cell, ".") for cell in self._cells[column.place] if is_number(cell)] or [0.0])

    def _all_traffic(self, columns: list[Column]) -> list[Column]:
        """Choose the columns that cover all the traffic: a total if there is one, or else every lane or class."""
        totals = [c for c in columns if not re.search(_PARTIAL_COUNT, c.name)]
        if totals:
            best = next((c for c in totals if re.search("total|all", c.name)), totals[0])
            if len(totals) > 1 and not re.search("total|all", best.name) and best.name not in ("flow", "speed"):
                self._unsure.add(best.place)
            return [best]
        return [c for c in columns if re.search("lane|ln", c.name)] or columns

    def _by_content(self) -> None:
        """Guess from the values alone: varying whole numbers are flows, and plausible other numbers are speeds."""
        columns = [c for c in self._free if self._mostly(c, is_number) and not re.fullmatch(_NOT_A_MEASURE, c.name)]
        parts = [c for c in columns if re.fullmatch(_LANE_OR_CLASS, c.name)]
        values = {c: self._values(c) for c in columns}
        columns = [c for c in columns if np.ptp(values[c]) > 0 or len(columns) == 1]
        whole = [c for c in columns if not (values[c] % 1).any() and values[c].max() < _MOST_FLOW]
        total = [c for c in whole if len(whole) > 2 and 2 * values[c].sum() == sum(values[own].sum() for own in whole)]
        variety = {c: len(set(values[c])) for c in whole}
        varied = [c for c in whole if 2 * variety[c] > max(variety.values())]
        flows = total[:1] if set(total) - set(parts) else parts or varied[:1]
        speeds = [c for c in columns if c not in (*whole, *flows) and 15 < np.median(values[c]) < 160]
        for means, chosen in (("flow", flows), ("speed", speeds[:1])):
            self._unsure |= {column.place for column in chosen}
            self._take(means, chosen)

    def _station_by_content(self, table: Table) -> None:
        """If times repeat, take as the station the first column that tells their rows apart."""
        timed = [table.cells(c) for c in table.every if self._found.get(c.place) in ("time", "date", "minute")]
        times = list(zip(*timed, strict=True))
        if not 0 < 1.5 * len(set(times)) <= len(times):
            return
        for column in self._free:
            labels = table.cells(column)
            if 2 * len(set(labels)) <= len(labels) == len(set(zip(times, labels, strict=True))):
                self._unsure.add(column.place)
                self._take("station", [column])
                return
