"""`load` and `solve`, the entry points that join files to the node models."""

import os
from pathlib import Path

from lnctm import limits, presets
from lnctm.errors import InputError
from lnctm.nodes.solve import Solution, solve_junction
from lnctm.reading.text import read_bytes
from lnctm.reading.toml import Document, read_toml
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.network import Network
from lnctm.scenario.node import NodeProblem, junction_of
from lnctm.scenario.validate import validate


def read_document(path: str | os.PathLike[str]) -> Document:
    """The document in the file at `path`, or else in the preset of that name."""
    name = os.fspath(path)
    if not os.path.exists(name) and (name in presets.names() or Path(name).name == Path(name).stem == name):
        return presets.document(name)
    return read_toml(read_bytes(Path(name), limits.TOML_BYTES))


def load(path: str | os.PathLike[str]) -> NodeProblem | Corridor | Network:
    """Read and validate a TOML file, or a preset by its name. Raises InputError, naming the file and the field."""
    try:
        return validate(read_document(path))
    except InputError as error:
        raise error.within(os.fspath(path)) from None


def solve(problem: NodeProblem, *, method: str = "relaxed", trace: bool = False) -> Solution:
    """The flows through a node, after assigning any unknown splits by Section 4.

    `method` is "relaxed" (Section 3.5), "merge" (3.1), "fifo" (3.2), "bliemer" (3.3) or "diverge" (3.4).
    With `trace`, the solution keeps every step.
    """
    if not isinstance(problem, NodeProblem):
        raise InputError("kind", "solve takes a node; for a corridor or a network, use simulate")
    return solve_junction(junction_of(problem), method, problem.assignment, trace)
