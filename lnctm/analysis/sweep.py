"""One parameter of a scenario swept over a range."""

from collections.abc import Sequence
from typing import cast

from lnctm import progress
from lnctm.errors import InputError
from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.scenario.diagrams import set_keeping_triangle
from lnctm.scenario.expand import as_network
from lnctm.scenario.network import Network
from lnctm.scenario.validate import validate
from lnctm.simulation.cost import seconds_to_run
from lnctm.simulation.simulate import simulate
from lnctm.simulation.totals import Totals


def sweep(
    document: Document, paths: Sequence[edits.Path], values: Sequence[object], *, keep_triangle: bool = False
) -> list[Totals | InputError]:
    """Run `document` with each of `values` at all of `paths`. Gives each run's totals, or the error that stopped it.

    With `keep_triangle`, a value of a road's diagram is set by `set_keeping_triangle`.
    """
    found: list[Totals | InputError] = []
    for value in progress.each("Sweeping", values, seconds_to_run(as_network(cast(Network, validate(document))))):
        try:
            trial = document
            for path in paths:
                trial = (
                    set_keeping_triangle(trial, path, value) if keep_triangle else edits.changed(trial, {path: value})
                )
            scenario = cast(Network, validate(trial))
            found.append(simulate(scenario, interval=scenario.end - scenario.start).totals)
        except InputError as error:
            found.append(error.with_traceback(None))
    return found
