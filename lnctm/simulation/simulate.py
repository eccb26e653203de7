"""Run a scenario from start to end."""

from collections.abc import Callable

from lnctm.errors import InputError, parsed
from lnctm.reading.values import positive
from lnctm.scenario.cells import Cells, cells_network
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.expand import as_network
from lnctm.scenario.network import Network
from lnctm.simulation import engine
from lnctm.simulation.control import ControlFunction, Controller
from lnctm.simulation.layout import lay_out
from lnctm.simulation.result import Result
from lnctm.simulation.run import frame_steps
from lnctm.simulation.timetable import scheduled_changes


def simulate(
    scenario: Cells | Corridor | Network,
    *,
    control: ControlFunction | None = None,
    control_interval: float = 30.0,
    interval: float | None = None,
    progress: Callable[[float], object] | None = None,
) -> Result:
    """Run a corridor, a network or a row of cells. `lnctm.simulate`, in api.py, describes the arguments."""
    scenario = cells_network(scenario) if isinstance(scenario, Cells) else scenario
    if not isinstance(scenario, Corridor | Network):
        raise InputError("kind", "simulate takes a corridor or a network; for a node, use solve")
    layout = lay_out(as_network(scenario))
    changes = scheduled_changes(layout)
    steps_a_frame = frame_steps(layout, None if interval is None else parsed(positive, interval, "interval"))
    period = max(1, round(parsed(positive, control_interval, "control_interval") / layout.step)) if control else 1
    run = engine.start_run(layout, changes, steps_a_frame)
    controller = Controller(run, control, period) if control else None
    run.advance_with_pauses(layout.steps, controller, progress)
    return Result(scenario, run, changes, controller.changes if controller else ())
