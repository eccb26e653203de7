"""Choosing a parameter to sweep, and its range."""

from typing import cast

import numpy as np
import streamlit as st

from lnctm.analysis.sweep import sweep
from lnctm.cache import Cache
from lnctm.errors import InputError, parsed
from lnctm.figures import text
from lnctm.figures.road.sweep import sweep_chart
from lnctm.figures.road.totals import TOTALS, total_title
from lnctm.figures.road.viewing import Viewing
from lnctm.reading import edits
from lnctm.reading.values import parse_clock, parse_number
from lnctm.scenario.diagrams import is_diagram_value
from lnctm.scenario.lessons import Parameter, parameters
from lnctm.simulation.totals import Totals
from lnctm.ui.edits.tables.lesson_sheets import named_values
from lnctm.ui.edits.triangle import KEEP, keeps_triangle
from lnctm.ui.server.session import current_session, current_workspace
from lnctm.ui.state.problems import problems
from lnctm.ui.state.views import RoadView
from lnctm.ui.state.workspace import set_view
from lnctm.ui.widgets import controls, show

_RUNS = 11
_sweeps: Cache[list[Totals | InputError]] = Cache(10_000_000, lambda runs: 2000 * len(runs))


def _range(parameter: Parameter) -> list[float]:
    ends = []
    for label, usual in (("From", parameter.low), ("To", parameter.high)):
        shown = parameter.shown(usual) if parameter.is_clock else f"{usual:.4g}" if usual < 1e4 else f"{usual:.0f}"
        typed = st.text_input(
            label, shown, key=f"{current_workspace().page}-{label}-{parameter.label}-{shown}", width=110
        )
        ends.append(
            parsed(parse_clock, typed, label) / 60 if parameter.is_clock else parsed(parse_number, typed, label)
        )
    values = np.linspace(ends[0], ends[1], _RUNS)
    on_steps = np.unique(np.round(values / parameter.step) * parameter.step) if parameter.step else values
    return (on_steps if len(on_steps) > 2 else values).tolist()


def sweep_tab(view: Viewing) -> None:
    valid, chosen = current_workspace().valid, cast(RoadView, current_workspace().view).vary
    options = {parameter.label: parameter for parameter in parameters(valid.document, view.scenario.lesson)}
    for label, (path, value) in named_values(valid.document).items():
        if chosen == edits.path_text(path):  # as a released link may name it
            current_session().change(set_view, vary=label)
        high = value if path == ("step",) else 1.5 * value or 1.0  # a longer step may not fit the cells
        options.setdefault(label, Parameter(label, [path], value, value / 2, high, 0.0))
    try:
        with st.container(horizontal=True):
            parameter = options[controls.choose(st.selectbox, "Vary", "vary", list(options))]
            titles = {name: total_title(view, name) for name in TOTALS}
            total = controls.choose(st.selectbox, "Plot", "total", list(TOTALS), format_func=titles.get, width=260)
            values = _range(parameter)
    except InputError as error:
        show.error(error)
        return
    triangle = is_diagram_value(valid.document, parameter.paths[0]) and st.checkbox(
        KEEP, **controls.bind("triangle", keeps_triangle(current_workspace(), parameter.paths[0]))
    )
    written = [parameter.written(value) for value in values]
    runs = _sweeps.get(
        f"{parameter.paths} {written} {triangle} {valid.token}",
        lambda: sweep(valid.document, parameter.paths, written, keep_triangle=triangle),
    )
    outcomes = dict(zip(values, runs, strict=True))
    good = {value: outcome for value, outcome in outcomes.items() if not isinstance(outcome, InputError)}
    show.chart(sweep_chart(view, parameter, good, total), "sweep")
    if bad := [(value, outcome) for value, outcome in outcomes.items() if isinstance(outcome, InputError)]:
        why = problems(valid.document, bad[0][1])[0].words
        st.warning(text.markdown(f"{len(bad)} of these values do not run, such as {parameter.shown(bad[0][0])}. {why}"))
