"""Section 4: fill in unknown split ratios. The stepper and the compiled simulator both run these functions.

The paper's example does not follow its own step 7, so it gives two rules, `paper` and `literal`: see docs/model.md.
"""

from typing import Any, NamedTuple

import numpy as np

from lnctm.arrays import Flags, Floats, Ints, jitable
from lnctm.nodes.junction import TIE, Junction
from lnctm.nodes.trace import Log, record

RATIO_TIE = 1e-9  # of μ⁺
BALANCED = 1e-6  # of μ⁺
SPREAD_FROM = 200  # from this iteration on, always take (4.7), so that the algorithm ends
NEGLIGIBLE = 1e-12  # a smaller unassigned share counts as 0


class AssignmentWork(NamedTuple):
    split: Floats  # β̃[i, j, c]
    unassigned: Floats  # β̄[i, c]
    option: Flags  # [i, j, c]: j is in V_i^c
    option_count: Floats  # |V_i^c|
    chooser: Flags  # [i, j]: i is in U_j
    choosing: Flags  # [i, j]: i is in Ũ_j
    offered: Flags  # [j]: j is in V
    open: Flags  # [j]: j is in Ṽ
    priority: Floats  # p̃[i]
    unassigned_demand: Floats  # S̄[i, c]
    wanted_by_class: Floats  # S̃[i, j, c]
    wanted: Floats  # S̃[i, j]
    expected_split: Floats  # γ[i, j, c]
    oriented_priority: Floats  # p̃[i, j]
    claims: Floats  # [j]: Σ p̃[i, j]
    ratio: Floats  # [i, j]: oriented demand over allotted supply
    lowest_ratio: Floats  # [j]: step 7's inner minimum
    load: Floats  # [j]: Σ S̃[i, j] / R[j]
    emptiest_outputs: Flags  # [j]: j is in Y
    emptiest_inputs: Flags  # [i]: i is in W
    chosen: Ints  # [i⁻, j⁻, c⁻]
    extremes: Floats  # [μ⁻, μ⁺]
    room: Floats  # [the second term of (4.9)]
    increment: Floats  # Δβ̃[j]


def assignment_work(M: int, N: int, C: int) -> AssignmentWork:
    """Working arrays for a junction of up to this size."""
    return AssignmentWork(
        split=np.zeros((M, N, C)),
        unassigned=np.zeros((M, C)),
        option=np.zeros((M, N, C), bool),
        option_count=np.zeros((M, C)),
        chooser=np.zeros((M, N), bool),
        choosing=np.zeros((M, N), bool),
        offered=np.zeros(N, bool),
        open=np.zeros(N, bool),
        priority=np.zeros(M),
        unassigned_demand=np.zeros((M, C)),
        wanted_by_class=np.zeros((M, N, C)),
        wanted=np.zeros((M, N)),
        expected_split=np.zeros((M, N, C)),
        oriented_priority=np.zeros((M, N)),
        claims=np.zeros(N),
        ratio=np.zeros((M, N)),
        lowest_ratio=np.zeros(N),
        load=np.zeros(N),
        emptiest_outputs=np.zeros(N, bool),
        emptiest_inputs=np.zeros(M, bool),
        chosen=np.full(3, -1),
        extremes=np.zeros(2),
        room=np.zeros(1),
        increment=np.zeros(N),
    )


def assign_splits(node: Junction, rule: str = "paper", log: Log = None) -> Floats:
    """Splits `[i, j, c]` with the unknown ones chosen to load the outputs evenly."""
    M, N, C = node.split.shape
    w = assignment_work(M, N, C)
    find_splits(node, w, M, N, C, rule == "literal", log)
    return w.split


@jitable
def find_splits(node: Junction, w: AssignmentWork, M: int, N: int, C: int, literal: bool, log: Log) -> None:
    """Fill `w.split`, using the first M inputs, N outputs and C classes of the arrays."""
    k = 0
    for i in range(M):
        for c in range(C):
            settle_trivial(node, w, i, c, N)
    _regularise(node, w, M)
    any_open = _update_sets(w, M, N, C)
    for j in range(N):
        w.offered[j] = w.open[j]
        for i in range(M):
            w.chooser[i, j] = w.choosing[i, j]
    record(log, "assignment", "start", k, w)
    while any_open:
        _demands(node, w, M, N, C)
        record(log, "assignment", "demands", k, w)
        _oriented_priorities(node, w, M, N, C, literal)
        record(log, "assignment", "oriented", k, w)
        _ratios(node, w, M, N)
        record(log, "assignment", "highest", k, w)
        _emptiest_output(node, w, M, N, literal)
        record(log, "assignment", "output", k, w)
        _emptiest_input(w, M, C)
        record(log, "assignment", "input", k, w)
        if k >= SPREAD_FROM or w.extremes[1] - w.extremes[0] <= BALANCED * w.extremes[1]:
            _spread(node, w, N)
            record(log, "assignment", "spread", k, w)
        else:
            _top_up(node, w, N)
            record(log, "assignment", "top_up", k, w)
        any_open = _update_sets(w, M, N, C)
        record(log, "assignment", "update", k, w)
        k += 1
    record(log, "assignment", "stop", k, w)


@jitable
def settle_trivial(node: Junction, w: Any, i: int, c: int, N: int) -> None:
    """Copy the known splits of one class at one input, and settle the unknown ones if there is no real choice.

    The rule `level` starts the same way, so `w` is the workspace of either.
    """
    left, unknowns, options = 1.0, 0, 0
    for j in range(N):
        unknown = np.isnan(node.split[i, j, c])
        w.split[i, j, c] = 0.0 if unknown else node.split[i, j, c]
        w.option[i, j, c] = unknown and node.supply[j] > 0
        left -= w.split[i, j, c]
        unknowns += 1 if unknown else 0
        options += 1 if w.option[i, j, c] else 0
    indifferent = node.demand[i, c] == 0 or options == 0
    if left < NEGLIGIBLE or indifferent or options == 1:
        for j in range(N):
            if left >= NEGLIGIBLE and indifferent and np.isnan(node.split[i, j, c]):
                w.split[i, j, c] = left / unknowns
            elif left >= NEGLIGIBLE and w.option[i, j, c]:
                w.split[i, j, c] = left
            w.option[i, j, c] = False
        left, options = 0.0, 0
    w.unassigned[i, c] = left
    w.option_count[i, c] = options


@jitable
def _regularise(node: Junction, w: AssignmentWork, M: int) -> None:
    total, zeros = 0.0, 0
    for i in range(M):
        total += node.priority[i]
        zeros += 1 if node.priority[i] == 0 else 0
    for i in range(M):
        # (4.1)
        w.priority[i] = node.priority[i] / total * (M - zeros) / M + zeros / (M * M) if total > 0 else 1 / M


@jitable
def _update_sets(w: AssignmentWork, M: int, N: int, C: int) -> bool:
    any_open = False
    for j in range(N):
        w.open[j] = False
        for i in range(M):
            w.choosing[i, j] = False
            for c in range(C):
                if w.option[i, j, c] and w.unassigned[i, c] > 0:
                    w.choosing[i, j] = w.open[j] = any_open = True
    return any_open


@jitable
def _demands(node: Junction, w: AssignmentWork, M: int, N: int, C: int) -> None:
    for i in range(M):
        for c in range(C):
            w.unassigned_demand[i, c] = w.unassigned[i, c] * node.demand[i, c]
        for j in range(N):
            S = 0.0
            for c in range(C):
                w.wanted_by_class[i, j, c] = w.split[i, j, c] * node.demand[i, c]
                S += w.wanted_by_class[i, j, c]
            w.wanted[i, j] = S


@jitable
def _oriented_priorities(node: Junction, w: AssignmentWork, M: int, N: int, C: int, literal: bool) -> None:
    for j in range(N):
        claims = 0.0
        for i in range(M):
            expected, S = 0.0, 0.0
            for c in range(C):
                # (4.6)
                gamma = w.split[i, j, c] + (w.unassigned[i, c] / w.option_count[i, c] if w.option[i, j, c] else 0.0)
                w.expected_split[i, j, c] = gamma
                expected += gamma * node.demand[i, c]
                S += node.demand[i, c]
            # (4.3)
            w.oriented_priority[i, j] = w.priority[i] * expected / S if S > 0 else 0.0
            # Summed over U_j alone, an input with no choice goes uncounted, and drivers pick the busier road.
            if w.chooser[i, j] or not literal:
                claims += w.oriented_priority[i, j]
        w.claims[j] = claims


@jitable
def _ratios(node: Junction, w: AssignmentWork, M: int, N: int) -> None:
    highest = 0.0
    for i in range(M):
        for j in range(N):
            counts = w.offered[j] and w.wanted[i, j] > 0
            allotted = w.oriented_priority[i, j] * node.supply[j]
            w.ratio[i, j] = w.wanted[i, j] * w.claims[j] / allotted if counts else 0.0
            highest = max(highest, w.ratio[i, j])
    w.extremes[1] = highest


@jitable
def _emptiest_output(node: Junction, w: AssignmentWork, M: int, N: int, literal: bool) -> None:
    lowest = np.inf
    for j in range(N):
        least, S = np.inf, 0.0
        for i in range(M):
            S += w.wanted[i, j]
            # The example keeps finished inputs in this minimum; step 7 as worded drops them.
            if w.open[j] and (w.choosing[i, j] if literal else w.chooser[i, j]):
                least = min(least, w.ratio[i, j])
        w.lowest_ratio[j] = least
        w.load[j] = S / node.supply[j] if w.open[j] else 0.0
        lowest = min(lowest, least)
    best = -1
    for j in range(N):
        w.emptiest_outputs[j] = w.lowest_ratio[j] <= lowest + RATIO_TIE * w.extremes[1]
        if w.emptiest_outputs[j] and (best < 0 or w.load[j] * (1 + TIE) < w.load[best]):
            best = j
    w.chosen[1] = best


@jitable
def _emptiest_input(w: AssignmentWork, M: int, C: int) -> None:
    j = w.chosen[1]
    lowest = smallest = np.inf
    for i in range(M):
        if w.choosing[i, j]:
            lowest = min(lowest, w.ratio[i, j])
    for i in range(M):
        w.emptiest_inputs[i] = w.choosing[i, j] and w.ratio[i, j] <= lowest + RATIO_TIE * w.extremes[1]
        for c in range(C):
            candidate = w.emptiest_inputs[i] and w.option[i, j, c] and w.unassigned[i, c] > 0
            if candidate and w.unassigned_demand[i, c] * (1 + TIE) < smallest:
                smallest = w.unassigned_demand[i, c]
                w.chosen[0], w.chosen[2] = i, c
    w.extremes[0] = w.ratio[w.chosen[0], j]


@jitable
def _spread(node: Junction, w: AssignmentWork, N: int) -> None:
    # (4.7)
    i, c = w.chosen[0], w.chosen[2]
    total = 0.0
    for j in range(N):
        w.increment[j] = w.oriented_priority[i, j] * node.supply[j] if w.option[i, j, c] else 0.0
        total += w.increment[j]
    for j in range(N):
        w.increment[j] *= w.unassigned[i, c] / total
        w.split[i, j, c] += w.increment[j]
    w.unassigned[i, c] = 0.0


@jitable
def _top_up(node: Junction, w: AssignmentWork, N: int) -> None:
    # (4.9), (4.10)
    i, j, c = w.chosen[0], w.chosen[1], w.chosen[2]
    level = w.extremes[1] * w.oriented_priority[i, j] * node.supply[j] / w.claims[j]
    w.room[0] = (level - w.wanted[i, j]) / w.unassigned_demand[i, c]
    for other in range(N):
        w.increment[other] = 0.0
    w.increment[j] = w.room[0] if w.unassigned[i, c] - w.room[0] >= NEGLIGIBLE else w.unassigned[i, c]
    w.split[i, j, c] += w.increment[j]
    w.unassigned[i, c] -= w.increment[j]
