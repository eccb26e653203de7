"""Conversion of trips between zones to turning volumes. Each trip takes its quickest path in free flow."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from lnctm import limits, progress
from lnctm.importing.account import ASSUMED, CHECK, READ, UNUSED, Account
from lnctm.importing.gmns_tables import Gmns
from lnctm.reading.toml import Document
from lnctm.wording import amount

Volumes = defaultdict[str, float]
_SECONDS_PER_LINK = 2e-6  # to find the paths from one zone
_CENTROID_PENALTY = 1000.0  # hours: a path goes through a centroid only if there is no other


class Loading(NamedTuple):
    sent: Volumes  # trips from each node
    turns: Mapping[tuple[str, str], Volumes]  # by node and link in, then by link out; "" is the node's zone


def zone_nodes(gmns: Gmns, driven: set[str], account: Account) -> dict[str, str]:
    """Return the node at which each zone's traffic starts and ends."""
    members = defaultdict(list)
    for name, place in gmns.places.items():
        if place.zone and name in driven:
            members[place.zone].append(name)
    wanted, found, central = {zone for pair in gmns.trips for zone in pair}, {}, []
    for zone in sorted(wanted) or list(members):
        nodes = members.get(zone, [zone] if zone in driven else [])
        marked = [name for name in nodes if name == zone or "centroid" in gmns.places[name].kind]
        if marked or len(nodes) == 1:
            found[zone] = (marked or nodes)[0]
        elif nodes and wanted:
            points = {name: gmns.places[name].point or (0.0, 0.0) for name in nodes}
            middle = [sum(axis) / len(nodes) for axis in zip(*points.values(), strict=True)]
            found[zone] = min(nodes, key=lambda name: math.dist(points[name], middle))
            central.append(zone)
    account.add(ASSUMED, "With no centroid, trips start and end at the middlemost node of the zones", central)
    account.add(
        UNUSED, "Zones with many nodes and no centroid", [] if wanted else (z for z in members if z not in found)
    )
    return found


def centroids(gmns: Gmns, zones: Mapping[str, str]) -> set[str]:
    """Return the nodes that only stand for a zone, judging by their type or by having the zone's id."""
    few = 2 * len(zones) < len(gmns.places)
    return {node for zone, node in zones.items() if "centroid" in gmns.places[node].kind or (few and node == zone)}


class _TurnGraph:
    """A graph whose vertices are links and whose edges are allowed turns. A path starts at a vertex `(node,)`."""

    def __init__(self, links: Sequence[Document], ways_on: Mapping[str, list[Document]], avoided: set[str]) -> None:
        self._graph, self._hours, self._arriving = nx.DiGraph(), dict[str, float](), defaultdict(list)
        for link in links:
            penalty = _CENTROID_PENALTY if link["to"] in avoided else 0.0
            self._hours[link["id"]] = link["length"] / link["free_speed"] + penalty
            self._arriving[link["to"]].append(link["id"])
            self._graph.add_edge((link["from"],), link["id"])
            self._graph.add_edges_from((link["id"], out["id"]) for out in ways_on[link["id"]])

    def paths(
        self, origin: str, destinations: Collection[str], cutoff: float | None = _CENTROID_PENALTY
    ) -> dict[str, list[str]]:
        """Return the links of the quickest path from `origin` to each destination that can be reached.

        The `cutoff` keeps the first search from passing through centroids. If it misses a destination, it is repeated
        without one.
        """
        hours, found = self._hours, {}
        self._graph.add_node((origin,))
        reached = nx.single_source_dijkstra_path_length(self._graph, (origin,), cutoff, lambda _, to, __: hours[to])

        def time_at(vertex: object) -> float:
            return float(reached.get(vertex, math.inf))

        before = cache(lambda link: min(self._graph.predecessors(link), key=time_at))
        for destination in destinations:
            arrivals = ((time_at(before(link)) + hours[link], link) for link in self._arriving[destination])
            time, last = min(arrivals, default=(math.inf, ""))
            if time < math.inf:
                path = [last]
                while isinstance(link := before(path[-1]), str):
                    path.append(link)
                found[destination] = path[::-1]
        return self.paths(origin, destinations, None) if cutoff and len(found) < len(destinations) else found


def load(
    gmns: Gmns,
    links: Sequence[Document],
    ways_on: Mapping[str, list[Document]],
    zones: Mapping[str, str],
    account: Account,
) -> Loading:
    """Send every trip along its quickest path, and add up the volumes. `ways_on` gives the links allowed after each."""
    by_origin: dict[str, Volumes] = defaultdict(lambda: Volumes(float))
    within, lost = 0.0, Volumes(float)
    for (origin, destination), trips in gmns.trips.items():
        if unknown := [zone for zone in (origin, destination) if zone not in zones]:
            lost[f"zone {unknown[0]} has no node"] += trips
        elif zones[origin] == zones[destination]:
            within += trips
        else:
            by_origin[zones[origin]][zones[destination]] += trips
    limits.at_most(limits.ZONE_LINKS, len(by_origin) * len(links), "zones × links", "demand.csv")

    roads = _TurnGraph(links, ways_on, centroids(gmns, zones))
    node_after = {link["id"]: link["to"] for link in links}
    loading = Loading(Volumes(float), defaultdict(lambda: Volumes(float)))
    for origin, bound in progress.each("Finding the trips’ paths", by_origin.items(), _SECONDS_PER_LINK * len(links)):
        paths = roads.paths(origin, bound)
        for destination, trips in bound.items():
            if not (path := paths.get(destination)):
                lost[f"no road from node {origin} to {destination}"] += trips
                continue
            loading.sent[origin] += trips
            for link, onward in pairwise(["", *path, ""]):
                loading.turns[node_after[link] if link else origin, link][onward] += trips
    account.add(
        READ,
        f"{amount(sum(loading.sent.values()))} trips from {len(loading.sent):,} zones, out of"
        f" {amount(sum(gmns.trips.values()))} in demand.csv.",
    )
    account.add(CHECK, f"{amount(sum(lost.values()))} trips are left out", lost)
    if within:
        account.add(UNUSED, f"{amount(within)} trips that stay within one zone.")
    account.add(
        ASSUMED,
        "Each trip takes its quickest path in free flow, and splits follow from that. It is not an equilibrium:"
        " nobody avoids a queue.",
    )
    return loading
