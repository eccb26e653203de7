"""Warnings that follow from a valid file alone, before it is run."""

from collections.abc import Iterator
from itertools import islice

from lnctm.errors import quoted, some
from lnctm.reading.values import DAY, clock
from lnctm.scenario import hov_access
from lnctm.scenario.corridor import Corridor, boundaries, extent, hov_span, overlapped
from lnctm.scenario.diagrams import NOTABLE_DROP, diagrams_of
from lnctm.scenario.expand import as_network
from lnctm.scenario.grid import MOST_SPREAD, Grid, divides, network_grid, rounded_down
from lnctm.scenario.names import display_name
from lnctm.scenario.network import Link, Network, TripEnd, meetings
from lnctm.scenario.parts import Incident, Roads, road_events
from lnctm.scenario.phases import conflicts
from lnctm.scenario.profile import Profile, combine, during, together
from lnctm.scenario.ramps import demand_for
from lnctm.scenario.topology import trapped_links
from lnctm.wording import amount, listed

_MOST_NAMED = 3
_NEXT_DAY = 'For a time after midnight, count on: "26:00" is 2 AM.'


def file_warnings(scenario: Corridor | Network, network: Network) -> list[str]:
    """The warnings about `scenario`, each a sentence that names its field. `network` is `as_network(scenario)`."""
    grid = network_grid(network)
    found = [*_diagrams(network, grid), *_meters(network)]
    if isinstance(scenario, Corridor):
        found += _hov_lanes(scenario)
    found += [*_step(network, grid), *_event_times(scenario)]
    if isinstance(scenario, Corridor):
        found += _hov_hours(scenario)
    found += _demand_times(network)
    if isinstance(scenario, Network):
        found += _signals(network)
        if scenario.days > 1 and not scenario.trips:
            found.append("days: without trips the days have no effect, since only trips learn their routes.")
    if isinstance(scenario, Network) and (trapped := set(trapped_links(scenario))):
        stuck = _names(network, [link for link in network.links if link.id in trapped])
        found.append(f"split: traffic on {stuck} can reach no destination, so it piles up.")
    return found


def step_hides_capacity_drop(scenario: Corridor | Network) -> bool:
    """Whether the step is too long for a capacity drop that the road has."""
    network = as_network(scenario)
    return any(warning.startswith("step") for warning in _diagrams(network, network_grid(network)))


def _step(network: Network, grid: Grid) -> Iterator[str]:
    """Warn of a step that does not divide the run or a signal's times."""
    last = network.start + grid.steps * grid.step
    if abs(last - network.end) > 0.5:
        yield f"step: {grid.step:g} s does not divide the run, so it ends at {clock(last)}."
    uneven = [link for link in network.links if not divides(grid.step, link.signal)]
    if uneven and grid.step > MOST_SPREAD:
        yield (
            f"signal: a step of {grid.step:g} s does not divide its times on {_names(network, uneven)}. A step that"
            " is partly green lets through that share of the capacity, so the delay is less exact."
        )


def _signals(network: Network) -> Iterator[str]:
    """Warn of crossing roads that are green together, and of a road that a node's phases leave out."""
    if not any(link.signal for link in network.links):
        return
    nodes = meetings(network)
    if clashes := [(name, pair) for name, meeting in nodes.items() for pair in islice(conflicts(meeting, nodes), 1)]:
        (name, pair), more = clashes[0], some([name for name, _ in clashes[1:]], _MOST_NAMED)
        roads = listed(_names(network, [link]) for link in pair)
        yield (
            f"signal: at node {quoted(name)}, {roads} cross, and are green together. They pass through each other, so"
            " the delay is too low. Give the node a signal with a phase for each road."
            + (f" The same holds at {more}." if clashes[1:] else "")
        )
    signalled = (meeting for meeting in nodes.values() if meeting.node.signal)
    if free := [link for m in signalled for link in m.inputs if not (link.signal or isinstance(link, TripEnd))]:
        yield f"signal.phases: no phase has {_names(network, free)}, so that traffic never stops at the signal."


def _event_times(roads: Roads) -> Iterator[str]:
    """Warn of an incident or a limit outside the run, or one that was probably meant for the next day."""
    for field, event in road_events(roads):
        if (event.start or 0.0) >= roads.end or (event.end is not None and event.end <= roads.start):
            yield f"{field}: falls outside the hours of the run, {_hours(roads)}, so it has no effect."
        elif event.start is not None and event.start < roads.start and event.start + DAY < roads.end:
            yield f"{field}: starts before the run does. {_NEXT_DAY}"


def _hov_hours(corridor: Corridor) -> Iterator[str]:
    """Warn of an HOV lane whose hours are all outside the run."""
    for k, lane in enumerate(corridor.hov_lanes):
        if lane.hours and not any(opens < corridor.end and closes > corridor.start for opens, closes in lane.hours):
            warning = f"hov_lanes[{k + 1}].hours: are outside the run, {_hours(corridor)}, so it is open to all."
            gated = " Drivers still cross only at gates, ramps and changes in the road."
            yield warning + gated if lane.access == "gates" else warning


def _demand_times(network: Network) -> Iterator[str]:
    """Warn of a demand whose times end before the run begins, or begin after it does."""
    timed = [(link, link.demand) for link in network.links if link.demand and not isinstance(link, TripEnd)]
    origins = {link.to: link for link in network.links if isinstance(link, TripEnd)}
    timed += [(origins[trip.begin], trip.demand) for trip in network.trips]
    timed = [(link, demand) for link, demand in timed if demand.at]
    if early := [link for link, demand in timed if len(demand.at) > 1 and demand.at[-1] < network.start]:
        advice = f" {_NEXT_DAY}" if network.end > DAY else ""
        yield f"demand: on {_names(network, early)} its times are all before the run, so the last value holds.{advice}"
    if late := [link for link, demand in timed if demand.at[0] > network.start and demand.values[0] > 0]:
        yield f"demand: begins after the run does on {_names(network, late)}, so its first value holds from the start."


def _hours(roads: Roads) -> str:
    return f"{clock(roads.start)} to {clock(roads.end)}"


def _diagrams(network: Network, grid: Grid) -> Iterator[str]:
    """Warn of a step too long for a capacity drop, and of a capacity that the diagram cannot reach."""
    overshooting, overfull, longest = [], [], grid.step
    for link, cells in zip((link for link in network.links if link.length), grid.cells, strict=True):
        diagrams = diagrams_of(network, link)
        reach = 3600 * (link.length or 0.0) / cells
        safe = [reach / (d.free_speed + d.wave_speed) for d in diagrams if d.drop > NOTABLE_DROP]
        if safe and grid.step > min(safe) * (1 + 1e-9):
            overshooting.append(link)
            longest = min(longest, *safe)
        if any(d.capacity >= d.free_speed * d.jam_density for d in diagrams):
            overfull.append(link)
    if overshooting:
        yield (
            f"step: at {grid.step:g} s a queue on {_names(network, overshooting)} frees itself too early, and the"
            f" capacity drop is lost (v + w > 1). Use {rounded_down(longest):g} s or less."
        )
    if overfull:
        yield f"capacity: on {_names(network, overfull)} it is never reached below jam density. Is it given per lane?"


def _meters(network: Network) -> Iterator[str]:
    """Warn of a meter whose highest rate cannot serve its demand."""
    nodes = meetings(network) if any(link.meter for link in network.links) else {}
    for link in network.links:
        if not (link.meter and (coming := demand_for(network, nodes, link))):
            continue
        ceiling = link.meter.rate or combine(link.meter.ceiling, [link.lanes], network.start)
        spans = _spans(network, [coming, ceiling])
        rates = [demand for _, (demand, _) in spans if demand > 0]
        most = max(limit for _, (_, limit) in spans)
        # A fixed rate is meant to hold back a peak, so it is at fault only if it never catches up.
        behind = sum(hours * (demand - limit) for hours, (demand, limit) in spans) > 1
        if rates and (behind or (min(rates) if link.meter.rate else max(rates)) > most):
            key = "rate" if link.meter.rate else "max_rate"
            yield (
                f"meter.{key}: on {_names(network, [link])} it lets through at most {amount(most)} veh/h, which can"
                f" never serve a demand of up to {amount(max(rates))}. Its queue grows even when the road is empty."
            )


def _spans(network: Network, profiles: list[Profile]) -> list[tuple[float, tuple[float, ...]]]:
    """Rows of (hours, the value of each profile) that cover the run."""
    rows = [row for row in together(profiles, network.start) if row[0] < network.end]
    ends = [*(time for time, _ in rows[1:]), network.end]
    return [((end - time) / 3600, values) for (time, values), end in zip(rows, ends, strict=True)]


def _hov_lanes(corridor: Corridor) -> Iterator[str]:
    """Warn of HOV lanes that may not work as the author expects."""
    origins = [corridor.entry, *(section.on_ramp for section in corridor.sections if section.on_ramp)]
    first, edges, exits = corridor.classes[0], boundaries(corridor), hov_access.exits_between_gates(corridor)
    reserved = any(first in lane.classes and set(corridor.classes) - set(lane.classes) for lane in corridor.hov_lanes)
    if reserved and not all(origin.shares for origin in origins):
        yield f"shares: an origin without them sends only the first class, {quoted(first)}, which may use the HOV lane."
    for k, lane in enumerate(corridor.hov_lanes):
        span, free = hov_span(corridor, lane), hov_access.unreserved(corridor, lane)
        if lane.initial and lane.initial.density and any(gate in span for gate in exits):
            yield f"hov_lanes[{k + 1}].initial: these are past their gate, so they take no exit before the next."
        for field, event in road_events(corridor) if lane.access == "gates" and len(free.values) > 1 else ():
            beside = set(overlapped(edges, *extent(event, edges[-1]))) & set(span)
            on = during(event.start or 0.0, event.end or corridor.end, 1, 0)
            if beside and isinstance(event, Incident) and combine(min, [free, on], corridor.start).largest:
                yield (
                    f"{field}: drivers cannot change lanes beside it, even outside the HOV lane's hours, so it may cost"
                    ' more than on ordinary lanes. With access = "continuous" they can.'
                )


def _names(network: Network, links: list[Link]) -> str:
    """The first few of `links` by name, and how many more there are."""
    links = list({link.id: link for link in links}.values())
    names = list(dict.fromkeys(display_name(network, link.id, in_sentence=True) for link in links))
    if all(name.startswith("link ") for name in names):
        return ("link " if len(links) == 1 else "links ") + some([link.id for link in links], _MOST_NAMED)
    return listed([*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"] if names[_MOST_NAMED:] else names)
