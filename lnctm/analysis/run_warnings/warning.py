"""What a warning holds."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

Kind = Literal[
    "file",  # found from the scenario alone
    "gridlock",
    "shut",
    "standing queue",
    "default",
    "max_queue",
    "missed turns",
    "assignment",
    "capacity drop",
    "cells",
    "gap",
]
TIME_TOTALS = ("delay", "vehicle_hours", "person_hours", "person_delay")
NOTABLE = 0.05  # a share of the delay that is worth a warning


class Remedy(NamedTuple):
    """An edit that removes a warning: `scenario.changed(values)`, or `edits.with_values(document, values)`."""

    label: str  # for a button
    values: Mapping[str, Any]  # by path, such as "sections.2.on_ramp.lanes", in the scenario's units


class RunWarning(NamedTuple):
    """The sentence and the remedy's label may hold the user's own text."""

    kind: Kind
    sentence: str
    totals: tuple[str, ...] = TIME_TOTALS  # the keys of `Result.totals` that it concerns
    remedy: Remedy | None = None
