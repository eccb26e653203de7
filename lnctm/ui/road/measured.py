"""Uploading detector speeds to compare the run with."""

import streamlit as st

from lnctm.analysis.fit import compare
from lnctm.errors import InputError, parsed
from lnctm.figures.road.fit import fit_charts, fit_headline
from lnctm.figures.road.viewing import Viewing
from lnctm.importing import readings as speeds
from lnctm.reading.units import kilometres
from lnctm.reading.values import parse_number
from lnctm.ui import show, widgets
from lnctm.ui.road.imports import table_upload
from lnctm.ui.session import session


def measured_tab(view: Viewing) -> None:
    tab, scenario = session(), view.scenario
    show.note("A row for each reading, with time, position and speed; or for each time, with a column a position.")
    found, slot = table_upload("speeds", lambda: speeds.TEMPLATE), f"{tab.page} measured"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = f"Position at the start of the road ({view.length})"
        typed = st.text_input(label, "0", key=f"{tab.page}-zero", width=270, persist_state="session")
        falling = widgets.switch("Positions fall along the road", "falling")
    try:
        # A table without units is read in those on display then, and keeps its meaning when they change.
        if found and tab.extras.get(slot, [None])[0] != (request := hash(found)):
            tab.extras.pop(slot, None)
            tab.extras[slot] = (
                request,
                scenario.units,
                speeds.read_speeds(found[1], scenario.units, scenario.start, found[2]),
            )
        if slot not in tab.extras:
            return
        _, units, readings = tab.extras[slot]
        factor = kilometres(units) / kilometres(scenario.units)
        readings = readings._replace(position=readings.position * factor, speed=readings.speed * factor)
        fit = compare(readings, view.route, parsed(parse_number, typed, "position at the start"), falling)
    except InputError as error:
        show.error(error.within(found[0]) if found else error)
        return
    show.markup(fit_headline(view, fit))
    for column, chart, key in zip(
        st.columns([1.8, 1]), fit_charts(view, fit), ("measured", "speed-error"), strict=True
    ):
        with column:
            show.chart(chart, key)
