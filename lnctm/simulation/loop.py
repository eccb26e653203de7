"""The nine-step loop of Section 2, on flat arrays in normalised units. `engine` compiles it."""

from typing import NamedTuple

import numpy as np

from lnctm import link
from lnctm.arrays import Flags, Floats, Ints, jitable
from lnctm.nodes.assignment import AssignmentWork, find_splits
from lnctm.nodes.junction import LEVEL, LITERAL, TIE, Junction
from lnctm.nodes.level import LevelWork, find_level
from lnctm.nodes.relaxed import find_flows
from lnctm.nodes.workspace import FlowWork
from lnctm.simulation import junction_cache
from lnctm.simulation.exit_marks import ExitMarks, mark_arrivals, note_departures
from lnctm.simulation.meters import Meters, note_releases, set_rates


class Wiring(NamedTuple):
    """Which cell feeds which. The arrays may end in a few spare cells, which stay empty."""

    chained: Flags  # [cell]: it feeds the next cell of the arrays, and nothing else does
    fed: Flags  # [cell]: the cell before it is chained to it
    jumps: Ints  # [k]: a cell, and one elsewhere in the arrays that it alone feeds
    origins: Ints  # their cells
    junctions: Ints  # [junction]: M, N, and where its entries begin in `members`, `split` and `eta`
    members: Ints  # each junction's input cells, then its output cells
    eta: Floats
    owner: Ints  # [c]: the user's class that each of the loop's classes is recorded as
    marks: ExitMarks


class Settings(NamedTuple):
    """All that a schedule or a control function may change. The other fields are views of `flat`."""

    flat: Floats
    capacity: Floats  # F[cell]
    free_speed: Floats  # v[cell]
    wave_speed: Floats  # w[cell]
    jam: Floats  # nJ[cell]
    lanes: Floats  # [cell]
    pace: Floats  # [cell]: steps to cross it with no speed limit; 0 for an origin
    priority: Floats  # p[cell]
    green: Floats  # [cell]: the share of the step in which a signal at its end shows green
    outlet: Floats  # [cell]: the most that may pass its end
    rate: Floats  # [origin]: the meter's limit
    demand: Floats  # d[origin]
    rule: Floats  # [junction]: its place in RULES
    marked: Floats  # [mark]: the share that it marks YES
    split: Floats  # β[i, j, c] of each junction in turn


LATE = 0.5  # added to the step of a change that comes after the meters' own, as a control function's does


class Schedule(NamedTuple):
    """Changes in order of time: from step `when[k]` on, `flat[where[k, 0]:where[k, 1]]` is `value[k]`."""

    when: Floats
    where: Ints
    value: Floats


class State(NamedTuple):
    vehicles: Floats  # n[c, cell]
    congested: Flags  # θ[cell]
    shares: Floats  # [origin, c] of its demand
    low: Floats  # n⁻[cell]
    high: Floats  # n⁺[cell]
    send_limit: Floats  # [cell]: F, or less at a signal, a limit or a meter
    total: Floats  # Σ n[cell]
    send: Floats  # S[cell]
    receive: Floats  # R[cell], and last an endless one
    leaving: Floats  # [cell]: the share of its vehicles that leave
    outflow: Floats  # [c, cell]
    behind: Floats  # [c, cell]: a view of `outflow`, moved on by one cell
    stayed: Floats  # [mark, kind]: the vehicles that its cell has marked already
    watched: Floats  # f[i, j, c] of the junction that is watched
    released: Floats  # [meter]: since it last set its rate
    due: Ints  # [meter]: the step at which it next does
    given: Floats  # see junction_cache.py
    found: Floats
    next_change: Ints  # [index into the schedule]


class Record(NamedTuple):
    """Sums over each output interval, or frame, and two values as they stood in its last step."""

    vehicles: Floats  # [frame, c, cell]
    outflow: Floats  # [frame, c, cell]
    arrivals: Floats  # [frame, origin]
    congested: Flags  # [frame, cell]
    free_speed: Floats  # [frame, cell]
    free_steps: Floats  # [c, cell]: the vehicle-steps that all outflow so far would take in free flow
    missed: Floats  # [c, cell]: the vehicles so far that wanted to turn into the cell, and went elsewhere
    strayed: Floats  # [c, cell]: those that wanted to go elsewhere, and turned into it


class Scratch(NamedTuple):
    node: Junction
    flows: FlowWork
    assignment: AssignmentWork
    level: LevelWork


def advance(
    wiring: Wiring,
    meters: Meters,
    settings: Settings,
    schedule: Schedule,
    state: State,
    record: Record,
    scratch: Scratch,
    first: int,
    last: int,
    frame_steps: int,
    watch: int,
) -> None:
    """Run steps `first` to `last` − 1, leaving the settings as they are scheduled for step `last`."""
    stale, frame = True, first // frame_steps
    for t in range(first, last + 1):
        # Step 2. Control functions run in Python, between calls.
        stale |= _apply_changes(settings, schedule, state, t + 0.0)
        stale |= set_rates(meters, t, state.vehicles, settings.lanes, state.released, state.due, settings.rate)
        stale |= _apply_changes(settings, schedule, state, t + LATE)
        if t == last:
            break
        if stale:
            _refresh(wiring, settings, state)
            junction_cache.forget(state.given)
            stale = False
        _count(wiring, settings, state, record, frame)
        mark_arrivals(wiring.marks, settings.marked, state.vehicles, state.stayed)
        _send_and_receive(settings, state)  # steps 3 and 4
        _plain_boundaries(wiring, state)
        for q in range(len(wiring.junctions)):
            _junction(wiring, settings, state, record, scratch, q, q == watch)  # steps 5 to 7
        note_departures(wiring.marks, state.outflow, state.stayed)
        note_releases(meters, state.outflow, state.released)
        _move(wiring, settings, state, record, frame)  # step 8
        full = t + 1 == (frame + 1) * frame_steps
        if full or t + 1 == last:
            for cell in range(len(state.total)):
                record.congested[frame, cell] = state.congested[cell]
                record.free_speed[frame, cell] = settings.free_speed[cell]
        frame += full


@jitable
def _apply_changes(settings: Settings, schedule: Schedule, state: State, t: float) -> bool:
    first = k = state.next_change[0]
    while k < len(schedule.value) and schedule.when[k] <= t:
        for index in range(schedule.where[k, 0], schedule.where[k, 1]):
            settings.flat[index] = schedule.value[k]
        k += 1
    state.next_change[0] = k
    return k > first


@jitable
def _refresh(wiring: Wiring, s: Settings, state: State) -> None:
    for cell in range(len(state.total)):
        low, high = link.critical_densities(s.capacity[cell], s.free_speed[cell], s.wave_speed[cell], s.jam[cell])
        state.low[cell], state.high[cell] = low, high
        state.send_limit[cell] = min(s.capacity[cell] * s.green[cell], s.outlet[cell])
    for o in range(len(wiring.origins)):
        cell = wiring.origins[o]
        state.send_limit[cell] = min(state.send_limit[cell], s.rate[o])


@jitable
def _count(wiring: Wiring, settings: Settings, state: State, record: Record, frame: int) -> None:
    """Record the vehicles present as the step starts, then add the new demand to the origins' queues."""
    n, total = state.vehicles, state.total
    for c in range(len(n)):
        owner = wiring.owner[c]
        for cell in range(len(total)):
            total[cell] = total[cell] + n[c, cell] if c else n[c, cell]
            record.vehicles[frame, owner, cell] += n[c, cell]
    for o in range(len(wiring.origins)):
        origin = wiring.origins[o]
        record.arrivals[frame, o] += settings.demand[o]
        for c in range(len(n)):
            arriving = settings.demand[o] * state.shares[o, c]
            n[c, origin] += arriving
            total[origin] += arriving


@jitable
def _send_and_receive(s: Settings, state: State) -> None:
    n, theta = state.total, state.congested
    for cell in range(len(n)):
        theta[cell] = link.metastate(n[cell], state.low[cell], state.high[cell], theta[cell])
        state.send[cell] = link.send(n[cell], state.send_limit[cell], s.free_speed[cell])
        state.receive[cell] = link.receive(n[cell], theta[cell], s.capacity[cell], s.wave_speed[cell], s.jam[cell])


@jitable
def _plain_boundaries(wiring: Wiring, state: State) -> None:
    """One input and one output pass min(S, R). A destination, or a junction's input, is left with its whole demand."""
    n, leaving = state.vehicles, state.leaving
    for cell in range(len(leaving)):
        R = state.receive[cell + 1]
        flow = min(state.send[cell], R if wiring.chained[cell] else np.inf)
        leaving[cell] = flow / max(state.total[cell], link.EMPTY)
    for k in range(len(wiring.jumps)):
        cell, R = wiring.jumps[k, 0], state.receive[wiring.jumps[k, 1]]
        leaving[cell] = min(state.send[cell], R) / max(state.total[cell], link.EMPTY)
    for c in range(len(n)):
        for cell in range(len(leaving)):
            state.outflow[c, cell] = n[c, cell] * leaving[cell] if n[c, cell] >= link.EMPTY else 0.0


@jitable
def _junction(
    wiring: Wiring, settings: Settings, state: State, record: Record, scratch: Scratch, q: int, watched: bool
) -> None:
    M, N, C = wiring.junctions[q, 0], wiring.junctions[q, 1], len(state.vehicles)
    # Most junctions are ramps or gates. With their sizes as constants, the compiler unrolls their loops.
    if M == 1 and N == 2 and C == 1:
        _solve(wiring, settings, state, record, scratch, q, 1, 2, 1)
    elif M == 2 and N == 1 and C == 1:
        _solve(wiring, settings, state, record, scratch, q, 2, 1, 1)
    elif M == 2 and N == 2 and C == 1:
        _solve(wiring, settings, state, record, scratch, q, 2, 2, 1)
    elif M == 2 and N == 2 and C == 2:
        _solve(wiring, settings, state, record, scratch, q, 2, 2, 2)
    else:
        _solve(wiring, settings, state, record, scratch, q, M, N, C)
    if watched:
        for i in range(M):
            for j in range(N):
                for c in range(C):
                    state.watched[i, j, c] = scratch.flows.flow[i, j, c]


@jitable
def _solve(
    wiring: Wiring, settings: Settings, state: State, record: Record, scratch: Scratch, q: int, M: int, N: int, C: int
) -> None:
    flow = scratch.flows.flow
    if not _all_fits(wiring, settings, state, flow, q, M, N, C):
        if junction_cache.is_new(
            state.given, wiring.members, wiring.junctions[q, 2], state.outflow, state.receive, M, N, C
        ):
            _contest(wiring, settings, state, scratch, q, M, N, C)
            junction_cache.keep(state.found, wiring.junctions[q, 3], flow, M, N, C)
        else:
            junction_cache.recall(state.found, wiring.junctions[q, 3], flow, M, N, C)
        _count_missed_turns(wiring, settings, record, flow, q, M, N, C)
    _transfer(wiring, state, flow, q, M, N, C)


@jitable
def _all_fits(wiring: Wiring, settings: Settings, state: State, flow: Floats, q: int, M: int, N: int, C: int) -> bool:
    """If every split is known and every output has room, Section 3.5 serves all demand: skip its iterations."""
    members, splits = wiring.junctions[q, 2], wiring.junctions[q, 3]
    for j in range(N):
        load = 0.0
        for i in range(M):
            for c in range(C):
                split = settings.split[splits + (i * N + j) * C + c]
                flow[i, j, c] = split * state.outflow[c, wiring.members[members + i]]
                load += flow[i, j, c]
        # An unknown split makes the load NaN, which fails this comparison too.
        if not load <= state.receive[wiring.members[members + M + j]]:
            return False
    return True


@jitable
def _contest(
    wiring: Wiring, settings: Settings, state: State, scratch: Scratch, q: int, M: int, N: int, C: int
) -> None:
    """Assign the junction's unknown splits and run Section 3.5, as the stepper does."""
    members, splits, etas = wiring.junctions[q, 2], wiring.junctions[q, 3], wiring.junctions[q, 4]
    node, unknown = scratch.node, False
    for j in range(N):
        node.supply[j] = state.receive[wiring.members[members + M + j]]
    for i in range(M):
        cell = wiring.members[members + i]
        node.priority[i] = settings.priority[cell]
        for c in range(C):
            node.demand[i, c] = state.outflow[c, cell]
        for j in range(N):
            for c in range(C):
                node.split[i, j, c] = settings.split[splits + (i * N + j) * C + c]
                unknown |= np.isnan(node.split[i, j, c])
            for other in range(N):
                node.eta[i, j, other] = wiring.eta[etas + (i * N + j) * N + other]
    if unknown:
        if settings.rule[q] == LEVEL:
            find_level(node, scratch.level, M, N, C, None)
            assigned = scratch.level.split
        else:
            find_splits(node, scratch.assignment, M, N, C, settings.rule[q] == LITERAL, None)
            assigned = scratch.assignment.split
        for i in range(M):
            for j in range(N):
                for c in range(C):
                    node.split[i, j, c] = assigned[i, j, c]
    find_flows(node, scratch.flows, M, N, C, None)


@jitable
def _count_missed_turns(
    wiring: Wiring, settings: Settings, record: Record, flow: Floats, q: int, M: int, N: int, C: int
) -> None:
    """With η < 1 the vehicles that pass are not split as they wanted, since those held back are split afresh."""
    members, splits = wiring.junctions[q, 2], wiring.junctions[q, 3]
    for i in range(M):
        for c in range(C):
            sent = 0.0
            for j in range(N):
                sent += flow[i, j, c]
            for j in range(N):
                # An unknown split makes this NaN, which passes neither comparison.
                short = settings.split[splits + (i * N + j) * C + c] * sent - flow[i, j, c]
                if short > TIE * sent:
                    record.missed[wiring.owner[c], wiring.members[members + M + j]] += short
                elif short < -TIE * sent:
                    record.strayed[wiring.owner[c], wiring.members[members + M + j]] -= short


@jitable
def _transfer(wiring: Wiring, state: State, flow: Floats, q: int, M: int, N: int, C: int) -> None:
    # (2.2), (2.4)
    members = wiring.junctions[q, 2]
    for i in range(M):
        for c in range(C):
            sent = 0.0
            for j in range(N):
                sent += flow[i, j, c]
                state.vehicles[c, wiring.members[members + M + j]] += flow[i, j, c]
            state.outflow[c, wiring.members[members + i]] = sent


@jitable
def _move(wiring: Wiring, settings: Settings, state: State, record: Record, frame: int) -> None:
    n, out = state.vehicles, state.outflow
    for c in range(len(n)):
        owner = wiring.owner[c]
        for cell in range(len(state.total)):
            # (2.1). Rounding in a junction can send one part in 1e16 more than there is.
            behind = state.behind[c, cell]
            n[c, cell] = max(0.0, n[c, cell] - out[c, cell]) + (behind if wiring.fed[cell] else 0.0)
            record.outflow[frame, owner, cell] += out[c, cell]
            record.free_steps[owner, cell] += out[c, cell] * settings.pace[cell]
        for k in range(len(wiring.jumps)):
            n[c, wiring.jumps[k, 1]] += out[c, wiring.jumps[k, 0]]
