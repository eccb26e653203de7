"""The pages in teaching order. A page's key is its URL path, which stays as it is in every release."""

from typing import NamedTuple

from lnctm.ui.state.views import CellsView, DiagramView, JunctionView, PlainView, RoadView, View


class Page(NamedTuple):
    title: str
    menu: str  # the heading that it stands under; "" for none
    blurb: str  # for the home page, which leaves out a page without one
    view: View
    kind: str = ""  # of the documents that it works on
    preset: str = ""  # that it opens on
    example: bool = False  # that preset is a worked example, and Reset always brings it back

    def holds(self, kind: str) -> bool:
        """The page of cells can also hold a road, to show a few cells of it."""
        return kind == self.kind or (self.kind == "cells" and kind in LESSONS)


def _example(name: str, title: str, blurb: str) -> dict[str, Page]:
    return {name: Page(title, "Junctions", blurb, JunctionView(), "node", name, example=True)}


PAGES = {
    "home": Page("Home", "", "", PlainView()),
    "diagram": Page("Fundamental diagram", "Links", "What one cell of road can send and receive.", DiagramView()),
    "cells": Page(
        "Cells", "Links", "How cells pass vehicles on, step by step.", CellsView(), "cells", "cells", example=True
    ),
    **_example("merge", "Merge", "Priorities share one road."),
    **_example("intersection", "Intersection", "One full exit holds a whole road."),
    **_example("two-by-two", "Against Bliemer", "A simpler rule wastes road."),
    **_example("diverge", "Diverge", "A queue blocks only some lanes."),
    **_example("intersection-relaxed", "Relaxed FIFO", "The general node model."),
    **_example("hov-gate", "HOV gate", "Drivers choose their lane."),
    "junction": Page("Your junction", "Junctions", "", JunctionView(), "node", "intersection-relaxed"),
    "corridor": Page(
        "Corridor", "Roads", "Incidents, HOV lanes and meters on a freeway.", RoadView(), "corridor", "lane-drop"
    ),
    "network": Page(
        "Network", "Roads", "Diversion, gridlock, and your own GMNS files.", RoadView(), "network", "diversion"
    ),
    "check": Page("Check the paper", "Paper", "Every printed number, recomputed.", PlainView()),
}
LESSONS = {
    "corridor": (
        *("lane-drop", "capacity-drop", "incident", "merge-priority", "jammed-off-ramp"),
        *("hov-gated", "hov-or-general", "alinea", "speed-limit", "full-day", "signal", "green-wave"),
    ),
    "network": ("diversion", "ring", "crossing"),
}
