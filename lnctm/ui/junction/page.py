"""The page of a junction: its picture on the left, and the current step or a tool on the right."""

from functools import partial

import streamlit as st

from lnctm.analysis.paper.audit import EXAMPLES
from lnctm.figures import text
from lnctm.figures.junction import narration, results
from lnctm.figures.junction.drawing import junction_svg, legend
from lnctm.figures.junction.explanation import code_html, latex, symbols_html
from lnctm.figures.junction.narrate_flows import outcome
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.junction.sheet import caption, on_a_sheet
from lnctm.figures.junction.study import SECTIONS, Study, named
from lnctm.ui import show, site, widgets
from lnctm.ui.components import mount
from lnctm.ui.junction import inputs, tools
from lnctm.ui.junction.stepper import Stepper
from lnctm.ui.junction.studies import flow_unit, junction_view, study_of
from lnctm.ui.messages import messages
from lnctm.ui.session import session
from lnctm.ui.state.documents import of_token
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


def junction_page(page: str) -> None:
    token, preferred = session().workspace.valid.token, EXAMPLES[page][1] if page in EXAMPLES else "relaxed"
    study = study_of(token, preferred)
    stepper = Stepper(study)
    toolbar(partial(_report, token, preferred, flow_unit()))
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(study.problem.title or "A junction", _subtitle(page, study, preferred))
        if (source := junction_view().source) in ("corridor", "network"):
            st.page_link(site.page(source), label=f"Back to the {source}", icon=":material/arrow_back:")
    with messages(inputs.view_of):
        stepper.controls()
        picture, panel = st.columns([1, 1.04], gap="medium")
        with picture:
            _picture(page, study, stepper)
        with panel:
            label, tab = widgets.tabs(["Step", *_TOOLS], junction_view().tab)
            with tab:
                if label == "Step":
                    with st.container(key="explanation"):
                        _step(page, study, stepper)
                elif stepper.hiding and label not in ("Inputs", "Try this"):
                    show.note("This would give the answers away. Step to the end, or turn Predict off.")
                else:
                    _TOOLS[label](study)
    site.onward(page)


def _report(token: str, preferred: str, unit: str, link: str | None) -> str:
    from lnctm.figures.report import junction_report  # slow to import, and most visits do without it

    return junction_report(study_of(token, preferred), of_token(token).document, link, unit)


def _picture(page: str, study: Study, stepper: Stepper) -> None:
    """The current step. On a result that has a companion, the user can switch the picture between the two."""
    both = {} if stepper.hiding else results.companion(study, page)
    finished, position = stepper.position in (0, study.last), stepper.position - (stepper.question is not None)
    scene, words = scene_at(study, position, stepper.hiding), "" if stepper.hiding else caption(study, position)
    if finished and (shown := junction_view().picture) in list(both)[1:]:
        scene = scene._replace(flow=both[shown].flows.sum(axis=2))
        words = f"{shown}: {figure(both[shown].total)} gets through."
    markup = junction_svg(scene, study.inputs, study.outputs) + legend(scene, study.problem.classes)
    file = on_a_sheet(study, scene, words, flow_unit()).svg
    mount("drawing", "drawing", {"markup": markup, "file": file, "name": show.file_name("")})
    if len(both) > 1:
        with st.container(horizontal_alignment="center"):
            totals = {name: f"{name}: **{figure(result.total)}** in all" for name, result in both.items()}
            widgets.segments("The result to draw", "picture", list(both), format_func=totals.get, disabled=not finished)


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


def _step(page: str, study: Study, stepper: Stepper) -> None:
    position, say, lesson = stepper.position, study.names, study.problem.lesson
    if position == 0:
        answer = "Predict is on, so the result is hidden." if stepper.hiding else outcome(study, say)
        words = f"{'' if lesson.outgrown else text.escape(lesson.text)} {answer} <b>Press Next or → to see how.</b>"
        show.markup(f'<p class="why">{words}</p>' + ("" if stepper.hiding else _overview(page, study)))
        return
    step = study.trace[position - 1]
    code = code_html(narration.CODE[step.algorithm], step.line)
    if stepper.question:
        stepper.ask(stepper.question)
        show.markup(code)
        return
    explanation = narration.explain(study, position, say, whole=junction_view().by == "Iteration")
    why = f'<p class="why" data-step="{position}" aria-live="polite">{stepper.verdict()}{explanation.sentence}</p>'
    if position == study.last:
        show.markup(why + _overview(page, study))
        return
    show.markup(why + code)
    st.latex(latex(explanation, narration.line_at(study, position).equation))
    show.markup(symbols_html(explanation.symbols))
