"""Warnings that follow from a valid file alone, before it is run."""

from collections.abc import Iterator

from lnctm.errors import quoted, some
from lnctm.reading.values import DAY, clock
from lnctm.scenario import hov_access
from lnctm.scenario.corridor import Corridor, boundaries, extent, hov_span, overlapped
from lnctm.scenario.diagrams import NOTABLE_DROP, diagrams_of
from lnctm.scenario.expand import as_network
from lnctm.scenario.grid import MOST_SPREAD, Grid, divides, network_grid, rounded_down
from lnctm.scenario.names import display_name
from lnctm.scenario.network import Link, Network
from lnctm.scenario.parts import Incident, road_events
from lnctm.scenario.profile import Profile, combine, during, together
from lnctm.scenario.topology import trapped_links
from lnctm.wording import amount, listed

_MOST_NAMED = 3
_NEXT_DAY = 'For a time after midnight, count on: "26:00" is 2 AM.'


def file_warnings(scenario: Corridor | Network, network: Network) -> list[str]:
    """The warnings about `scenario`, each a sentence that names its field. `network` is `as_network(scenario)`."""
    grid = network_grid(network)
    found = [*_diagrams(network, grid), *_meters(network)]
    found += _hov_lanes(scenario) if isinstance(scenario, Corridor) else ()
    last = network.start + grid.steps * grid.step
    if abs(last - network.end) > 0.5:
        found.append(f"step: {grid.step:g} s does not divide the run, so it ends at {clock(last)}.")
    blurred = [link for link in network.links if not divides(grid.step, link.signal)]
    if blurred and grid.step > MOST_SPREAD:
        found.append(
            f"signal: a step of {grid.step:g} s does not divide its times on {_some(network, blurred)}. A step that"
            " is partly green lets through that share of the capacity, so the delay is less exact."
        )
    hours = f"{clock(scenario.start)} to {clock(scenario.end)}"
    for field, event in road_events(scenario):
        if (event.start or 0.0) >= scenario.end or (event.end is not None and event.end <= scenario.start):
            found.append(f"{field}: falls outside the hours of the run, {hours}, so it has no effect.")
        elif (
            scenario.end > DAY
            and event.start is not None
            and event.start + DAY < scenario.end
            and event.start < scenario.start
        ):
            found.append(f"{field}: starts before the run does. {_NEXT_DAY}")
    for k, lane in enumerate(scenario.hov_lanes if isinstance(scenario, Corridor) else ()):
        if lane.hours and not any(opens < scenario.end and closes > scenario.start for opens, closes in lane.hours):
            gated = (
                " Drivers still cross only at gates, ramps and changes in the road." if lane.access == "gates" else ""
            )
            found.append(f"hov_lanes[{k + 1}].hours: are outside the run, {hours}, so it is open to all.{gated}")
    if early := [
        link for link in network.links if link.demand and link.demand.at[1:] and link.demand.at[-1] < network.start
    ]:
        advice = f" {_NEXT_DAY}" if scenario.end > DAY else ""
        found.append(
            f"demand: on {_some(network, early)} its times are all before the run, so the last value holds.{advice}"
        )
    late = [link for link in network.links if link.demand and link.demand.at[:1] > (network.start,)]
    if late := [link for link in late if link.demand and link.demand.values[0] > 0]:
        found.append(
            f"demand: begins after the run does on {_some(network, late)}, so its first value holds from the start."
        )
    if scenario is network and (trapped := set(trapped_links(network))):
        stuck = [link for link in network.links if link.id in trapped]
        found.append(f"split: traffic on {_some(network, stuck)} can reach no destination, so it piles up.")
    return found


def step_hides_capacity_drop(scenario: Corridor | Network) -> bool:
    """Whether the step is too long for a capacity drop that the road has."""
    network = as_network(scenario)
    return any(warning.startswith("step") for warning in _diagrams(network, network_grid(network)))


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
            f"step: at {grid.step:g} s a queue on {_some(network, overshooting)} frees itself too early, and the"
            f" capacity drop is lost (v + w > 1). Use {rounded_down(longest):g} s or less."
        )
    if overfull:
        yield f"capacity: on {_some(network, overfull)} it is never reached below jam density. Is it given per lane?"


def _meters(network: Network) -> Iterator[str]:
    """Warn of a meter whose highest rate cannot serve its demand."""
    for link in network.links:
        if not (link.meter and link.demand):
            continue
        ceiling = link.meter.rate or combine(link.meter.ceiling, [link.lanes], network.start)
        spans = _spans(network, [link.demand.stepped(network.start, network.end, 1.0), ceiling])
        rates = [demand for _, (demand, _) in spans if demand > 0]
        most = max(limit for _, (_, limit) in spans)
        # A fixed rate is meant to hold back a peak, so it is at fault only if it never catches up.
        behind = sum(hours * (demand - limit) for hours, (demand, limit) in spans) > 1
        if rates and (behind or (min(rates) if link.meter.rate else max(rates)) > most):
            key = "rate" if link.meter.rate else "max_rate"
            yield (
                f"meter.{key}: on {_some(network, [link])} it lets through at most {amount(most)} veh/h, which can"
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


def _some(network: Network, links: list[Link]) -> str:
    """The first few of `links` by name, and how many more there are."""
    names = list(dict.fromkeys(display_name(network, link.id, in_sentence=True) for link in links))
    if all(name.startswith("link ") for name in names):
        return ("link " if len(links) == 1 else "links ") + some([link.id for link in links], _MOST_NAMED)
    return listed([*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"] if names[_MOST_NAMED:] else names)
