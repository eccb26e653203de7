"""One parameter of a scenario swept over a range."""

from collections.abc import Sequence
from typing import cast

from lnctm import progress
from lnctm.errors import InputError
from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.scenario.expand import as_network
from lnctm.scenario.network import Network
from lnctm.scenario.validate import validate
from lnctm.simulation.cost import seconds_to_run
from lnctm.simulation.simulate import simulate
from lnctm.simulation.totals import Totals


def sweep(document: Document, paths: Sequence[edits.Path], values: Sequence[object]) -> list[Totals | InputError]:
    """Run `document` with each of `values` at all of `paths`. Gives each run's totals, or the error that stopped it."""
    found: list[Totals | InputError] = []
    for value in progress.each("Sweeping", values, seconds_to_run(as_network(cast(Network, validate(document))))):
        try:
            scenario = cast(Network, validate(edits.changed(document, dict.fromkeys(paths, value))))
            found.append(simulate(scenario, interval=scenario.end - scenario.start).totals)
        except InputError as error:
            found.append(error.with_traceback(None))
    return found
