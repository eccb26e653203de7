"""Checks on how a network's links and nodes fit together."""

import math
from itertools import islice, pairwise

import networkx as nx

from lnctm import limits
from lnctm.errors import InputError, quoted, suggestion
from lnctm.reading.values import clock
from lnctm.scenario import fields, parts, trips
from lnctm.scenario.fields import ALL
from lnctm.scenario.network import Link, Meeting, Network, TripEnd, meetings
from lnctm.scenario.phases import check_phases
from lnctm.scenario.profile import together
from lnctm.scenario.tolls import check_hours, check_toll

_OUTSIDE = 0  # a vertex for the world beyond the network; link ids are text, so it clashes with none
MOST_ROUTES = 20  # offered for a network that names no routes of its own


def check_network(network: Network) -> None:
    """Refuse a network that cannot run, naming the link or node at fault."""
    fields.check_unique((link.id for link in network.links), "links.id")
    fields.check_unique((node.id for node in network.nodes), "nodes.id")
    links = {link.id: link for link in network.links}
    for link in network.links:
        _check_link(network, link, links)
    nodes = meetings(network)
    trips.check_trips(network, nodes)
    starts, ends = {trip.begin for trip in network.trips}, {trip.to for trip in network.trips}
    # A mistyped node name leaves two nodes incomplete. The one that only a link mentions is the likelier mistake.
    for meeting in reversed(nodes.values()):
        _check_ends(meeting, nodes, meeting.node.id in starts, meeting.node.id in ends)
    for meeting in nodes.values():
        _check_node(network, meeting)
        check_phases(meeting, _field(meeting))
        _check_toll(network, meeting, links)
    _check_exits(nodes, links)
    for group in network.classes:
        if gaps := [(m, link) for m in nodes.values() for link in m.inputs if m.split(link, group) is None]:
            reached = nx.descendants(_movements(network, nodes, group), _OUTSIDE)
            for meeting, link in gaps:
                if link.id in reached and meeting.outputs:
                    cause = f"class {quoted(group)} comes in on link {quoted(link.id)} but has no split"
                    if link.id not in meeting.node.split:
                        cause = f"is missing for link {quoted(link.id)}, which has {len(meeting.outputs)} ways on"
                    raise InputError(f"{_field(meeting)}.split", cause)
    for field, event in parts.road_events(network):
        if event.lane:
            raise InputError(f"{field}.lane", "is for corridors; in a network, name the link")
        road = _road(links, event.link, f"{field}.link")
        parts.check_place(event.at, event.length, road.length or 0.0, field)
        parts.check_closure(event, road.lanes, field)
    for name, route in network.routes.items():
        check_route(network, route, f"routes.{name}")


def _field(meeting: Meeting) -> str:
    return fields.item("nodes", 0, meeting.node.id)


def _road(links: dict[str, Link], name: str | None, field: str) -> Link:
    """The link called `name`, which must have a length."""
    if name is None:
        raise InputError(field, "is missing; name a link")
    if name not in links or links[name].begin is None:
        roads = [link.id for link in links.values() if link.begin]
        raise InputError(field, f"{quoted(name)} is not a link with a length; {suggestion(name, roads)}")
    return links[name]


def _check_link(network: Network, link: Link, links: dict[str, Link]) -> None:
    field = fields.item("links", 0, link.id)
    if link.begin is None and link.to is None:
        raise InputError(field, "is dangling: it has neither from nor to")
    parts.check_signal(link.signal, field)
    parts.check_meter(link.meter, link.lanes.largest, field)
    if link.meter and link.meter.target:
        watched = _road(links, link.meter.link, f"{field}.meter.link")
        parts.check_place(link.meter.at, 0.0, watched.length or 0.0, f"{field}.meter")
    if link.begin is None:
        for key in ("length", "initial"):
            if getattr(link, key) is not None:
                raise InputError(f"{field}.{key}", f"a link with no from is an origin, which has no {key}")
        parts.check_source(network, link, link.lanes.largest, field)
        parts.road_value(network, link, "capacity", field)
        if link.street:
            fields.check_known([link.street.group], network.classes, f"{field}.street.class", "a class")
        return
    for key in ("demand", "shares", "queue", "street"):
        if getattr(link, key):
            raise InputError(f"{field}.{key}", "is only for an origin, a link with no from")
    if link.length is None:
        raise InputError(f"{field}.length", "is missing; only an origin has none")
    parts.check_road(network, link, link.initial, field)


def _check_ends(meeting: Meeting, nodes: dict[str, Meeting], trips_start: bool, trips_end: bool) -> None:
    """Refuse a node with no input or no output, or with too many. Trips count as one where they start or end."""
    inputs, outputs = len(meeting.inputs) + trips_start, len(meeting.outputs) + trips_end
    limits.at_most(limits.NODE_LINKS, inputs, "inputs", _field(meeting))
    limits.at_most(limits.NODE_LINKS, outputs, "outputs", _field(meeting))
    if inputs and outputs:
        return
    name = quoted(meeting.node.id)
    if not meeting.inputs and not meeting.outputs:
        raise InputError(_field(meeting), "has no input and no output: no link uses it")
    link, key, lacking = (
        (meeting.inputs[0], "to", "output") if meeting.inputs else (meeting.outputs[0], "from", "input")
    )
    role = "a destination" if meeting.inputs else "an origin"
    others = suggestion(meeting.node.id, nodes.keys() - {meeting.node.id})
    hint = f"; {others}" if others.endswith("?") else ""
    cause = f"the link is dangling: node {name} has no {lacking}. Add one, or leave out {key} to make it {role}{hint}"
    raise InputError(f"{fields.item('links', 0, link.id)}.{key}", cause)


def _check_node(network: Network, meeting: Meeting) -> None:
    node, field = meeting.node, _field(meeting)
    inputs, outputs = [link.id for link in meeting.inputs], [link.id for link in meeting.outputs]
    if (node.x is None) != (node.y is None):
        raise InputError(field, "needs both x and y, or neither")
    for key in ("split", "priority", "eta"):
        fields.check_known(getattr(node, key), inputs, f"{field}.{key}", "a link that enters this node")
    leaving = "a link that leaves this node"
    for name in inputs:
        for group, row in node.split.get(name, {}).items():
            where = f"{field}.split.{name}" + (f".{group}" if group else "")
            fields.check_known({group} - {ALL}, network.classes, f"{field}.split.{name}", "a class")
            fields.check_known(row, outputs, where, leaving)
            moments = together(list(row.values()), network.start)
            for time, ratios in moments:
                fields.check_sum(ratios, where, f" at {clock(time)}" if len(moments) > 1 else "")
        for blocked, others in node.eta.get(name, {}).items():
            fields.check_known([blocked, *others], outputs, f"{field}.eta.{name}", leaving)
            if others.get(blocked, 1) != 1:
                raise InputError(
                    f"{field}.eta.{name}.{blocked}", "must be 1 on itself: a blocked output restricts itself"
                )


def _check_toll(network: Network, meeting: Meeting, links: dict[str, Link]) -> None:
    if not (toll := meeting.node.toll):
        return
    field, inputs = f"{_field(meeting)}.toll", [link.id for link in meeting.inputs]
    check_toll(toll, field)
    check_hours(toll.hours, f"{field}.hours")
    if network.trips:
        raise InputError(field, "cannot be used with trips, which choose their routes by time alone")
    fields.check_known(toll.classes, network.classes, f"{field}.classes", "a class")
    fields.check_known(filter(None, [toll.from_lane]), inputs, f"{field}.from_lane", "a link that enters this node")
    for key, way in (("lane", toll.lane), ("general", toll.general)):
        _check_joined(links, way, f"{field}.{key}")
        if links[way[0]].begin != meeting.node.id:
            raise InputError(f"{field}.{key}", f"must begin at this node, and link {quoted(way[0])} does not")
    if toll.lane[0] == toll.general[0]:
        raise InputError(f"{field}.general", "must begin with another link than the toll lane does")


def _check_exits(nodes: dict[str, Meeting], links: dict[str, Link]) -> None:
    """Refuse an `exits_along` that is not a path from its node, or that overlaps another."""
    deciding = [meeting for meeting in nodes.values() if meeting.node.exits_along]
    passed = {meeting.node.id for meeting in deciding}
    for meeting in deciding:
        way, field = meeting.node.exits_along, f"{_field(meeting)}.exits_along"
        _check_joined(links, way, field)
        if len(way) < 2 or links[way[0]].begin != meeting.node.id:
            raise InputError(field, "needs the links from this node to just past the last exit, so at least two")
        for name in way[:-1]:
            if (node := links[name].to) in passed:
                raise InputError(field, f"passes node {quoted(node)}, which is on such a list already or has its own")
            passed.add(node or "")


def _movements(network: Network, nodes: dict[str, Meeting], group: str) -> nx.DiGraph:
    """The graph whose vertices are links, with an edge wherever class `group` can move from one to the next."""
    c = network.classes.index(group)
    graph = nx.DiGraph()
    graph.add_node(_OUTSIDE)
    for link in network.links:
        holder = link if link.begin is None else link.initial
        on_street = link.street and link.street.group == group
        if on_street or (holder and parts.class_shares(holder.shares, network.classes)[c] > 0):
            graph.add_edge(_OUTSIDE, link.id)
        if link.to is None or not nodes[link.to].outputs:
            graph.add_edge(link.id, _OUTSIDE)
            continue
        meeting = nodes[link.to]
        for output, profile in zip(meeting.outputs, meeting.split(link, group) or (), strict=False):
            if any(value > 0 or math.isnan(value) for value in profile.values):
                graph.add_edge(link.id, output.id)
    return graph


def links_with_traffic(network: Network) -> set[str]:
    """The links that vehicles can reach by the splits, from an origin that has demand or from where they start."""
    nodes, found = meetings(network), set()
    for group in network.classes:
        found |= nx.descendants(_without_idle_origins(network, _movements(network, nodes, group)), _OUTSIDE)
    return found


def _without_idle_origins(network: Network, graph: nx.DiGraph) -> nx.DiGraph:
    """`graph` without the ways in from origins that send nothing by the splits."""
    origins = ((link, link.demand) for link in network.links if link.demand)
    idle = (link for link, demand in origins if isinstance(link, TripEnd) or not (demand.largest or link.queue))
    graph.remove_edges_from([(_OUTSIDE, link.id) for link in idle])
    return graph


def trapped_links(network: Network) -> list[str]:
    """The links that some traffic reaches, and from which it can reach no destination."""
    nodes = meetings(network)
    trapped: set[str] = set()
    for group in network.classes:
        graph = _without_idle_origins(network, _movements(network, nodes, group))
        trapped |= nx.descendants(graph, _OUTSIDE) - nx.ancestors(graph, _OUTSIDE)
    return [link.id for link in network.links if link.id in trapped]


def check_route(network: Network, route: tuple[str, ...], field: str = "route") -> None:
    """Refuse a list of links that is not a way through the network."""
    links = {link.id: link for link in network.links}
    _check_joined(links, route, field)
    if not any(links[name].length for name in route):
        raise InputError(field, "needs a link with a length")


def _check_joined(links: dict[str, Link], route: tuple[str, ...], field: str) -> None:
    for name in route:
        if name not in links:
            raise InputError(field, f"{quoted(name)} is not a link; {suggestion(name, links)}")
    for before, after in pairwise(route):
        if links[before].to is None or links[before].to != links[after].begin:
            raise InputError(field, f"link {quoted(after)} does not begin where {quoted(before)} ends")


def routes_from(network: Network, first: str) -> dict[str, tuple[str, ...]]:
    """The shortest route from link `first` to each link that its traffic can reach, by that link's id."""
    nodes = meetings(network)
    graph = nx.compose_all([_movements(network, nodes, group) for group in network.classes])
    graph.remove_node(_OUTSIDE)
    graph.add_node(first)
    for meeting in nodes.values() if network.trips else ():
        graph.add_edges_from((a.id, b.id) for a in meeting.inputs for b in trips.ways_on(network, meeting, a))
    length = {link.id: link.length for link in network.links}
    paths = nx.single_source_dijkstra_path(graph, first, weight=lambda _, to, __: length[to])
    return {last: tuple(path) for last, path in paths.items() if length[last]}


def usual_routes(network: Network) -> dict[str, tuple[str, ...]]:
    """The network's named routes, or else the shortest ones between its first pairs of an origin and a destination."""
    starts = {link.begin for link in network.links}
    exits = {link.id for link in network.links if link.to is None or link.to not in starts}
    origins = (link.id for link in network.links if link.begin is None)
    found = ((f"{a} to {b}", way) for a in origins for b, way in routes_from(network, a).items() if b in exits)
    return dict(network.routes or islice(found, MOST_ROUTES))
