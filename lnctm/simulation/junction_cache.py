"""In steady traffic a junction is given the same problem step after step. This keeps its last one, with the answer.

`given[member, c]` has each input's demands and each output's supply, and `found` the flows, laid out as the splits are.
"""

import numpy as np

from lnctm.arrays import Floats, Ints, jitable


@jitable
def is_new(given: Floats, members: Ints, first: int, demand: Floats, supply: Floats, M: int, N: int, C: int) -> bool:
    """Note the problem of the junction whose members begin at `first`, and say whether it differs from the last."""
    new = False
    for k in range(first, first + M):
        for c in range(C):
            new |= given[k, c] != demand[c, members[k]]
            given[k, c] = demand[c, members[k]]
    for k in range(first + M, first + M + N):
        new |= given[k, 0] != supply[members[k]]
        given[k, 0] = supply[members[k]]
    return new


@jitable
def keep(found: Floats, first: int, flow: Floats, M: int, N: int, C: int) -> None:
    for i in range(M):
        for j in range(N):
            for c in range(C):
                found[first + (i * N + j) * C + c] = flow[i, j, c]


@jitable
def recall(found: Floats, first: int, flow: Floats, M: int, N: int, C: int) -> None:
    for i in range(M):
        for j in range(N):
            for c in range(C):
                flow[i, j, c] = found[first + (i * N + j) * C + c]


@jitable
def forget(given: Floats) -> None:
    """For when a split, a priority or a rule may have changed."""
    for k in range(len(given)):
        given[k, 0] = np.nan
