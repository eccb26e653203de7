"""The pages in teaching order. A page's key is its URL path, which stays as it is in every release."""

from typing import NamedTuple

import streamlit as st

from lnctm.presets import ROOT


class Page(NamedTuple):
    title: str
    menu: str  # the heading that it stands under; "" for none
    blurb: str
    kind: str = ""  # of the documents that it works on
    preset: str = ""  # that it opens on


PAGES = {
    "home": Page("Home", "", ""),
    "diagram": Page("Fundamental diagram", "", "What one cell of road can send and receive."),
    "merge": Page("Merge", "Junctions", "Priorities share one road.", "node", "merge"),
    "intersection": Page("Intersection", "Junctions", "One full exit holds a whole road.", "node", "intersection"),
    "two-by-two": Page("Against Bliemer", "Junctions", "A simpler rule wastes road.", "node", "two-by-two"),
    "diverge": Page("Diverge", "Junctions", "A queue blocks only some lanes.", "node", "diverge"),
    "intersection-relaxed": Page(
        "Relaxed FIFO", "Junctions", "The general node model.", "node", "intersection-relaxed"
    ),
    "hov-gate": Page("HOV gate", "Junctions", "Drivers choose their lane.", "node", "hov-gate"),
    "junction": Page("Junction", "Junctions", "", "node", "intersection-relaxed"),
    "corridor": Page("Corridor", "Roads", "Incidents, HOV lanes and meters on a freeway.", "corridor", "lane-drop"),
    "network": Page("Network", "Roads", "Diversion, gridlock, and your own GMNS files.", "network", "diversion"),
    "check": Page("Check the paper", "Paper", "Every printed number, recomputed."),
}
HOME_OF_KIND = {"node": "junction", "corridor": "corridor", "network": "network"}


def page(key: str) -> st.Page:
    return st.Page(
        ROOT / "pages" / f"{key.replace('-', '_')}.py",
        title=PAGES[key].title,
        url_path=key,
        default=key == "home",
        visibility="hidden" if key == "junction" else "visible",
    )


def navigation() -> st.Page:
    """Draw the menu, and give the page that is asked for."""
    menus: dict[str, list[st.Page]] = {}
    for key, entry in PAGES.items():
        menus.setdefault(entry.menu, []).append(page(key))
    return st.navigation(menus, position="top")


def onward(key: str) -> None:
    """A link to the page that comes next in teaching order."""
    order = [name for name, entry in PAGES.items() if entry.blurb]
    if key in order[:-1]:
        following = order[order.index(key) + 1]
        label = f"Next: **{PAGES[following].title}**. {PAGES[following].blurb}"
        st.page_link(page(following), label=label, icon=":material/arrow_forward:")
