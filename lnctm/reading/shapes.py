"""Where the rows of a detector's export are, when no column has a name that is known for the time."""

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
    header: list[object]
    rows: list[Row]
    grid: Grid


def moment(cell: object) -> tuple[str, float]:
    """As `parse_moment`, and the start of a period such as 7:00-7:15."""
    period = _RANGE.fullmatch(cell) if isinstance(cell, str) else None
    return parse_moment(period[1] if period else cell)


def is_moment(cell: object) -> bool:
    """Whether a cell is plainly a time, with or without a date."""
    with suppress(ValueError):
        return ":" in str(cell) and moment(cell) is not None
    return False


def is_units_row(cells: list[object]) -> bool:
    texts = [units.spelled(str(cell).strip("()[]")) for cell in cells if cell not in ("", "-")]
    known = [text in units.KNOWN for text in texts]
    return (any(known) or not texts) and all(own or "hh" in text for own, text in zip(known, texts, strict=True))


def shape_of(data: bytes) -> Shape | None:
    """The largest block of rows with times in them, or else with numbers, under the row before it."""
    best, most = None, (False, 0)
    for grid in grids(data):
        with suppress(InputError):
            top = list(islice(grid.rows, HEADER_WITHIN + 10))
            across = next((k for k, (_, cells) in enumerate(top[:-1]) if _times_across(cells)), None)
            for holds in (is_moment, is_number):
                if across is None:
                    first, height, width = _block([len(cells) > 1 and any(map(holds, cells)) for _, cells in top], top)
                else:
                    first, height, width = across + 1, len(top) - across - 1, len(top[across][1])
                if height and (score := (holds is is_moment and height > 1, height * width)) > most:
                    first -= first > 1 and is_units_row(top[first - 1][1])
                    named = first and len(top[first - 1][1]) >= width
                    best, most = Shape(top[first - 1][1] if named else [""] * width, top[first:], grid), score
    if not best:
        return None
    best = best._replace(rows=[row for row in (*best.rows, *best.grid.rows) if row[1] != best.header])
    return _lengthened(best) if _times_across(best.header) else best


def _block(holding: list[bool], top: list[Row]) -> tuple[int, int, int]:
    """The first row, the height and the width of the longest run of rows that are `holding`."""
    runs = ([k for k, _ in run] for holds, run in groupby(enumerate(holding), lambda pair: pair[1]) if holds)
    run = max(runs, key=len, default=[])
    return (run[0], len(run), max(len(top[k][1]) for k in run)) if run else (0, 0, 0)


def _times_across(cells: list[object]) -> bool:
    times = [moment(cell)[1] for cell in cells if is_moment(cell)]
    return len(times) >= _FEWEST_ACROSS and sum(b <= a for a, b in pairwise(times)) <= 1  # once, at midnight


def _lengthened(shape: Shape) -> Shape:
    """A table with a column for each time as one with a row for each."""
    timed = [k for k, cell in enumerate(shape.header) if is_moment(cell)]
    limits.at_most(limits.TABLE_ROWS, len(timed) * len(shape.rows), "readings")
    limits.at_most(limits.TABLE_CELLS, len(timed) * len(shape.rows) * (timed[0] + 2), "cells")
    padded = ((number, cells + [""] * (len(shape.header) - len(cells))) for number, cells in shape.rows)
    rows = [(number, [shape.header[k], cells[k], *cells[: timed[0]]]) for number, cells in padded for k in timed]
    return Shape(["time", "reading", *shape.header[: timed[0]]], rows, shape.grid)
