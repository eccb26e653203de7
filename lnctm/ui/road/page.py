"""The corridor and network pages: a lesson and its sliders, the result, and the tools below."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lnctm.figures import text
from lnctm.figures.road import totals
from lnctm.figures.road.heatmap import heatmap_chart
from lnctm.figures.road.network_map import map_chart
from lnctm.figures.road.strip import strip_chart
from lnctm.figures.road.viewing import OTHER_ROUTE, Viewing
from lnctm.scenario.corridor import Corridor
from lnctm.simulation.recording import QUANTITIES
from lnctm.simulation.result import warnings_of
from lnctm.ui import grid, show, site, widgets
from lnctm.ui.editing import catalogue, problems
from lnctm.ui.messages import messages
from lnctm.ui.road import imports, lesson, measured, results, sweep
from lnctm.ui.road.chooser import chooser
from lnctm.ui.road.runs import current_viewing, progress_bar, road_view, viewing_of
from lnctm.ui.session import session
from lnctm.ui.state import changes
from lnctm.ui.state.workspace import Workspace
from lnctm.ui.toolbar import toolbar, units_switch


def road_page(page: str) -> None:
    workspace = session().workspace
    toolbar(partial(_report, workspace))
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(workspace.valid.model.title or f"Your {page}", "edited" * workspace.edited)
        lesson.lesson_menu()
        units_switch()
    with st.container(key="progress"), progress_bar("Simulating…") as progress:
        view = current_viewing(progress)
        warnings = warnings_of(view.run.result, progress)
    with messages(lambda sheet: {"tab": "Edit", "sheet": sheet}):
        with st.container(key="warnings"):
            for warning in warnings:
                st.warning(
                    text.markdown(problems.warning(workspace.valid.document, warning)), icon=":material/warning:"
                )
        left, right = st.columns([1, 3], gap="medium")
        with left, st.container(key="sliders"):
            lesson.lesson_panel(view)
        with right, st.container(key="results"):
            show.markup(totals.headline(view))
            if on_map := _display_options(view):
                show.chart(map_chart(view), "map")
            else:
                show.chart(heatmap_chart(view, pointer=True), "heatmap")
            chooser(view, on_map)
        tools, pointed = _tools(view), road_view().time is not None or road_view().at is not None
        label, tab = widgets.tabs(list(tools), road_view().tab or "This place" * pointed)
        with tab:
            tools[label](view)
    site.onward(page)


def _report(workspace: Workspace, link: str | None) -> str:
    from lnctm.figures.report import road_report  # slow to import, and most visits do without it

    return road_report(viewing_of(workspace), workspace.valid.document, link)


def _display_options(view: Viewing) -> bool:
    """Draw the row of choices above the picture, and say whether that is to be the map."""

    def menu(label: str, name: str, options: list[str], write: Callable[[str], str] = str) -> None:
        widgets.choose(st.selectbox, label, name, options, format_func=write, width=160, **widgets.BARE)

    with st.container(horizontal=True, vertical_alignment="center", key="display"):
        on_map = session().page == "network" and widgets.segments("Picture", "picture", ["Map", "Heatmap"]) == "Map"
        widgets.segments("Show", "show", [quantity.capitalize() for quantity in QUANTITIES], view.quantity.capitalize())
        if len(view.route_names) > 1:
            menu("Route", "route", view.route_names)
        if len(view.scenario.classes) > 1 and view.quantity in ("density", "flow"):
            menu("Class", "group", ["", *view.scenario.classes], lambda name: name or "All classes")
        if not on_map:
            widgets.switch("Trajectories", "paths")
            if view.baseline:
                widgets.switch("Difference", "difference")
        if view.route_choice == OTHER_ROUTE:
            menu("First link", "first", view.starts, "First: {}".format)
            menu("Last link", "last", list(view.reachable), "Last: {}".format)
    return on_map


def _tools(view: Viewing) -> dict[str, Callable[[Viewing], None]]:
    tools: dict[str, Callable[[Viewing], None] | None] = {
        "Theory": results.theory_tab if view.scenario.lesson.theory else None,
        "Totals": results.totals_tab,
        "This place": results.place_tab,
        "Travel times and queues": results.travel_tab,
        "Animation": (lambda view: show.chart(strip_chart(view), "strip"))
        if isinstance(view.scenario, Corridor)
        else None,
        "Sweep": sweep.sweep_tab,
        "Edit": _edit_tab,
        "Import": imports.import_tab,
        "Measured speeds": measured.measured_tab,
    }
    return {label: tool for label, tool in tools.items() if tool}


def _edit_tab(view: Viewing) -> None:
    tab = session()
    grid.draw(widgets.segments("Table", "sheet", list(catalogue.sheets_of(tab.workspace.typed.document))))
    show.markup(totals.headline(view))  # the picture is off the screen by now
    if tab.page == "corridor":
        about = "See the links and nodes that this corridor stands for, and change what a corridor cannot express."
        opening = (changes.open_document, tab.workspace.valid.document, "network")
        st.button("Open as a network", icon=":material/hub:", help=about, on_click=tab.do, args=opening)
