"""Taking a run to a step in slices, between which its control function and other work have their turns."""

import time
from collections.abc import Callable

from lnctm import progress
from lnctm.simulation.cost import seconds_to_run
from lnctm.simulation.run import Run

Progress = Callable[[float], object]
_SLICE = 0.05  # seconds


def drive(
    run: Run, last: int, control: Callable[[], object] | None = None, period: int = 1, report: Progress | None = None
) -> None:
    """Run up to the start of step `last`, calling `control` every `period` steps."""
    a_step = seconds_to_run(run.layout.network) / run.layout.steps
    stride, compiled = max(1, int(_SLICE / a_step)), run.compiled and not control
    with progress.task("Simulating", a_step * (last - run.now), compiled) as reached:
        if control or last == run.now:
            run.advance_to(run.now)  # which gives this step's settings
        while run.now < last:
            stop = min(last, run.now + stride)
            if control:
                if run.now % period == 0:
                    control()
                stop = min(stop, run.now - run.now % period + period)
            began, done = time.perf_counter(), stop - run.now
            run.advance_to(stop)
            stride = max(1, min(4 * stride, int(done * _SLICE / max(1e-6, time.perf_counter() - began))))
            reached(stop / last)
            if report:
                report(stop / last)
