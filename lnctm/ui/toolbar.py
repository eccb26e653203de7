"""Undo, Redo, Reset, New, My work, Share and File: the same on every page."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from lnctm.errors import InputError
from lnctm.importing.columns import Choices, table_of
from lnctm.importing.gmns_files import NEEDED, table_name
from lnctm.importing.readings import meanings_in
from lnctm.reading.share import link_to
from lnctm.reading.toml import read_toml, write_toml
from lnctm.reading.units import LENGTH_UNIT
from lnctm.ui import show, widgets
from lnctm.ui.components import mount
from lnctm.ui.session import session
from lnctm.ui.state import changes, links
from lnctm.ui.state.pages import PAGES
from lnctm.ui.state.workspace import Workspace, look, redo, undo

Report = Callable[[str | None], str]  # from a link back to the HTML


def toolbar(report: Report | None = None) -> None:
    tab = session()
    desk, page = tab.workspace.desk(), PAGES[tab.page]
    with st.container(horizontal=True, vertical_alignment="center", key="toolbar", gap="xxsmall"):
        if page.kind or tab.page == "diagram":
            # They are never disabled, since that would drop the keyboard's focus.
            for label, change, steps, keys in (
                ("Undo", undo, desk.past, "Ctrl+Z"),
                ("Redo", redo, desk.undone, "Ctrl+Shift+Z"),
            ):
                with st.container(key=f"{label}-{'ready' if steps else 'idle'}", width="content"):
                    st.button(
                        label,
                        icon=f":material/{label.lower()}:",
                        on_click=tab.do,
                        args=(change,),
                        help=f"{label} ({keys})",
                    )
            about = "Go back to this page’s example." if page.example else "Go back to this as it was opened."
            st.button("Reset", on_click=tab.do, args=(changes.reset,), help=about)
        with st.popover("New", key=widgets.fresh_key("new")):
            for kind, label in (("node", "Junction"), ("corridor", "Corridor"), ("network", "Network")):
                st.button(label, on_click=_new, args=(kind,), width="stretch")
        with st.popover("My work"):
            mount("library", "library", {"open": tab.workspace.draft.id})
        link = link_to(st.context.url or "", links.address(tab.workspace))
        if tab.page != "home":
            with st.popover("Share"):
                mount("share", "share", {"link": link})
        _file_menu(tab.workspace, report, link)


def _new(kind: str) -> None:
    widgets.clear("new")
    session().do(changes.new, kind)


def _file_menu(workspace: Workspace, report: Report | None, link: str | None) -> None:
    with st.popover("File", key=widgets.fresh_key("file")):
        if workspace.draft.typed:
            document = workspace.typed.document
            renaming = widgets.control(
                "title", str(document.get("title", "")), lambda new: session().do(changes.rename, new)
            )
            st.text_input("Name", max_chars=200, **renaming)
            with st.container(horizontal=True):
                show.download("Save the inputs", lambda: write_toml(document), show.file_name("toml"))
                if report:
                    about = "One page with the inputs, figures and totals. It opens offline and prints well."
                    show.download("Report", _later(report, link), show.file_name("html"), about)
            if workspace.valid.model.kind == PAGES[workspace.page].kind:
                about = "Give this work a text, sliders and questions, to hand out as a link or a file."
                st.button("Write a lesson", icon=":material/school:", on_click=_write, help=about)
        key = widgets.fresh_key("upload")
        st.file_uploader(
            "Open a file: .toml, a GMNS .zip, or a detector’s table", key=key, on_change=_open, args=(key,)
        )


def _write() -> None:
    widgets.clear("file")
    session().do(changes.write_lesson)


def _later(report: Report, link: str | None) -> Callable[[], str]:
    return lambda: report(link)


def _open(key: str) -> None:
    if upload := st.session_state[key]:
        widgets.clear("upload")
        widgets.clear("file")
        _route(upload.name, upload.getvalue())


def _route(name: str, data: bytes) -> None:
    """Other people's files go to the Import tab, which gives its account of them before anything is changed."""
    tab, suffix = session(), name.lower().rpartition(".")[2]
    if suffix == "zip" or table_name(name) in NEEDED:
        page, uploader, part = "network", "gmns", "GMNS"
    elif suffix in ("csv", "tsv", "xlsx"):
        page, (uploader, part) = "network" if tab.page == "network" else "corridor", _use_of(data)
    else:
        tab.do(open_file, name, data)
        return
    widgets.clear(uploader)
    tab.extras[f"sent {uploader}"] = {name: data}
    tab.do(lambda workspace: look(replace(workspace, page=page), tab="Import", importing=part, question=0))


def _use_of(data: bytes) -> tuple[str, str]:
    try:
        found = {meaning.means for meaning in meanings_in(table_of(data, Choices()), Choices())}
    except InputError:
        return "sections", "Sections"
    measured = "position" in found or ("speed" in found and "flow" not in found)
    return ("measurements", "Measured speeds") if measured else ("demand", "Demand")


def open_file(workspace: Workspace, name: str, data: bytes) -> Workspace:
    try:
        return changes.open_document(workspace, read_toml(data), own=True)
    except InputError as error:
        raise error.within(name) from None


def units_switch() -> None:
    chosen = widgets.control("units", session().workspace.shown_units, lambda new: session().do(changes.set_units, new))
    st.segmented_control(
        "Units", list(LENGTH_UNIT), format_func=LENGTH_UNIT.__getitem__, required=True, **widgets.BARE, **chosen
    )
