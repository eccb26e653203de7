"""A table as people save it: its header found, its columns matched by name, its numbers and times read."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from lnctm.errors import InputError, quoted
from lnctm.reading import units
from lnctm.reading.grids import Row, grids
from lnctm.reading.values import DAY, decimal_mark, excel_moment, may_be_thousands, parse_moment, parse_number

_HEADER_WITHIN = 30  # rows
_MISSING = {"", "nan", "null", "n/a", "na", "#n/a", "-", "–", "—"}


def key(text: object) -> str:
    """A header or a name with case, spaces and punctuation taken out."""
    return re.sub(r"[\W_]", "", str(text).casefold())


class Column(NamedTuple):
    place: int
    header: str
    name: str  # the key of the header, without its unit
    unit: str


def _column(place: int, cell: object) -> Column:
    header = str(cell)[:300]
    if bracketed := re.fullmatch(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]", header):
        return Column(place, header, key(bracketed[1]), units.spelled(bracketed[2]))
    for gap in re.finditer(r"[ _,]+(in )?", header):
        tail = header[gap.end() :]
        for unit in (units.spelled(tail), units.spelled(tail.replace("_", "/"))):
            if unit in units.KNOWN:
                return Column(place, header, key(header[: gap.start()]), unit)
    return Column(place, header, key(header), "%" if header.endswith("%") else "")


class Table:
    """The first table in `data` whose header has a column for each of `required`.

    `known` gives the other spellings of each column's name. `decimal` is the decimal mark, if the user has said.
    A header with no rows is refused, unless the table `may_be_bare`.
    """

    def __init__(
        self,
        data: bytes,
        known: Mapping[str, Sequence[str]],
        required: Sequence[str],
        decimal: str | None = None,
        may_be_bare: bool = False,
    ) -> None:
        self._names = {key(spelling): name for name, others in known.items() for spelling in (name, *others)}
        header, self.rows, self._delimiter = self._find(data, required)
        self.columns: dict[str, Column] = {}
        self.others: list[Column] = []
        for column in (_column(place, cell) for place, cell in enumerate(header) if cell != ""):
            name = self._name(column)
            if name is None:
                self.others.append(column)
            elif self.columns.setdefault(name, column) is not column:
                raise InputError(
                    "header", f"{quoted(self.columns[name].header)} and {quoted(column.header)} are both {name}"
                )
        if not self.rows and not may_be_bare:
            raise InputError("", "has a header but no rows")
        for number, cells in self.rows:
            if len(cells) > len(header):
                hint = "; a decimal or thousands comma needs quotes round it" if self._delimiter == "," else ""
                raise InputError(f"row {number}", f"has {len(cells)} cells, but the header has {len(header)}{hint}")
        self._decimal = decimal

    def _name(self, column: Column) -> str | None:
        return self._names.get(key(column.header)) or self._names.get(column.name)

    def _find(self, data: bytes, required: Sequence[str]) -> tuple[list[object], list[Row], str]:
        best, most = None, 0
        seen: set[str | None] = set()
        for grid in grids(data):
            top = list(islice(grid.rows, _HEADER_WITHIN))
            for position, (_, cells) in enumerate(top):
                names = {self._name(_column(place, cell)) for place, cell in enumerate(cells)}
                seen |= names
                score = len(names - {None}) * 1000 + len(cells)
                if names.issuperset(required) and len(cells) > 1 and score > most:
                    best, most = (cells, top[position + 1 :], grid), score
        if best is None:
            lacking = [name for name in required if name not in seen] or required
            raise InputError("header", f"no row of column names with {' and '.join(map(quoted, lacking))} was found")
        header, rows, grid = best
        return header, [row for row in (*rows, *grid.rows) if row[1] != header], grid.delimiter

    def where(self, row: int, column: Column) -> str:
        """How messages name the cell in the table's `row`, counted from 0."""
        return f"row {self.rows[row][0]}, column {quoted(column.header)}"

    def cells(self, column: Column) -> list[object]:
        return [cells[column.place] if column.place < len(cells) else "" for _, cells in self.rows]

    def texts(self, name: str) -> list[str]:
        """A column as text; all empty if there is no such column. A whole number loses its ".0"."""
        if name not in self.columns:
            return [""] * len(self.rows)
        texts = (str(cell) for cell in self.cells(self.columns[name]))
        return ["" if text == "NaN" else re.sub(r"^(\d+)\.0$", r"\1", text) for text in texts]

    def numbers(
        self,
        column: Column | str,
        sizes: Mapping[str, float] | None = None,
        per: float = 1.0,
        check: Callable[[float], float] = float,
        large: bool = False,
    ) -> list[float | None]:
        """A column's numbers, None where a cell is empty. A unit in the header is looked up in `sizes`, over `per`.

        `large` says that values in the thousands are usual here, as counts and flows are.
        """
        if isinstance(column, str):
            if column not in self.columns:
                return [None] * len(self.rows)
            column = self.columns[column]
        if sizes is not None and column.unit and column.unit not in sizes:
            examples = ", ".join(list({size: name for name, size in reversed(list(sizes.items()))}.values())[::-1])
            raise InputError(
                f"column {quoted(column.header)}", f"the unit {quoted(column.unit)} is not one of {examples}"
            )
        scale = sizes[column.unit] / per if sizes and column.unit else 1.0
        cells = self.cells(column)
        decimal = self._decimal or self._decimal_mark(cells, large)
        values: list[float | None] = []
        for row, cell in enumerate(cells):
            if isinstance(cell, str) and cell.lower() in _MISSING:
                values.append(None)
                continue
            try:
                value = parse_number(cell, decimal) * (1.0 if str(cell).endswith("%") else scale)
                values.append(check(float(f"{value:.15g}") if scale != 1 else value))
            except ValueError as error:
                raise InputError(self.where(row, column), str(error)) from None
        return values

    def _decimal_mark(self, cells: list[object], large: bool) -> str | None:
        """What settles 1,200 and 1.200 in a column: its own other numbers, or else the rest of the table's."""
        texts = [cell for cell in cells if isinstance(cell, str)]
        doubtful = {text for text in texts if may_be_thousands(text.rstrip("% "))}
        if not doubtful:
            return None
        marks = {decimal_mark(text) for text in texts} - {None}
        if not marks and large and len(separators := {text.rstrip("% ")[-4] for text in doubtful}) == 1:
            # Among counts such as 950, or in a comma-separated file with several of them, 1,200 is twelve hundred.
            (separator,) = separators
            among_hundreds = any(re.fullmatch(r"[1-9]\d\d", text) for text in texts)
            if among_hundreds or (len(doubtful) > 1 and separator == self._delimiter == ","):
                return "," if separator == "." else "."
        if not marks:
            numeric = (
                cell for _, row in self.rows[:2000] for cell in row if isinstance(cell, str) and _is_number(cell)
            )
            marks = {decimal_mark(cell) for cell in numeric} - {None}
        if len(marks) == 1:
            return marks.pop()
        return None if self._delimiter in (",", "") and not marks else "?"

    def times(self, column: Column, start: float) -> list[float]:
        """A column's clock times in seconds. Dates and midnights count days on; bare minutes count from `start`."""
        cells = self.cells(column)
        bare = all(_is_number(cell) for cell in cells)
        if bare and column.unit in units.DURATIONS:
            elapsed = [value or 0.0 for value in self.numbers(column, units.DURATIONS)]
            return [value + (start if elapsed[0] == 0 else 0.0) for value in elapsed]
        serials = [parse_number(cell, "," if "," in str(cell) else ".") for cell in cells] if bare else []
        excel = bare and (all(0 <= value < 1 for value in serials) or min(serials) > 20_000 or 0 < min(serials) < 1)
        moments = []
        for row, (cell, date) in enumerate(zip(cells, self.texts("date"), strict=True)):
            try:
                own_date, seconds = excel_moment(serials[row]) if excel else parse_moment(cell)
            except ValueError as error:
                raise InputError(self.where(row, column), "is empty" if cell == "" else str(error)) from None
            moments.append((date or own_date, seconds))
        days: dict[str, int] = {}
        times: list[float] = []
        midnights = 0
        for date, seconds in moments:
            # Days are counted in the order that they come, so whether 01/02 is January or February never matters.
            if not date and times:
                # A table may start over for another place. Any other long fall in the time is midnight.
                fall = moments[len(times) - 1][1] - seconds
                restart = seconds == moments[0][1] and "position" in self.columns
                midnights = 0 if restart else midnights + (fall >= 0.75 * DAY)
            times.append(seconds + DAY * (days.setdefault(date, len(days)) + midnights))
        return times


def _is_number(cell: object) -> bool:
    with suppress(ValueError):
        parse_number(cell, ".")
        return True
    return False
