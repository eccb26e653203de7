"""Random roads with only the keys that a newcomer would give, each with its answers by the textbook's formulas.

Nothing here uses the simulator. Times are in hours and lengths in miles, until a road is written in km.
"""

import math
import random
from collections import deque
from typing import NamedTuple

import numpy as np

HOURS = np.linspace(0, 4, 14_401)  # the run, second by second


class Lane(NamedTuple):
    capacity: float
    free_speed: float
    wave_speed: float
    jam_density: float


class Case(NamedTuple):
    document: dict
    delay: float  # veh-h
    mean_minutes: float | None  # of the general lanes' travel time
    most_minutes: float | None = None
    queue_length: float | None = None  # in the document's units; the furthest that the main queue reaches from its head


def clock(hours):
    minutes = round(60 * hours)
    return f"{7 + minutes // 60:02}:{minutes % 60:02}"


def demand_of(*spans):
    """A profile from (first hour, veh/h) pairs, and the cumulative count at each of HOURS."""
    times, rates = zip(*spans, strict=True)
    totals = np.cumsum([0, *(np.diff([*times, HOURS[-1]]) * rates)])
    return {"at": [*map(clock, times)], "values": list(rates)}, np.interp(HOURS, [*times, HOURS[-1]], totals)


def later(count, hours):
    return np.interp(HOURS - hours, HOURS, count, left=0)


def point_queue(arrived, capacity):
    """The cumulative departures from a point queue, its delay in veh-h, and the longest wait in minutes."""
    could = np.concatenate([[0], (np.broadcast_to(capacity, HOURS.shape)[:-1] * np.diff(HOURS)).cumsum()])
    left = could + np.minimum.accumulate(arrived - could)
    waits = HOURS[np.searchsorted(left, arrived - 1e-6)] - HOURS
    return left, float(np.trapezoid(arrived - left, HOURS)), 60 * max(0.0, waits.max())


def queue_length(arrived, left, lane, lanes):
    """How far back the shock wave gets: where the count from upstream meets the one from the bottleneck."""
    near, far = 0.0, 50.0
    for _ in range(20):
        x = (near + far) / 2
        from_ahead = later(left, x / lane.wave_speed) + lanes * lane.jam_density * x
        queued = from_ahead < later(arrived, -x / lane.free_speed) - 1e-6
        near, far = (x, far) if queued.any() else (near, x)
    return near


def some_lane(rng, street=False):
    """A triangle, or round numbers, which make a trapezoid or a capacity drop."""
    F = rng.choice([1600, 1800, 1900] if street else [1800, 2000, 2200])
    v, w = rng.choice([25, 30, 35, 40] if street else [55, 60, 65, 70]), rng.choice([10, 12, 15])
    return Lane(F, v, w, F / v + F / w if rng.random() < 0.7 else rng.choice([180, 200, 220, 250]))


def some_peak(rng, usual, peak):
    """Demand with a peak of 5 to 40 minutes, which ends well before the run does."""
    begin, minutes = rng.choice([0.25, 0.5]), rng.choice([5, 10, 20, 40])
    return demand_of((0, round(usual)), (begin, round(peak)), (begin + minutes / 60, round(usual)), (2, 0))


def length(rng, low, high):
    return round(rng.uniform(low, high), rng.choice([1, 2]))


def road(lane, demand, sections, **keys):
    head = {"format": 1, "kind": "corridor", "units": "us", "start": clock(0), "end": clock(HOURS[-1])}
    return head | {"road": lane._asdict(), "entry": {"demand": demand}, "sections": sections} | keys


def case(document, delay, vehicles, wait=None, queue=None, lost=0.0):
    """`delay` is shared by `vehicles` who all drive the whole road. Besides any `wait`, each loses `lost` minutes."""
    minutes = 60 * sum(section["length"] for section in document["sections"]) / document["road"]["free_speed"] + lost
    F, v, w, jam = document["road"].values()
    if jam < 0.99 * (F / v + F / w):
        queue = None  # the formulas for the shock wave have no capacity drop
    most = None if wait is None else minutes + wait
    return Case(document, delay + vehicles * lost / 60, minutes + 60 * delay / vehicles, most, queue)


def lane_drop(rng):
    lane, lanes, before = some_lane(rng), rng.choice([2, 3, 4]), length(rng, 6, 10)
    narrow = (lanes - 1) * lane.capacity
    demand, count = some_peak(rng, narrow * rng.uniform(0.4, 0.8), narrow + lane.capacity * rng.uniform(0.15, 0.7))
    left, delay, wait = point_queue(arrived := later(count, before / lane.free_speed), narrow)
    sections = [{"length": before, "lanes": lanes}, {"length": length(rng, 0.3, 2), "lanes": lanes - 1}]
    queue = queue_length(arrived, left, lane, lanes)
    return case(road(lane, demand, sections), delay, count[-1], wait, queue if queue < before else None)


def incident(rng):
    lane, lanes, at = some_lane(rng), rng.choice([2, 3, 4]), length(rng, 6, 10)
    full, begin = lanes * lane.capacity, 0.5
    end, closed = begin + rng.choice([5, 10, 20]) / 60, rng.randint(1, lanes)
    share = 1 - closed / lanes
    demand, count = demand_of((0, round(full * rng.uniform(max(0.3, share + 0.05), 0.85))), (3, 0))
    capacity = np.where((begin - 1e-9 <= HOURS) & (end - 1e-9 > HOURS), share * full, full)
    left, delay, wait = point_queue(arrived := later(count, at / lane.free_speed), capacity)
    how = rng.choice([{"lanes_closed": closed}, {"capacity_left": share}])
    event = {"at": at, "start": clock(begin), "end": clock(end)} | how
    document = road(lane, demand, [{"length": at + length(rng, 0.3, 2), "lanes": lanes}], incidents=[event])
    queue = queue_length(arrived, left, lane, lanes)
    return case(document, delay, count[-1], wait, queue if queue < at else None)


def work_zone(rng):
    """Closures that meet end to end, all day: the tighter one is a lane drop."""
    lane, at, first = some_lane(rng), length(rng, 6, 8), length(rng, 0.1, 0.6)
    demand, count = some_peak(rng, lane.capacity * rng.uniform(0.4, 0.8), lane.capacity * rng.uniform(1.2, 1.8))
    _, delay, wait = point_queue(later(count, (at + first) / lane.free_speed), lane.capacity)
    closures = [{"at": at, "length": first, "lanes_closed": 1}, {"at": at + first, "length": 0.5, "lanes_closed": 2}]
    return case(road(lane, demand, [{"length": at + 2, "lanes": 3}], incidents=closures), delay, count[-1], wait)


def speed_limit(rng):
    lane, lanes, at, reach = some_lane(rng), rng.choice([1, 2, 3]), length(rng, 5, 8), length(rng, 0.06, 1.5)
    F, v, w, jam = lane
    speed = rng.choice([15, 20, 30, 40])
    # The diagram's peak slides down its congested line, and keeps any share by which it stood above that line.
    capacity = lanes * min(F, jam * speed * w / (speed + w) * max(1, F / (jam * v * w / (v + w))))
    peak = rng.choice([0.8 * capacity, min(0.98 * lanes * F, 1.3 * capacity)])
    demand, count = some_peak(rng, 0.5 * capacity, peak)
    _, delay, wait = point_queue(later(count, at / v), capacity)
    limits = [{"at": at, "length": reach, "speed": speed}]
    document = road(lane, demand, [{"length": at + 2, "lanes": lanes}], speed_limits=limits)
    return case(document, delay, count[-1], wait, lost=60 * reach * (1 / speed - 1 / v))


def hov_lane(rng):
    """Light traffic passes a speed limit in both kinds of lane."""
    lane, at, reach, speed = some_lane(rng), length(rng, 0.2, 2), length(rng, 0.06, 1.5), rng.choice([30, 40])
    demand, count = some_peak(rng, 1000, 1400)
    sections = [{"length": length(rng, 1.8, 2.5), "lanes": 3} for _ in range(2)]
    hov = {"classes": ["HOV"], "access": rng.choice(["gates", "continuous"])}
    limits = [{"at": at, "length": reach, "speed": speed}]
    document = road(lane, demand, sections, classes=["LOV", "HOV"], hov_lanes=[hov], speed_limits=limits)
    document["entry"]["shares"] = {"LOV": 0.85, "HOV": 0.15}
    return case(document, 0.0, count[-1], 0.0, lost=60 * reach * (1 / speed - 1 / lane.free_speed))


def on_ramp(rng):
    """The total delay at a merge is that of one point queue, whoever has priority."""
    lane, lanes, before = some_lane(rng), rng.choice([2, 3]), length(rng, 6, 10)
    full, joining = lanes * lane.capacity, rng.choice([600, 900, 1200])
    demand, count = some_peak(rng, (full - joining) * rng.uniform(0.5, 0.8), full - joining * rng.uniform(0.1, 0.6))
    ramp, from_ramp = demand_of((0, joining), (2, 0))
    _, delay, _ = point_queue(later(count, before / lane.free_speed) + from_ramp, full)
    sections = [{"length": before, "lanes": lanes}, {"length": 1, "lanes": lanes, "on_ramp": {"demand": ramp}}]
    return Case(road(lane, demand, sections), delay, None)


def off_ramp(rng):
    """Some leave well before a lane drop, and the queue there is of the rest."""
    lane, split, first = some_lane(rng), rng.choice([0.05, 0.1, 0.15]), length(rng, 0.5, 2)
    narrow = 2 * lane.capacity
    demand, count = some_peak(rng, 0.6 * narrow, narrow * rng.uniform(1.08, 1.2) / (1 - split))
    left, delay, wait = point_queue(arrived := later((1 - split) * count, (first + 8) / lane.free_speed), narrow)
    sections = [{"length": first, "lanes": 3, "off_ramp": {"split": split}}, {"length": 8, "lanes": 3}]
    document = road(lane, demand, [*sections, {"length": 1, "lanes": 2}])
    return case(document, delay, arrived[-1], wait, queue_length(arrived, left, lane, 3))


def meter(rng):
    lane, rate = some_lane(rng), rng.choice([500, 700, 900])
    ramp, count = some_peak(rng, rate * rng.uniform(0.3, 0.7), rate * rng.uniform(1.2, 1.8))
    joining = {"demand": ramp, "meter": {"rate": rate}}
    sections = [{"length": length(rng, 1, 3), "lanes": 3}, {"length": 1, "lanes": 3, "on_ramp": joining}]
    free = case(road(lane, demand_of((0, 3000), (2, 0))[0], sections), 0.0, 1.0, 0.0)
    return free._replace(delay=point_queue(count, rate)[1])


def full_ramp(rng):
    """A meter fills its ramp. The street's traffic then waits as long at the mouth as the ramp's drivers do."""
    lane, rate, size, part = some_lane(rng), rng.choice([500, 700]), length(rng, 0.15, 0.5), rng.choice([0.25, 0.5])
    ramp, count = some_peak(rng, rate * rng.uniform(0.3, 0.7), rate * rng.uniform(1.2, 1.5))
    left, delay, _ = point_queue(later(count, size / lane.free_speed), rate)
    entered = np.minimum(count, later(left, size / lane.wave_speed) + size * lane.jam_density)
    street = {"demand": ramp | {"values": [part * value for value in ramp["values"]]}}
    joining = {"demand": ramp, "meter": {"rate": rate}, "length": size, "street": street}
    sections = [{"length": length(rng, 1, 3), "lanes": 3}, {"length": 1, "lanes": 3, "on_ramp": joining}]
    free = case(road(lane, demand_of((0, 3000), (2, 0))[0], sections), 0.0, 1.0, 0.0)
    return free._replace(delay=delay + part * float(np.trapezoid(count - entered, HOURS)))


def toll_lane(rng):
    """Drivers pay by the wait in a point queue, which those who do not pay join when they get there."""
    lane, size, price, worth = some_lane(rng), length(rng, 4, 6), rng.choice([2, 3]), rng.choice([15, 20, 25])
    limit, flow = round(2.2 * lane.capacity), round(lane.capacity * rng.uniform(2.5, 2.7))
    demand, _ = demand_of((0, flow), (3, 0))
    on_the_way, queue, delay = deque([0.0] * round(3600 * size / lane.free_speed)), 0.0, 0.0
    for hour in HOURS:
        paying = math.exp(-price * limit / worth / queue) if queue else 0.0
        on_the_way.append(flow * (1 - paying) * (hour < 3))
        queue = max(0.0, queue + (on_the_way.popleft() - limit) / 3600)
        delay += queue / 3600
    sections, toll = [{"length": size, "lanes": 3, "outflow_limit": limit}], {"price": price, "value_of_time": worth}
    return Case(road(lane, demand, sections, hov_lanes=[{"toll": toll}]), delay, None)


def signals(rng):
    """One signal, or a green wave in which only the first delays anybody: Webster's uniform delay."""
    lane, lanes, cycle = some_lane(rng, street=True), rng.choice([1, 2]), rng.choice([40, 60, 75, 90, 120])
    green, saturation = round(cycle * rng.uniform(0.3, 0.7)), lanes * lane.capacity
    flow, red = round(saturation * green / cycle * rng.uniform(0.3, 0.9)), cycle - green
    sections, offset = [], rng.randrange(cycle)
    for k in range(rng.choice([1, 1, 2, 4])):
        block = length(rng, 0.3, 0.6)
        offset += 3600 * block / lane.free_speed if k else 0
        signal = {"cycle": cycle, "green": green, "offset": round(offset, 2)}
        sections.append({"length": block, "lanes": lanes, "signal": signal})
    each = red**2 / cycle / (2 * (1 - flow / saturation))
    document = road(lane, demand_of((0, flow), (1, 0))[0], [*sections, {"length": 0.1, "lanes": lanes}])
    # The tail runs back until the wave that starts with the green catches it.
    growth = flow / lanes / (lane.jam_density - flow / lanes / lane.free_speed)
    queue = red / 3600 / (1 / growth - 1 / lane.wave_speed)
    return case(document | {"end": clock(1.25)}, flow * each / 3600, flow, red / 60, queue)


KINDS = (lane_drop, incident, work_zone, speed_limit, hov_lane, on_ramp, off_ramp, meter, full_ramp, toll_lane, signals)


def in_km(value, key=""):
    """A document, or any part of one, in metric units."""
    if isinstance(value, dict):
        return {name: "metric" if name == "units" else in_km(inner, name) for name, inner in value.items()}
    if isinstance(value, list):
        return [in_km(inner) for inner in value]
    if key in ("length", "at", "speed", "free_speed", "wave_speed"):
        return value * 1.609344
    return value / 1.609344 if key == "jam_density" else value


def as_links(corridor):
    """A corridor with no ramps, as a newcomer would write its network. An event lies on the only section."""
    sections, document = corridor["sections"], corridor | {"kind": "network"}
    links = [corridor["entry"] | {"id": "in", "to": "n0", "lanes": sections[0]["lanes"]}]
    for k, section in enumerate(sections):
        links.append(section | {"id": f"s{k}", "from": f"n{k}"} | ({"to": f"n{k + 1}"} if sections[k + 1 :] else {}))
    for key in {"incidents", "speed_limits"} & corridor.keys():
        document[key] = [event | {"link": "s0"} for event in corridor[key]]
    del document["entry"], document["sections"]
    return document | {"links": links, "routes": {"General lanes": [link["id"] for link in links]}}


def random_case(kind, seed):
    """A road of one of KINDS, at random with two classes, as a network, and in km."""
    rng = random.Random(f"{kind.__name__} {seed}")
    found = kind(rng)
    document = found.document
    if rng.random() < 0.3 and "classes" not in document:
        document["classes"], document["entry"]["shares"] = ["car", "truck"], {"car": 0.8, "truck": 0.2}
    if rng.random() < 0.3 and kind not in (hov_lane, on_ramp, off_ramp, meter, full_ramp, toll_lane):
        document = as_links(document)
    if rng.random() < 0.5:
        return found._replace(document=in_km(document), queue_length=in_km(found.queue_length or 0, "length") or None)
    return found._replace(document=document)
