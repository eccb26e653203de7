"""From a document to a validated problem or scenario, and from one back to a document."""

from collections import Counter
from typing import Any, TypeVar

from pydantic import ValidationError

from lnctm import limits
from lnctm.errors import InputError, TooMuchWork, quoted, suggestion
from lnctm.reading.toml import FORMAT, Document
from lnctm.scenario import fields
from lnctm.scenario.cells import Cells
from lnctm.scenario.common import Provenance
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.expand import as_network
from lnctm.scenario.grid import network_grid
from lnctm.scenario.network import Network, TripEnd
from lnctm.scenario.node import NodeProblem
from lnctm.scenario.parts import ROAD_KEYS
from lnctm.scenario.profile import MOST_STEPS
from lnctm.scenario.topology import check_network
from lnctm.scenario.trips import check_work

Scenario = NodeProblem | Cells | Corridor | Network
KINDS: dict[str, type[Scenario]] = {
    "node": NodeProblem,
    "cells": Cells,
    "corridor": Corridor,
    "network": Network,
}
AnyModel = TypeVar("AnyModel", bound=fields.Model)
_MOST_PROBLEMS = 8
_CAUSES = {
    "missing": "is missing",
    "tuple_type": "must be a list",
    "dict_type": "must be a table",
    "model_type": "must be a table",
    "string_type": "must be text in quotes",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
}


def validate(document: Document) -> Scenario:
    """The problem or scenario that `document` describes. Raises InputError."""
    check_size(model := validate_values(document))
    return model


def validate_values(document: Document) -> Scenario:
    """As `validate`, but without the check on how much work a road's run would be."""
    kind = _kind(document)
    model = as_model(KINDS[kind], document | {"format": FORMAT, "kind": kind})
    model._provenance = Provenance(document, validate)
    model._check()
    if isinstance(model, Network):
        check_network(model)
    return model


def as_model(kind: type[AnyModel], document: Document) -> AnyModel:
    """`document` as a model of `kind`. Raises InputError in the words of our messages."""
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        errors = error.errors(include_url=False)
        # A list whose entries all failed also counts as too short, which says nothing new.
        errors = [found for found in errors if found["type"] != "too_short"] or errors
        first, *more = ((_field(document, found["loc"]), _cause(found)) for found in errors[:_MOST_PROBLEMS])
        raise InputError(*first, *more) from None


def check_size(model: Scenario) -> None:
    """Refuse a road with too many cells, steps or scheduled changes, or with a step that breaks the CFL condition."""
    if isinstance(model, Corridor | Network):
        network = as_network(model)
        grid = network_grid(network)
        check_work(network, sum(grid.cells) * grid.steps)
        limits.at_most(
            limits.CHANGES,
            _most_changes(network),
            "scheduled changes",
            "",
            "use shorter profiles, or fewer hours of signals",
            TooMuchWork,
        )


def _most_changes(network: Network) -> int:
    """An upper bound on the number of scheduled changes, which the time to set up a run depends on."""
    events = Counter(event.link for event in (*network.incidents, *network.speed_limits))
    count = 0
    for link in network.links:
        own = (link.lanes, link.demand, *(getattr(link, key) or getattr(network.road, key) for key in ROAD_KEYS))
        count += MOST_STEPS if link.demand and link.demand.lines else 0
        if link.street and link.demand:  # each change of either demand changes every class's share
            demands = (link.demand, link.street.demand)
            count += len(network.classes) * sum(MOST_STEPS if own.lines else len(own.values) for own in demands)
        if signal := link.signal:
            count += 4 * len(signal.greens) * int((network.end - network.start) / signal.cycle + 2)
        count += len(link.outflow_limit.values) if link.outflow_limit else 0
        cuts = 2 * events[link.id]
        count += (1 + cuts) * (1 + cuts + sum(len(profile.values) - 1 for profile in own if profile))
    count += _trip_changes(network)
    count += sum(len(node.toll.price.values) for node in network.nodes if node.toll and node.toll.price)
    rows = (row for node in network.nodes for table in node.split.values() for row in table.values())
    return count + sum(len(profile.values) for row in rows for profile in row.values())


def _trip_changes(network: Network) -> int:
    """Each change in the demand at a node may change every destination's share of it."""
    trips = Counter(trip.begin for trip in network.trips)
    origins = (link for link in network.links if isinstance(link, TripEnd))
    return sum(len(link.demand.values) * trips[link.to or ""] for link in origins if link.demand)


def network_document(scenario: Corridor | Network) -> Document:
    """The document of a network file that runs as `scenario` does."""
    network = scenario if isinstance(scenario, Network) else as_network(scenario)
    document: Document = network.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return {key: value for key, value in document.items() if value != {}}


def check_format(document: Document) -> None:
    """Refuse a file of a format that this release does not know."""
    version = document.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError("format", f"is from a newer lnctm; this one reads format {FORMAT}. Upgrade to open the file")
    if version not in (FORMAT, str(FORMAT)) or isinstance(version, bool):
        raise InputError("format", f"{'is missing' if version is None else 'is not known'}; write format = {FORMAT}")


def _kind(document: Document) -> str:
    check_format(document)
    kind = document.get("kind")
    if isinstance(kind, str) and kind.strip().lower() in KINDS:
        return kind.strip().lower()
    cause = "is missing" if kind is None else f"{quoted(kind)} is not known"
    raise InputError("kind", f"{cause}; {suggestion(kind if isinstance(kind, str) else '', KINDS)}")


def _field(document: Document, location: tuple[int | str, ...]) -> str:
    """A Pydantic location as messages name it, with each list entry under its own name where it has one."""
    text = ""
    here: Any = document
    for part in location:
        if isinstance(part, int):
            here = here[part] if isinstance(here, list) and part < len(here) else None
            name = here.get("id", here.get("name")) if isinstance(here, dict) else None
            text = fields.item(text, part, name if isinstance(name, str | int) else None)
        elif part not in (fields.ALL, "[key]"):
            here = here.get(part) if isinstance(here, dict) else None
            text += ("." if text else "") + part[:60]
    return text


def _cause(error: Any) -> str:
    """A Pydantic error in the words of our messages."""
    kind, context = error["type"], error.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        return f"must be {context['expected']}, not {quoted(error['input'])}".replace("'", '"')
    if kind in ("too_long", "string_too_long"):
        return f"is past the limit of {context['max_length']:,} {'entries' if kind == 'too_long' else 'characters'}"
    if kind == "too_short":
        return f"needs at least {context['min_length']} entry"
    return _CAUSES.get(kind, str(error["msg"]))
