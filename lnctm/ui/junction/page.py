"""The page of a junction: its picture on the left, and the current step or a tool on the right."""

import streamlit as st

from lnctm.analysis.paper.audit import EXAMPLES
from lnctm.figures import text
from lnctm.figures.junction import handout, narration, results, what_if
from lnctm.figures.junction.drawing import junction_svg, legend
from lnctm.figures.junction.explanation import code_html, latex, symbols_html
from lnctm.figures.junction.narrate_flows import outcome
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.junction.study import SECTIONS, Study, named, study_of
from lnctm.ui import site, toolbar, work
from lnctm.ui.junction import inputs
from lnctm.ui.junction.stepper import Stepper
from lnctm.ui.work import Work
from lnctm.wording import capital, figure

_TOOLS = {
    "Inputs": inputs.inputs_tab,
    "Try this": inputs.prompts_tab,
    "Why": results.why_tab,
    "What if": what_if.what_if_tab,
    "Compare": results.compare_tab,
    "Checks": results.checks_tab,
    "Table": handout.table_tab,
}


def junction_page(page: str) -> None:
    job = work.current(page)
    preferred = EXAMPLES[page][1] if page in EXAMPLES else "relaxed"
    study = study_of(job.token, preferred)
    stepper = Stepper(job, study)
    with st.container(horizontal=True, vertical_alignment="center"):
        text.heading(study.problem.title or "A junction", _subtitle(job, study, preferred))
        if (origin := job.view.get("from")) in ("corridor", "network"):
            st.page_link(site.page(origin), label=f"Back to the {origin}", icon=":material/arrow_back:")
        toolbar.actions(job)
    toolbar.messages(job)
    stepper.controls()

    picture, panel = st.columns([1, 1.04], gap="medium")
    with picture:
        _picture(job, study, stepper)
    with panel:
        label, tab = job.tabs(["Step", *_TOOLS])
        with tab:
            if label == "Step":
                with st.container(key="explanation"):
                    _step(job, study, stepper)
            elif stepper.hiding and label not in ("Inputs", "Try this"):
                text.note("This would give the answers away. Step to the end, or turn Predict off.")
            else:
                _TOOLS[label](job, study)
    site.onward(page)


def _picture(job: Work, study: Study, stepper: Stepper) -> None:
    """The current step. On a result that has a companion, the user can switch the picture between the two."""
    both = {} if stepper.hiding else results.companion(study, job.page)
    finished = stepper.position in (0, study.last)
    scene = scene_at(study, stepper.position - (stepper.question is not None), stepper.hiding)
    if finished and (shown := job.view.get("picture")) in both:
        scene = scene._replace(flow=both[shown].flows.sum(axis=2))
    text.show(junction_svg(scene, study.inputs, study.outputs) + legend(scene))
    if len(both) > 1:
        with st.container(horizontal_alignment="center"):
            job.choose(
                st.segmented_control,
                "The result to draw",
                "picture",
                list(both),
                format_func=lambda name: f"{name}: **{figure(both[name].total)}** in all",
                required=True,
                disabled=not finished,
                label_visibility="collapsed",
            )


def _subtitle(job: Work, study: Study, preferred: str) -> str:
    sections = list(dict.fromkeys(SECTIONS[step.algorithm] for step in study.trace))
    words = capital(", then ".join(map(named, dict.fromkeys(step.algorithm for step in study.trace))))
    if job.page in EXAMPLES and (example := EXAMPLES[job.page][0]) not in sections and study.method == preferred:
        words += f", on the example of {example}"
    if study.method != preferred:
        words += f", since these inputs go beyond {SECTIONS[preferred]}"
    return words + (" · in veh/h" if "from" in job.view else "") + (" · edited" if job.edited else "")


def _step(job: Work, study: Study, stepper: Stepper) -> None:
    position, say = stepper.position, study.names
    if position == 0:
        answer = "Predict is on, so the result is hidden." if stepper.hiding else outcome(study, say)
        lesson = "" if job.edited else text.escape(study.problem.lesson.text)
        text.show(f'<p class="why">{lesson} {answer} <b>Press Next or → to see how.</b></p>')
        if not stepper.hiding:
            text.show(results.overview(study, job.page))
        return
    step = study.trace[position - 1]
    code = code_html(narration.CODE[step.algorithm], step.line)
    if stepper.question:
        stepper.ask(stepper.question)
        text.show(code)
        return
    explanation = narration.explain(study, position, say, whole=job.view.get("by") == "Iteration")
    why = f'<p class="why" data-step="{position}" aria-live="polite">{stepper.verdict()}{explanation.sentence}</p>'
    if position == study.last:
        text.show(why + results.overview(study, job.page))
        return
    text.show(why + code)
    st.latex(latex(explanation, narration.line_at(study, position).equation))
    text.show(symbols_html(explanation.symbols))
