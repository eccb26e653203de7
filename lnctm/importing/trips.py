"""A table of trips between zones as volumes on turns: each trip takes its quickest path in free flow."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import networkx as nx

from lnctm import limits
from lnctm.importing.account import ASSUMED, CHECK, READ, UNUSED, Account
from lnctm.importing.gmns_tables import Gmns
from lnctm.reading.toml import Document
from lnctm.wording import amount

Volumes = defaultdict[str, float]
_DETOUR = 1000.0  # hours: a path goes through a centroid only if there is no other


class Loading(NamedTuple):
    sent: Volumes  # trips from each node
    turns: Mapping[
        tuple[str, str], Volumes
    ]  # for a node and the link into it, or "" for its zone: those to each link or ""


def zone_nodes(gmns: Gmns, driven: set[str], account: Account) -> dict[str, str]:
    """The node at which each zone's traffic starts and ends."""
    members = defaultdict(list)
    for name, place in gmns.places.items():
        if place.zone and name in driven:
            members[place.zone].append(name)
    wanted, found, central = {zone for pair in gmns.trips for zone in pair}, {}, []
    for zone in sorted(wanted) or list(members):
        nodes = members.get(zone, [zone] * (zone in driven))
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
    """The nodes that stand for a zone and are no place on a road: by their type, or by sharing its number."""
    few = 2 * len(zones) < len(gmns.places)
    return {node for zone, node in zones.items() if "centroid" in gmns.places[node].kind or (few and node == zone)}


def load(
    gmns: Gmns,
    links: Sequence[Document],
    ways_on: Mapping[str, list[Document]],
    zones: Mapping[str, str],
    account: Account,
) -> Loading:
    """`ways_on` has the links that may follow each link."""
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

    # A vertex is a link, or a zone's start or end, so that only the allowed turns are taken.
    graph, ends, avoided = nx.DiGraph(), set(zones.values()), centroids(gmns, zones)
    for link in links:
        hours = link["length"] / link["free_speed"]
        graph.add_weighted_edges_from(
            (link["id"], out["id"], hours + _DETOUR * (link["to"] in avoided)) for out in ways_on[link["id"]]
        )
        graph.add_weighted_edges_from([(("from", link["from"]), link["id"], 0.0)] * (link["from"] in by_origin))
        graph.add_weighted_edges_from([(link["id"], ("to", link["to"]), hours)] * (link["to"] in ends))
    node_after = {link["id"]: link["to"] for link in links}
    loading = Loading(Volumes(float), defaultdict(lambda: Volumes(float)))
    turns = loading.turns
    for origin, bound in by_origin.items():
        graph.add_node(("from", origin))
        before, _ = nx.dijkstra_predecessor_and_distance(graph, ("from", origin))
        for destination, trips in bound.items():
            if ("to", destination) not in before:
                lost[f"no road from node {origin} to {destination}"] += trips
                continue
            loading.sent[origin] += trips
            here, onward = before["to", destination][0], ""
            while isinstance(here, str):
                turns[node_after[here], here][onward] += trips
                here, onward = before[here][0], here
            turns[origin, ""][onward] += trips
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
