"""Taking a run to its end, with turns for its meters, its control functions and a progress bar."""

import time
from collections.abc import Callable, Sequence

from lnctm.simulation.control import ControlFunction, Controls, alinea
from lnctm.simulation.run import Run
from lnctm.simulation.timetable import Change

Progress = Callable[[float], object]
_SLICE = 0.1  # seconds of work between returns to Python, for progress and for Ctrl-C


def drive(
    run: Run, controllers: Sequence[tuple[ControlFunction, float]] = (), progress: Progress | None = None
) -> tuple[list[Change], list[Change]]:
    """Call each of `controllers` every so many seconds. Gives the changes made by the file's meters, and by those."""
    layout = run.layout
    metered: list[Change] = []
    controlled: list[Change] = []
    for_meters, for_others = Controls(run, metered), Controls(run, controlled)
    meters = ((link.id, link.meter) for link in layout.network.links if link.meter and link.meter.target)
    timed = [(alinea(run, name, meter), meter.period, for_meters) for name, meter in meters]
    timed += [(function, seconds, for_others) for function, seconds in controllers]
    turns = [(function, max(1, round(seconds / layout.step)), controls) for function, seconds, controls in timed]
    if turns:
        run.advance_to(0)

    stride = max(1, 500_000 // run.state.vehicles.size)
    while run.now < layout.steps:
        stop = min(layout.steps, run.now + stride)
        for function, period, controls in turns:
            if run.now % period == 0:
                function(controls)
            stop = min(stop, run.now - run.now % period + period)
        began, done = time.perf_counter(), stop - run.now
        run.advance_to(stop)
        stride = max(1, min(4 * stride, int(done * _SLICE / max(1e-6, time.perf_counter() - began))))
        if progress:
            progress(stop / layout.steps)
    return metered, controlled
