"""An open question. It takes the whole page, so that no result on it can give the answer away."""

from collections.abc import Iterable
from typing import Any, cast

import streamlit as st

from lnctm.analysis.practice.exercises import Exercise
from lnctm.errors import InputError, parsed
from lnctm.figures import text
from lnctm.figures.cells import tables as cell_tables
from lnctm.figures.cells.drawing import Picture
from lnctm.figures.cells.walk import Walk
from lnctm.figures.junction import results
from lnctm.figures.junction.drawing import junction_svg
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.road.inputs import input_tables
from lnctm.figures.road.viewing import Viewing
from lnctm.figures.tables import Table
from lnctm.reading.values import parse_number, tidy
from lnctm.scenario.cells import Cells
from lnctm.scenario.node import NodeProblem
from lnctm.simulation.closeup import closeup_of_cells
from lnctm.ui.server.session import current_session, current_workspace
from lnctm.ui.state import answers, marking
from lnctm.ui.state.documents import Opened, of_document
from lnctm.ui.state.results import method_of, result_of, solved_junction
from lnctm.ui.state.views import Practice
from lnctm.ui.state.workspace import Workspace, set_view
from lnctm.ui.widgets import controls, show
from lnctm.ui.widgets.components import mount_plain
from lnctm.wording import figure

_NO_EXAM = (
    "This is for practice, not for exams: anyone can see the working. Your answers stay in this browser tab, and go"
    " into File → Report once you close the questions."
)


def set_aside(workspace: Workspace) -> bool:
    """Whether the user has made their own road of a lesson's. An example's questions stay, as its prompts do."""
    return "units" in workspace.valid.document and workspace.valid.model.lesson.outgrown and workspace.draft.own


def practice_button() -> None:
    workspace = current_workspace()
    if (lesson := answers.asked(workspace)) and not set_aside(workspace):
        label = f"Practice ({len(lesson.model.lesson.questions)})"
        st.button(
            label, icon=":material/quiz:", help="Questions to work by hand and check.", **controls.on_click(_open, 1)
        )


def _open(workspace: Workspace, number: int) -> Workspace:
    """Open a question, at the numbers that were last tried."""
    lesson = answers.asked(workspace)
    tried = answers.seeds(workspace, lesson, number) if lesson else []
    return set_view(workspace, question=number, seed=max(tried, default=0))


def question_page() -> bool:
    """Draw the open question, and say whether there is one."""
    workspace = current_workspace()
    view, lesson = cast(Practice, workspace.view), answers.asked(workspace)
    if not (view.question and lesson):
        return False
    count = len(lesson.model.lesson.questions)
    number = min(view.question, count)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(lesson.model.title or "Practice", f"Question {number} of {count}")
        choosing = controls.control("question", number, _open)
        st.segmented_control("Question", range(1, count + 1), required=True, **controls.NO_LABEL, **choosing)
        st.button("Close the questions", icon=":material/close:", **controls.on_click(set_view, question=0))
        if "units" in lesson.document:
            controls.units_switch()
    try:
        own = marking.posed(workspace.page, lesson, number, view.seed)
    except InputError as error:
        show.error(error.within(f"lesson.questions[{number}]"), "This question does not fit its lesson.")
        return True
    question = own.in_units(workspace.shown_units)
    left, right = st.columns([1, 1.1], gap="large")
    with left:
        show.markup(f'<p class="why">{text.escape(marking.wording(question))}</p>')
        _answer(lesson, number, view.seed, own, question)
    with right:
        _inputs(of_document(question.document))
    return True


def _note_try(workspace: Workspace, key: str, typed: str, unit: str) -> Workspace:
    number = tidy(tidy(typed).removesuffix(unit))
    parsed(parse_number, number, "Your answer")
    return answers.noted(workspace, key, f"{number} {unit}".strip())


def _check(key: str, box: str, unit: str) -> None:
    current_session().queue(_note_try, key, st.session_state[box], unit)


def _answer(lesson: Opened, number: int, seed: int, own: Exercise, question: Exercise) -> None:
    """`own` is in the lesson's units, and `question` in those on display."""
    workspace, key = current_workspace(), answers.key_of(lesson, number, seed)
    tries = [typed for typed in workspace.answers.get(key, ()) if typed != answers.SHOWN]
    box, last = f"answer {number} {seed % controls.KEYS} {question.unit}", marking.marked(own, "".join(tries[-1:]))
    with st.form("answer", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        label = f"Your answer ({question.unit})" if question.unit else "Your answer"
        st.text_input(
            label,
            last.number if last.unit == question.unit else "",
            max_chars=40,
            key=box,
            width=260,
            autocomplete="off",
        )
        st.form_submit_button("Check", type="primary", on_click=_check, args=(key, box, question.unit))
    right, within = last.right, f"within {100 * question.tolerance:g}%"
    if workspace.notice:
        show.error(workspace.notice)
    elif tries:
        words = f'<span class="holds">✓ Right,</span> {within}.' if right else '<span class="fails">✗ Not right.</span>'
        show.markup(f'<p class="lead" role="status">{words} You answered {text.escape(str(last))}.</p>')
    elif not question.fresh:
        show.note("No other numbers that make the same point were found, so these are the first ones.")
    else:
        show.note(f"An answer counts as right {within}.")
    with st.container(horizontal=True):
        if tries:
            way_back = (
                "The question is still open on its own page."
                if "diagram" in question.where
                else "Press Undo to return to the question."
            )
            answer = f"{figure(question.answer)} {question.unit}".strip()
            remark = f"This decides question {number}: the {question.label} is {answer}. {way_back}"
            working = controls.on_click(answers.show_working, lesson, key, own.document, _view_of(question), remark)
            st.button("Show what decides it", type="secondary" if right else "primary", **working)
        st.button("New numbers", icon=":material/casino:", **controls.on_click(set_view, seed=seed + 1))
        if number < len(lesson.model.lesson.questions):
            st.button("Next question", **controls.on_click(_open, number + 1))
    name = "".join(workspace.answers.get(answers.NAME, ()))
    naming = controls.control("student", name, lambda now, new: answers.noted(now, answers.NAME, tidy(new)))
    st.text_input("Your name, for the report", max_chars=100, width=260, **naming)
    show.note(_NO_EXAM)


def _view_of(question: Exercise) -> dict[str, Any]:
    if isinstance(row := of_document(question.document).model, Cells):
        return {"step": Walk(closeup_of_cells(row), "").position(question.where["t"], question.where["line"])}
    return dict(question.where)


def _inputs(opened: Opened) -> None:
    """All that the question's scenario was given, and nothing that follows from that."""
    tables: Iterable[Table]
    style = "given"
    if isinstance(model := opened.model, NodeProblem):
        study = solved_junction(opened.token, method_of(current_workspace().page))
        markup = junction_svg(scene_at(study, 0, hide_result=True), study.inputs, study.outputs)
        tables, style = results.input_tables(study), "given even"
    elif isinstance(model, Cells):
        walk = Walk(closeup_of_cells(model), "")
        markup, tables = Picture(walk, walk.stops[1], narrow=True).svg(), cell_tables.input_tables(model)
    else:
        markup, tables = "", input_tables(Viewing(result_of(opened)))
    if markup:
        mount_plain("widgets/markup", "question", {"markup": markup})
    show.markup("".join(table._replace(style=style).html() for table in tables))
