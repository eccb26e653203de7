"""Uploading detector speeds and flows to compare the run with."""

from functools import partial

import streamlit as st

from lnctm.analysis.fit import compare
from lnctm.errors import parsed
from lnctm.figures import tables, text
from lnctm.figures.road.fit import fit_charts, fit_figures
from lnctm.figures.road.viewing import Viewing
from lnctm.importing import readings
from lnctm.reading.units import kilometres
from lnctm.reading.values import parse_number
from lnctm.ui import show, widgets
from lnctm.ui.bringing import uploads
from lnctm.ui.road.imports import table_upload
from lnctm.ui.session import session

_MOST_FILES = 4


def measured_tab(view: Viewing) -> None:
    tab, scenario = session(), view.scenario
    show.note(
        "A detector’s export; or a row for each reading; or a row for each time, with a column for each position."
    )
    # The files outlast this tab, so that the road can be changed and compared again. A table without units is read
    # in those on display when it came, and keeps its meaning when they change.
    if (found := table_upload("measurements", lambda: readings.TEMPLATE, several=True)) and found != tab.extras.get(
        "measured", [None]
    )[0]:
        tab.extras["measured"] = found, scenario.units
    files, units = tab.extras.get("measured", ({}, ""))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = f"Position at the start of the road, or a lone station’s place ({view.length})"
        typed = st.text_input(
            label, placeholder=uploads.AUTOMATIC, key=f"{tab.page}-zero", width=440, persist_state="session"
        )
        falling = widgets.switch("Positions fall along the road", "falling")
    for k, (name, data) in enumerate(list(files.items())[:_MOST_FILES]):
        show.markup(f"<h3>{text.escape(name)}</h3>")
        choices, hours = (
            uploads.choices_for(f"measured {k}", data, readings.meanings_in, usual_station="All, or the first"),
            (scenario.start, scenario.end),
        )
        with uploads.accounting(name) as account:
            read = partial(readings.along_a_road, data, units, hours, choices)
            own, factor = (
                uploads.remembered(f"measured {k}", (hash(data), hours, choices), read, account),
                kilometres(units) / kilometres(scenario.units),
            )
            own = own._replace(position=own.position * factor, speed=own.speed * factor)
            for fit in compare(
                own, view.route, parsed(parse_number, typed, "position") if typed.strip() else None, falling, account
            ):
                show.markup(tables.metrics(fit_figures(view, fit)))
                for column, chart in zip(st.columns([1.8, 1]), fit_charts(view, fit), strict=True):
                    with column:
                        show.chart(chart, f"{chart.title} {k}")
