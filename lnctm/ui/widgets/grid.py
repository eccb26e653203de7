"""A sheet on the page: grid.js draws its cells, and what is typed into them becomes an edit."""

import copy
from collections.abc import Callable
from typing import Any

import streamlit as st

from lnctm.errors import InputError
from lnctm.reading.toml import Document
from lnctm.ui.edits.tables import catalogue
from lnctm.ui.edits.tables.sheet import Cell, Sheet, marks, text_of, typed_into
from lnctm.ui.server.session import Session, session
from lnctm.ui.state import changes, problems
from lnctm.ui.state.workspace import Workspace
from lnctm.ui.widgets import controls, show
from lnctm.ui.widgets.components import mount
from lnctm.ui.widgets.messages import meanwhile


def grid_data(name: str, sheet: Sheet) -> dict[str, Any]:
    tab, typed = session(), session().workspace.typed
    found = marks(sheet, problems.problems(typed.document, typed.error) if typed.error else [])
    said = [[row, column, f"{words} {meanwhile()}"] for (row, column), words in found.items()]
    if (refused := tab.extras.get("refused")) and refused[:2] == (name, typed.token):
        said.insert(0, refused[2])
    return {
        "sheet": name,
        "title": sheet.name,
        "columns": list(sheet.columns),
        # A label is a string, and a cell is its text with what holds while it is empty.
        "rows": [
            [entry if isinstance(entry, str) else [entry.text, entry.usual] for entry in row] for row in sheet.rows
        ],
        "marks": said,
        "name": show.file_name("csv", sheet.name),
        "heard": tab.heard[1],
    }


def preview(sheet: Sheet) -> None:
    """Show `sheet` without letting it be edited, unless it holds nothing."""
    if any(isinstance(entry, Cell) and entry.text for row in sheet.rows for entry in row):
        rows = [[text_of(entry) for entry in row] for row in sheet.rows]
        mount("grid", f"preview {sheet.name}", grid_data("", sheet) | {"rows": rows, "marks": []})


def draw(name: str) -> None:
    document = session().workspace.typed.document
    build = catalogue.builder(document, name)
    assert build
    sheet = build(document)
    mount("grid", f"grid {name}", grid_data(name, sheet))
    session().extras.setdefault("sheets", set()).add(name)
    if sheet.hint:
        show.note(sheet.hint)
    if sheet.add or sheet.remove:
        with st.container(horizontal=True):
            _buttons(sheet)


def _buttons(sheet: Sheet) -> None:
    if sheet.add:
        label = f"Add {'an' if sheet.noun[0] in 'aeiouH' else 'a'} {sheet.noun}"
        st.button(label, icon=":material/add:", on_click=session().do, args=(restructure, sheet.add))
    names = sheet.names or [text_of(row[0]) for row in sheet.rows]
    if (remove := sheet.remove) and names:
        key = controls.fresh_key(f"remove {sheet.name}")

        def removed() -> None:
            if (k := st.session_state[key]) is not None:
                controls.clear(f"remove {sheet.name}")
                session().do(restructure, lambda document: remove(document, k))

        st.selectbox(
            f"Remove {sheet.noun}",
            range(len(names)),
            index=None,
            format_func=lambda k: f"{sheet.noun.capitalize()} {names[k] or k + 1}",
            placeholder="Remove…",
            width=190,
            key=key,
            on_change=removed,
            **controls.BARE,
        )


def restructure(workspace: Workspace, change: Callable[[Document], None]) -> Workspace:
    """Make a change that adds or removes rows or columns."""
    document = copy.deepcopy(workspace.typed.document)
    try:
        change(document)
    except InputError as error:
        raise InputError("", problems.problems(workspace.typed.document, error)[0].words) from None
    return changes.edit(workspace, document)


def take_cells(tab: Session, event: dict[str, Any]) -> None:
    typed, name = tab.workspace.typed, event["sheet"]
    if build := catalogue.builder(typed.document, name):
        try:
            tab.do(changes.edit, typed_into(typed.document, build, event["cells"]))
        except InputError as error:
            words = problems.problems(typed.document, error)[0].words
            tab.extras["refused"] = name, typed.token, [*event["cells"][0][:2], f"{words} That was not taken."]
