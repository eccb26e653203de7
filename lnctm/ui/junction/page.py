"""The page of a junction: its picture on the left, and the current step or a tool on the right."""

from functools import partial
from typing import Any, cast

import streamlit as st
from latex2mathml.converter import convert

from lnctm.analysis.paper.audit import EXAMPLES
from lnctm.figures import text
from lnctm.figures.junction import narration, results
from lnctm.figures.junction.explanation import code_html, latex, symbols_html
from lnctm.figures.junction.narrate_flows import outcome
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.junction.sheet import caption
from lnctm.figures.junction.study import SECTIONS, Study, named
from lnctm.scenario.node import NodeProblem, junction_of
from lnctm.ui import show, site, widgets
from lnctm.ui.building.gestures import card_of
from lnctm.ui.components import mount
from lnctm.ui.junction import inputs, tools
from lnctm.ui.junction.picture import picture
from lnctm.ui.junction.studies import flow_unit, junction_view, study_of
from lnctm.ui.messages import messages
from lnctm.ui.session import session
from lnctm.ui.stage import card_data, choice, stage
from lnctm.ui.state.documents import of_token
from lnctm.ui.state.workspace import look
from lnctm.ui.stepping.stepper import Stepper
from lnctm.ui.toolbar import toolbar
from lnctm.wording import capital, figure

_TOOLS = {
    "Inputs": inputs.inputs_tab,
    "Try this": inputs.prompts_tab,
    "Why": tools.why_tab,
    "What if": tools.what_if_tab,
    "Compare": tools.compare_tab,
    "Checks": tools.checks_tab,
    "Table": tools.table_tab,
}


def _study() -> Study:
    """The junction on this page. After an edit, the step stays the same one, wherever in the trace that now is."""
    tab = session()
    token, preferred = tab.workspace.valid.token, _method()
    study, (page, old, step) = study_of(token, preferred), tab.extras.get("stepped", ("", "", 0))
    if page == tab.page and old != token and step == junction_view().step:
        tab.do(look, step=study.like(study_of(old, preferred), step))
    return study


def _method() -> str:
    return EXAMPLES[session().page][1] if session().page in EXAMPLES else "relaxed"


def junction_page(page: str) -> None:
    study = _study()
    stepper = Stepper(study)
    toolbar(partial(_report, session().workspace.valid.token, _method(), flow_unit()))
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(study.problem.title or "A junction", _subtitle(page, study, _method()))
        if (source := junction_view().source) in ("corridor", "network"):
            st.page_link(site.page(source), label=f"Back to the {source}", icon=":material/arrow_back:")
    with messages(inputs.view_of):
        stepper.controls()
        left, right = st.columns([1, 1.04], gap="medium")
        with right:
            label, tab = widgets.tabs(["Step", *_TOOLS], junction_view().tab)
        with left:
            stage("junction", _scene)
        with tab:
            if label == "Step":
                with st.container(key="explanation"):
                    _explain(study, stepper)
            elif stepper.hiding and label not in ("Inputs", "Try this"):
                show.note("This would give the answers away. Step to the end, or turn Predict off.")
            else:
                _TOOLS[label](study)
    site.onward(page)


def _report(token: str, preferred: str, unit: str, link: str | None) -> str:
    from lnctm.figures.report import junction_report  # slow to import, and most visits do without it

    return junction_report(study_of(token, preferred), of_token(token).document, link, unit)


def _scene(dragging: bool) -> dict[str, Any]:
    """The picture of the current step, and during a drag its explanation too."""
    tab, study = session(), _study()
    stepper, workspace = Stepper(study), tab.workspace
    tab.extras["stepped"] = tab.page, workspace.valid.token, junction_view().step
    position = stepper.position - (stepper.question is not None)
    scene, said = scene_at(study, position, stepper.hiding), "" if stepper.hiding else caption(study, position)
    # On a result that has a companion, the user can switch the picture between the two.
    both = results.companion(study, tab.page) if stepper.position in (0, study.last) and not stepper.hiding else {}
    shown = junction_view().picture if junction_view().picture in both else next(iter(both), "")
    if shown in list(both)[1:]:
        scene, said = (
            scene._replace(flow=both[shown].flows.sum(axis=2)),
            f"{shown}: {figure(both[shown].total)} gets through.",
        )
    totals = {name: f"{name}: {figure(result.total)} in all" for name, result in both.items()}
    reference, selected = junction_of(cast(NodeProblem, workspace.origin.model)), junction_view().selected
    return picture(study, scene, reference, None if dragging else said, flow_unit()) | {
        "controls": [choice("picture", "The result to draw", totals, shown)] if len(both) > 1 else [],
        "card": card_data(card_of(workspace.typed.document, selected), selected),
        "selectable": True,
        "explanation": _whole(_step(tab.page, study, stepper)) if dragging else "",
    }


def _subtitle(page: str, study: Study, preferred: str) -> str:
    algorithms, workspace = dict.fromkeys(step.algorithm for step in study.trace), session().workspace
    words = capital(", then ".join(map(named, algorithms)))
    if study.method != preferred:
        words += f", since these inputs go beyond {SECTIONS[preferred]}"
    elif workspace.draft.preset == page and (example := EXAMPLES[page][0]) not in map(SECTIONS.get, algorithms):
        words += f", on the example of Section {example}"
    return words + " · in veh/h" * bool(junction_view().source) + " · edited" * workspace.edited


def _overview(page: str, study: Study) -> str:
    table = show.table_html(results.flows_table(study, results.companion(study, page), flow_unit()))
    return table + (f'<p class="lesson spaced">{results.bliemer_working(study)}</p>' if page == "two-by-two" else "")


def _step(page: str, study: Study, stepper: Stepper) -> tuple[str, str, str]:
    """The explanation: HTML, then a formula in LaTeX if it has one, and then more HTML."""
    position, say, lesson = stepper.position, study.names, study.problem.lesson
    if position == 0:
        answer = "Predict is on, so the result is hidden." if stepper.hiding else outcome(study, say)
        words = f"{'' if lesson.outgrown else text.escape(lesson.text)} {answer} <b>Press Next or → to see how.</b>"
        return f'<p class="why">{words}</p>' + ("" if stepper.hiding else _overview(page, study)), "", ""
    if stepper.question:
        return f'<p class="why"><b>Predict.</b> {stepper.question.text}</p>{stepper.question.facts}', "", ""
    step = study.trace[position - 1]
    explanation = narration.explain(study, position, say, whole=junction_view().by == "Iteration")
    why = f'<p class="why" data-step="{position}" aria-live="polite">{stepper.verdict()}{explanation.sentence}</p>'
    if position == study.last:
        return why + _overview(page, study), "", ""
    formula = latex(explanation, narration.line_at(study, position).equation)
    return why + code_html(narration.CODE[step.algorithm], step.line), formula, symbols_html(explanation.symbols)


def _explain(study: Study, stepper: Stepper) -> None:
    mount("understudy", "understudy", {})
    before, formula, after = _step(session().page, study, stepper)
    show.markup(before)
    if formula:
        st.latex(formula)
        show.markup(after)
    if stepper.question:
        stepper.ask(stepper.question)


def _whole(parts: tuple[str, str, str]) -> str:
    before, formula, after = parts
    return before + (convert(formula.replace("[3pt]", "")) if formula else "") + after
