"""One parameter of a scenario swept over a range."""

from collections.abc import Callable, Sequence
from typing import cast

from lnctm.errors import InputError
from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.scenario.network import Network
from lnctm.scenario.validate import validate
from lnctm.simulation.simulate import simulate
from lnctm.simulation.totals import Totals


def sweep(
    document: Document, paths: Sequence[edits.Path], values: Sequence[object], progress: Callable[[float], object]
) -> list[Totals | InputError]:
    """The totals with each of `values` put in at all of `paths`, or else why that value does not run."""
    found: list[Totals | InputError] = []

    def report(share: float) -> None:
        progress((len(found) + share) / len(values))

    for value in values:
        try:
            scenario = cast(Network, validate(edits.changed(document, dict.fromkeys(paths, value))))
            found.append(simulate(scenario, interval=scenario.end - scenario.start, progress=report).totals)
        except InputError as error:
            found.append(error)
    return found
