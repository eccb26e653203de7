"""About how long a run takes, found before any of it is set up."""

import math

from lnctm.nodes import cost
from lnctm.scenario.common import derived
from lnctm.scenario.grid import network_grid
from lnctm.scenario.network import Meeting, Network, meetings
from lnctm.simulation.exits import HIDDEN

_A_CELL = 4e-9  # seconds, for one class and step
_A_LINK = 1e-4  # to set up


def seconds_to_run(network: Network) -> float:
    """It takes every junction to be contested, so a road in free flow is quicker."""
    return derived(network, _seconds)


def _seconds(network: Network) -> float:
    grid, classes = network_grid(network), len(network.classes)
    classes += len(HIDDEN) * any(node.exits_along for node in network.nodes)
    junctions = (meeting for meeting in meetings(network).values() if len(meeting.inputs) * len(meeting.outputs) > 1)
    operations = sum(
        cost.operations(len(meeting.inputs), len(meeting.outputs), classes, _choices(meeting, network))
        for meeting in junctions
    )
    a_step = _A_CELL * classes * sum(grid.cells) + cost.COMPILED * operations
    return grid.steps * a_step + _A_LINK * len(network.links)


def _choices(meeting: Meeting, network: Network) -> int:
    """How many of its splits are ever unknown."""
    return sum(
        any(map(math.isnan, profile.values)) * (1 if group in network.classes else len(network.classes))
        for table in meeting.node.split.values()
        for group, row in table.items()
        for profile in row.values()
    )
