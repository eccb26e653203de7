"""The final flows: what holds each, how other models differ, and whether the requirements are met."""

from itertools import pairwise

import numpy as np
import streamlit as st

from lnctm.figures import text
from lnctm.figures.junction.study import Study
from lnctm.nodes.requirements import check_requirements
from lnctm.nodes.solve import Solution
from lnctm.ui.work import Work
from lnctm.wording import figure, signed

_ABOUT = {
    "Assignment rule": "Paper and literal are two readings of Section 4, whose example departs from its own step 7."
    " Level is ours: it loads the outputs evenly.",
    "FIFO": "Strict is every η = 1, half relaxed every η = 0.5, and no FIFO every η = 0.",
    "Priorities": "Priorities by capacity give Tampère’s model. Priorities by demand break the invariance principle.",
    "Section 3.5": "By Lemma 3.2 these should agree. With three or more outputs they may not.",
    "Bliemer": "Bliemer’s model has strict FIFO, and cuts all inputs that share an output by one factor.",
}
_MARKS = {"holds": '<span class="holds">✓ holds</span>', "fails": '<span class="fails">✗ fails</span>'}


def _beside(values: list[float]) -> list[str]:
    """The first value, and the others with their differences from it marked."""
    first, *others = values
    cells = [figure(first)]
    for value in others:
        same = abs(value - first) <= 1e-7 * max(abs(value), abs(first), 1e-3)
        cells.append(
            figure(value) if same else f'<span class="changed">{figure(value)} ({signed(figure(value - first))})</span>'
        )
    return cells


def flows_table(study: Study, solutions: dict[str, Solution]) -> str:
    """Each movement's flow under each of `solutions`, after any splits that had to be assigned."""
    say, node, results = study.names, study.node, list(solutions.values())
    rows = [
        [f"Share of {say.c[c]}, {say.movement(i, j)}", *_beside([result.splits[i, j, c] for result in results])]
        for i, j, c in np.argwhere(np.isnan(node.split) & (node.demand[:, None, :] > 0))
    ]
    used = sum((result.splits * node.demand[:, None, :]).sum(axis=2) for result in results)
    rows += [
        [f"Flow {say.movement(i, j)}", *_beside([result.flows[i, j].sum() for result in results])]
        for i, j in np.argwhere(used)
    ]
    rows.append([f"<b>{cell}</b>" for cell in ("Total flow", *_beside([result.total for result in results]))])
    return text.table(["", *solutions], rows, style="snug" if len(results) == 1 else "")


def companion(study: Study, page: str) -> dict[str, Solution]:
    """The result, with the one that this page sets beside it."""
    if page == "two-by-two":
        return study.compared("Bliemer")
    if page == "intersection-relaxed" and "FIFO" in study.topics:
        return {"Relaxed FIFO": study.solution, "Strict FIFO": study.compared("FIFO")["Strict FIFO"]}
    if study.method == "diverge" and "Section 3.5" in study.topics:
        both = study.compared("Section 3.5")
        if not np.allclose(both["Section 3.4"].flows, both["Section 3.5"].flows, rtol=1e-9, atol=0):
            return both
    return {"Result": study.solution}


def overview(study: Study, page: str) -> str:
    """The table of the result and its companion. Bliemer's model is short enough to be worked out beneath it."""
    table = flows_table(study, companion(study, page))
    if page != "two-by-two":
        return table
    say, trace = study.names, study.topics["Bliemer"]["Bliemer"].solve(study.settled, trace=True).trace
    working = []
    for before, step in pairwise(trace):
        if step.line == "ration":
            j, cut = step["tightest"][0], (before["pending"] & ~step["pending"]).any(axis=1)
            working.append(
                f"Output {say.j[j]} can take {figure(before['supply_left'][j])} of the"
                f" {figure(step['oriented'][:, j].sum())} asked of it, so that model cuts {say.inputs(cut)} to"
                f" {step['factor'][j]:.0%} on every movement."
            )
    return (
        f'{table}<p class="lesson spaced"><b>How Bliemer gets there.</b> {" ".join(working) or "Everything fits."}</p>'
    )


def why_tab(job: Work, study: Study) -> None:
    say, last = study.names, study.trace[-1]
    flows, rows = study.solution.flows.sum(axis=2), []
    for i, j in np.argwhere(last["oriented"] > 0):
        holder = last["held_by"][i, j]
        if holder < 0:
            reason = "Its demand: all of it goes"
        elif holder == j:
            reason = f"<b>Supply</b>: output {say.j[j]} is full"
        else:
            eta = study.node.eta[i, holder, j]
            reason = f"<b>FIFO</b>: it waits behind the queue for {say.j[holder]}" + (
                f" (η = {figure(eta)})" if eta < 1 else ""
            )
        rows.append([say.movement(i, j), reason, figure(last["oriented"][i, j]), figure(flows[i, j])])
    text.show(text.table(["Movement", "What holds it", "Demand", "Flow"], rows, words=2))


def compare_tab(job: Work, study: Study) -> None:
    usual = {"two-by-two": "Bliemer"}.get(job.page, "")
    topic = job.choose(
        st.segmented_control, "Compare", "topic", list(study.topics), usual, required=True, label_visibility="collapsed"
    )
    text.show(flows_table(study, study.compared(topic)))
    missing = topic == "Priorities" and len(study.topics[topic]) == 2
    text.note(_ABOUT[topic] + (" Give each input a capacity under Inputs to see Tampère’s." if missing else ""))


def checks_tab(job: Work, study: Study) -> None:
    models = study.topics["Bliemer"] | {
        name: m for name, m in study.topics.get("Priorities", {}).items() if name == "By demand"
    }
    names = {"By demand": "Priorities by demand"}
    chosen = job.choose(
        st.segmented_control,
        "Model to check",
        "model",
        list(models),
        required=True,
        label_visibility="collapsed",
        format_func=lambda name: names.get(name, name),
    )
    model = models[chosen]
    solution = model.solve(study.settled, trace=True)
    received = study.node.supply - solution.trace[-1]["supply_left"]
    checks = check_requirements(
        model.adapt(study.settled),
        solution.flows,
        lambda node: model.solve(node).flows,
        study.inputs,
        study.outputs,
        received,
    )
    rows = []
    for check in checks:
        details = " ".join(check.details[:2]) + (f" And {len(check.details) - 2} more." if check.details[2:] else "")
        verdict = _MARKS.get(check.verdict, '<span class="quiet">– does not apply</span>')
        rows.append([str(check.number), f'{check.title}<br><span class="quiet">{text.escape(details)}</span>', verdict])
    text.show(text.table(["", "The paper’s requirement", ""], rows, words=2))
    if any(check.verdict == "fails" for check in checks) and not model.adapt(study.node).strict:
        text.note(
            "With η below 1 the paper’s algorithm does not meet every claim made for it. Check the paper has the"
            " details."
        )
