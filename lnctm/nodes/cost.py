"""About how long a junction takes to solve."""

import numpy as np

from lnctm.nodes.assignment import PATIENCE
from lnctm.nodes.junction import Junction

COMPILED, PLAIN = 1e-9, 6e-7  # seconds for one operation


def operations(M: int, N: int, C: int, choices: int) -> int:
    """For M inputs, N outputs, C classes and a number of unknown splits, when some output is full."""
    iterations = min(3 * choices, PATIENCE + choices // 2, PATIENCE + M * C)
    return M * N * (4 * C + M + N + iterations * (3 * C + 4))


def seconds_to_solve(node: Junction) -> float:
    """As plain Python, with no trace."""
    M, N, C = node.split.shape
    return PLAIN * operations(M, N, C, int(np.isnan(node.split).sum()))
