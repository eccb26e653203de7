"""One simulation under way: the arrays that the loop works on, and how far it has got."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lnctm import limits
from lnctm.arrays import Floats, aligned_zeros, frozen
from lnctm.nodes.assignment import assignment_work
from lnctm.nodes.junction import blank_junction
from lnctm.nodes.level import level_work
from lnctm.nodes.workspace import flow_work
from lnctm.scenario.parts import class_shares
from lnctm.simulation import engine
from lnctm.simulation.control import alinea
from lnctm.simulation.layout import Layout
from lnctm.simulation.loop import Record, Scratch, State
from lnctm.simulation.recording import Recording
from lnctm.simulation.timetable import Change, as_schedule, blank_settings

_FRAMES = 480
_ROUND_INTERVALS = (10, 15, 20, 30, 60, 120, 180, 300, 600, 900, 1800, 3600)


def frame_steps(layout: Layout, interval: float | None) -> int:
    """How many steps an output interval holds: as asked, or else a round time that gives a few hundred frames."""
    size = len(layout.length) * len(layout.network.classes)
    if interval is not None:
        steps = min(layout.steps, max(1, round(interval / layout.step)))
        recorded = size * math.ceil(layout.steps / steps)
        limits.at_most(limits.RECORDED, recorded, "recorded values", "interval", "use a longer interval")
        return steps
    least = math.ceil(layout.steps / max(1, min(_FRAMES, limits.RECORDED // size)))
    rounder = (seconds / layout.step for seconds in _ROUND_INTERVALS)
    return next((round(n) for n in rounder if least <= n <= 2 * least and abs(n - round(n)) < 1e-9), least)


@lru_cache(maxsize=32)
def _scratch(M: int, N: int, C: int, thread: int) -> Scratch:
    """The loop keeps nothing here between calls, so the runs of one thread can share it."""
    return Scratch(blank_junction(M, N, C), flow_work(M, N, C), assignment_work(M, N, C), level_work(M, N, C))


class Run:
    def __init__(
        self, layout: Layout, changes: Sequence[Change], steps_a_frame: int, loop: Callable[..., None] = engine.advance
    ) -> None:
        """Step 1 of the paper's loop. `loop` may be the uncompiled one."""
        self.layout, self.steps_a_frame, self._loop = layout, steps_a_frame, loop
        self.settings, self.schedule = blank_settings(layout), as_schedule(changes)
        self.meters, self.now = alinea(layout), 0
        size = len(layout.wiring.chained if self.compiled else layout.length)
        C, recorded = len(layout.exits.owner), len(layout.network.classes)
        M, N = layout.wiring.junctions[:, :2].max(axis=0, initial=1).tolist()
        frames = math.ceil(layout.steps / steps_a_frame)
        self._largest = M, N, C
        low, high, send_limit, total, send, leaving = aligned_zeros(6, size)
        free_steps, missed, strayed = aligned_zeros(3, recorded, size)
        vehicles, _, outflow = block = aligned_zeros(3, C, size)
        self.state = State(
            vehicles=vehicles,
            congested=np.zeros(size, bool),
            shares=np.zeros((len(layout.origins), C)),
            low=low,
            high=high,
            send_limit=send_limit,
            total=total,
            send=send,
            receive=np.full(size + 1, np.inf),
            leaving=leaving,
            outflow=outflow,
            behind=block.ravel()[2 * C * size - 1 : -1].reshape(C, size),
            stayed=np.zeros((len(layout.exits.marks), 3)),
            watched=np.zeros((M, N, C)),
            released=np.zeros(len(self.meters.cell)),
            due=np.zeros(len(self.meters.cell), np.int64),
            given=np.zeros((len(layout.wiring.members), C)),
            found=np.zeros_like(self.settings.split),
            next_change=np.zeros(1, np.int64),
        )
        self.record = Record(
            vehicles=aligned_zeros(frames, recorded, size),
            outflow=aligned_zeros(frames, recorded, size),
            arrivals=np.zeros((frames, len(layout.origins))),
            congested=np.zeros((frames, size), bool),
            free_speed=np.empty((frames, size)),
            free_steps=free_steps,
            missed=missed,
            strayed=strayed,
        )
        self._fill()
        self.initial = self._present()

    @property
    def compiled(self) -> bool:
        return self._loop is engine.advance

    def by_class(self, values: NDArray[Any]) -> Floats:
        """`values[c, ...]` over the loop's classes, summed into the user's."""
        own = len(self.layout.network.classes)
        sums = values[:own].astype(float)
        for c, owner in enumerate(self.layout.exits.owner[own:], own):
            sums[owner] += values[c]
        return sums

    def _fill(self) -> None:
        layout, state, network = self.layout, self.state, self.layout.network
        C = len(network.classes)
        for link in network.links:
            run = layout.cells[link.id]
            if link.begin is None:
                state.shares[layout.origins[link.id], :C] = shares = class_shares(link.shares, network.classes)
                state.vehicles[:C, run.start] = [link.queue * share for share in shares]
            elif link.initial:
                lanes = link.lanes.value_at(network.start, network.start)
                each = link.initial.density * lanes * layout.length[run]
                state.vehicles[:C, run] = np.outer(class_shares(link.initial.shares, network.classes), each)
                state.congested[run] = link.initial.congested

    def advance_to(self, step: int, watch: int = -1) -> None:
        """Run up to the start of `step`, keeping the flows of junction number `watch`."""
        arrays = self.layout.wiring, self.meters, self.settings, self.schedule, self.state, self.record
        self._loop(*arrays, _scratch(*self._largest, threading.get_ident()), self.now, step, self.steps_a_frame, watch)
        self.now = step

    def recording(self) -> Recording:
        """What the finished run recorded, from now on read-only."""
        size, shares = len(self.layout.length), self.by_class(self.state.shares.T).T
        record = Record._make(frozen(array[..., :size]) for array in self.record)
        return Recording(self.layout, record, self.steps_a_frame, self.initial, self._present(), shares)

    def _present(self) -> Floats:
        return self.by_class(self.state.vehicles[:, : len(self.layout.length)])
