"""Who pays at the gate of a toll lane. The paper has drivers weigh a price against the time saved; this rule is ours.

It settles the unknown splits of the classes that must pay. Those in the lane already decide first, then the classes
that go free choose by the junction's own rule, and last the other willing drivers fill what room is left.
"""

import math
from typing import NamedTuple

import numpy as np

from lnctm.arrays import Flags, Floats, jitable
from lnctm.nodes.assignment import assign_splits
from lnctm.nodes.junction import Junction
from lnctm.nodes.level import level_splits


class Gate(NamedTuple):
    lane: int  # the output that is the toll lane
    general: int  # the output beside it
    from_lane: int  # the input whose drivers are in the toll lane already, or −1


@jitable
def willing_share(price: float, value_of_time: float, saved: float) -> float:
    """The share of drivers whose time is worth more than `price / saved`. Values of time are spread exponentially."""
    return math.exp(-price / (value_of_time * saved)) if saved > 0 else 0.0


@jitable
def keep_in_lane(
    node: Junction, gate: Gate, pays: Flags, share: float, choosing: Floats, M: int, N: int, C: int
) -> float:
    """Send every class that `pays` to the general lanes, but for the willing who are in the toll lane already.

    Sets `choosing[i, c]` to the share of a demand that had this choice. Returns the flow of the other willing drivers.
    """
    everyone, inside = 0.0, 0.0
    for i in range(M):
        for c in range(C):
            choosing[i, c] = 0.0
            if pays[c] and np.isnan(node.split[i, gate.lane, c]) and np.isnan(node.split[i, gate.general, c]):
                known = 0.0
                for j in range(N):
                    node.split[i, j, c] = 0.0 if np.isnan(node.split[i, j, c]) else node.split[i, j, c]
                    known += node.split[i, j, c]
                choosing[i, c] = node.split[i, gate.general, c] = max(0.0, 1 - known)
                everyone += choosing[i, c] * node.demand[i, c]
                inside += choosing[i, c] * node.demand[i, c] if i == gate.from_lane else 0.0
    staying = min(inside, share * everyone, node.supply[gate.lane])
    if staying > 0:
        _move_to_lane(node, gate, choosing, gate.from_lane, staying / inside, C)
    return share * everyone - staying


@jitable
def admit(node: Junction, gate: Gate, willing: float, choosing: Floats, M: int, C: int) -> None:
    """Let the `willing` flow into the toll lane, as far as it has room. Any more would block the road behind them."""
    room, outside = node.supply[gate.lane], 0.0
    for i in range(M):
        for c in range(C):
            room -= node.split[i, gate.lane, c] * node.demand[i, c]
            outside += choosing[i, c] * node.demand[i, c] if i != gate.from_lane else 0.0
    entering = min(outside, willing, room)
    for i in range(M):
        if entering > 0 and i != gate.from_lane:
            _move_to_lane(node, gate, choosing, i, entering / outside, C)


@jitable
def _move_to_lane(node: Junction, gate: Gate, choosing: Floats, i: int, share: float, C: int) -> None:
    for c in range(C):
        if choosing[i, c] > 0:
            node.split[i, gate.lane, c] = share * choosing[i, c]
            node.split[i, gate.general, c] = (1 - share) * choosing[i, c]


class Decision(NamedTuple):
    """What the drivers at a gate decide. The amounts are in the unit of the junction's demands."""

    split: Floats  # β[i, j, c], all known
    choosing: float  # those who would have to pay, and have the choice
    willing: float
    paying: float  # the willing for whom there is room


def decide(node: Junction, gate: Gate, pays: Flags, share: float, rule: str) -> Decision:
    """The whole rule for one junction, if `share` of the drivers are willing. The simulator takes the same steps."""
    M, N, C = node.split.shape
    node, choosing = node._replace(split=node.split.copy()), np.zeros((M, C))
    willing = keep_in_lane(node, gate, pays, share, choosing, M, N, C)
    if np.isnan(node.split).any():
        assigned = level_splits(node, None) if rule == "level" else assign_splits(node, rule, None)
        node = node._replace(split=assigned.copy())
    admit(node, gate, willing, choosing, M, C)
    everyone = float((choosing * node.demand).sum())
    return Decision(node.split, everyone, share * everyone, float(node.oriented[:, gate.lane][choosing > 0].sum()))
