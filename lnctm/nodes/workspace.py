"""The working arrays of the flow algorithms of Sections 3.1, 3.2, 3.3 and 3.5. A trace holds snapshots of them."""

from typing import NamedTuple

import numpy as np

from lnctm.arrays import Flags, Floats, Ints
from lnctm.nodes.junction import Junction

BY_DEMAND = -1  # in `held_by`: no output held the flow back


class FlowWork(NamedTuple):
    oriented: Floats  # S[i, j]
    wanted_by_class: Floats  # S̃[i, j, c]
    wanted: Floats  # S̃[i, j]
    still_wanted: Floats  # Σ S̃[i, j] over the unassigned movements of i
    supply_left: Floats  # R̃[j]
    pending: Flags  # [i, j]: i is in U_j
    open: Flags  # [j]: j is in V
    priority: Floats  # p̃[i]
    oriented_priority: Floats  # p̃[i, j]
    factor: Floats  # a[j], infinite where there is none
    tightest: Ints  # [j*]
    fits: Flags  # [i]: i is in Ũ
    flow: Floats  # f[i, j, c]
    held_by: Ints  # [i, j]: the output that set the flow, or BY_DEMAND


def flow_work(M: int, N: int, C: int) -> FlowWork:
    """Working arrays for a junction of up to this size."""
    return FlowWork(
        oriented=np.zeros((M, N)),
        wanted_by_class=np.zeros((M, N, C)),
        wanted=np.zeros((M, N)),
        still_wanted=np.zeros(M),
        supply_left=np.zeros(N),
        pending=np.zeros((M, N), bool),
        open=np.zeros(N, bool),
        priority=np.zeros(M),
        oriented_priority=np.zeros((M, N)),
        factor=np.full(N, np.inf),
        tightest=np.full(1, -1),
        fits=np.zeros(M, bool),
        flow=np.zeros((M, N, C)),
        held_by=np.full((M, N), BY_DEMAND),
    )


def started(node: Junction) -> FlowWork:
    """A workspace with all of `node`'s demand unassigned and all of its supply left."""
    w = flow_work(*node.split.shape)
    w.wanted_by_class[:] = node.oriented
    w.oriented[:] = w.wanted[:] = node.oriented.sum(axis=2)
    w.still_wanted[:] = w.wanted.sum(axis=1)
    w.supply_left[:] = node.supply
    w.pending[:] = w.wanted > 0
    w.open[:] = w.pending.any(axis=0)
    return w


def settle(w: FlowWork, inputs: Flags, share: Floats, held_by: int) -> None:
    """Let each of `inputs` send `share[i]` of its demand on every movement, and take that from the supplies."""
    w.flow[inputs] = w.wanted_by_class[inputs] * share[inputs, None, None]
    w.supply_left[:] = np.maximum(0.0, w.supply_left - w.flow[inputs].sum(axis=(0, 2)))
    w.held_by[inputs] = held_by
    w.pending[inputs] = False


def usable_priorities(priority: Floats, waiting: Flags) -> Floats:
    """p̃ by (3.28): the waiting inputs' priorities, or equal ones if all of those are zero."""
    return waiting * (priority if priority[waiting].any() else 1 / waiting.sum())
