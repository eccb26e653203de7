"""Run a scenario from start to end."""

import time
from collections.abc import Callable

from lnctm.errors import InputError, parsed
from lnctm.scenario import fields
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.expand import as_network
from lnctm.scenario.network import Network
from lnctm.simulation.control import ControlFunction, Controls, alinea
from lnctm.simulation.layout import lay_out
from lnctm.simulation.result import Result
from lnctm.simulation.run import Run, frame_steps
from lnctm.simulation.timetable import Change, scheduled_changes

_SLICE = 0.1  # seconds of work between returns to Python, for progress and for Ctrl-C


def simulate(
    scenario: Corridor | Network,
    *,
    control: ControlFunction | None = None,
    control_interval: float = 30.0,
    interval: float | None = None,
    progress: Callable[[float], object] | None = None,
) -> Result:
    """Run a corridor or a network.

    `control` is called with a `Controls` at the start and then every `control_interval` seconds. `interval` is the
    output interval in seconds; by default the run gives a few hundred. `progress` is told the share that is done.
    """
    if not isinstance(scenario, Corridor | Network):
        raise InputError("kind", "simulate takes a corridor or a network; for a node, use solve")
    layout = lay_out(as_network(scenario))
    changes = scheduled_changes(layout)
    run = Run(
        layout,
        changes,
        frame_steps(layout, None if interval is None else parsed(fields.positive, interval, "interval")),
    )

    metered = ((link.id, link.meter) for link in layout.network.links if link.meter and link.meter.target)
    timed = [(alinea(name, meter), meter.period) for name, meter in metered]
    if control:
        timed.append((control, parsed(fields.positive, control_interval, "control_interval")))
    controllers = [(function, max(1, round(seconds / layout.step))) for function, seconds in timed]
    log: list[Change] = []
    controls = Controls(run, log)
    if controllers:
        run.advance_to(0)

    stride = max(1, 500_000 // run.state.vehicles.size)
    while run.now < layout.steps:
        stop = min(layout.steps, run.now + stride)
        for function, period in controllers:
            if run.now % period == 0:
                function(controls)
            stop = min(stop, run.now - run.now % period + period)
        began, done = time.perf_counter(), stop - run.now
        run.advance_to(stop)
        stride = max(1, min(4 * stride, int(done * _SLICE / max(1e-6, time.perf_counter() - began))))
        if progress:
            progress(stop / layout.steps)
    return Result(scenario, run, changes + log)


def warm_up() -> None:
    """Compile the loop, or load it from the cache, by running one step of an empty road."""
    road = {"capacity": 1, "free_speed": 1, "wave_speed": 1, "jam_density": 9}
    links = [{"id": "origin", "to": "node", "demand": 0}, {"id": "road", "from": "node", "length": 1}]
    document = {"format": 1, "kind": "network", "units": "us", "end": "00:01", "step": 60, "road": road, "links": links}
    simulate(Network.model_validate(document))
