"""Changing the junction: its tables, its lanes, and the prompts of its lesson."""

from functools import partial

import numpy as np
import streamlit as st

from lnctm.arrays import indices
from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.figures.junction.study import Study
from lnctm.nodes.lanes import eta_from_lanes, usual_lanes
from lnctm.reading import edits
from lnctm.scenario.common import Variant
from lnctm.ui import work
from lnctm.ui.editing import node_sheets, sheet
from lnctm.ui.editing.classes import classes_sheet
from lnctm.ui.work import Work


def inputs_tab(job: Work, study: Study) -> None:
    parts = ["Demand and supply", "Splits", "η and lanes", "Classes"]
    part = job.choose(st.segmented_control, "Table", "sheet", parts, required=True, label_visibility="collapsed")
    if part == "Demand and supply":
        sheet.draw(job, node_sheets.inputs_sheet)
        sheet.draw(job, node_sheets.outputs_sheet)
    elif part == "Splits":
        sheet.draw(job, node_sheets.splits_sheet)
        _rule(job)
    elif part == "Classes":
        sheet.draw(job, classes_sheet)
    else:
        _eta_and_lanes(job, study)


def _rule(job: Work) -> None:
    key = job.key("rule")
    rules = {
        "paper": "As the paper’s example does it",
        "literal": "As its step 7 is worded",
        "level": "Level the outputs",
    }
    st.radio(
        "How drivers choose where a split is unknown",
        list(rules),
        index=list(rules).index(str(job.document.get("assignment", "paper")).strip().lower()),
        format_func=rules.__getitem__,
        horizontal=True,
        key=key,
        on_change=lambda: job.change({("assignment",): st.session_state[key]}),
    )


def _eta_and_lanes(job: Work, study: Study) -> None:
    names = node_sheets.link_names(job.document, "inputs")
    outputs = node_sheets.link_names(job.document, "outputs")
    if len(outputs) == 1:
        text.note("η says how a blocked output restricts another, so it needs at least two outputs.")
        return
    relaxed = next((name for name, link in zip(names, job.document["inputs"], strict=True) if "eta" in link), "")
    with st.container(horizontal=True):
        i = names.index(job.choose(st.selectbox, "Input", "input", names, relaxed, width=200))
        count = int(job.choose(st.selectbox, "Its lanes", "lanes", list("123456"), "2", width=120))
    sheet.draw(job, partial(node_sheets.eta_sheet, i=i))

    same_shape = study.node.split.shape[:2] == (len(names), len(outputs))
    shares = study.settled.split[i].mean(axis=1) if same_shape else np.ones(len(outputs))
    usual = usual_lanes(np.roll(shares, -i), count)[:, np.roll(np.arange(len(outputs)), i)]
    serves = np.zeros_like(usual)
    with st.container(horizontal=True, gap="medium"):
        for lane in range(count):
            chosen = st.pills(
                f"Lane {lane + 1} leads to",
                range(len(outputs)),
                selection_mode="multi",
                default=indices(usual[lane]),
                format_func=lambda j: text.markdown(outputs[j]),
                key=f"{job.page}-lane-{i}-{count}-{lane}-{len(outputs)}",
            )
            serves[lane, chosen] = True
    eta = [[round(value, 10) for value in row] for row in eta_from_lanes(serves).tolist()]
    about = "The paper’s rule of thumb: η is the share of a movement’s lanes that also serve the blocked output."
    st.button("Set η from these lanes", on_click=job.change, args=({("inputs", i, "eta"): eta},), help=about)


def prompts_tab(job: Work, study: Study) -> None:
    if not study.problem.lesson.prompts:
        text.note("This junction has no prompts. Change it under Inputs.")
    for k, prompt in enumerate(study.problem.lesson.prompts):
        with st.container(border=True):
            st.button(
                text.markdown(prompt.label),
                key=f"{job.page}-prompt-{k}",
                icon=":material/science:",
                on_click=_try,
                args=(job, prompt),
            )
            text.show(f'<p class="lesson">{text.escape(prompt.text)}</p>')
    if study.problem.lesson.prompts:
        text.note("Each prompt starts from the original inputs. Reset brings those back.")


def _try(job: Work, prompt: Variant) -> None:
    try:
        job.replace(edits.varied(job.original, prompt))
    except InputError as error:
        work.notify(error.within("lesson.prompts"))
    job.view["step"] = "0"
