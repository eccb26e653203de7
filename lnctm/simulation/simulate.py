"""Run a scenario from start to end."""

from collections.abc import Callable
from functools import partial

from lnctm.errors import InputError, parsed
from lnctm.reading.values import positive
from lnctm.scenario.cells import Cells, cells_network
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.expand import as_network
from lnctm.scenario.network import Network
from lnctm.simulation.control import ControlFunction, Controls
from lnctm.simulation.drive import drive
from lnctm.simulation.layout import lay_out
from lnctm.simulation.result import Result
from lnctm.simulation.run import Run, frame_steps
from lnctm.simulation.timetable import Change, scheduled_changes


def simulate(
    scenario: Cells | Corridor | Network,
    *,
    control: ControlFunction | None = None,
    control_interval: float = 30.0,
    interval: float | None = None,
    progress: Callable[[float], object] | None = None,
) -> Result:
    """Run a corridor or a network. A row of cells runs as a network with steps of an hour and cells of a mile.

    `control` is called with a `Controls` at the start and then every `control_interval` seconds. `interval` is the
    output interval in seconds; by default the run gives a few hundred. `progress` is told the share that is done.
    """
    scenario = cells_network(scenario) if isinstance(scenario, Cells) else scenario
    if not isinstance(scenario, Corridor | Network):
        raise InputError("kind", "simulate takes a corridor or a network; for a node, use solve")
    layout = lay_out(as_network(scenario))
    changes = scheduled_changes(layout)
    run = Run(
        layout,
        changes,
        frame_steps(layout, None if interval is None else parsed(positive, interval, "interval")),
    )

    controlled: list[Change] = []
    period = max(1, round(parsed(positive, control_interval, "control_interval") / layout.step)) if control else 1
    drive(run, layout.steps, control and partial(control, Controls(run, controlled)), period, progress)
    return Result(scenario, run, [*changes, *controlled])


def warm_up() -> None:
    """Compile the loop, or load it from the cache, by running one step of an empty road."""
    road = {"capacity": 1, "free_speed": 1, "wave_speed": 1, "jam_density": 9}
    links = [{"id": "origin", "to": "node", "demand": 0}, {"id": "road", "from": "node", "length": 1}]
    document = {"format": 1, "kind": "network", "units": "us", "end": "00:01", "step": 60, "road": road, "links": links}
    simulate(Network.model_validate(document))
