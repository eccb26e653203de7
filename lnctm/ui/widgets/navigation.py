"""Moving between the pages."""

from copy import copy
from functools import cache

import streamlit as st

from lnctm.presets import ROOT
from lnctm.ui.state.pages import PAGES


def page(key: str) -> st.Page:
    return copy(_page(key))  # Streamlit marks the one that is to run


@cache
def _page(key: str) -> st.Page:
    script = ROOT / "pages" / f"{key.replace('-', '_')}.py"
    return st.Page(script, title=PAGES[key].title, url_path=key, default=key == "home")


def menu() -> st.Page:
    """Draw the menu, and return the page that is asked for."""
    menus: dict[str, list[st.Page]] = {}
    for key, entry in PAGES.items():
        menus.setdefault(entry.menu, []).append(page(key))
    return st.navigation(menus, position="top")


def onward(key: str) -> None:
    """Draw a link to the page that comes next in teaching order."""
    order = [name for name, entry in PAGES.items() if entry.blurb]
    if key in order[:-1]:
        following = order[order.index(key) + 1]
        label = f"Next: **{PAGES[following].title}**. {PAGES[following].blurb}"
        st.page_link(page(following), label=label, icon=":material/arrow_forward:")


def back(source: str) -> None:
    """Draw a link to the page that this work was opened from, if there is one."""
    if source in ("cells", "corridor", "network"):
        st.page_link(page(source), label=f"Back to the {source}", icon=":material/arrow_back:")
