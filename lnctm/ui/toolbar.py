"""Undo, Redo, Reset, New, My work, Share and File: the same on every page."""

from collections.abc import Callable

import streamlit as st

from lnctm.reading.share import link_to
from lnctm.reading.toml import write_toml
from lnctm.reading.units import LENGTH_UNIT
from lnctm.ui import show, widgets
from lnctm.ui.bringing import opening
from lnctm.ui.components import mount
from lnctm.ui.session import session
from lnctm.ui.state import changes, links
from lnctm.ui.state.pages import PAGES
from lnctm.ui.state.workspace import Workspace, redo, undo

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
        label = "Open a .toml file, GMNS files or their zip, or a detector’s table"
        st.file_uploader(label, accept_multiple_files=True, key=key, on_change=_open, args=(key,))


def _write() -> None:
    widgets.clear("file")
    session().do(changes.write_lesson)


def _later(report: Report, link: str | None) -> Callable[[], str]:
    return lambda: report(link)


def _open(key: str) -> None:
    if files := {upload.name: upload.getvalue() for upload in st.session_state[key]}:
        widgets.clear("upload")
        widgets.clear("file")
        session().do(opening.opened, files)


def units_switch() -> None:
    chosen = widgets.control("units", session().workspace.shown_units, lambda new: session().do(changes.set_units, new))
    st.segmented_control(
        "Units", list(LENGTH_UNIT), format_func=LENGTH_UNIT.__getitem__, required=True, **widgets.BARE, **chosen
    )
