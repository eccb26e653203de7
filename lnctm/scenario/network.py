"""A file of kind "network": links joined at nodes."""

import math
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, WrapSerializer

from lnctm import limits
from lnctm.scenario.fields import (
    ALL,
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


class Link(Source, Outlet):
    id: Name
    name: Name | None = None
    begin: Name | None = Field(None, alias="from")
    to: Name | None = None
    length: Positive | None = None
    lanes: NonNegativeProfile = _ONE
    initial: Initial | None = None
    group: Name | None = None
    points: Annotated[tuple[tuple[Number, Number], ...], Field(max_length=200)] = ()
    assumed: tuple[Name, ...] = ()


class Node(Model):
    id: Name
    x: Number | None = None
    y: Number | None = None
    split: dict[Key, InputSplit] = Field(default_factory=dict)
    priority: dict[Key, NonNegative] = Field(default_factory=dict)
    eta: dict[Key, dict[Key, dict[Key, Fraction]]] = Field(default_factory=dict)
    assignment: RuleProfile | None = None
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
        """As `split`, but unknown ratios where the file gives none. Validation shows that no such traffic comes."""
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
