"""Moving between the pages."""

from copy import copy
from functools import cache

import streamlit as st

from lnctm.presets import ROOT
from lnctm.ui.server.session import session
from lnctm.ui.state.pages import PAGES


def page(key: str) -> st.Page:
    return copy(_page(key))  # Streamlit marks the one that is to run


@cache
def _page(key: str) -> st.Page:
    script = ROOT / "pages" / f"{key.replace('-', '_')}.py"
    return st.Page(script, title=PAGES[key].title, url_path=key, default=key == "home")


def navigation() -> st.Page:
    """Draw the menu, and give the page that is asked for."""
    menus: dict[str, list[st.Page]] = {}
    for key, entry in PAGES.items():
        menus.setdefault(entry.menu, []).append(page(key))
    return st.navigation(menus, position="top")


def go_where_the_work_is() -> None:
    """A change can open work on another page."""
    if session().workspace.page != session().page:
        st.switch_page(page(session().workspace.page))


def onward(key: str) -> None:
    """A link to the page that comes next in teaching order."""
    order = [name for name, entry in PAGES.items() if entry.blurb]
    if key in order[:-1]:
        following = order[order.index(key) + 1]
        label = f"Next: **{PAGES[following].title}**. {PAGES[following].blurb}"
        st.page_link(page(following), label=label, icon=":material/arrow_forward:")


def back(source: str) -> None:
    """A link to the page that this work was opened from, if there is one."""
    if source in ("cells", "corridor", "network"):
        st.page_link(page(source), label=f"Back to the {source}", icon=":material/arrow_back:")
