"""One editor for every table. Cells are text, since Streamlit's number cells misread 1/17 and 0,25 without a word."""

import copy
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import streamlit as st

from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.reading.values import tidy
from lnctm.ui import work
from lnctm.ui.work import Work

_ROW = 31  # pixels


class Codec(NamedTuple):
    show: Callable[[Any], str]
    read: Callable[[str], Any]  # text that makes no sense is kept as it is, for validation to name


class Cell(NamedTuple):
    text: str
    write: Callable[[Document, str], None]


@dataclass
class Sheet:
    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]  # a column of plain strings is a label
    hint: str = ""
    noun: str = "row"
    add: Callable[[Document], None] | None = None
    remove: Callable[[Document, int], None] | None = None
    names: Sequence[str] = ()  # what can be removed, if not the rows by their first cells


def show_value(value: Any) -> str:
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def read_value(typed: str) -> Any:
    """A plain number as a number, so that saved files are tidy; anything else, such as 1/17, as it was typed."""
    if re.fullmatch(r"-?\d{1,15}(\.\d+)?", typed, re.ASCII):
        return float(typed) if "." in typed else int(typed)
    return typed


VALUE = Codec(show_value, read_value)
WORDS = Codec(show_value, str)


def cell(document: Document, path: edits.Path, codec: Codec = VALUE, default: Any = None) -> Cell:
    """The cell for the value at `path`. Emptying it removes a key, but leaves an entry of a list empty."""

    def write(target: Document, typed: str) -> None:
        edits.put(target, path, codec.read(typed) if typed else "" if isinstance(path[-1], int) else None)

    value = edits.get(document, path)
    value = default if value is None else value
    return Cell("" if value is None else codec.show(value), write)


def _grid(sheet: Sheet) -> dict[str, Any]:
    """The arguments that show `sheet` in a data grid."""
    import pandas as pd  # slow to import, and the first screen does without it

    columns = {str(k): st.column_config.TextColumn(title, pinned=k == 0) for k, title in enumerate(sheet.columns)}
    return {
        "data": pd.DataFrame(
            [[_text(entry) for entry in row] for row in sheet.rows], columns=list(columns), dtype="str"
        ),
        "column_config": columns,
        "hide_index": True,
        "row_height": _ROW,
        "height": min(len(sheet.rows), 12) * _ROW + 38,
        "placeholder": "",
        "alt": sheet.name,
    }


def preview(sheet: Sheet) -> None:
    """Show `sheet` without letting it be edited, unless it holds nothing."""
    if any(isinstance(entry, Cell) and entry.text for row in sheet.rows for entry in row):
        st.dataframe(**_grid(sheet))


def draw(job: Work, build: Callable[[Document], Sheet]) -> None:
    """Draw the sheet that `build` makes of the work's document, and apply what is typed into it."""
    sheet = build(job.document)
    key = job.key(sheet.name)
    if sheet.rows:
        labels = [str(k) for k, entry in enumerate(sheet.rows[0]) if isinstance(entry, str)]
        st.data_editor(**_grid(sheet), key=key, disabled=labels, on_change=_apply, args=(job, build, key))
    if sheet.hint:
        text.note(sheet.hint)
    if sheet.add or sheet.remove:
        with st.container(horizontal=True):
            _buttons(job, sheet)


def _text(entry: Cell | str) -> str:
    return entry if isinstance(entry, str) else entry.text


def _buttons(job: Work, sheet: Sheet) -> None:
    if sheet.add:
        label = f"Add {'an' if sheet.noun[0] in 'aeiouH' else 'a'} {sheet.noun}"
        st.button(
            label, key=job.key(f"add {sheet.name}"), icon=":material/add:", on_click=restructure, args=(job, sheet.add)
        )
    names = sheet.names or [_text(row[0]) for row in sheet.rows]
    if (remove := sheet.remove) and names:
        key = job.key(f"remove {sheet.name}")
        st.selectbox(
            f"Remove {sheet.noun}",
            range(len(names)),
            index=None,
            format_func=lambda k: f"{sheet.noun.capitalize()} {names[k] or k + 1}",
            placeholder="Remove…",
            label_visibility="collapsed",
            width=190,
            key=key,
            on_change=lambda: restructure(job, lambda document: remove(document, st.session_state[key])),
        )


def restructure(job: Work, change: Callable[[Document], None]) -> None:
    """Apply a change that adds or removes rows or columns."""
    document = copy.deepcopy(job.document)
    try:
        change(document)
    except InputError as error:
        work.notify(error)
        document = job.document
    job.replace(document)


def _apply(job: Work, build: Callable[[Document], Sheet], key: str) -> None:
    typed = {
        (int(row), int(column)): tidy(str(value or ""))
        for row, values in st.session_state[key]["edited_rows"].items()
        for column, value in values.items()
    }
    document = copy.deepcopy(job.document)
    rows = build(job.document).rows
    try:
        for (row, column), words in typed.items():
            entry = rows[row][column]
            if isinstance(entry, Cell) and entry.text != words:
                entry.write(document, words)
    except InputError as error:
        work.notify(error)
        job.refresh()
        return
    job.edit(document)
    # The grid keeps its edits, and with them the cursor, for as long as they still say what the document says.
    after = build(document).rows
    if len(after) != len(rows) or any(_text(after[row][column]) != words for (row, column), words in typed.items()):
        job.refresh()


def unused_name(taken: Sequence[Any], pattern: str = "{}") -> str:
    """The first name of this pattern, counting on from the names that are taken."""
    names = {str(name) for name in taken}
    return next(name for n in range(len(taken) + 1, 2 * len(taken) + 2) if (name := pattern.format(n)) not in names)
