"""A corridor written out as the network that it stands for."""

import math
import operator
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from lnctm import limits
from lnctm.errors import quoted
from lnctm.scenario import corridor as road
from lnctm.scenario.corridor import Corridor, Entry, HovLane, Section
from lnctm.scenario.fields import ALL
from lnctm.scenario.grid import Stretch, choose_grid, stretch
from lnctm.scenario.network import Link, Network, Node
from lnctm.scenario.parts import ROAD_KEYS, Incident, Initial, RoadEvent, Roads, RoadValues
from lnctm.scenario.profile import Profile, combine, constant

GENERAL_ROUTE, HOV_ROUTE = "General lanes", "HOV lane"
_RAMP_LENGTH = {"us": 0.25, "metric": 0.4}
_CHOICE, _ONE = constant(math.nan), constant(1.0)


class Piece(NamedTuple):
    """A section, or one cell of it where continuous HOV access makes a node of every cell boundary."""

    k: int  # the section's index
    section: Section
    lane: HovLane | None
    tag: str
    begin: float
    length: float
    first: bool
    last: bool
    gate: bool

    @property
    def general(self) -> str:
        return f"section {self.tag}"

    @property
    def hov(self) -> str:
        return f"HOV {self.tag}"

    @property
    def node(self) -> str:
        return f"start of {self.tag}"

    @property
    def hov_node(self) -> str:
        return self.node if self.gate else f"HOV at {self.tag}"


def as_network(scenario: Corridor | Network) -> Network:
    """The network that `scenario` is or stands for."""
    return scenario if isinstance(scenario, Network) else _expand(scenario)


def _expand(corridor: Corridor) -> Network:
    step, pieces = _cut(corridor)
    links: list[Link] = []
    nodes: list[Node] = []
    for before, piece, after in zip([None, *pieces[:-1]], pieces, [*pieces[1:], None], strict=True):
        links += _links(corridor, piece, after, pieces)
        if before and (ramp := _off_ramp(corridor, before, piece)):
            links.append(ramp)
        nodes.append(_node(corridor, before, piece))
        if piece.lane and not piece.gate:
            nodes.append(Node(id=piece.hov_node, x=piece.begin, y=_aside(pieces)))
    routes = {GENERAL_ROUTE: ("entry", *(piece.general for piece in pieces))}
    if corridor.hov_lanes:
        routes[HOV_ROUTE] = ("entry", *(piece.hov if piece.lane else piece.general for piece in pieces))
    shared = {key: getattr(corridor, key) for key in Roads.model_fields if key != "lesson"}
    return Network.model_construct(
        **shared
        | {
            "kind": "network",
            "step": step,
            "links": tuple(links),
            "nodes": tuple(nodes),
            "routes": routes,
            "incidents": tuple(part for event in corridor.incidents for part in _on_links(event, pieces)),
            "speed_limits": tuple(part for event in corridor.speed_limits for part in _on_links(event, pieces)),
        }
    )


def _cut(corridor: Corridor) -> tuple[float, list[Piece]]:
    beside, gates, edges = road.hov_by_section(corridor), road.gate_sections(corridor), road.boundaries(corridor)
    stretches: list[Stretch] = []
    starts = []
    for k, (section, lane) in enumerate(zip(corridor.sections, beside, strict=True)):
        label = f"section {k + 1}" + (f" ({quoted(section.name)})" if section.name else "")
        starts.append(len(stretches))
        stretches.append(stretch(corridor, label, section.length, section))
        if lane:
            stretches.append(
                stretch(corridor, f"the HOV lane of {label}", section.length, road.hov_values(lane, section))
            )
        if ramp := section.off_ramp:
            length = ramp.length or _RAMP_LENGTH[corridor.units]
            stretches.append(stretch(corridor, f"the off-ramp of {label}", length, ramp))
    grid = choose_grid(corridor, stretches)
    counts = [
        min(grid.cells[start : start + 2]) if lane and lane.access == "continuous" else 1
        for start, lane in zip(starts, beside, strict=True)
    ]
    limits.at_most(limits.LINKS // 4, sum(counts), "points of HOV access", "cell_length", "use longer cells")
    pieces = []
    for k, (section, lane, n) in enumerate(zip(corridor.sections, beside, counts, strict=True)):
        length = section.length / n
        for m in range(n):
            tag = f"{k + 1}.{m + 1}" if n > 1 else str(k + 1)
            pieces.append(Piece(k, section, lane, tag, edges[k] + m * length, length, m == 0, m == n - 1, k in gates))
    return grid.step, pieces


def _link(values: RoadValues, begin: str | None, **keys: Any) -> Link:
    given = {key: getattr(values, key) for key in ROAD_KEYS} | keys | {"from": begin}
    return Link.model_validate({key: value for key, value in given.items() if value is not None})


def _links(corridor: Corridor, piece: Piece, after: Piece | None, pieces: list[Piece]) -> Iterator[Link]:
    section, lane = piece.section, piece.lane
    if piece is pieces[0]:
        entry = corridor.entry
        lanes = combine(operator.add, [section.lanes, lane.lanes], corridor.start) if lane else section.lanes
        defaults = {"lanes": entry.lanes or lanes, "capacity": entry.capacity or section.capacity}
        yield _origin(entry, piece, pieces, id="entry", group="entry queue", **defaults)
    yield _link(
        section,
        piece.node,
        id=piece.general,
        name=section.name,
        to=after.node if after else None,
        length=piece.length,
        lanes=section.lanes,
        initial=_filled(section.initial, corridor.entry.shares),
        group="mainline",
        points=None if after and not lane else _drawn(piece, 0.0),
    )
    if lane:
        yield _link(
            road.hov_values(lane, section),
            piece.hov_node,
            id=piece.hov,
            to=None if after is None else after.hov_node if after.lane is lane else after.node,
            length=piece.length,
            lanes=lane.lanes,
            initial=_filled(lane.initial, {name: 1 / len(set(lane.classes)) for name in lane.classes}),
            group="HOV lane",
            points=_drawn(piece, _aside(pieces)),
        )
    if piece.first and (on := section.on_ramp):
        yield _origin(on, piece, pieces, id=f"on-ramp {piece.k + 1}", group="on-ramp queues", lanes=on.lanes)


def _aside(pieces: list[Piece]) -> float:
    """How far from the general lanes an HOV lane is drawn."""
    return round(0.025 * (pieces[-1].begin + pieces[-1].length), 6)


def _drawn(piece: Piece, y: float) -> list[tuple[float, float]]:
    return [(piece.begin, y), (piece.begin + piece.length, y)]


def _off_ramp(corridor: Corridor, before: Piece, piece: Piece) -> Link | None:
    if not (before.last and (off := before.section.off_ramp)):
        return None
    length = off.length or _RAMP_LENGTH[corridor.units]
    name = f"off-ramp {before.k + 1}"
    return _link(off, piece.node, id=name, name=off.name, length=length, lanes=off.lanes, group="off-ramps")


def _filled(initial: Initial | None, shares: dict[str, float] | None) -> Initial | None:
    return initial and initial.model_copy(update={"shares": initial.shares or shares})


def _origin(origin: Entry, piece: Piece, pieces: list[Piece], **keys: Any) -> Link:
    meter = origin.meter
    if meter and meter.target:
        at = piece.begin if meter.at is None else meter.at
        watched = pieces[road.overlapped(_edges(pieces), at, at)[0]]
        meter = meter.model_copy(update={"link": watched.general, "at": max(0.0, at - watched.begin)})
    link = _link(origin, None, name=origin.name, to=piece.node, demand=origin.demand, queue=origin.queue, **keys)
    return link.model_copy(update={"shares": origin.shares, "meter": meter}) if origin.shares or meter else link


def _edges(pieces: list[Piece]) -> list[float]:
    return [*(piece.begin for piece in pieces), pieces[-1].begin + pieces[-1].length]


def _node(corridor: Corridor, before: Piece | None, piece: Piece) -> Node:
    """The node at the upstream end of `piece`. Ramps and a gate at one boundary share it."""
    through = {before.general if before else "entry": (before or piece).section.lanes}
    if before and before.lane and (piece.gate or before.lane is not piece.lane):
        through[before.hov] = before.lane.lanes
    off = before.section.off_ramp if before and before.last else None
    on = piece.section.on_ramp if piece.first else None
    on_id, off_id = f"on-ramp {piece.k + 1}", f"off-ramp {piece.k}"

    row = {piece.general: _ONE}
    if off:
        row = {piece.general: combine(lambda share: 1 - share, [off.split], corridor.start), off_id: off.split}
    by_class = {ALL: row}
    if piece.lane and piece.gate:
        by_class = {group: _with_choice(corridor, row, piece, piece.lane, group) for group in corridor.classes}
    split = dict.fromkeys(through, by_class) | ({on_id: {ALL: {piece.general: _ONE}}} if on else {})

    eta: dict[str, dict[str, dict[str, float]]] = {}
    onward = [piece.general, piece.hov] if piece.gate else [piece.general]
    for position, (name, lanes) in enumerate(through.items()):
        blocked = {}
        if off and before:
            # The paper's rule of thumb: the share of the mainline's lanes that the ramp's queue blocks.
            usual = min(1.0, off.lanes.largest / max(before.section.lanes.largest, 1e-9))
            blocked[off_id] = dict.fromkeys(onward, usual if off.eta is None else off.eta)
        if piece.gate:
            # By the same rule, drivers who wait to cross at a gate block one of the lanes that they are leaving.
            across, straight = (piece.hov, piece.general) if position == 0 else (piece.general, piece.hov)
            others = [straight, off_id] if off and position == 0 else [straight]
            blocked[across] = dict.fromkeys(others, 1 / max(1.0, lanes.largest))
        if blocked:
            eta[name] = blocked

    origins = {"entry": None if before else corridor.entry, on_id: on}
    priority = {name: link.priority for name, link in origins.items() if link and link.priority is not None}
    chooses = off or piece.gate
    return Node(id=piece.node, x=piece.begin, y=0.0, split=split if chooses else {}, priority=priority, eta=eta)


def _with_choice(
    corridor: Corridor, row: dict[str, Profile], piece: Piece, lane: HovLane, group: str
) -> dict[str, Profile]:
    """`row` for class `group` at a gate: through traffic picks its lane by Section 4 whenever it may use both."""
    if group in lane.classes:
        return row | {piece.general: _CHOICE, piece.hov: _CHOICE}
    if not lane.hours:
        return row
    general, hov = _outside_hours(lane.hours, row[piece.general], corridor.start)
    return row | {piece.general: general, piece.hov: hov}


@lru_cache(maxsize=4)  # it is the same for every barred class, and for most gates
def _outside_hours(hours: tuple[tuple[float, float], ...], through: Profile, start: float) -> tuple[Profile, Profile]:
    """A barred class's ratios to the general lanes and to the HOV lane: fixed during `hours`, else a choice."""
    times = sorted({0.0, *(time for window in hours for time in window)})
    barred = Profile(tuple(float(any(a <= t < b for a, b in hours)) for t in times), at=tuple(times))
    general = combine(lambda shut, share: share if shut else math.nan, [barred, through], start)
    return general, combine(lambda shut: 0.0 if shut else math.nan, [barred], start)


def _on_links(event: RoadEvent, pieces: list[Piece]) -> Iterator[RoadEvent]:
    """An event along the corridor as one on each link that it touches."""
    edges = _edges(pieces)
    begin, end = road.extent(event, edges[-1])
    lanes = event.lane or ("general" if isinstance(event, Incident) else "all")
    for k in road.overlapped(edges, begin, end):
        piece = pieces[k]
        at = min(piece.length, max(0.0, begin - piece.begin))
        place = {"lane": None, "at": at, "length": max(0.0, min(piece.length, end - piece.begin) - at)}
        if lanes != "hov":
            yield event.model_copy(update=place | {"link": piece.general})
        if lanes != "general" and piece.lane:
            yield event.model_copy(update=place | {"link": piece.hov})
