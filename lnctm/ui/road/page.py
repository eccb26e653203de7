"""The corridor and network pages: a lesson and its sliders, the result, and the tools below."""

from collections.abc import Callable

import streamlit as st

from lnctm import presets
from lnctm.figures import text
from lnctm.figures.road import heatmap, network_map, place, strip, totals
from lnctm.figures.road.viewing import OTHER_ROUTE, View
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.validate import network_document
from lnctm.simulation.recording import QUANTITIES
from lnctm.ui import site, toolbar, work
from lnctm.ui.editing import corridor_sheets, network_sheets, sheet
from lnctm.ui.road import imports, lesson, measured, sweep
from lnctm.ui.work import Work

PRESETS = {
    "corridor": (
        *("lane-drop", "capacity-drop", "incident", "merge-priority", "jammed-off-ramp"),
        *("hov-gated", "hov-or-general", "alinea", "speed-limit", "full-day"),
    ),
    "network": ("diversion", "ring", "crossing"),
}
_ALL_CLASSES = ""


def road_page(page: str) -> None:
    job = work.current(page)
    heatmap.take_pointing(job)
    with st.container(horizontal=True, vertical_alignment="center"):
        text.heading(job.model.title or f"Your {page}", "edited" if job.edited else "")
        _preset_menu(job)
        toolbar.actions(job)
    with st.container(key="progress"):
        view = View(job)
    toolbar.messages(job, view.run.result.warnings)

    left, right = st.columns([1, 3], gap="medium")
    with left, st.container(key="sliders"):
        lesson.lesson_panel(view)
    with right, st.container(key="results"):
        totals.metrics(view)
        on_map = _display_options(view)
        (network_map.network_map if on_map else heatmap.heatmap)(view, 430)
        place.chooser(view, on_map)

    tools = _tools(view)
    label, tab = job.tabs(list(tools), "This place" if job.view.keys() & {"time", "at"} else "")
    with tab:
        tools[label](view)
    site.onward(page)


def _preset_menu(job: Work) -> None:
    names = PRESETS[job.page]
    current = job.preset if job.preset in names else None
    st.selectbox(
        "Lesson",
        names,
        index=0 if current else None,
        format_func=lambda name: f"Lesson {names.index(name) + 1}: {presets.title(name)}",
        placeholder="Choose a lesson",
        label_visibility="collapsed",
        width=350,
        **job.control("preset", current, lambda name: name and work.start_preset(job.page, name)),
    )


def _display_options(view: View) -> bool:
    """Draw the row of choices above the picture, and say whether that is to be the map."""
    job, bare = view.job, {"label_visibility": "collapsed"}
    with st.container(horizontal=True, vertical_alignment="center", key="display"):
        on_map = (
            job.page == "network"
            and job.choose(st.segmented_control, "Picture", "picture", ["Map", "Heatmap"], required=True, **bare)
            == "Map"
        )
        quantities = [quantity.capitalize() for quantity in QUANTITIES]
        job.choose(st.segmented_control, "Show", "show", quantities, view.quantity.capitalize(), required=True, **bare)
        if len(view.route_names) > 1:
            job.choose(st.selectbox, "Route", "route", view.route_names, width=160, **bare)
        if len(view.scenario.classes) > 1 and view.quantity in ("density", "flow"):
            classes = [_ALL_CLASSES, *view.scenario.classes]
            job.choose(
                st.selectbox,
                "Class",
                "class",
                classes,
                format_func=lambda name: name or "All classes",
                width=130,
                **bare,
            )
        if not on_map:
            job.switch("Trajectories", "paths")
            if view.baseline:
                job.switch("Difference", "difference")
        units = {"us": "mi", "metric": "km"}
        job.choose(
            st.segmented_control,
            "Units",
            "units",
            list(units),
            view.units,
            format_func=units.get,
            required=True,
            **bare,
        )
        if view.route_choice == OTHER_ROUTE:
            job.choose(
                st.selectbox,
                "First link",
                "first",
                view.starts,
                format_func=lambda name: f"First: {name}",
                width=165,
                **bare,
            )
            job.choose(
                st.selectbox,
                "Last link",
                "last",
                list(view.reachable),
                format_func=lambda name: f"Last: {name}",
                width=165,
                **bare,
            )
    return on_map


def _tools(view: View) -> dict[str, Callable[[View], None]]:
    corridor = isinstance(view.scenario, Corridor)
    tools: dict[str, Callable[[View], None] | None] = {
        "Theory": totals.theory_tab if view.scenario.lesson.theory else None,
        "Totals": totals.totals_tab,
        "This place": place.place_tab,
        "Travel times and queues": totals.travel_tab,
        "Animation": strip.strip_tab if corridor else None,
        "Sweep": sweep.sweep_tab,
        "Edit": _edit_tab,
        "Import": imports.import_tab,
        "Measured speeds": measured.measured_tab,
    }
    return {label: tool for label, tool in tools.items() if tool}


def _edit_tab(view: View) -> None:
    job = view.job
    sheets = corridor_sheets.SHEETS if job.page == "corridor" else network_sheets.SHEETS
    name = job.choose(st.segmented_control, "Table", "sheet", list(sheets), required=True, label_visibility="collapsed")
    sheet.draw(job, sheets[name])
    totals.metrics(view)  # the picture is off the screen by now
    if job.page == "corridor":
        about = "See the links and nodes that this corridor stands for, and change what a corridor cannot express."
        st.button(
            "Open as a network",
            icon=":material/hub:",
            help=about,
            on_click=lambda: work.send("network", network_document(job.model)),
        )
