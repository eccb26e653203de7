"""Section 3.3: Bliemer's model as the paper states it, (3.27) with FIFO."""

import numpy as np

from lnctm.arrays import Floats, ratio
from lnctm.nodes.junction import Junction
from lnctm.nodes.trace import Log, record
from lnctm.nodes.workspace import BY_DEMAND, settle, started


def bliemer_flows(node: Junction, log: Log = None) -> Floats:
    """Flows `[i, j, c]` when inputs joined by shared outputs take one factor. Priorities and η are not read."""
    w = started(node)
    k = 0
    record(log, "bliemer", "start", k, w)
    while w.pending.any():
        w.open[:] = w.pending.any(axis=0)
        w.factor[:] = ratio(w.supply_left, (w.wanted * w.pending).sum(axis=0), np.inf)
        j = w.tightest[0] = int(w.factor.argmin())
        record(log, "bliemer", "tightest", k, w)

        group = w.pending[:, j]
        for _ in node.priority:
            group = w.pending[:, w.pending[group].any(axis=0)].sum(axis=1) > 0
        enough = w.factor[j] >= 1
        w.fits[:] = group & enough
        settle(w, group, np.full(len(group), min(1.0, w.factor[j])), BY_DEMAND if enough else j)
        record(log, "bliemer", "serve" if enough else "ration", k, w)
        k += 1
    w.open[:] = False
    record(log, "bliemer", "stop", k, w)
    return w.flow
