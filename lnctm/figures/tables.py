"""A table that can be written as HTML or as CSV."""

import html
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, SupportsFloat

from lnctm.reading.spreadsheet import write_csv
from lnctm.wording import figure


class Number(NamedTuple):
    """A numeric cell. HTML shows `markup`, and CSV holds the unrounded `value`."""

    value: float
    markup: str


Cell = str | Number  # a string is HTML, with users' text already escaped


def number(value: SupportsFloat, write: Callable[[float], str] = figure) -> Number:
    """Return a numeric cell, formatted by `write`."""
    return Number(float(value), write(float(value)))


class Table(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    words: int = 1  # how many leading columns are aligned left; the rest are numbers, aligned right
    style: str = ""  # CSS classes from figures.css

    def html(self) -> str:
        def line(cells: Sequence[Cell], tag: str) -> str:
            shown = (cell if isinstance(cell, str) else cell.markup for cell in cells)
            # An empty heading becomes a <td>, since screen readers expect text in every <th>.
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
    """Convert HTML that this package wrote to plain text."""
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub("<br>|<sub>", " ", markup))).strip()


def metrics(entries: Iterable[tuple[str, str]]) -> str:
    """Return HTML for a row of large values, each under its label. Labels and values are HTML too."""
    figures = "".join(f"<div><small>{label}</small><b>{value}</b></div>" for label, value in entries)
    return f'<div class="metrics">{figures}</div>'
