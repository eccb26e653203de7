"""Changing the junction: its tables, its lanes, and the prompts of its lesson."""

from contextlib import suppress
from typing import Any

import numpy as np
import streamlit as st

from lnctm.arrays import indices
from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.figures.junction.study import Study
from lnctm.nodes.lanes import eta_from_lanes, usual_lanes
from lnctm.scenario.lessons import same_road, varied
from lnctm.ui import grid, show, widgets
from lnctm.ui.editing.node_sheets import link_names
from lnctm.ui.session import session
from lnctm.ui.state import changes

_PARTS = _AMOUNTS, _SPLITS, _ETA, _CLASSES = "Demand and supply", "Splits", "η and lanes", "Classes"
_RULES = {"paper": "As the paper’s example does it", "literal": "As its step 7 is worded", "level": "Level the outputs"}


def view_of(sheet: str) -> dict[str, Any]:
    """The view in which `sheet` is on screen."""
    if sheet.startswith("η"):
        name = link_names(session().workspace.typed.document, "inputs")[int(sheet[2:])]
        return {"tab": "Inputs", "sheet": _ETA, "input": name}
    return {"tab": "Inputs", "sheet": sheet if sheet in _PARTS else _AMOUNTS}


def inputs_tab(study: Study) -> None:
    part = widgets.segments("Table", "sheet", _PARTS)
    if part == _ETA:
        _eta_and_lanes(study)
        return
    for name in ("Inputs", "Outputs") if part == _AMOUNTS else (part,):
        grid.draw(name)
    if part == _SPLITS:
        rule = widgets.control(
            "rule", study.problem.assignment, lambda new: session().do(changes.set_values, {("assignment",): new})
        )
        st.radio(
            "How drivers choose where a split is unknown",
            list(_RULES),
            format_func=_RULES.__getitem__,
            horizontal=True,
            **rule,
        )


def _eta_and_lanes(study: Study) -> None:
    document = session().workspace.typed.document
    names, outputs = link_names(document, "inputs"), link_names(document, "outputs")
    if len(outputs) == 1:
        show.note("η says how a blocked output restricts another, so it needs at least two outputs.")
        return
    relaxed = next((name for name, link in zip(names, document["inputs"], strict=True) if "eta" in link), "")
    with st.container(horizontal=True):
        i = names.index(widgets.choose(st.selectbox, "Input", "input", names, relaxed, width=200))
        count = int(widgets.choose(st.selectbox, "Its lanes", "lanes", list("123456"), "2", width=120))
    grid.draw(f"η {i}")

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
                key=f"{session().page}-lane-{i}-{count}-{lane}-{len(outputs)}",
            )
            serves[lane, chosen] = True
    eta = {("inputs", i, "eta"): [[round(value, 10) for value in row] for row in eta_from_lanes(serves).tolist()]}
    about = "The paper’s rule of thumb: η is the share of a movement’s lanes that also serve the blocked output."
    st.button("Set η from these lanes", on_click=session().do, args=(changes.set_values, eta), help=about)


def prompts_tab(study: Study) -> None:
    tab = session()
    if not (base := changes.prompted(tab.workspace)):
        show.note("This junction has no prompts. Change it under Inputs.")
        return
    document, prompts = tab.workspace.typed.document, base.model.lesson.prompts
    versions = [base.document]
    for prompt in prompts:
        with suppress(InputError):
            versions.append(varied(base.document, prompt))
    familiar = any(same_road(document, version) for version in versions)
    if not familiar:
        show.note("These start from the original junction, not from yours. Undo brings yours back.")
    for k, prompt in enumerate(prompts):
        with st.container(border=True, gap="xsmall"):
            trying = {"on_click": tab.do, "args": (changes.try_prompt, prompt)}
            st.button(text.markdown(prompt.label), key=f"{tab.page}-prompt-{k}", icon=":material/science:", **trying)  # type: ignore[arg-type]
            if familiar:
                show.markup(f'<p class="lesson">{text.escape(prompt.text)}</p>')
