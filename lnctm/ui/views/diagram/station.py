"""Fitting the fundamental diagram to a detector station, and sending it on to a corridor."""

from dataclasses import replace
from functools import partial
from typing import cast

import streamlit as st

from lnctm.analysis.calibration import Calibration, calibrate, paired
from lnctm.figures import text
from lnctm.importing.account import CHECK, READ, Account
from lnctm.importing.columns import Choices, meanings
from lnctm.importing.readings import at_a_station
from lnctm.link import Diagram
from lnctm.scenario.parts import ROAD_KEYS
from lnctm.ui.server.session import session
from lnctm.ui.state import changes
from lnctm.ui.state.views import diagram_scale
from lnctm.ui.state.workspace import Workspace, set_view
from lnctm.ui.widgets import show, uploads
from lnctm.wording import counted

_USUAL_LANE = 1900  # veh/h, for guessing the lanes from the highest flow


def fitted() -> Calibration | None:
    """In US units, as the page's view is."""
    found: Calibration | None = session().extras.get("station")
    return found


def station_menu() -> None:
    found = None
    with st.popover("Fit a station", icon=":material/scatter_plot:"), st.container(width=620):
        show.note("A detector’s export with flows and speeds, in one file or two. Its readings appear as points.")
        if files := uploads.kept_files("Detector files (CSV or xlsx)", "station"):
            found = _from_files(files)
    if found is not fitted():
        session().extras["station"] = found
        if found:
            session().do(changes.edit_view, "", tab="", **found.diagram._asdict())


def _from_files(files: dict[str, bytes]) -> Calibration | None:
    top, chosen, own = st.container(), {}, uploads.prefix("lanes", *files.values())
    lanes = st.number_input("Lanes", 1, 12, None, placeholder=uploads.AUTOMATIC, width=180, key=own, **uploads.KEPT)
    for k, (name, data) in enumerate(list(files.items())[:2]):
        if len(files) > 1:
            show.markup(f"<b>{text.escape(name)}</b>")
        station, day = ("As above", "As above") if k else ("The first", "All days")
        chosen[name] = uploads.choices_for(f"station {k}", data, meanings, (), station, day)
    answers = [uploads.counts_answer(uploads.prefix("station 0", *files.values()))] * (len(files) == 1)
    with uploads.accounting(" and ".join(chosen), top, *answers) as (account, _):
        account.add(CHECK, "Only two files are read. Not used", list(files)[2:])
        key = [hash(data) for data in files.values()], chosen, lanes
        return cast(Calibration, uploads.remembered("station", key, partial(_fit, files, chosen, lanes), account))
    return None


def _fit(files: dict[str, bytes], chosen: dict[str, Choices], lanes: float | None, account: Account) -> Calibration:
    units, first = session().workspace.shown_units, next(iter(chosen.values()))
    parts = [
        at_a_station(
            files[name], units, replace(own, station=own.station or first.station, day=own.day or first.day), account
        )
        for name, own in chosen.items()
    ]
    flow, speed = paired(parts)
    doubts = []
    if not (lanes := lanes or max(part.lanes for part in parts)):
        lanes = max(1, round(flow.max() / _USUAL_LANE))
        doubts.append(f"The lanes are not given. The highest flow suggests {lanes}; correct that under Fit a station.")
    found = calibrate(flow / lanes, speed / diagram_scale("free_speed", units))
    for doubt in (doubts := doubts + found.warnings):
        account.add(CHECK, doubt)
    account.add(READ, f"{len(flow):,} readings of flow and speed, shared among {counted(lanes, 'lane')}.")
    return found._replace(warnings=doubts)


def to_corridor(workspace: Workspace, lane: Diagram) -> Workspace:
    """`lane` is in the units on display. Sections that have values of their own keep them."""
    there = changes.set_units(replace(workspace, page="corridor"), workspace.shown_units)
    changed = changes.set_values(
        there, {("road", key): float(f"{value:.6g}") for key, value in zip(ROAD_KEYS, lane, strict=True)}
    )
    remark = f"The road now has this diagram, except in sections with values of their own. {changed.remark}"
    return replace(set_view(changed, selected="road", question=0), remark=remark)
