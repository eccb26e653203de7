"""A table, as HTML and as CSV."""

import html
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, SupportsFloat

from lnctm.reading.spreadsheet import write_csv
from lnctm.wording import figure


class Number(NamedTuple):
    """A cell that shows as `markup`, and is saved in full."""

    value: float
    markup: str


Cell = str | Number  # a string is HTML, with users' text already escaped


def number(value: SupportsFloat, write: Callable[[float], str] = figure) -> Number:
    return Number(float(value), write(float(value)))


class Table(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    words: int = 1  # so many columns are set left, and the rest right, as numbers
    style: str = ""

    def html(self) -> str:
        def line(cells: Sequence[Cell], tag: str) -> str:
            shown = (cell if isinstance(cell, str) else cell.markup for cell in cells)
            # An empty corner heads nothing.
            tags = ((tag if markup else "td", markup) for markup in shown)
            return "".join(
                f"<{t}{'' if k < self.words else ' class=number'}>{m}</{t}>" for k, (t, m) in enumerate(tags)
            )

        body = "".join(f"<tr>{line(row, 'td')}</tr>" for row in self.rows)
        head = f"<thead><tr>{line(self.columns, 'th')}</tr></thead>"
        return f'<div class="table {self.style}" tabindex="0"><table>{head}<tbody>{body}</tbody></table></div>'

    def csv(self) -> bytes:
        rows = (self.columns, *self.rows)
        return write_csv([plain(cell) if isinstance(cell, str) else cell.value for cell in row] for row in rows)


def plain(markup: str) -> str:
    """Our own HTML as text."""
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub("<br>|<sub>", " ", markup))).strip()


def metrics(entries: Iterable[tuple[str, str]]) -> str:
    """A row of large figures, each under its label. Both are HTML."""
    figures = "".join(f"<div><small>{label}</small><b>{value}</b></div>" for label, value in entries)
    return f'<div class="metrics">{figures}</div>'
