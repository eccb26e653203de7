"""The rule `level` for unknown splits. The stepper and the compiled simulator both run these functions.

Section 4 levels the ratios of single movements, so it can overload one output while another has room. This rule levels
the outputs themselves: with L_j the whole demand on output j, the unknown splits minimise Σ L_j² / R_j.
"""

from typing import NamedTuple

import numpy as np

from lnctm.arrays import Flags, Floats, Ints, jitable
from lnctm.nodes.assignment import settle_trivial
from lnctm.nodes.junction import Junction
from lnctm.nodes.trace import Log, record

CONVERGED = 1e-12  # a round in which no share moves further than this is the last
MOST_ROUNDS = 5000  # only groups that are linked through a nearly full output need more than a few dozen
TRACED_ROUNDS = 6  # later ones only refine the last digits


class LevelWork(NamedTuple):
    split: Floats  # β[i, j, c], so far
    unassigned: Floats  # [i, c]: the share that may choose
    option: Flags  # [i, j, c]: j is in V_i^c
    option_count: Floats  # |V_i^c|
    group: Ints  # [i, c]: those with the same options are one group; −1 for no choice
    group_demand: Floats  # D[group]
    group_option: Flags  # [group, j]
    group_share: Floats  # [group, j]
    turn: Ints  # [the group that is choosing]
    known: Floats  # [j]: the demand that has no choice
    wanted: Floats  # L[j], so far
    used: Flags  # [j]: it is below the level, so the group takes it
    level: Floats  # [λ]


def level_work(M: int, N: int, C: int) -> LevelWork:
    """Working arrays for a junction of up to this size."""
    return LevelWork(
        split=np.zeros((M, N, C)),
        unassigned=np.zeros((M, C)),
        option=np.zeros((M, N, C), bool),
        option_count=np.zeros((M, C)),
        group=np.full((M, C), -1),
        group_demand=np.zeros(M * C),
        group_option=np.zeros((M * C, N), bool),
        group_share=np.zeros((M * C, N)),
        turn=np.full(1, -1),
        known=np.zeros(N),
        wanted=np.zeros(N),
        used=np.zeros(N, bool),
        level=np.zeros(1),
    )


def level_splits(node: Junction, log: Log = None) -> Floats:
    """Splits `[i, j, c]` in which drivers use only those of their options that have the lowest L_j / R_j."""
    M, N, C = node.split.shape
    w = level_work(M, N, C)
    find_level(node, w, M, N, C, log)
    return w.split


@jitable
def find_level(node: Junction, w: LevelWork, M: int, N: int, C: int, log: Log) -> None:
    """Fill `w.split`, using the first M inputs, N outputs and C classes of the arrays."""
    k = 0
    groups = _start(node, w, M, N, C)
    record(log, "level", "start", k, w)
    moving = groups > 0
    while moving and k < MOST_ROUNDS:
        moved = 0.0
        for g in range(groups):
            _withdraw_group(w, g, M, N, C)
            if k < TRACED_ROUNDS:
                record(log, "level", "group", k, w)
            _common_level(node, w, g, N)
            if k < TRACED_ROUNDS:
                record(log, "level", "level", k, w)
            moved = max(moved, _fill_to_level(node, w, g, M, N, C))
            if k < TRACED_ROUNDS:
                record(log, "level", "pour", k, w)
        moving = groups > 1 and moved > CONVERGED
        k += 1
    record(log, "level", "stop", k, w)


@jitable
def _start(node: Junction, w: LevelWork, M: int, N: int, C: int) -> int:
    """Count the demand that has no choice, and gather the rest into groups. Returns their number."""
    groups = 0
    for j in range(N):
        w.known[j] = 0.0
    for i in range(M):
        for c in range(C):
            settle_trivial(node, w, i, c, N)
            for j in range(N):
                w.known[j] += w.split[i, j, c] * node.demand[i, c]
            w.group[i, c] = -1
            if w.unassigned[i, c] == 0:
                continue
            g = 0
            while g < groups and not _same_options(w, g, i, c, N):
                g += 1
            if g == groups:
                groups += 1
                w.group_demand[g] = 0.0
                for j in range(N):
                    w.group_option[g, j], w.group_share[g, j] = w.option[i, j, c], 0.0
            w.group[i, c] = g
            w.group_demand[g] += w.unassigned[i, c] * node.demand[i, c]
    for j in range(N):
        w.wanted[j] = w.known[j]
    return groups


@jitable
def _same_options(w: LevelWork, g: int, i: int, c: int, N: int) -> bool:
    same = True
    for j in range(N):
        same &= w.group_option[g, j] == w.option[i, j, c]
    return same


@jitable
def _withdraw_group(w: LevelWork, g: int, M: int, N: int, C: int) -> None:
    """Take the group off the outputs that it chose in the last round."""
    w.turn[0] = g
    for j in range(N):
        w.wanted[j] = max(w.known[j], w.wanted[j] - w.group_share[g, j] * w.group_demand[g])
        w.used[j] = w.group_option[g, j]
    _set_splits(w, g, 0.0, M, N, C)


@jitable
def _common_level(node: Junction, w: LevelWork, g: int, N: int) -> None:
    """λ = (D + Σ L_j) / Σ R_j over the outputs in use, dropping the fullest output while its load is above λ."""
    while True:
        L, R, count, fullest = w.group_demand[g], 0.0, 0, -1
        for j in range(N):
            if w.used[j]:
                L, R, count = L + w.wanted[j], R + node.supply[j], count + 1
                if fullest < 0 or w.wanted[j] / node.supply[j] > w.wanted[fullest] / node.supply[fullest]:
                    fullest = j
        w.level[0] = L / R
        if count == 1 or w.wanted[fullest] <= w.level[0] * node.supply[fullest]:
            return
        w.used[fullest] = False


@jitable
def _fill_to_level(node: Junction, w: LevelWork, g: int, M: int, N: int, C: int) -> float:
    """Fill each output in use up to λ. Returns how far the group's shares have moved."""
    room = supply = moved = 0.0
    for j in range(N):
        if w.used[j]:
            room += max(0.0, w.level[0] * node.supply[j] - w.wanted[j])
            supply += node.supply[j]
    for j in range(N):
        share = 0.0
        if w.used[j]:
            # The room adds up to D, unless the group is so small beside the others that rounding hides it.
            share = max(0.0, w.level[0] * node.supply[j] - w.wanted[j]) / room if room > 0 else node.supply[j] / supply
        moved = max(moved, abs(share - w.group_share[g, j]))
        w.group_share[g, j] = share
        w.wanted[j] += share * w.group_demand[g]
    _set_splits(w, g, 1.0, M, N, C)
    return moved


@jitable
def _set_splits(w: LevelWork, g: int, part: float, M: int, N: int, C: int) -> None:
    for i in range(M):
        for c in range(C):
            if w.group[i, c] == g:
                for j in range(N):
                    if w.option[i, j, c]:
                        w.split[i, j, c] = part * w.unassigned[i, c] * w.group_share[g, j]
