"""A file of kind "network": links joined at nodes."""

import math
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, PlainValidator, WrapSerializer

from lnctm import limits
from lnctm.reading.values import number_of_days
from lnctm.scenario.fields import (
    ALL,
    DemandProfile,
    Fraction,
    Key,
    Model,
    Name,
    NonNegative,
    NonNegativeProfile,
    Number,
    Positive,
    RuleProfile,
    SplitProfile,
)
from lnctm.scenario.parts import Initial, Outlet, Roads, Source
from lnctm.scenario.profile import Profile, constant
from lnctm.scenario.tolls import TollGate

_ZERO, _ONE, _UNKNOWN = constant(0.0), constant(1.0), constant(math.nan)


def is_by_class(table: dict[str, Any]) -> bool:
    """Whether an input's split is `{class = {output = ratio}}`, and not `{output = ratio}`.

    A ratio that is a profile is a table too, but unlike a class's table it contains lists.
    """
    return any(
        isinstance(value, dict) and not any(isinstance(inner, list) for inner in value.values())
        for value in table.values()
    )


InputSplit = Annotated[
    dict[Key, dict[Key, SplitProfile]],
    BeforeValidator(lambda table: {ALL: table} if isinstance(table, dict) and not is_by_class(table) else table),
    WrapSerializer(lambda table, write: write(table)[ALL] if ALL in table else write(table)),
]


class StreetTraffic(Model):
    """More demand at an origin, of one class, whose totals there count in the group "streets"."""

    demand: DemandProfile
    group: Name = Field(alias="class")
    shared_lanes: NonNegative | None = None  # how many of the origin's lanes the other classes may take


class Link(Source, Outlet):
    id: Name
    name: Name | None = None
    begin: Name | None = Field(None, alias="from")
    to: Name | None = None
    length: Positive | None = None
    lanes: NonNegativeProfile = _ONE
    initial: Initial | None = None
    group: Name | None = None
    street: StreetTraffic | None = None
    points: Annotated[tuple[tuple[Number, Number], ...], Field(max_length=200)] = ()
    assumed: tuple[Name, ...] = ()


class TripEnd(Link):
    """A link that is added where trips start or end. It has no length, and no file holds one."""


class Phase(Model):
    """`inputs` go for `green` seconds, and then nobody goes for `clear` seconds."""

    inputs: Annotated[tuple[Name, ...], Field(max_length=limits.NODE_LINKS)]
    green: NonNegative
    clear: NonNegative = 0.0


class NodeSignal(Model):
    """Phases that run in turn. The first starts `offset` seconds after the run does."""

    offset: Number = 0.0
    phases: Annotated[tuple[Phase, ...], Field(min_length=1, max_length=limits.PHASES)]

    @property
    def cycle(self) -> float:
        return sum(phase.green + phase.clear for phase in self.phases)


class Trip(Model):
    """Traffic from one node to another, in veh/h."""

    begin: Name = Field(alias="from")
    to: Name
    demand: DemandProfile


class Node(Model):
    id: Name
    x: Number | None = None
    y: Number | None = None
    split: dict[Key, InputSplit] = Field(default_factory=dict)
    priority: dict[Key, NonNegative] = Field(default_factory=dict)
    eta: dict[Key, dict[Key, dict[Key, Fraction]]] = Field(default_factory=dict)
    assignment: RuleProfile | None = None
    signal: NodeSignal | None = None
    toll: TollGate | None = None
    banned: dict[Key, tuple[Name, ...]] = Field(default_factory=dict)
    exits_along: Annotated[tuple[Name, ...], Field(max_length=limits.LINKS)] = ()
    assumed: tuple[Name, ...] = ()


def offers_choice(node: Node) -> bool:
    """Whether any of the node's splits is ever left to the drivers."""
    rows = (row for table in node.split.values() for row in table.values())
    return any(math.isnan(value) for row in rows for profile in row.values() for value in profile.values)


class Network(Roads):
    """A validated road network with its demand and hours."""

    kind: Literal["network"]
    links: Annotated[tuple[Link, ...], Field(min_length=1, max_length=limits.LINKS, fail_fast=True)]
    nodes: Annotated[tuple[Node, ...], Field(max_length=limits.LINKS, fail_fast=True)] = ()
    routes: dict[Name, Annotated[tuple[Name, ...], Field(min_length=1)]] = Field(default_factory=dict)
    trips: Annotated[tuple[Trip, ...], Field(max_length=limits.TRIPS, fail_fast=True)] = ()
    days: Annotated[int, PlainValidator(number_of_days)] = 1


class Meeting(NamedTuple):
    """A node with the links that enter and leave it, in the order of the file."""

    node: Node
    inputs: list[Link]
    outputs: list[Link]

    def split(self, link: Link, group: str) -> list[Profile] | None:
        """The ratios of class `group` from `link` to each output, or None if the file gives none."""
        table = self.node.split.get(link.id, {})
        row = table.get(group, table.get(ALL))
        if row is None:
            return [_ONE] if len(self.outputs) == 1 else None
        return [row.get(output.id, _ZERO) for output in self.outputs]

    def any_split(self, link: Link, group: str) -> list[Profile]:
        """As `split`, but with unknown ratios where the file gives none, which is valid only where no traffic comes."""
        return self.split(link, group) or [_UNKNOWN] * len(self.outputs)

    def chooses(self, link: Link, group: str) -> bool:
        """Whether the file ever leaves class `group` from `link` a choice here."""
        return any(math.isnan(value) for profile in self.split(link, group) or () for value in profile.values)


def meetings(network: Network) -> dict[str, Meeting]:
    """Every node with its links, by id. It includes nodes that links mention but `nodes` does not list."""
    found = {node.id: Meeting(node, [], []) for node in network.nodes}
    for link in network.links:
        for end in (link.begin, link.to):
            if end is not None and end not in found:
                found[end] = Meeting(Node(id=end), [], [])
        if link.begin is not None:
            found[link.begin].outputs.append(link)
        if link.to is not None:
            found[link.to].inputs.append(link)
    return found
