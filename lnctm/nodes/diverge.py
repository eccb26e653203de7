"""Section 3.4: one input and several outputs, with relaxed FIFO (SIMO)."""

from typing import NamedTuple

import numpy as np

from lnctm.arrays import Flags, Floats, Ints, ratio
from lnctm.nodes.junction import TIE, Junction
from lnctm.nodes.trace import Log, record
from lnctm.nodes.workspace import BY_DEMAND


class DivergeWork(NamedTuple):
    oriented: Floats  # S[0, j]
    reduction: Floats  # α[j]
    bound: Floats  # [j', j]: the most that j' lets through to j
    total: Floats  # f[j]
    output: Ints  # [the output j that is being worked on]
    pending: Flags  # [0, j]
    supply_left: Floats  # [j]
    flow: Floats  # f[0, j, c]
    held_by: Ints  # [0, j]: the output that set the flow, or BY_DEMAND


def diverge_flows(node: Junction, log: Log = None) -> Floats:
    """Flows `[0, j, c]` out of a single input. The trace counts one iteration an output."""
    N = len(node.supply)
    # (3.34)
    S = node.oriented[0].sum(axis=1)
    w = DivergeWork(
        oriented=S[None],
        reduction=np.ones(N),
        bound=np.zeros((N, N)),
        total=np.zeros(N),
        output=np.full(1, -1),
        pending=S[None] > 0,
        supply_left=node.supply.copy(),
        flow=np.zeros_like(node.split),
        held_by=np.full((1, N), BY_DEMAND),
    )
    record(log, "diverge", "start", 0, w)

    # (3.36)
    w.reduction[:] = np.minimum(1.0, ratio(node.supply, S, 1.0))
    record(log, "diverge", "reduction", 0, w)

    for j in range(N):
        # (3.37). Since η[j, j] = 1, the output's own supply is one more bound of the same form.
        eta = node.eta[0, :, j]
        w.output[0] = j
        w.bound[:, j] = (1 - eta) * S[j] + eta * w.reduction * S[j]
        w.total[j] = w.bound[:, j].min()
        if w.total[j] < S[j] * (1 - TIE):
            w.held_by[0, j] = j if w.bound[j, j] <= w.total[j] * (1 + TIE) else w.bound[:, j].argmin()
        record(log, "diverge", "bound", j, w)

        # (3.38)
        w.flow[0, j] = node.oriented[0, j] * ratio(w.total[j], S[j])
        w.supply_left[j] = max(0.0, node.supply[j] - w.total[j])
        w.pending[0, j] = False
        record(log, "diverge", "share", j, w)
    record(log, "diverge", "stop", N, w)
    return w.flow
