"""A road's fundamental diagram: what its queues discharge, and changes that keep it a triangle."""

from lnctm.link import Diagram
from lnctm.scenario.parts import ROAD_KEYS, Roads, RoadValues, road_value
from lnctm.scenario.profile import together

NOTABLE_DROP = 0.01  # a smaller capacity drop is taken for rounding in the file's values


def diagrams_of(roads: Roads, own: RoadValues) -> list[Diagram]:
    """Each per-lane diagram that a road has from the start of the run on, before any incident or speed limit."""
    profiles = [road_value(roads, own, key) for key in ROAD_KEYS]
    return [Diagram(*values) for _, values in together(profiles, roads.start)]
