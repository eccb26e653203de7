"""Finding the header and rows of a detector export by their content, when no header names a time column."""

import re
from contextlib import suppress
from itertools import groupby, islice, pairwise
from typing import NamedTuple

from lnctm import limits
from lnctm.errors import InputError
from lnctm.reading import units
from lnctm.reading.grids import Grid, Row, grids
from lnctm.reading.values import is_number, parse_moment

HEADER_WITHIN = 30  # rows
_FEWEST_ACROSS = 4  # times in a header; a row of readings may well hold its start and its end
_RANGE = re.compile(r"(\d\d?:\d\d(?: ?[ap]m)?) ?(?:-|–|to) ?\d\d?:\d\d(?: ?[ap]m)?", re.IGNORECASE)


class Shape(NamedTuple):
    """The header and the data rows that were found in a grid."""

    header: list[object]
    rows: list[Row]
    grid: Grid


def moment(cell: object) -> tuple[str, float]:
    """Return the date and seconds in a cell, as `parse_moment` does. A period such as 7:00-7:15 gives its start."""
    period = _RANGE.fullmatch(cell) if isinstance(cell, str) else None
    return parse_moment(period[1] if period else cell)


def is_moment(cell: object) -> bool:
    """Return whether a cell is clearly a clock time, with or without a date."""
    with suppress(ValueError):
        return ":" in str(cell) and moment(cell) is not None
    return False


def is_units_row(cells: list[object]) -> bool:
    """Return whether a row holds only units, such as the "(mph)" and "(veh/h)" under a header."""
    texts = [units.spelled(str(cell).strip("()[]")) for cell in cells if cell not in ("", "-")]
    known = [text in units.KNOWN for text in texts]
    return (any(known) or not texts) and all(own or "hh" in text for own, text in zip(known, texts, strict=True))


def shape_of(data: bytes) -> Shape | None:
    """Find the largest block of rows that hold times, or else numbers. The row above it is the header."""
    best, most = None, (False, 0)
    for grid in grids(data):
        with suppress(InputError):
            top = list(islice(grid.rows, HEADER_WITHIN + 10))
            across = next((k for k, (_, cells) in enumerate(top[:-1]) if _is_header_of_times(cells)), None)
            for holds in (is_moment, is_number):
                if across is None:
                    first, height, width = _longest_run(
                        [len(cells) > 1 and any(map(holds, cells)) for _, cells in top], top
                    )
                else:
                    first, height, width = across + 1, len(top) - across - 1, len(top[across][1])
                if height and (score := (holds is is_moment and height > 1, height * width)) > most:
                    if first > 1 and is_units_row(top[first - 1][1]):
                        first -= 1
                    has_header = first and len(top[first - 1][1]) >= width
                    best, most = Shape(top[first - 1][1] if has_header else [""] * width, top[first:], grid), score
    if not best:
        return None
    best = best._replace(rows=[row for row in (*best.rows, *best.grid.rows) if row[1] != best.header])
    return _wide_to_long(best) if _is_header_of_times(best.header) else best


def _longest_run(is_data: list[bool], top: list[Row]) -> tuple[int, int, int]:
    """Return the first row, the height and the width of the longest run of rows for which `is_data` is true."""
    runs = ([k for k, _ in run] for holds, run in groupby(enumerate(is_data), lambda pair: pair[1]) if holds)
    run = max(runs, key=len, default=[])
    return (run[0], len(run), max(len(top[k][1]) for k in run)) if run else (0, 0, 0)


def _is_header_of_times(cells: list[object]) -> bool:
    """Return whether a row is a header of rising times, one for each column."""
    times = [moment(cell)[1] for cell in cells if is_moment(cell)]
    return len(times) >= _FEWEST_ACROSS and sum(b <= a for a, b in pairwise(times)) <= 1  # it may fall at midnight


def _wide_to_long(shape: Shape) -> Shape:
    """Convert a table with a column for each time to one with a row for each time."""
    timed = [k for k, cell in enumerate(shape.header) if is_moment(cell)]
    limits.at_most(limits.TABLE_ROWS, len(timed) * len(shape.rows), "readings")
    limits.at_most(limits.TABLE_CELLS, len(timed) * len(shape.rows) * (timed[0] + 2), "cells")
    padded = ((number, cells + [""] * (len(shape.header) - len(cells))) for number, cells in shape.rows)
    rows = [(number, [shape.header[k], cells[k], *cells[: timed[0]]]) for number, cells in padded for k in timed]
    return Shape(["time", "reading", *shape.header[: timed[0]]], rows, shape.grid)
