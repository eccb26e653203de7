"""A CSV file or a workbook as grids of cells, before any meaning is given to them."""

import csv
import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from lnctm import limits
from lnctm.errors import InputError
from lnctm.reading.archive import is_zip, unzip
from lnctm.reading.text import decode
from lnctm.reading.values import tidy

Row = tuple[int, list[object]]  # its number in the file, and its cells; an empty cell is ""


class Grid(NamedTuple):
    rows: Iterator[Row]
    delimiter: str  # "" for a sheet of a workbook


def grids(data: bytes) -> Iterator[Grid]:
    """Each way to read `data`: a workbook's sheets, or a text file under each delimiter. Rows are read on demand."""
    limits.at_most(limits.FILE_BYTES, len(data), "bytes")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("", "is an old Excel file, or one with a password; save it as .xlsx or .csv")
    if is_zip(data):
        yield from _sheets(data)
        return
    text = decode(data)
    limits.at_most(limits.TABLE_ROWS, text.count("\n"), "rows")
    for delimiter in ",;\t|":
        limits.at_most(limits.TABLE_CELLS, text.count(delimiter), "cells")
        yield Grid(_filled(_csv_rows(text, delimiter)), delimiter)


def _csv_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"row {reader.line_num}", f"cannot be read ({error}); is a quote left open?") from None


def _filled(rows: Iterable[Sequence[object]]) -> Iterator[Row]:
    """The rows that hold anything, without their trailing empty cells."""
    count = 0
    for number, row in enumerate(rows, 1):
        limits.at_most(limits.TABLE_ROWS, number, "rows")
        cells = [tidy(cell) if isinstance(cell, str) else "" if cell is None else cell for cell in row]
        count += len(cells)
        while cells and cells[-1] == "":
            cells.pop()
        limits.at_most(limits.TABLE_COLUMNS, len(cells), "columns", f"row {number}")
        limits.at_most(limits.TABLE_CELLS, count, "cells")
        if cells:
            yield number, cells


def _sheets(data: bytes) -> Iterator[Grid]:
    import openpyxl  # slow to import, and most runs read no workbook

    for part in unzip(data, lambda name: True).values():
        limits.at_most(limits.TABLE_ROWS, part.count(b"<row "), "rows")
        limits.at_most(limits.TABLE_CELLS, part.count(b"<c "), "cells")
        if b"<!DOCTYPE" in part[:2000]:
            raise InputError("", _NOT_A_WORKBOOK)
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    except Exception:  # openpyxl has no error type of its own for a damaged file
        raise InputError("", _NOT_A_WORKBOOK) from None
    for sheet in islice(sheets, 20):
        yield Grid(_filled(_sheet_rows(sheet)), "")


def _sheet_rows(sheet: Any) -> Iterator[list[object]]:
    try:
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield [_shown(cell) for cell in row]
    except Exception:
        raise InputError("", _NOT_A_WORKBOOK) from None


def _shown(cell: Any) -> object:
    """A cell's value. One shown as a percentage says so, lest a "%" in its header divide it again."""
    if isinstance(cell.value, int | float) and "%" in (cell.number_format or ""):
        return f"{cell.value * 100:.12e}%"
    return cell.value


_NOT_A_WORKBOOK = "is not a readable .xlsx workbook"
