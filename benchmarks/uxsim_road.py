"""A corridor built in UXsim, the baseline for speed."""

from itertools import pairwise
from typing import Any

import uxsim

from lnctm import Corridor
from lnctm.scenario.corridor import boundaries
from lnctm.scenario.parts import road_value

PLATOON = 5


def build_uxsim(corridor: Corridor) -> Any:
    """Build a metric corridor with one diagram throughout, in UXsim's fastest mode."""
    v, w, jam = (
        road_value(corridor, corridor.road, key).largest for key in ("free_speed", "wave_speed", "jam_density")
    )
    duration = corridor.end - corridor.start
    world = uxsim.World(
        cpp=True,
        deltan=PLATOON,
        vehicle_logging_timestep_interval=-1,
        reaction_time=3600 / (w * jam),
        tmax=duration,
        print_mode=0,
        save_mode=0,
        show_mode=0,
        random_seed=0,
    )

    def link(begin: str, end: str, km: float, lanes: float) -> None:
        values = {"free_flow_speed": v / 3.6, "jam_density_per_lane": jam / 1000, "merge_priority": lanes}
        world.addLink(f"{begin}-{end}", begin, end, length=1000 * km, number_of_lanes=int(lanes), **values)

    for k, distance in enumerate(boundaries(corridor)):
        world.addNode(f"n{k}", 1000 * distance, 0)
    origins = [("n0", 0, corridor.entry.demand)]
    for k, section in enumerate(corridor.sections):
        link(f"n{k}", f"n{k + 1}", section.length, section.lanes.largest)
        if section.on_ramp:
            world.addNode(f"on{k}", 0, 1)
            link(f"on{k}", f"n{k}", 0.2, 1)
            origins.append((f"on{k}", k, section.on_ramp.demand))
        if section.off_ramp:
            world.addNode(f"off{k}", 0, -1)
            link(f"n{k + 1}", f"off{k}", 0.4, 1)

    # UXsim wants destinations, so each origin's demand is shared out by the exits that it passes.
    for origin, first, demand in origins:
        assert demand is not None
        staying, shares = 1.0, {}
        for k, section in enumerate(corridor.sections):
            if k >= first and section.off_ramp:
                shares[f"off{k}"] = staying * section.off_ramp.split_of("all").largest
                staying -= shares[f"off{k}"]
        shares[f"n{len(corridor.sections)}"] = staying
        for (begin, end), rate in zip(pairwise([*demand.times(0), duration]), demand.values, strict=True):
            for destination, share in shares.items():
                world.adddemand(origin, destination, begin, end, rate * share / 3600)
    return world


def vehicle_hours(world: Any) -> float:
    """Time from each platoon's planned departure to its arrival, or to the end of the run."""
    seconds = (
        vehicle.travel_time if vehicle.state == "end" else world.TMAX - vehicle.departure_time_in_second
        for vehicle in world.VEHICLES.values()
    )
    return float(sum(seconds)) * PLATOON / 3600
