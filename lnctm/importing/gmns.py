"""Conversion of a GMNS network to a network document. Every value that had to be assumed is marked."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from lnctm.errors import InputError
from lnctm.importing import trips
from lnctm.importing.account import ASSUMED, CHECK, READ, Account
from lnctm.importing.gmns_links import links_of, rounded, triangle
from lnctm.importing.gmns_tables import Gmns
from lnctm.importing.gmns_units import measures
from lnctm.limits import NAME_LENGTH
from lnctm.reading.toml import FORMAT, Document
from lnctm.reading.values import clock
from lnctm.wording import amount, figure

_EXIT = {"us": (0.05, 30.0), "metric": (0.08, 50.0)}  # the length and the speed of the way into a zone


@dataclass(frozen=True)
class Options:
    demand: float = 0.0  # veh/h at each origin, if there are no trips
    scale: float = 1.0  # a factor on all trips
    hours: tuple[float, float] = (7 * 3600, 8 * 3600)  # the run's start and end; trips are spread evenly
    length_unit: str | None = None
    per_link: bool | None = None  # whether capacities are for all of a link's lanes together
    decimal: str | None = None


def gmns_document(
    files: Mapping[str, bytes], options: Options | None = None, account: Account | None = None
) -> Document:
    """Return the network document for GMNS `files`, which maps file names to their bytes."""
    options, account = options or Options(), account or Account()
    start, end = options.hours
    if end <= start:
        raise InputError("hours", f"{clock(end)} must be after {clock(start)}")
    gmns = Gmns(files, options.decimal, account)
    measured = measures(gmns, options.length_unit, account)
    builder = _NetworkBuilder(gmns, *links_of(gmns, measured, options.per_link, account), measured.system)
    zones = trips.zone_nodes(gmns, {link[side] for link in builder.links for side in ("from", "to")}, account)
    hours = f"{clock(start)} to {clock(end)}"
    if gmns.trips:
        builder.with_trips(trips.load(gmns, builder.links, builder.ways_on, zones, account), zones, options)
        scaled = f", times {figure(options.scale)}," if options.scale != 1 else ""
        account.add(ASSUMED, f"The trips{scaled} start evenly from {hours}. End the run later to see them all arrive.")
    else:
        builder.without_trips(zones, options.demand)
        account.add(ASSUMED, f"There are no trips, so each origin sends {amount(options.demand)} veh/h from {hours}.")
    account.add(ASSUMED, "Splits by capacity at the nodes", (node["id"] for node in builder.nodes if "assumed" in node))
    account.add(READ, f"The network has {len(builder.origins):,} origins.")
    if not builder.origins:
        account.add(CHECK, "No node is a zone, external or a dead end, so no traffic enters. Add an origin on the map.")
    return {
        "format": FORMAT,
        "kind": "network",
        "title": (gmns.config.get("dataset_name") or "GMNS network").replace("_", " ")[:NAME_LENGTH],
        "units": measured.system,
        "start": clock(start),
        "end": clock(end),
        "notes": [*account.sentences(CHECK), *(f"Assumed: {words}" for words in account.sentences(ASSUMED))],
        "links": builder.origins + builder.links,
        "nodes": builder.nodes,
    }


class _NetworkBuilder:
    """Adds the origins, exits and nodes that join the links into a network."""

    def __init__(self, gmns: Gmns, links: list[Document], source: dict[str, str], system: str) -> None:
        self.gmns, self.links, self._source, self._system = gmns, links, source, system
        self.origins: list[Document] = []
        self.nodes: list[Document] = []
        self._arriving: dict[str, list[Document]] = defaultdict(list)
        self._leaving: dict[str, list[Document]] = defaultdict(list)
        for link in links:
            self._arriving[link["to"]].append(link)
            self._leaving[link["from"]].append(link)
        self.ways_on = {link["id"]: self._allowed(link) for link in links}

    def _turn(self, link: Document, out: Document) -> tuple[str, str, str]:
        """Return the key of a turn in the GMNS tables: its node, and the ids there of its two links."""
        return out["from"], self._source[link["id"]], self._source[out["id"]]

    def _allowed(self, link: Document) -> list[Document]:
        """Return the links that cars may take after `link`.

        These are the listed movements. If none is listed, all are allowed but U-turns and those reserved for other
        users.
        """
        outputs = self._leaving[link["to"]]
        listed = [out for out in outputs if self._turn(link, out) in self.gmns.turns]
        unbarred = [out for out in outputs if self._turn(link, out) not in self.gmns.barred]
        return listed or [out for out in unbarred if out["to"] != link["from"]] or unbarred

    def _origin(self, name: str, node: str, demand: object, *assumed: str) -> str:
        """Add an origin at `node`, with the lanes and capacity of the links that leave it. Return its id."""
        outputs = self._leaving[node]
        lanes = sum(link["lanes"] for link in outputs)
        capacity = rounded(sum(link["lanes"] * link["capacity"] for link in outputs) / lanes)
        origin = {"id": name, "to": node, "lanes": lanes, "capacity": capacity, "demand": demand}
        self.origins.append(origin | {"assumed": [*assumed, "lanes", "capacity"]})
        return name

    def _exit(self, node: str, zone: str) -> Document:
        """Add and return the link into a zone. It is short, and wide enough to cause no queue."""
        (length, speed), name = _EXIT[self._system], f"into zone {zone}"
        lanes = max(1, math.ceil(sum(link["lanes"] * link["capacity"] for link in self._arriving[node]) / 1800))
        self.links.append(
            {"id": name, "from": node, "length": length, "lanes": lanes, "group": name}
            | triangle(1800, speed, self._system)
        )
        return self.links[-1]

    def _node(self, name: str, split: Mapping[str, Mapping[str, float]], ways_out: int, assumed: bool) -> None:
        point = self.gmns.places[name].point
        node: Document = {"id": name} | ({"x": point[0], "y": point[1]} if point else {})
        node |= {"split": split} if ways_out > 1 else {}
        self.nodes.append(node | ({"assumed": ["split"]} if assumed and ways_out > 1 else {}))

    def without_trips(self, zones: Mapping[str, str], demand: float) -> None:
        """Add the nodes and origins of a network that has no trip table. Each origin sends `demand`.

        Links that reach the edge of the network become destinations. A zone on a through road gets an origin and an
        exit.
        """
        zone_at, centroids, ending = {node: zone for zone, node in zones.items()}, trips.centroids(self.gmns, zones), []
        for name, place in self.gmns.places.items():
            inputs, outputs = self._arriving[name], self._leaving[name]
            neighbours = {link["from"] for link in inputs} | {link["to"] for link in outputs}
            turns_back = any(self._turn(a, b) in self.gmns.turns for a in inputs for b in outputs)
            edge = (
                name in centroids
                or re.search("external|centroid", place.kind)
                or (len(neighbours) == 1 and not turns_back)
            )
            edge = edge or not inputs
            ending += [link for link in inputs if edge or not self.ways_on[link["id"]]]
            through = [link for link in inputs if not edge and self.ways_on[link["id"]]]
            if not outputs:
                continue
            exits = [self._exit(name, zone_at[name])] if through and name in zone_at else []
            split, assumed = {}, False
            for link in through:
                options = self.ways_on[link["id"]]
                volumes = {out["id"]: self.gmns.turns.get(self._turn(link, out), 0.0) for out in options}
                counted = any(volumes.values())
                split[link["id"]] = (
                    _shares(volumes, 9) if counted else _by_capacity(options + [own | {"lanes": 1} for own in exits])
                )
                assumed |= not counted and len(split[link["id"]]) > 1
            if not through or name in zone_at:
                split[self._origin(f"origin {name}", name, demand, "demand")] = _by_capacity(outputs)
                assumed |= len(outputs) > 1
            self._node(name, split, len(outputs + exits), assumed)
        for link in ending:
            del link["to"]

    def with_trips(self, loading: trips.Loading, zones: Mapping[str, str], options: Options) -> None:
        """Add the nodes, origins and exits, with demands and splits from the trips in `loading`."""
        zone_at, (start, end) = {node: zone for zone, node in zones.items()}, options.hours
        for name in self.gmns.places:
            inputs, outputs = self._arriving[name], self._leaving[name]
            turns: dict[str, Mapping[str, float]] = {
                link["id"]: loading.turns.get((name, link["id"]), {}) for link in inputs
            }
            exits = [self._exit(name, zone_at[name])] if any("" in own for own in turns.values()) else []
            if not outputs + exits:
                for link in inputs:
                    del link["to"]
                continue
            # A link that no trip takes still needs somewhere to lead.
            split = {
                link: _shares({out or exits[0]["id"]: n for out, n in own.items()}, 9)
                if own
                else _by_capacity(self.ways_on[link] or outputs + exits)
                for link, own in turns.items()
            }
            if loading.sent[name] or not inputs:
                rate = rounded(options.scale * loading.sent[name] * 3600 / (end - start))
                origin = self._origin(
                    f"zone {zone_at[name]}" if name in zone_at else f"origin {name}",
                    name,
                    {"at": [clock(start), clock(end)], "values": [rate, 0]},
                )
                split[origin] = _shares(loading.turns[name, ""], 9) if loading.sent[name] else _by_capacity(outputs)
            self._node(name, split, len(outputs + exits), False)


def _by_capacity(outputs: list[Document]) -> dict[str, float]:
    """Return splits in proportion to the capacities of `outputs`."""
    return _shares({link["id"]: link["lanes"] * link["capacity"] for link in outputs}, 3)


def _shares(weights: Mapping[str, float], digits: int) -> dict[str, float]:
    """Scale `weights` to shares that are rounded to `digits` decimals and still sum to 1."""
    parts = {name: round(10**digits * weight / sum(weights.values())) for name, weight in weights.items()}
    parts[max(parts, key=parts.__getitem__)] += 10**digits - sum(parts.values())
    return {name: part / 10**digits for name, part in parts.items()}


def assumptions(document: Document) -> list[tuple[str, tuple[str | int, ...]]]:
    """Return a label and the path of each value that the document marks as assumed, demands first."""
    found: list[tuple[str, tuple[str | int, ...]]] = []
    for k, link in enumerate(document.get("links", ())):
        label = f"link {link.get('id')}" if "from" in link else link.get("id")
        found += [(f"{label}: {name}", ("links", k, name)) for name in link.get("assumed", ()) if name != "link"]
    for k, node in enumerate(document.get("nodes", ())):
        if "split" not in node.get("assumed", ()):
            continue
        for name, row in node.get("split", {}).items():
            if len(row) > 1:
                found += [(f"node {node['id']}: split {name} → {out}", ("nodes", k, "split", name, out)) for out in row]
    return sorted(found, key=lambda entry: entry[1][-1] != "demand")
