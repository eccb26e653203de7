"""Fitting the fundamental diagram to a detector station, and sending it on to a corridor."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lnctm.analysis.calibration import Calibration, calibrate, paired
from lnctm.importing.account import ASSUMED, CHECK, Account
from lnctm.importing.columns import Choices, meanings
from lnctm.importing.readings import at_a_station
from lnctm.link import Diagram
from lnctm.scenario.parts import ROAD_KEYS
from lnctm.ui import show
from lnctm.ui.bringing import uploads
from lnctm.ui.session import session
from lnctm.ui.state import changes
from lnctm.ui.state.views import diagram_scale
from lnctm.ui.state.workspace import Workspace, look

_USUAL_LANE = 1900  # veh/h, for guessing the lanes from the highest flow


def fitted() -> Calibration | None:
    """In US units, as the page's view is."""
    found: Calibration | None = session().extras.get("station")
    return found


def station_menu() -> None:
    with st.popover("Fit a station", icon=":material/scatter_plot:"), st.container(width=620):
        show.note("A detector’s export with flows and speeds, in one file or two. Its readings appear as points.")
        files = uploads.files("Detector files (CSV or xlsx)", "station", several=True)
        chosen = {
            name: uploads.choices_for(f"station {k}", data, meanings, usual_day="All days")
            for k, (name, data) in enumerate(list(files.items())[:2])
        }
        if chosen:
            lanes = st.number_input("Lanes", 1, 12, None, placeholder=uploads.AUTOMATIC, width=180)
            with uploads.accounting(next(iter(files))) as account:
                key = [hash(data) for data in files.values()], chosen, lanes
                _take(uploads.remembered("station", key, partial(_fit, files, chosen, lanes), account))


def _fit(files: dict[str, bytes], chosen: dict[str, Choices], lanes: float | None, account: Account) -> Calibration:
    units, station = session().workspace.shown_units, next((own.station for own in chosen.values() if own.station), "")
    parts = [
        at_a_station(files[name], units, replace(own, station=own.station or station), account)
        for name, own in chosen.items()
    ]
    flow, speed = paired(parts)
    if not (lanes := lanes or max(part.lanes for part in parts)):
        lanes = max(1, round(flow.max() / _USUAL_LANE))
        account.add(ASSUMED, f"The table does not give the lanes. Its highest flow suggests {lanes}.")
    found = calibrate(flow / lanes, speed / diagram_scale("free_speed", units))
    for doubt in found.doubts:
        account.add(CHECK, doubt)
    return found


def _take(found: Calibration) -> None:
    tab = session()
    if found is not fitted():
        tab.extras["station"] = found
        values = (round(found.diagram.capacity, -1), *(round(value, 1) for value in found.diagram[1:]))
        tab.do(changes.set_view, "", tab="", **dict(zip(ROAD_KEYS, values, strict=True)))


def to_corridor(workspace: Workspace, lane: Diagram) -> Workspace:
    """`lane` is in the units on display. Sections that have values of their own keep them."""
    there = changes.set_units(replace(workspace, page="corridor"), workspace.shown_units)
    changed = changes.set_values(
        there, {("road", key): float(f"{value:.6g}") for key, value in zip(ROAD_KEYS, lane, strict=True)}
    )
    remark = f"The road now has this diagram, except in sections with values of their own. {changed.remark}"
    return replace(look(changed, selected="road", question=0), remark=remark)
