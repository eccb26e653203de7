"""A close-up of some cells as a sequence of steps, one for each line of the loop."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lnctm.arrays import Flags, Floats
from lnctm.simulation.closeup import Closeup, Tick

LINES = ("start", "control", "send", "receive", "splits", "flows", "sums", "move", "next")
SLACK = 1e-9


class Stop(NamedTuple):
    t: int
    line: str

    def past(self, line: str) -> bool:
        """Whether `line` has been carried out in this step."""
        return LINES.index(self.line) >= LINES.index(line)


def held(tick: Tick) -> Flags:
    """At each boundary, whether less leaves than could be sent."""
    return tick.outflow.sum(axis=1) < tick.send * (1 - SLACK) - SLACK


class Walk:
    """Position 0 is the overview. After the first step, lines that have nothing to do are passed over."""

    def __init__(self, seen: Closeup, title: str, chosen: int | None = None) -> None:
        self.chosen = chosen  # among the cells of a run, the place that they were opened for
        self.seen, self.title, self.ticks, self.classes = (
            seen,
            title or "A row of cells",
            seen.ticks,
            seen.layout.network.classes,
        )
        self.count = len(seen.places) - 1
        self.names = [
            "the entry" if seen.from_origin else "the cell upstream",
            *(f"cell {k + 1}" for k in range(self.count)),
        ]
        self.forks = [k for k, name in enumerate(seen.nodes) if name and len(seen.layout.nodes[name].outputs) > 1]
        self.stops = [Stop(0, "flows"), Stop(0, "start")]
        for t in range(seen.steps):
            idle = {"control": not self.changed(t).any(), "splits": not self.forks}
            self.stops += [Stop(t, line) for line in LINES[1:] if t == 0 or not idle.get(line)]
        self.last = len(self.stops) - 1
        self.iteration_ends = [0, 1, *(k for k, stop in enumerate(self.stops) if stop.line == "next")]
        self.size = 100_000 + 5000 * seen.steps + 4000 * len(seen.layout.links)

    @cached_property
    def vehicles(self) -> Floats:
        """`[t, place]`, all classes together."""
        return np.array([tick.vehicles.sum(axis=1) for tick in self.ticks])

    @cached_property
    def signals(self) -> list[int]:
        """The boundaries that have a signal."""
        layout = self.seen.layout
        ends = {layout.cells[link.id].stop - 1 for link in layout.network.links if link.signal}
        return [k for k, cell in enumerate(self.seen.places) if cell in ends]

    def changed(self, t: int) -> Flags:
        """For each place, whether its diagram or its limit is not what it was a step ago."""
        now, before = self.ticks[t], self.ticks[max(0, t - 1)]
        return np.asarray(
            (now.outlet != (before.outlet if t else np.inf)) | (now.diagram != before.diagram).any(axis=1)
        )

    def position(self, t: int, line: str) -> int:
        """The position of `line` in step `t`, or else of the nearest line before it."""
        wanted = t, LINES.index(line)
        return max(k for k, stop in enumerate(self.stops) if k and (stop.t, LINES.index(stop.line)) <= wanted)
