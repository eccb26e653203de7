"""About how long a junction takes to solve."""

import numpy as np

from lnctm.nodes.assignment import SPREAD_FROM
from lnctm.nodes.junction import Junction

COMPILED, PLAIN = 1e-9, 6e-7  # seconds for one operation


def operations(M: int, N: int, C: int, choices: int) -> int:
    """The operations to solve M inputs, N outputs, C classes and `choices` unknown splits, if an output is full."""
    iterations = min(3 * choices, SPREAD_FROM + choices // 2, SPREAD_FROM + M * C)
    return M * N * (4 * C + M + N + iterations * (3 * C + 4))


def seconds_to_solve(node: Junction) -> float:
    """The time to solve `node` as plain Python, with no trace."""
    M, N, C = node.split.shape
    return PLAIN * operations(M, N, C, int(np.isnan(node.split).sum()))
