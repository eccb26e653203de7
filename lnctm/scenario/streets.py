"""Expands a network's phases and trips into what the simulator runs: signals on links, origins and ways out.

The file's links and nodes keep their places in the lists, and the added ones come after them.
"""

from collections import defaultdict
from itertools import islice
from typing import Any

from lnctm.scenario import trips
from lnctm.scenario.fields import ALL
from lnctm.scenario.grid import network_grid
from lnctm.scenario.network import Link, Meeting, Network, Node, TripEnd, meetings
from lnctm.scenario.parts import road_value
from lnctm.scenario.phases import greens_by_input
from lnctm.scenario.profile import Profile, combine, constant
from lnctm.scenario.topology import MOST_ROUTES, usual_routes

_ONE = constant(1.0)


def needs_expanding(network: Network) -> bool:
    return bool(network.trips) or any(node.signal for node in network.nodes)


def expand_streets(network: Network) -> Network:
    """`network` with a signal on each link that is in a phase, and a `TripEnd` wherever trips start or end."""
    greens = {name: own for node in network.nodes if node.signal for name, own in greens_by_input(node.signal).items()}
    links = (
        link.model_copy(update={"signal": greens[link.id]}) if link.id in greens else link for link in network.links
    )
    signalled = _with(network, links=tuple(links))
    if not network.trips:
        return signalled

    grid, nodes = network_grid(signalled), meetings(network)
    run = network.start, network.start + grid.steps * grid.step, grid.step
    stepped = tuple(trip.model_copy(update={"demand": trip.demand.stepped(*run)}) for trip in network.trips)
    demands = defaultdict(list)
    for trip in stepped:
        demands[trip.begin].append(trip.demand)
    origins = [_origin(network, nodes[name], own) for name, own in demands.items()]
    arrivals = [_arrival(network, nodes[name]) for name in trips.destinations(network)]
    return _with(
        signalled,
        links=(*signalled.links, *origins, *arrivals),
        nodes=tuple(_node(network, meeting, name in demands) for name, meeting in nodes.items()),
        trips=stepped,
        routes=network.routes or _routes(network),
    )


def _with(network: Network, **values: Any) -> Network:
    """A copy with other values. Unlike `model_copy`, it does not share what is cached with `network`."""
    return Network.model_construct(**dict(network) | values)


def _widest(network: Network, meeting: Meeting) -> tuple[float, float]:
    """The capacity and the lanes of the largest road that leaves a node."""
    lanes = ((link, link.lanes.largest) for link in meeting.outputs)
    return max((count * road_value(network, link, "capacity").largest, count) for link, count in lanes)


def _origin(network: Network, meeting: Meeting, demands: list[Profile]) -> Link:
    """An origin that offers more than the roads ahead can take, so that it is never the bottleneck."""
    capacity, lanes = _widest(network, meeting)
    return TripEnd.model_construct(
        id=trips.origin_id(meeting.node.id),
        to=meeting.node.id,
        demand=combine(lambda *rates: sum(rates), demands, network.start),
        lanes=constant(lanes),
        capacity=constant(2 * len(meeting.outputs) * capacity / lanes),
    )


def _arrival(network: Network, meeting: Meeting) -> Link:
    """A way out that can take more than all the inputs can bring."""
    most = sum(link.lanes.largest * road_value(network, link, "capacity").largest for link in meeting.inputs)
    name = trips.arrival_id(meeting.node.id)
    return TripEnd.model_construct(id=name, begin=meeting.node.id, group=name, capacity=constant(2 * most))


def _node(network: Network, meeting: Meeting, has_origin: bool) -> Node:
    """The node with a split for every input. These steer only the traffic from the file's own origins.

    Where the file gives none, either there is one road on, or none of that traffic comes.
    """
    node, origin = meeting.node, trips.origin_id(meeting.node.id)
    onward = meeting.outputs[0].id if meeting.outputs else trips.arrival_id(node.id)
    inputs = [link.id for link in meeting.inputs] + ([origin] if has_origin else [])
    split = {name: {ALL: {onward: _ONE}} | node.split.get(name, {}) for name in inputs}
    priority = node.priority | ({origin: _widest(network, meeting)[0]} if has_origin else {})
    return node.model_copy(update={"split": split, "priority": priority})


def _routes(network: Network) -> dict[str, tuple[str, ...]]:
    """The quickest paths in free flow of the first trips, and then the usual routes of any other traffic."""
    paths = zip(network.trips, trips.quickest_paths(network), strict=True)
    found = {f"{trip.begin} to {trip.to}": (trips.origin_id(trip.begin), *path) for trip, path in paths}
    return dict(islice((found | usual_routes(_with(network, trips=()))).items(), MOST_ROUTES))
