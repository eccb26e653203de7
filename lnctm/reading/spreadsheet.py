"""Writing of CSV files that are safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence


def inert(value: object) -> object:
    """Return `value`, with a leading quote if it is text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def encoded(text: str) -> bytes:
    """Encode text as UTF-8. Unless it is all ASCII, add the byte order mark that Excel needs."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def write_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    cells = ([f"{cell:.10g}" if isinstance(cell, float) else inert(cell) for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(cells)
    return encoded(text.getvalue())
