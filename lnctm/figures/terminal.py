"""Results as the command line prints them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lnctm.nodes.solve import Solution
from lnctm.scenario.node import NodeProblem, input_names, junction_of, output_names
from lnctm.simulation.result import Result
from lnctm.wording import figure

if TYPE_CHECKING:
    import pandas as pd

# Each total's name in words, and its unit. "{}" stands for the unit of length.
TOTALS = {
    "delay": ("Delay", "veh-h"),
    "vehicle_hours": ("Vehicle-hours", "veh-h"),
    "vehicle_distance": ("Vehicle-distance", "veh-{}"),
    "person_hours": ("Person-hours", "person-h"),
    "person_delay": ("Person delay", "person-h"),
    "initial": ("There at the start", "veh"),
    "arrived": ("Arrived", "veh"),
    "exited": ("Exited", "veh"),
    "remaining": ("Remaining", "veh"),
    "waiting": ("Still waiting to enter", "veh"),
    "missed_turns": ("Missed turns", "veh"),
}
LENGTH_UNIT = {"us": "mi", "metric": "km"}
SPEED_UNIT = {"us": "mph", "metric": "km/h"}


def node_data(solution: Solution) -> dict[str, Any]:
    return {"flows": solution.flows.tolist(), "splits": solution.splits.tolist()}


def run_data(result: Result) -> dict[str, Any]:
    return {
        "totals": result.totals,
        "totals_by_class": result.totals_by_class,
        "totals_by_group": result.totals_by_group,
        "exits": result.exits,
        "warnings": list(result.warnings),
    }


def _movements(problem: NodeProblem, solution: Solution) -> list[tuple[str, str, str, float, float, float]]:
    inputs, outputs = input_names(problem), output_names(problem)
    wanted = solution.splits * junction_of(problem).demand[:, None, :]
    return [
        (
            inputs[i],
            outputs[j],
            problem.classes[c],
            solution.splits.item(i, j, c),
            wanted.item(i, j, c),
            solution.flows.item(i, j, c),
        )
        for i, j, c in np.ndindex(wanted.shape)
    ]


_NODE_COLUMNS = ("input", "output", "class", "split", "demand", "flow")


def node_table(problem: NodeProblem, solution: Solution) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(_movements(problem, solution), columns=_NODE_COLUMNS)


def node_text(problem: NodeProblem, solution: Solution) -> str:
    rows = [[*row[:3], *map(figure, row[3:])] for row in _movements(problem, solution) if row[4] > 0]
    return _aligned([_NODE_COLUMNS, *rows, ["total", "", "", "", "", figure(solution.total)]], 3)


def run_text(result: Result) -> str:
    length = LENGTH_UNIT[result.scenario.units]
    by_class = result.totals_by_class if len(result.scenario.classes) > 1 else {}
    columns = [result.totals, *by_class.values()]
    rows = [
        [label, unit.format(length), *(f"{totals[name]:,.1f}" for totals in columns)]
        for name, (label, unit) in TOTALS.items()
    ]
    text = _aligned([["", "", "all", *by_class], *rows] if by_class else rows, 2)
    if result.totals["missed_turns"] or (result.exits and result.scenario.kind == "corridor"):
        exits = [[name, *(f"{count:,.1f}" for count in counts.values())] for name, counts in result.exits.items()]
        text += "\n\n" + _aligned([["Exit (veh)", "wanted", "served", "missed"], *exits], 1)
    return text


def _aligned(rows: Sequence[Sequence[str]], words: int) -> str:
    """Columns of text: the first `words` of them set left, and the numbers right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  "
        + "  ".join(
            cell.ljust(n) if k < words else cell.rjust(n) for k, (cell, n) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
