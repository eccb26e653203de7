"""An on-ramp that has a length, as links and a node; and the traffic that a meter holds back."""

import operator
from collections.abc import Iterator
from itertools import count

from lnctm.scenario.corridor import Corridor, OnRamp
from lnctm.scenario.network import Link, Meeting, Network, Node, StreetTraffic
from lnctm.scenario.parts import ROAD_KEYS, class_shares
from lnctm.scenario.profile import Profile, combine, constant

ON_RAMPS, STREETS = "on-ramp queues", "streets"  # groups of the totals
_ONE = constant(1.0)


def street_class(corridor: Corridor) -> str | None:
    """The name of the class that is added for the streets' own traffic, if the corridor has a street."""
    if not any(section.on_ramp and section.on_ramp.street for section in corridor.sections):
        return None
    names = (f"street {n}" if n > 1 else "street" for n in count(1))
    return next(name for name in names if name not in corridor.classes)


def long_ramp(corridor: Corridor, ramp: OnRamp, origin: Link, number: int, at: float) -> tuple[list[Link], Node]:
    """The links of an on-ramp with a length, and the node at its mouth. It joins the freeway at the distance `at`.

    `origin` is the link that the ramp would be without a length. It becomes a road, and keeps its id and its meter.
    Those who cannot get on to it wait at a new origin, which is the street if there is one.
    """
    mouth, street = f"mouth of {number}", ramp.street
    road = origin.model_copy(update={"begin": mouth, "length": ramp.length, "demand": None, "shares": None, "queue": 0})
    waiting = origin.model_copy(update={"id": f"approach {number}", "name": None, "to": mouth, "meter": None})
    node = Node.model_construct(id=mouth, x=at - (ramp.length or 0.0), y=-(ramp.length or 0.0) / 2)
    if not street:
        return [waiting, road], node

    group, lanes = street_class(corridor) or "", max(1e-9, street.lanes.largest)
    eta = min(1.0, 1 / lanes) if street.eta is None else street.eta
    values = {key: getattr(ramp, key) for key in ROAD_KEYS} | {"lanes": street.lanes}
    values["capacity"] = street.capacity or ramp.capacity
    own = {"demand": street.demand, "group": group, "shared_lanes": max(eta * lanes, origin.lanes.largest)}
    waiting = waiting.model_copy(update=values | {"street": StreetTraffic.model_construct(None, **own)})
    past = Link.model_construct(None, id=f"street {number}", begin=mouth, length=ramp.length, group=STREETS, **values)
    split = {name: {road.id: _ONE} for name in corridor.classes} | {group: {past.id: _ONE}}
    choice = {"split": {waiting.id: split}, "eta": {waiting.id: {road.id: {past.id: eta}}}}
    return [waiting, road, past], node.model_copy(update=choice)


def first_long_ramp(network: Network) -> Link | None:
    return next((link for link in network.links if link.group == ON_RAMPS and link.length), None)


def shares_with_street(network: Network, origin: Link, own: float, street: float) -> list[float]:
    """Each class's share of all that comes to an origin, if its `own` demand and its `street`'s are these."""
    shares = class_shares(origin.shares, network.classes)
    if origin.street and street > 0:
        shares = [share * own / (own + street) for share in shares]
        shares[network.classes.index(origin.street.group)] += street / (own + street)
    return shares


def waiting_for(network: Network, nodes: dict[str, Meeting], link: Link) -> Iterator[tuple[Link, int, float]]:
    """Yield each origin that feeds `link` directly, with the index of a class and the share of it that turns there."""
    meeting = nodes[link.begin or ""]
    j = [output.id for output in meeting.outputs].index(link.id)
    for origin in (origin for origin in meeting.inputs if origin.begin is None):
        for c, group in enumerate(network.classes):
            ratios = meeting.split(origin, group)
            if share := max((value for value in (ratios[j].values if ratios else ()) if value > 0), default=0.0):
                yield origin, c, share


def demand_for(network: Network, nodes: dict[str, Meeting], link: Link) -> Profile | None:
    """The demand that comes to `link`, if that is an origin or has only origins behind it."""
    start, end = network.start, network.end
    if link.begin is None:
        return link.demand and link.demand.stepped(start, end, 1.0)
    if any(other.begin for other in nodes[link.begin].inputs):
        return None
    total = constant(0.0)
    for origin, c, share in waiting_for(network, nodes, link):
        if origin.demand and (part := constant(share * class_shares(origin.shares, network.classes)[c])).largest:
            own = combine(operator.mul, [origin.demand.stepped(start, end, 1.0), part], start)
            total = combine(operator.add, [total, own], start)
    return total
