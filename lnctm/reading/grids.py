"""Reading of a CSV file or a workbook as raw rows of cells. `table.py` finds the header and the columns in them."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from lnctm import limits, progress
from lnctm.errors import InputError
from lnctm.reading.archive import gunzip, is_zip, unzip
from lnctm.reading.formats import refuse_other_formats
from lnctm.reading.text import decode, is_garbled
from lnctm.reading.values import tidy

Row = tuple[int, list[object]]  # its number in the file, and its cells; an empty cell is ""


_END = "\x03end of the file"
_NOT_A_WORKBOOK = "is not a readable .xlsx workbook"
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_ZERO_FORMULA = re.compile(rb'<c r="(\w+)"[^>]*><f[^<]*</f><v>0</v>')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


class Grid(NamedTuple):
    """The rows of one sheet of a workbook, or of a text file split at one delimiter."""

    rows: Iterator[Row]
    delimiter: str  # "" for a sheet of a workbook
    sheet: str = ""  # its name, if the workbook has others
    garbled: bool = False  # whether its text seems to be in another encoding


def grids(data: bytes, encoding: str = "", any_length: bool = False) -> Iterator[Grid]:
    """Yield a lazily read grid for each sheet of a workbook, or for each possible delimiter of a text file.

    With `any_length`, only its bytes limit a text file, and the caller must limit the rows that it keeps.
    """
    refuse_other_formats(data)
    limits.at_most(limits.FILE_BYTES, len(data), "bytes")
    data = gunzip(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("", "is an old Excel file, or one with a password; save it as .xlsx or .csv")
    if is_zip(data):
        yield from _sheets(data)
        return
    text = decode(data, encoding)
    if not any_length:
        limits.at_most(limits.TABLE_ROWS, text.count("\n"), "rows")
    for delimiter in ",;\t|":
        if not any_length:
            limits.at_most(limits.TABLE_CELLS, text.count(delimiter), "cells")
        yield Grid(_non_empty_rows(_csv_rows(text, delimiter), any_length), delimiter, garbled=is_garbled(text))


def _csv_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))  # a link's shape is one long cell
    has_formulas = '="' in text
    # An extra last line detects a quote that is never closed: it then ends up inside the quoted cell.
    for number, row in enumerate(
        csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True), 1
    ):
        if row and row[-1].endswith(_END):
            if row != [_END]:
                raise InputError(f"row {number}", "opens a quote that is never closed")
            return
        # ="0700" makes a spreadsheet keep the zero.
        yield [cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell for cell in row] if has_formulas else row


def _non_empty_rows(rows: Iterable[Sequence[object]], any_length: bool = False) -> Iterator[Row]:
    """Yield the non-empty rows with their numbers, tidied and without their trailing empty cells."""
    count = 0
    for number, row in enumerate(rows, 1):
        progress.pause()
        cells = [tidy(cell) if isinstance(cell, str) else "" if cell is None else cell for cell in row]
        count += len(cells)
        while cells and cells[-1] == "":
            cells.pop()
        limits.at_most(limits.TABLE_COLUMNS, len(cells), "columns", f"row {number}")
        if not any_length:
            limits.at_most(limits.TABLE_ROWS, number, "rows")
            limits.at_most(limits.TABLE_CELLS, count, "cells")
        if cells:
            yield number, cells


def _sheets(data: bytes) -> Iterator[Grid]:
    """Yield the visible sheets of a workbook, the active one first. Refuse formulas that have no stored value."""
    import openpyxl  # slow to import, and most runs read no workbook

    parts = unzip(data, lambda name: True)
    unopened = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")
    for part in parts.values():
        limits.at_most(limits.TABLE_ROWS, part.count(b"<row "), "rows")
        limits.at_most(limits.TABLE_CELLS, part.count(b"<c "), "cells")
        if b"<!DOCTYPE" in part[:2000]:
            raise InputError("", _NOT_A_WORKBOOK)
        # Some programs write 0 for every formula, and leave the sums to whatever opens the workbook.
        zeros = unopened and part.count(b"</f><v>0</v>") == part.count(b"</f>") and _ZERO_FORMULA.search(part)
        if formula := _UNCALCULATED.search(part) or zeros:
            cause = "is a formula with no value yet; open the workbook in a spreadsheet program and save it"
            raise InputError(f"cell {formula[1].decode()}", cause)
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            sheets = sorted(visible, key=lambda sheet: sheet is not book.active)
    except Exception:  # openpyxl has no error type of its own for a damaged file
        raise InputError("", _NOT_A_WORKBOOK) from None
    for sheet in islice(sheets, 20):
        # openpyxl gives merged ranges only if it loads the whole sheet, and then creates every cell in them.
        merged = _MERGED.findall(parts.get(sheet._worksheet_path, b""))
        yield Grid(_non_empty_rows(_sheet_rows(sheet, merged)), "", sheet.title if len(sheets) > 1 else "")


def _sheet_rows(sheet: Any, merged: list[tuple[bytes, bytes, bytes]]) -> Iterator[list[object]]:
    """Yield a sheet's rows. A merged cell's value is repeated in its first column, in every row that it covers."""
    from openpyxl.utils import column_index_from_string

    try:
        sheet.reset_dimensions()
        starting: dict[int, list[tuple[int, int]]] = {}
        for letters, first, last in merged:
            starting.setdefault(int(first), []).append((column_index_from_string(letters.decode()) - 1, int(last)))
        open_merges: dict[int, tuple[int, object]] = {}
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells = [_cell_value(cell) for cell in row]
            open_merges = {place: merge for place, merge in open_merges.items() if merge[0] >= number}
            for place, (_, value) in open_merges.items() if cells else ():
                cells += [None] * (place + 1 - len(cells))
                cells[place] = value
            open_merges |= {
                place: (last, cells[place]) for place, last in starting.get(number, ()) if place < len(cells)
            }
            yield cells
    except Exception:
        raise InputError("", _NOT_A_WORKBOOK) from None


def _cell_value(cell: Any) -> object:
    """Return a cell's value. A percentage becomes text with "%", so that a "%" header does not scale it twice."""
    if isinstance(cell.value, int | float) and "%" in (cell.number_format or ""):
        literal = "%" not in re.sub(r'"[^"]*"|\\.', "", cell.number_format)  # a quoted "%" is only a suffix
        return f"{cell.value * (1 if literal else 100):.12e}%"
    return cell.value
