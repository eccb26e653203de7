"""The page of a junction: its picture on the left, and the current step or a tool on the right."""

from typing import Any, cast

import streamlit as st

from lnctm.analysis.paper.audit import EXAMPLES
from lnctm.figures.junction import narration, results
from lnctm.figures.junction.narrate_flows import outcome
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.junction.standalone import caption
from lnctm.figures.junction.study import SECTIONS, Study, named
from lnctm.scenario.node import NodeProblem, junction_of
from lnctm.ui.edits.gestures.apply import card_of
from lnctm.ui.server.session import session
from lnctm.ui.state.marking import answers_html, method_of
from lnctm.ui.state.workspace import Workspace
from lnctm.ui.views.junction import inputs, tools
from lnctm.ui.views.junction.picture import picture
from lnctm.ui.views.junction.studies import flow_unit, junction_view, stepping, study_of
from lnctm.ui.views.practice import writing
from lnctm.ui.views.practice.asking import practice_button, question_page
from lnctm.ui.widgets import controls, live, navigation, show, steps
from lnctm.ui.widgets.messages import messages
from lnctm.ui.widgets.prompts import prompts_tab
from lnctm.ui.widgets.stage import card_data, choice, sliders_data, stage
from lnctm.ui.widgets.toolbar import offer_report
from lnctm.wording import capital, figure

_TOOLS = {
    "Why": tools.why_tab,
    "What if": tools.what_if_tab,
    "Compare": tools.compare_tab,
    "Checks": tools.checks_tab,
    "Table": tools.table_tab,
}


def junction_page(page: str) -> None:
    if question_page():
        return
    live.frame(_frame)
    study, stepper = stepping()
    if not stepper.hiding:
        offer_report(_report)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(study.problem.title or "A junction", _subtitle(page, study, method_of(page)))
        practice_button()
        navigation.back(junction_view().source)
    with messages(inputs.view_of):
        live.part("steps", "steps", lambda: stepping()[1].controls())
        left, right = st.columns([1, 1.04], gap="medium")
        with right:
            label, tab = controls.tabs(["Step", "Inputs", "Try this", *_TOOLS, *writing.tabs()], junction_view().tab)
        with left:
            stage("junction", _scene)
        with tab, show.refusal():
            if label == "Step":
                steps.draw(stepper, _said)
            elif label == "Inputs":
                inputs.inputs_tab(study)
            elif label == "Try this":
                prompts_tab(stepper.hiding)
            elif label == writing.TAB:
                writing.lesson_tab()
            elif stepper.hiding:
                show.note(steps.HIDDEN)
            else:
                _TOOLS[label](study)
    navigation.onward(page)


def _frame() -> object:
    (study, stepper), page = stepping(), session().page
    plain = junction_view().tab in ("", "Step") and not stepper.question
    return (_subtitle(page, study, method_of(page)), stepper.hiding) if plain else None


def _report(workspace: Workspace, link: str | None) -> str:
    from lnctm.figures.report import junction_report  # slow to import, and most visits do without it

    study = study_of(workspace.valid.token, method_of(workspace.page))
    return junction_report(study, workspace.valid.document, link, flow_unit(), answers_html(workspace))


def _scene(dragging: bool) -> dict[str, Any]:
    """The picture of the current step."""
    tab, (study, stepper) = session(), stepping()
    workspace = tab.workspace
    position = stepper.position - (stepper.question is not None)
    scene, said = scene_at(study, position, stepper.hiding), "" if stepper.hiding else caption(study, position)
    caption_text = ""
    # On a result that has a companion, the user can switch the picture between the two.
    both = (
        results.featured_solutions(study, tab.page)
        if stepper.position in (0, study.last) and not stepper.hiding
        else {}
    )
    shown = junction_view().picture if junction_view().picture in both else next(iter(both), "")
    if shown in list(both)[1:]:
        scene, said = (
            scene._replace(flow=both[shown].flows.sum(axis=2)),
            f"{shown}: {figure(both[shown].total)} gets through.",
        )
    if junction_view().tab == "Checks" and not stepper.hiding:
        models, both = tools.checkable(study), {}
        checked = junction_view().model if junction_view().model in models else next(iter(models))
        result = study.cached(("checked", checked), lambda: models[checked].solve(study.node))
        scene = scene_at(study, 0)._replace(flow=result.flows.sum(axis=2))
        said = caption_text = f"{tools.model_name(checked)}: {figure(result.total)} gets through."
    totals = {name: f"{name}: {figure(result.total)} in all" for name, result in both.items()}
    reference, selected = junction_of(cast(NodeProblem, workspace.origin.model)), junction_view().selected
    return picture(study, scene, reference, said, flow_unit()) | {
        "controls": [choice("picture", "The result to draw", totals, shown)] if len(both) > 1 else [],
        "card": card_data(card_of(workspace.typed.document, selected), selected),
        "caption": caption_text,
        "sliders": sliders_data(),
        "selectable": True,
    }


def _subtitle(page: str, study: Study, preferred: str) -> str:
    algorithms, workspace = dict.fromkeys(step.algorithm for step in study.trace), session().workspace
    words = capital(", then ".join(map(named, algorithms)))
    if study.method != preferred:
        words += f", since these inputs go beyond {SECTIONS[preferred]}"
    elif workspace.draft.preset == page and (example := EXAMPLES[page][0]) not in map(SECTIONS.get, algorithms):
        words += f", on the example of Section {example}"
    return words + " · in veh/h" * (flow_unit() != "veh") + " · edited" * workspace.edited


def _overview(page: str, study: Study) -> str:
    table = show.table_html(results.flows_table(study, results.featured_solutions(study, page), flow_unit()))
    return table + (f'<p class="lesson spaced">{results.bliemer_working(study)}</p>' if page == "two-by-two" else "")


def _said() -> str:
    study, stepper = stepping()
    page, position = session().page, stepper.position
    if position == 0:
        return steps.opening(stepper, study.problem.lesson, outcome(study, study.names), _overview(page, study))
    if question := steps.asking(stepper):
        return question
    step = study.trace[position - 1]
    explanation = narration.explain(study, position, study.names, whole=junction_view().by == "Iteration")
    if position == study.last:
        return steps.sentence(stepper, explanation) + _overview(page, study)
    return steps.step(stepper, explanation, narration.CODE[step.algorithm], step.line)
