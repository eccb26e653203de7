"""Gestures on a row of cells, and the fields of each."""

from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.reading.values import tidy
from lnctm.ui.edits.gestures.fields import Card, Field
from lnctm.ui.edits.tables import cell_sheets as sheets
from lnctm.ui.edits.tables.road_sheets import cells
from lnctm.ui.edits.tables.sheet import Cell, read_value, show_value


def act(document: Document, verb: str, thing: str, value: float | str | None) -> str | None:
    """Gives what is selected afterwards, if that changes."""
    path = edits.parse_path(document, thing)
    if verb == "amount":
        edits.put(document, path, read_value(tidy(show_value(value))))
        return None
    if verb == "add":
        document["cells"].append(sheets.new_cell(document))
        return f"cells.{len(document['cells'])}"
    sheets.remove_cell(document, int(path[1]))
    return ""


def card(document: Document, thing: str) -> Card | None:
    path, adding = edits.parse_path(document, thing), [("Add a cell", ["add", "cells"])]
    if thing == "entry":
        title, columns, removal, own = "The entry, and all cells", sheets.WHOLE, "", cells(document, (), sheets.WHOLE)
    elif len(path) == 2 and path[0] == "cells" and isinstance(path[1], int) and edits.get(document, path) is not None:
        title, removal = f"Cell {path[1] + 1}", "Remove this cell"
        columns = [sheets.START[0], sheets.DIAGRAM[0], sheets.DIAGRAM[3], *sheets.BLOCKAGE]
        own = sheets.cell_row(document, path[1], columns)
    else:
        return None
    fields = [Field(label, cell) for (label, _, _), cell in zip(columns, own, strict=True) if isinstance(cell, Cell)]
    return Card(title, fields, removal, adding)
