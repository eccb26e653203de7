"""A total plotted against one parameter."""

from itertools import islice

import numpy as np
import streamlit as st

from lnctm.analysis.sweep import sweep
from lnctm.errors import InputError, parsed
from lnctm.figures import colours, plots, text
from lnctm.figures.road.totals import total_title
from lnctm.figures.road.viewing import View
from lnctm.figures.terminal import TOTALS
from lnctm.reading import edits
from lnctm.reading.values import parse_clock, parse_number
from lnctm.ui.road.lesson import Parameter, parameters
from lnctm.ui.road.runs import progress_bar

_RUNS = 11
_MOST_LISTED = 1500


def _range(view: View, parameter: Parameter) -> list[float]:
    typed = {
        label: st.text_input(
            label, str(parameter.written(usual)), key=f"{view.job.page}-{label}-{parameter.label}", width=110
        )
        for label, usual in (("From", parameter.low), ("To", parameter.high))
    }
    ends = [
        parsed(parse_clock, end, label) / 60 if parameter.is_clock else parsed(parse_number, end, label)
        for label, end in typed.items()
    ]
    values = np.linspace(ends[0], ends[1], _RUNS)
    on_steps = np.unique(np.round(values / parameter.step) * parameter.step) if parameter.step else values
    return (on_steps if len(on_steps) > 2 else values).tolist()


def sweep_tab(view: View) -> None:
    job = view.job
    options = {parameter.label: parameter for parameter in parameters(job)}
    for path, value in islice(edits.numbers_in(job.valid), _MOST_LISTED):
        label = edits.path_text(path)
        options.setdefault(label, Parameter(label, [path], value, value / 2, 1.5 * value or 1.0, 0.0))
    try:
        with st.container(horizontal=True):
            parameter = options[job.choose(st.selectbox, "Vary", "vary", list(options))]
            total = job.choose(
                st.selectbox,
                "Plot",
                "total",
                list(TOTALS),
                format_func={name: total_title(view, name) for name in TOTALS}.get,
                width=260,
            )
            values = _range(view, parameter)
    except InputError as error:
        text.error(error)
        return
    request = job.token, parameter.paths, values
    if job.extras.get("sweep", [None])[0] != request:
        with progress_bar("Sweeping…") as report:
            job.extras["sweep"] = (
                request,
                sweep(job.valid, parameter.paths, [parameter.written(v) for v in values], report),
            )
    outcomes = list(zip(values, job.extras["sweep"][1], strict=True))
    good = [
        (value, view.run.totals(outcome)[total]) for value, outcome in outcomes if not isinstance(outcome, InputError)
    ]

    def place(x: list[float]) -> list[object]:
        return list(plots.moments([60 * value for value in x]) if parameter.is_clock else x)

    data = [
        plots.line(place([x for x, _ in good]), [y for _, y in good], "Sweep", colours.BLUE, mode="lines+markers"),
        plots.dots(place([parameter.value]), [view.run.totals()[total]], "This run", colours.ORANGE, 16),
    ]
    xaxis = (plots.clock_axis if parameter.is_clock else plots.axis)(text.plotted(parameter.label))
    plots.draw(
        data, {"xaxis": xaxis, "yaxis": plots.axis(total_title(view, total))}, "sweep", "A total against a parameter"
    )
    if bad := [(value, outcome) for value, outcome in outcomes if isinstance(outcome, InputError)]:
        st.warning(
            text.markdown(f"{len(bad)} of these values do not run. At {parameter.shown(bad[0][0])}, {bad[0][1]}")
        )
