"""Section 3.1: several inputs share one output by priority (MISO)."""

import numpy as np

from lnctm.arrays import Floats, ratio
from lnctm.nodes.junction import TIE, Junction
from lnctm.nodes.trace import Log, record
from lnctm.nodes.workspace import BY_DEMAND, settle, started, usable_priorities


def merge_flows(node: Junction, log: Log = None) -> Floats:
    """Flows `[i, 0, c]` into a single output."""
    w = started(node)
    S, U = w.oriented[:, 0], w.pending[:, 0]
    k = 0
    record(log, "merge", "start", k, w)
    while U.any():
        w.priority[:] = w.oriented_priority[:, 0] = usable_priorities(node.priority, U)
        record(log, "merge", "priorities", k, w)

        w.tightest[0] = 0
        w.factor[0] = w.supply_left[0] / w.priority.sum()
        allotted = w.priority * w.factor[0]
        w.fits[:] = U & (allotted * (1 + TIE) >= S)
        record(log, "merge", "fits", k, w)

        if w.fits.any():
            settle(w, w.fits, np.ones(len(S)), BY_DEMAND)
        else:
            settle(w, U.copy(), ratio(allotted, S), 0)
        record(log, "merge", "serve" if w.fits.any() else "ration", k, w)
        k += 1
    w.open[0] = False
    record(log, "merge", "stop", k, w)
    return w.flow
