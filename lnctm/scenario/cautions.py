"""Warnings about a scenario that runs, but perhaps not as its author means."""

from collections.abc import Iterator

from lnctm.errors import quoted, some
from lnctm.link import Diagram
from lnctm.reading.values import DAY, clock
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.expand import as_network
from lnctm.scenario.grid import Grid, choose_grid, rounded_down, stretch
from lnctm.scenario.network import Link, Network
from lnctm.scenario.parts import ROAD_KEYS, road_events, road_value
from lnctm.scenario.profile import together
from lnctm.scenario.topology import trapped_links

NOTABLE_DROP = 0.01
_NEXT_DAY = 'For a time after midnight, count on: "26:00" is 2 AM.'


def network_grid(network: Network) -> Grid:
    """The step, and the number of cells in each link that has a length."""
    roads = [stretch(network, f"link {quoted(link.id)}", link.length, link) for link in network.links if link.length]
    return choose_grid(network, roads)


def cautions(scenario: Corridor | Network) -> list[str]:
    """Each warning, as a sentence that names its field."""
    network = as_network(scenario)
    grid = network_grid(network)
    found = list(_diagrams(network, grid))
    last = network.start + grid.steps * grid.step
    if abs(last - network.end) > 0.5:
        found.append(f"step: {grid.step:g} s does not divide the run, so it ends at {clock(last)}.")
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
            found.append(f"hov_lanes[{k + 1}].hours: are outside the run, {hours}, so it is open to all.")
    if early := [
        link for link in network.links if link.demand and link.demand.at[1:] and link.demand.at[-1] < network.start
    ]:
        advice = f" {_NEXT_DAY}" if scenario.end > DAY else ""
        found.append(f"demand: on {_some(early)} its times are all before the run, so the last value holds.{advice}")
    late = [link for link in network.links if link.demand and link.demand.at[:1] > (network.start,)]
    if late := [link for link in late if link.demand and link.demand.values[0] > 0]:
        found.append(f"demand: begins after the run does on {_some(late)}, so its first value holds from the start.")
    if scenario is network and (trapped := set(trapped_links(network))):
        stuck = [link for link in network.links if link.id in trapped]
        found.append(f"split: traffic on {_some(stuck)} can reach no destination, so it piles up.")
    return found


def _diagrams(network: Network, grid: Grid) -> Iterator[str]:
    overshooting, overfull, longest = [], [], grid.step
    for link, cells in zip((link for link in network.links if link.length), grid.cells, strict=True):
        profiles = [road_value(network, link, key) for key in ROAD_KEYS]
        diagrams = [Diagram(*values) for _, values in together(profiles, network.start)]
        reach = 3600 * (link.length or 0.0) / cells
        safe = [reach / (d.free_speed + d.wave_speed) for d in diagrams if d.drop > NOTABLE_DROP]
        if safe and grid.step > min(safe) * (1 + 1e-9):
            overshooting.append(link)
            longest = min(longest, *safe)
        if any(d.capacity >= d.free_speed * d.jam_density for d in diagrams):
            overfull.append(link)
    if overshooting:
        yield (
            f"step: at {grid.step:g} s a queue on {_some(overshooting)} frees itself too early, and the capacity drop "
            f"is lost (v + w > 1). Use {rounded_down(longest):g} s or less."
        )
    if overfull:
        yield f"capacity: on {_some(overfull)} it is never reached below jam density. Is it given per lane?"


def _some(links: list[Link]) -> str:
    return ("link " if len(links) == 1 else "links ") + some([link.id for link in links], 3)
