"""The page of a row of cells: they and their table on the left, and the current step or a tool on the right."""

from typing import Any

import streamlit as st

from lnctm.figures.cells import narration, tables
from lnctm.figures.cells.drawing import Picture
from lnctm.figures.cells.walk import Walk
from lnctm.figures.junction.explanation import code_html
from lnctm.scenario.cells import Cells
from lnctm.scenario.common import Lesson
from lnctm.ui.edits.gestures.apply import card_of
from lnctm.ui.edits.tables.cell_sheets import SHEETS
from lnctm.ui.server.session import session
from lnctm.ui.state.marking import answers_html
from lnctm.ui.state.stepper import Stepper
from lnctm.ui.state.workspace import Workspace
from lnctm.ui.views.cells import walks
from lnctm.ui.views.cells.walks import cells_view, stepping
from lnctm.ui.views.practice import writing
from lnctm.ui.views.practice.asking import practice_button, question_page
from lnctm.ui.widgets import controls, grid, live, navigation, show, steps
from lnctm.ui.widgets.messages import messages
from lnctm.ui.widgets.prompts import prompts_tab
from lnctm.ui.widgets.stage import card_data, sliders_data, stage
from lnctm.ui.widgets.toolbar import offer_report
from lnctm.wording import figure

_COLUMNS = 18  # of the table, which fit under the picture
_HEATMAP = "This table is a heatmap: time runs to the right and traffic upward, and a fuller cell is darker."


def _row() -> Cells | None:
    """None while the cells are those of a run."""
    model = session().workspace.valid.model
    return model if isinstance(model, Cells) else None


def cells_page() -> None:
    if question_page():
        return
    live.frame(_frame)
    workspace, (walk, stepper) = session().workspace, stepping()
    if not stepper.hiding:
        offer_report(_report)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(walk.title, _subtitle(workspace, walk))
        practice_button()
        navigation.back(cells_view().source)
    with messages(lambda sheet: {"tab": "Inputs", "sheet": sheet}):
        live.part("steps", "steps", lambda: stepping()[1].controls("time step"))
        left, right = st.columns([1.08, 1], gap="medium")
        with right:
            label, tab = controls.tabs(["Step", "Inputs", "Try this", "Table", *writing.tabs()], cells_view().tab)
        with left:
            stage("junction", _scene)
        with tab:
            if label == "Step":
                steps.draw(stepper, _said)
                _junction_buttons(walk, stepper)
            elif label == "Inputs":
                _inputs_tab()
            elif label == "Try this":
                prompts_tab(stepper.hiding)
            elif label == writing.TAB:
                writing.lesson_tab()
            elif stepper.hiding:
                show.note(steps.HIDDEN)
            else:
                show.table(tables.trace_table(walk))
    navigation.onward("cells")


def _frame() -> object:
    walk, stepper = stepping()
    plain = cells_view().tab in ("", "Step") and not stepper.question
    return (walk.title, _subtitle(session().workspace, walk), tuple(walk.seen.nodes), stepper.hiding) if plain else None


def _subtitle(workspace: Workspace, walk: Walk) -> str:
    if _row():
        return "How cells pass traffic on, in vehicles a time step" + " · edited" * workspace.edited
    return f"That place is in cell {walk.chosen}. A time step is {figure(walk.seen.layout.step)} s"


def _report(workspace: Workspace, link: str | None) -> str:
    from lnctm.figures.report import cells_report  # slow to import, and most visits do without it

    return cells_report(walks.walk_of(workspace), workspace.valid.model, link, answers_html(workspace))


def _said() -> str:
    walk, stepper = stepping()
    if stepper.position == 0:
        return steps.opening(
            stepper, row.lesson if (row := _row()) else Lesson(), narration.outcome(walk), code_html(narration.CODE, "")
        )
    line = walk.stops[stepper.position].line
    return steps.asking(stepper) or steps.step(stepper, narration.explain(walk, stepper.position), narration.CODE, line)


def _scene(dragging: bool) -> dict[str, Any]:
    (walk, stepper), row = stepping(), _row()
    position = max(int(stepper.hiding), stepper.position - (stepper.question is not None))
    picture, narrow = (Picture(walk, walk.stops[position], narrow) for narrow in (False, True))
    table = tables.vehicles_table(walk, picture.t if position else None, _COLUMNS)
    selected = cells_view().selected if row else ""
    return {
        "markup": picture.svg(),
        "legend": picture.legend() + show.table_html(table),
        "caption": _HEATMAP,
        "grips": list(picture.handles(row)) if row else [],
        "narrow": {"markup": narrow.svg(), "grips": list(narrow.handles(row)) if row else []},
        "things": [("entry", "The entry"), *((f"cells.{k}", f"Cell {k}") for k in range(1, walk.count + 1))],
        "file": lambda: picture.standalone_svg(
            narration.explain(walk, position).sentence if position else narration.outcome(walk)
        ),
        "name": show.file_name(""),
        "card": card_data(card_of(session().workspace.typed.document, selected) if row else None, selected),
        "sliders": sliders_data() if row else [],
        "selectable": bool(row),
    }


def _junction_buttons(walk: Walk, stepper: Stepper) -> None:
    with st.container(horizontal=True):
        for k in (k for k, node in enumerate(walk.seen.nodes) if node and not stepper.hiding):
            label = f"Open the junction after {walk.names[k]}"
            st.button(label, on_click=session().attempt, args=(walks.open_junction, k), icon=":material/merge:")


def _inputs_tab() -> None:
    if _row():
        grid.draw(controls.segments("Table", "sheet", list(SHEETS)))
        return
    show.note(
        "These cells belong to a run, so they change with its road. A copy can be edited here. It has the cells as far"
        " as the nearest junctions, with the run’s own flows at both ends."
    )
    st.button("Edit a copy", on_click=session().do, args=(walks.edit_a_copy,), icon=":material/edit:")
