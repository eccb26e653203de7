"""The Link-Node Cell Transmission Model.

The names in `__all__` are the public API, described in docs/api.md. The modules behind them are internal.
"""

from lnctm.api import draw, heatmap, load, save
from lnctm.errors import InputError
from lnctm.figures.junction.sheet import Drawing
from lnctm.nodes.solve import Solution
from lnctm.nodes.trace import Step
from lnctm.scenario.cells import Cells
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.network import Network
from lnctm.scenario.node import NodeProblem, solve
from lnctm.simulation.control import Controls
from lnctm.simulation.result import Result
from lnctm.simulation.simulate import simulate

__version__ = "1.0.0"
__all__ = [
    "Cells",
    "Controls",
    "Corridor",
    "Drawing",
    "InputError",
    "Network",
    "NodeProblem",
    "Result",
    "Solution",
    "Step",
    "draw",
    "heatmap",
    "load",
    "save",
    "simulate",
    "solve",
]
