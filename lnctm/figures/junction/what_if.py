"""One input swept across its range, and the classic diagram of a two-input merge."""

import numpy as np
import streamlit as st

from lnctm.analysis.what_if import knobs, merge_diagram, sweep
from lnctm.figures import colours, plots, text
from lnctm.figures.junction.study import Study
from lnctm.ui.work import Work

_DIAGRAM = "Merge diagram"


def what_if_tab(job: Work, study: Study) -> None:
    options = {knob.label: knob for knob in knobs(study.node, study.inputs, study.outputs, study.problem.classes)}
    M, N, C = study.node.split.shape
    tightest = next((int(step["tightest"][0]) for step in study.trace if step.line == "tightest"), 0)
    usual = _DIAGRAM if (M, N) == (2, 1) else list(options)[tightest] if study.node.strict else "All η at once"
    label = job.choose(
        st.selectbox, "What if this changed?", "vary", [*[_DIAGRAM] * ((M, N) == (2, 1)), *options], usual
    )
    if label == _DIAGRAM:
        _merge_diagram(study)
        return
    knob = options[label]
    values, flows = sweep(knob, study.model, points=81 if M * N * C <= 64 else 13)
    by_input = min(M, N) > 1 and M * N > 6 and not job.switch("Show each movement", "movements")
    if by_input or N == 1:
        lines = [
            (f"From {name}", flows[:, i].sum(axis=1), colours.of_input(i), i) for i, name in enumerate(study.inputs)
        ]
    else:
        lines = [
            (
                f"{study.inputs[i]} → {study.outputs[j]}",
                flows[:, i, j],
                colours.of_input(i) if M > 1 else colours.of_output(j),
                j,
            )
            for i, j in np.argwhere(flows.any(axis=0))
        ]
    data = [plots.line(values, flow, name, colour, plots.series(k)[1]) for name, flow, colour, k in lines]
    data.append(plots.line(values, flows.sum(axis=(1, 2)), "Total", colours.GREY, yaxis="y2"))
    marks = [] if knob.value is None else [plots.upright(knob.value, " now")]
    layout = {
        "xaxis": plots.axis(text.plotted(label)),
        "yaxis": plots.axis("Flow", rangemode="tozero", domain=[0, 0.64]),
        "yaxis2": plots.axis("Total", domain=[0.72, 0.94], nticks=3),
        "shapes": marks,
    }
    plots.draw(data, layout | {"hovermode": "x unified"}, "what-if", "Flows as one input varies", 380)
    if knob.value is None:
        text.note("The junction’s own η differ from one another, so it is no single point on this axis.")


def _merge_diagram(study: Study) -> None:
    diagram, demand, supply = merge_diagram(study.node), study.node.demand.sum(axis=1), study.node.supply[0]
    flows = study.solution.flows.sum(axis=(1, 2))
    x, y = np.vstack([diagram.region, diagram.region[:1]]).T
    ray = 1.15 * diagram.priority_point
    data = [
        plots.line(x, y, "Feasible", colours.SKY, width=1, fill="toself", fillcolor="rgba(86,180,233,0.25)"),
        plots.line([0, supply], [supply, 0], "Supply", colours.of_output(0)),
        plots.line([0, ray[0]], [0, ray[1]], "Priority line", colours.GREY, "dash"),
        plots.dots(demand[:1], demand[1:], "Demands", colours.GREY, symbol="square"),
        plots.dots(flows[:1], flows[1:], "Flows", colours.RED, 17),
    ]
    titles = [text.plotted(f"Flow from {name}") for name in study.inputs]
    layout = {"xaxis": plots.axis(titles[0], rangemode="tozero"), "yaxis": plots.axis(titles[1], rangemode="tozero")}
    plots.draw(data, layout, "merge-diagram", "The merge diagram", 400)
    text.note("The flows are the point of the shaded region that carries the most and lies nearest the priority line.")
