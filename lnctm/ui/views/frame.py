"""What runs on every click: it hears the browser, follows the address, and frames the page."""

from base64 import b64encode
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lnctm.errors import InputError
from lnctm.ui.edits import apply
from lnctm.ui.server import jobs
from lnctm.ui.server.session import Session, acting_for, session
from lnctm.ui.state import links, persistence
from lnctm.ui.state.pages import LESSONS
from lnctm.ui.state.workspace import set_view
from lnctm.ui.widgets import live, navigation, show, toolbar
from lnctm.ui.widgets.components import STYLES

# An emoji or a Material icon would be fetched from the internet.
_ICON = f"data:image/svg+xml;base64,{b64encode((Path(__file__).parents[1] / 'web/icon.svg').read_bytes()).decode()}"
_REMEMBERED = 50  # visits to pages, and addresses within one


class _Bar:
    """Long work's progress. Each call to Streamlit is also the moment at which a newer click stops this run."""

    place: DeltaGenerator | None = None
    _slot: DeltaGenerator | None = None

    def __call__(self, share: float, words: str) -> None:
        if self.place:
            self._slot = self._slot or self.place.empty()
            self._slot.progress(share, words)

    def clear(self) -> None:
        if self._slot:
            self._slot.empty()


def _digest(page: str, link: dict[str, str]) -> int:
    """The browser adds its clock's time to an address, which leaves it ours."""
    return hash((page, *sorted(item for item in link.items() if item[0] != "time")))


def _follow_the_address(tab: Session) -> None:
    """Open a link the first time that it is seen, unless it is one that we put there ourselves."""
    link = st.query_params.to_dict()
    if link and link != tab.link and not any(_digest(tab.page, link) in visit for visit in tab.addresses):
        try:
            tab.workspace = links.follow(tab.workspace, link)
        except InputError as error:
            tab.notice = tab.extras["bad link"] = error.within("This link was not opened")
    tab.link = link  # only now, since a run that is stopped must leave the link for the next


def _kept() -> dict[str, Any]:
    """For the browser to keep, and to show in the address bar."""
    tab, link = session(), toolbar.link()
    mine = _digest(tab.page, dict(parse_qsl((link or "").partition("?")[2], keep_blank_values=True)))
    tab.addresses[-1] = [*(other for other in tab.addresses[-1][-_REMEMBERED:] if other != mine), mine]
    kept = {"kept": persistence.snapshot(tab.workspace), "entries": persistence.entries(tab.workspace)}
    return kept | {"link": link, "report": "report" in tab.offers, "framed": tab.runs if tab.frame_stands else 0}


def _styles() -> str:
    """Once shell.js has answered, it has its own copy."""
    return "" if session().heard[0] else STYLES


def _head() -> dict[str, Any]:
    tab = session()
    return toolbar.toolbar() | {"run": tab.runs, "styles": _styles(), "soon": ["road"] * (tab.page in LESSONS)}


def _run(bar: _Bar, sent: dict[str, Any]) -> None:
    st.set_page_config(page_icon=_ICON, layout="wide")
    tab, current, bar.place = session(), navigation.navigation(), st.container(key="progress")
    asked = current.url_path or "home"
    if styles := _styles():
        st.html(f"<style>{styles}</style>")
    if asked != tab.page:
        tab.page, tab.link, tab.workspace = asked, {}, replace(tab.workspace, page=asked, gesture="")
        tab.addresses = [*tab.addresses[-_REMEMBERED:], []]  # Back leads to the last of each visit
    tab.url, tab.offered, tab.parts, tab.frame_stands = st.context.url or "", set(), {}, None
    _follow_the_address(tab)
    apply.receive(sent)
    tab.do(set_view)  # what is on screen gets a history, so that Undo can come back to it
    navigation.go_where_the_work_is()
    live.part("shell", "browser", _head, speaks=True)
    with show.refusal():
        current.run()
    tab.offers = {key: tab.offers[key] for key in tab.offered}
    live.part("keeper", "keeper", _kept)


def run() -> None:
    (tab := session()).runs += 1
    sent = (st.session_state.get("browser") or {}).get("events") or {}
    with acting_for(tab), jobs.job(tell=(progress := _Bar())):
        # Before any call to Streamlit, at which a later click could stop this run and act first.
        apply.receive(sent, only_brief=True)
        _run(progress, sent)
        progress.clear()
