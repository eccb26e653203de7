"""Section 3.2: any junction under strict FIFO (MIMO). With capacities as priorities it is Tampère's model (3.3)."""

import numpy as np

from lnctm.arrays import Floats, ratio
from lnctm.nodes.junction import TIE, Junction
from lnctm.nodes.trace import Log, record
from lnctm.nodes.workspace import BY_DEMAND, settle, started, usable_priorities


def fifo_flows(node: Junction, log: Log = None) -> Floats:
    """Flows `[i, j, c]` when an input that is held at one output is held equally at all. η is not read."""
    w = started(node)
    S = w.oriented.sum(axis=1)
    k = 0
    record(log, "fifo", "start", k, w)
    while w.pending.any():
        w.open[:] = w.pending.any(axis=0)
        record(log, "fifo", "open", k, w)

        # (3.28), (3.29)
        w.priority[:] = usable_priorities(node.priority, w.pending.sum(axis=1) > 0)
        w.oriented_priority[:] = w.priority[:, None] * ratio(w.oriented, S[:, None])
        record(log, "fifo", "oriented", k, w)

        # (3.30), (3.31). An output claimed only with zero priority has no factor yet.
        w.factor[:] = ratio(w.supply_left, w.oriented_priority.sum(axis=0), np.inf)
        j = w.tightest[0] = int(np.argmax(w.factor <= w.factor.min() * (1 + TIE)))
        record(log, "fifo", "tightest", k, w)

        allotted = w.priority * w.factor[j]
        w.fits[:] = w.pending[:, j] & (allotted * (1 + TIE) >= S)
        record(log, "fifo", "fits", k, w)

        if w.fits.any():
            settle(w, w.fits, np.ones(len(S)), BY_DEMAND)
        else:
            # (3.32)
            settle(w, w.pending[:, j].copy(), ratio(allotted, S), j)
        record(log, "fifo", "serve" if w.fits.any() else "ration", k, w)
        k += 1
    w.open[:] = False
    record(log, "fifo", "stop", k, w)
    return w.flow
