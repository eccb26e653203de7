"""A GMNS network as a network document, with every value that had to be assumed marked as such."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from functools import partial

from lnctm.errors import InputError, quoted, some
from lnctm.importing.gmns_files import Gmns, Way, allows_cars, read_gmns
from lnctm.importing.gmns_units import Measures, disagrees, line, measures, span
from lnctm.limits import NAME_LENGTH
from lnctm.reading import units
from lnctm.reading.toml import FORMAT, Document

# By facility type: capacity (veh/h a lane) and free speed (km/h).
_USUAL = {"freeway|motorway|highway|trunk": (2000.0, 105.0), "ramp": (1800.0, 60.0), "": (1500.0, 50.0)}
_JAM_DENSITY = {"us": 190.0, "metric": 120.0}
_BOUNDARY = ("external", "centroid")
_SHAPE_POINTS = 16


def gmns_document(
    files: Mapping[str, bytes], demand: float = 0.0, length_unit: str | None = None, decimal: str | None = None
) -> Document:
    """The network in GMNS `files`. GMNS holds no demand, so each origin gets `demand` veh/h."""
    gmns = read_gmns(files, decimal)
    measured = measures(gmns, length_unit)
    notes = list(measured.notes)
    driven = [way for way in gmns.ways if _is_driven(way)]
    if not driven:
        raise InputError("link.csv", "has no link that is open to motor vehicles")
    if len(driven) < len(gmns.ways):
        notes.append(f"Left out, as closed to motor vehicles: {_some([w.id for w in gmns.ways if not _is_driven(w)])}.")
    if unsaid := [way.id for way in driven if way.directed is None]:
        notes.append(f"Taken as one-way, since directed is empty: {_some(unsaid)}.")
    if controlled := [name for name, place in gmns.places.items() if re.search("signal|stop", place.control)]:
        notes.append(f"Signals and stop signs are not modelled; inputs share by capacity at nodes {_some(controlled)}.")

    if odd := [way.id for way in driven if disagrees(gmns, way, measured)]:
        notes.append(f"Check the length of these links, which is far from what their coordinates show: {_some(odd)}.")

    links, source = [], {}
    for way in driven:
        back = way._replace(id=f"{way.id} back", begin=way.end, end=way.begin)
        for one_way in (way, back) if way.directed is False else (way,):
            links.append(_link(gmns, one_way, measured))
            source[one_way.id] = way.id
    origins, nodes = _join(gmns, links, source, demand)
    if not origins:
        notes.append("No node is external or a dead end, so the network has no origin. Add one under Links.")
    return {
        "format": FORMAT,
        "kind": "network",
        "title": (gmns.config.get("dataset_name") or "GMNS network").replace("_", " ")[:NAME_LENGTH],
        "units": measured.system,
        "start": "07:00",
        "end": "08:00",
        "notes": [*notes, "GMNS holds no demand, turning shares or hours. The run is from 07:00 to 08:00."],
        "links": origins + links,
        "nodes": nodes,
    }


_some = partial(some, most=8)


def _is_driven(way: Way) -> bool:
    return way.lanes != 0 and allows_cars(way.uses or way.facility)


def _link(gmns: Gmns, way: Way, measured: Measures) -> Document:
    size, points = units.kilometres(measured.system), line(gmns, way)
    drawn = span(points, True) if measured.geographic else 0.0
    if not way.length and not drawn:
        raise InputError(f"link.csv: link {quoted(way.id)}", "has no length, and the coordinates do not give one")
    usual_capacity, usual_speed = next(values for kind, values in _USUAL.items() if re.search(kind, way.facility))
    speed = way.free_speed * measured.speed / size if way.free_speed else round(usual_speed / size)
    capacity = way.capacity or usual_capacity  # exports write 0 for "not known"
    # A triangular diagram through the capacity, since GMNS says nothing of a capacity drop.
    jam = max(_JAM_DENSITY[measured.system], 2 * capacity / speed)
    wave = capacity / (jam - capacity / speed)
    link = {
        "id": way.id,
        **({"name": way.name[:NAME_LENGTH]} if way.name else {}),
        "from": way.begin,
        "to": way.end,
        "length": _short((way.length * measured.length if way.length else drawn) / size),
        "lanes": way.lanes or 1.0,
        "capacity": capacity,
        "free_speed": _short(speed),
        "wave_speed": math.ceil(100 * wave) / 100,  # rounded up, since down would make a small drop
        "jam_density": _short(jam),
    }
    given = {
        "length": way.length,
        "lanes": way.lanes,
        "capacity": way.capacity,
        "free_speed": way.free_speed,
    }
    link["assumed"] = [name for name, value in given.items() if not value] + ["wave_speed", "jam_density"]
    if points:
        stride = -(-len(points) // _SHAPE_POINTS)
        link["points"] = [[round(x, 7), round(y, 7)] for x, y in (*points[:-1:stride], points[-1])]
    return link


def _short(value: float) -> float:
    return float(f"{value:.10g}")


def _join(
    gmns: Gmns, links: list[Document], source: dict[str, str], demand: float
) -> tuple[list[Document], list[Document]]:
    """The origins and the nodes. Where the network ends, links that arrive become destinations."""
    arriving, leaving = defaultdict(list), defaultdict(list)
    for link in links:
        arriving[link["to"]].append(link)
        leaving[link["from"]].append(link)
    origins, nodes, ending = [], [], []
    for name, place in gmns.places.items():
        inputs, outputs = arriving[name], leaving[name]
        neighbours = {link["from"] for link in inputs} | {link["to"] for link in outputs}
        turns_back = any((name, source[a["id"]], source[b["id"]]) in gmns.movements for a in inputs for b in outputs)
        if place.kind in _BOUNDARY or not inputs or not outputs or (len(neighbours) == 1 and not turns_back):
            ending += inputs
            if not outputs:
                continue
            lanes = sum(link["lanes"] for link in outputs)
            capacity = _short(sum(link["lanes"] * link["capacity"] for link in outputs) / lanes)
            origin = {"id": f"origin {name}", "to": name, "lanes": lanes, "capacity": capacity, "demand": demand}
            origins.append(origin | {"assumed": ["demand", "lanes", "capacity"]})
            options = {origin["id"]: outputs}
        else:
            options = {link["id"]: _allowed(gmns, name, link, outputs, source) for link in inputs}
        node: Document = {"id": name} | ({"x": place.point[0], "y": place.point[1]} if place.point else {})
        if len(outputs) > 1:
            node["split"] = {link: _by_capacity(ways_on) for link, ways_on in options.items()}
            if any(len(ways_on) > 1 for ways_on in options.values()):
                node["assumed"] = ["split"]
        nodes.append(node)
    for link in ending:
        del link["to"]
    return origins, nodes


def _allowed(gmns: Gmns, node: str, link: Document, outputs: list[Document], source: dict[str, str]) -> list[Document]:
    """The movements that movement.csv lists from `link`; if it lists none, all but the U-turn."""
    listed = [out for out in outputs if (node, source[link["id"]], source[out["id"]]) in gmns.movements]
    return listed or [out for out in outputs if out["to"] != link["from"]] or outputs


def _by_capacity(outputs: list[Document]) -> dict[str, float]:
    """Shares in whole thousandths, so that they are short to edit and still sum to 1."""
    weights = [link["lanes"] * link["capacity"] for link in outputs]
    parts = [int(1000 * weight / sum(weights)) for weight in weights]
    parts[weights.index(max(weights))] += 1000 - sum(parts)
    return {link["id"]: part / 1000 for link, part in zip(outputs, parts, strict=True)}


def assumptions(document: Document) -> list[tuple[str, tuple[str | int, ...]]]:
    """Each assumed value that the document marks: what it is, and its path."""
    found: list[tuple[str, tuple[str | int, ...]]] = []
    for k, link in enumerate(document.get("links", ())):
        label = f"link {link.get('id')}" if "from" in link else link.get("id")
        found += [(f"{label}: {name}", ("links", k, name)) for name in link.get("assumed", ()) if name != "link"]
    for k, node in enumerate(document.get("nodes", ())):
        for name, row in node.get("split", {}).items() if "split" in node.get("assumed", ()) else ():
            if len(row) > 1:
                found += [(f"node {node['id']}: split {name} → {out}", ("nodes", k, "split", name, out)) for out in row]
    return sorted(found, key=lambda entry: entry[1][-1] != "demand")
