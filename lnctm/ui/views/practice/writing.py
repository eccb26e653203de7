"""Writing a lesson for the work on the page: its words, sliders, baseline and questions."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

import streamlit as st

from lnctm.analysis.practice.exercises import solved
from lnctm.analysis.practice.measures import Solved
from lnctm.analysis.practice.road_measures import AT_A_PLACE, of_run
from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.reading import edits
from lnctm.reading.share import PAGE_OF_KIND, link_to
from lnctm.reading.toml import Document, write_toml
from lnctm.reading.values import clock
from lnctm.scenario.common import MOST_PARTS, Question
from lnctm.scenario.lessons import parameters
from lnctm.scenario.topology import usual_routes
from lnctm.ui.edits.tables import lesson_sheets
from lnctm.ui.server.session import current_session, current_workspace
from lnctm.ui.state import changes, marking
from lnctm.ui.state.documents import of_token
from lnctm.ui.state.results import method_of, viewing_of
from lnctm.ui.state.views import Practice, RoadView
from lnctm.ui.state.workspace import Workspace, set_view
from lnctm.ui.widgets import controls, grid, show
from lnctm.ui.widgets.components import mount_plain
from lnctm.wording import capital, counted, figure, listed

TAB = "Lesson"
_BRACES = (
    "In a question, a name in curly brackets stands for one of the lesson’s values. Students read that value with its"
    " unit, and it follows New numbers. Choose one under “Quote a value”, and move it to its place in the text."
)


def tabs() -> list[str]:
    """Return the writer's tab, which is there only after File → Write a lesson."""
    return [TAB] if cast(Practice, current_workspace().view).writing else []


def _set(*path: str | int, empty: str | None = None) -> Callable[[Workspace, str], Workspace]:
    """Return the change that puts typed text at a path of the lesson, or `empty` if nothing was typed."""
    return lambda workspace, typed: changes.set_values(workspace, {("lesson", *path): typed or empty})


def _removing(*path: str | int) -> dict[str, Any]:
    return controls.on_click(changes.set_values, {("lesson", *path): None})


def _append(key: str, workspace: Workspace, entry: Document) -> Workspace:
    entries = edits.get(workspace.typed.document, ("lesson", key)) or []
    if len(entries) >= MOST_PARTS:
        raise InputError("", f"A lesson has at most {MOST_PARTS} {key}.")
    return changes.set_values(workspace, {("lesson", key): [*entries, entry]})


def _picker(label: str, slot: str, options: dict[str, Any], change: Callable[[Workspace, Any], Workspace]) -> None:
    """A menu that makes `change` with what is chosen, and is then empty again."""
    name = controls.fresh_key(slot)

    def chosen() -> None:
        if st.session_state[name] in options:
            controls.clear(slot)
            current_session().queue(change, options[st.session_state[name]])

    st.selectbox(label, list(options), index=None, key=name, on_change=chosen, placeholder="Choose, or type to search")


def _adder(label: str, key: str, entries: dict[str, Document]) -> None:
    _picker(label, f"add {key}", entries, partial(_append, key))


def lesson_tab() -> None:
    workspace = current_workspace()
    on_road = isinstance(workspace.view, RoadView)
    parts = {"Words": _words, "Sliders": _sliders} | ({"Baseline": _baseline} if on_road else {})
    parts |= {"Questions": _questions, "Hand it out": _hand_out}
    parts[controls.segments("Part of the lesson", "writer", list(parts))](workspace)


def _words(workspace: Workspace) -> None:
    document = workspace.typed.document
    renaming = controls.control("lesson title", str(document.get("title", "")), changes.rename)
    st.text_input("Title", max_chars=200, **renaming)
    words = controls.control("lesson text", str(edits.get(document, ("lesson", "text")) or ""), _set("text"))
    st.text_area("Text; leave an empty line between paragraphs", max_chars=5000, height=160, **words)
    if prompts := workspace.valid.model.lesson.prompts:
        st.button(f"Remove the {counted(len(prompts), 'prompt')} under Try this", **_removing("prompts"))


def _sliders(workspace: Workspace) -> None:
    document, lesson = workspace.valid.document, workspace.valid.model.lesson
    if edits.get(workspace.typed.document, ("lesson", "sliders")):
        grid.draw(lesson_sheets.SLIDERS)
    if idle := {slider.label for slider in lesson.sliders} - {own.label for own in parameters(document, lesson)}:
        cause = "A slider needs a single value to move, From below To, and at most 1,000 steps between them."
        st.warning(text.markdown(f"Not shown: {listed(sorted(idle))}. {cause}"))
    values = lesson_sheets.named_values(document, times=True)
    _adder(
        "Add a slider for",
        "sliders",
        {name: lesson_sheets.new_slider(document, name, *found) for name, found in values.items()},
    )


def _take_baseline(workspace: Workspace) -> Workspace:
    pinned = of_token(cast(RoadView, workspace.view).pinned or "", workspace.shown_units)
    variant = lesson_sheets.variant_between(workspace.valid.document, pinned.document)
    if not any(variant.values()):
        raise InputError("", "The pinned run is the same as this one. Change the road to the lesson’s own first.")
    return set_view(
        changes.set_values(workspace, {("lesson", "baseline"): {"label": "Baseline"} | variant}), pinned=None
    )


def _baseline(workspace: Workspace) -> None:
    if baseline := workspace.valid.model.lesson.baseline:
        st.text_input(
            "Name of the baseline",
            max_chars=200,
            **controls.control("baseline", baseline.label, _set("baseline", "label", empty="Baseline")),
        )
        st.button("Remove the baseline", **_removing("baseline"))
    show.note(
        "Set the road up as it is to be compared with, and press Pin as baseline. Then change it to the lesson’s own."
    )
    if cast(RoadView, workspace.view).pinned:
        st.button("Keep the pinned run as the lesson’s baseline", **controls.on_click(_take_baseline))


def _results(workspace: Workspace) -> tuple[Solved, Document]:
    """Return the results that a question can ask for, and the keys of the place that is marked on the heatmap."""
    if not isinstance(workspace.view, RoadView):
        return solved(workspace.valid.model, Question(text="", result="total"), method_of(workspace.page)), {}
    view, place = viewing_of(workspace), {}
    if view.route_name in usual_routes(view.run.network):
        place = {
            "route": view.route_name,
            "at": float(f"{view.route.middles[view.place.cell]:.4g}"),
            "time": clock(view.place.time),
        }
    return of_run(view.run.result, Question.model_validate({"text": "", "result": "delay"} | place)), place


def _quote(k: int, workspace: Workspace, path: edits.Path) -> Workspace:
    at = ("lesson", "questions", k, "text")
    return changes.set_values(workspace, {at: f"{edits.get(workspace.typed.document, at)} {{{edits.path_text(path)}}}"})


def _question(workspace: Workspace, k: int, question: Question) -> None:
    lesson = workspace.valid
    words = controls.control(f"question text {k}", question.text, _set("questions", k, "text", empty="?"))
    st.text_area(f"Question {k + 1}", max_chars=5000, height=80, **words)
    if own := lesson_sheets.changes_in_words(lesson.document, question):
        show.note(f"For this question only: {'; '.join(own)}.")
    try:
        posed = marking.posed(workspace.page, lesson, k + 1, 0)
    except InputError:
        show.note("Its result is not on this page any more.")
    else:
        if (read := marking.wording(posed)) != question.text:
            show.note(f"Students read: {read}")
        show.note(
            f"It asks for the {posed.label}: {figure(posed.answer)} {posed.unit}, within {100 * posed.tolerance:g}%."
        )
        paths = {name: path for name, (path, _) in lesson_sheets.named_values(posed.document, times=True).items()}
        _picker(f"Quote a value at the end of question {k + 1}", f"quote {k}", paths, partial(_quote, k))
    with st.container(horizontal=True):
        st.button("Remove", key=f"remove question {k}", **_removing("questions", k))
        if own:
            plain = controls.on_click(
                changes.set_values, {("lesson", "questions", k, key): None for key in ("set", "remove")}
            )
            st.button("Use the lesson’s own values", key=f"plain question {k}", **plain)


def _questions(workspace: Workspace) -> None:
    (found, place), questions = _results(workspace), workspace.valid.model.lesson.questions
    if questions:
        show.note(_BRACES)
    for k, question in enumerate(questions):
        with st.container(border=True, gap="xsmall"):
            _question(workspace, k, question)
    entries = {
        f"{capital(measure.label)}: {figure(measure.value())} {measure.unit}": {
            "text": f"What is the {measure.label}?",
            "result": key,
        }
        | (place if key in AT_A_PLACE else {})
        for key, measure in found.measures.items()
    }
    _adder("Add a question on", "questions", entries)
    show.note(
        ("To ask about a place and a time, click it on the heatmap first. " if place else "")
        + "New numbers move the lesson’s sliders, or else its demands and supplies. Those that a question does"
        " not quote are listed under it, so do not type them as numbers."
    )


def _hand_out(workspace: Workspace) -> None:
    valid, page = workspace.valid, workspace.page
    page = page if method_of(page) != "relaxed" else PAGE_OF_KIND[valid.model.kind]
    address = f"{(st.context.url or '').rpartition('/')[0]}/{page}"
    query = f"s={valid.token}"
    if valid.model.lesson.questions and st.toggle("Open on the first question, with no result in sight"):
        query += "&question=1"
    mount_plain("widgets/share", "lesson link", {"link": link_to(address, query)})
    show.download("Save the lesson", lambda now: write_toml(now.valid.document), show.file_name(workspace, "toml"))
    show.note(
        "There are no accounts, and the server keeps nothing. Students hand in their report. It is no exam:"
        " they can see the working."
    )
