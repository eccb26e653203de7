"""Read-only tables of a run's inputs, for reports."""

import math
from collections.abc import Iterator

from lnctm.figures import text
from lnctm.figures.road.viewing import Viewing
from lnctm.figures.tables import Table
from lnctm.reading.values import clock
from lnctm.scenario.corridor import Corridor, hov_span
from lnctm.scenario.names import display_name
from lnctm.scenario.network import TripEnd, offers_choice
from lnctm.scenario.parts import ROAD_KEYS, Incident, Meter, RoadValues, Signal, road_events, road_value
from lnctm.scenario.profile import Profile, constant
from lnctm.wording import counted, figure, listed

_MOST_ROWS = 200
_ASSIGNMENT_RULES = {
    "paper": "by the room ahead, as in the paper",
    "literal": "by the room ahead, following the paper to the letter",
    "level": "so that the roads ahead are equally full",
}


def input_tables(view: Viewing) -> Iterator[Table]:
    """Yield a table for each kind of input that the run has, without empty columns. Long tables are cut short."""
    for title, columns, rows in _contents(view):
        if rows:
            filled = [k for k in range(len(columns)) if any(row[k] for row in rows)]
            columns, rows = [columns[k] for k in filled], [[row[k] for k in filled] for row in rows]
            more = [[f"and {len(rows) - _MOST_ROWS} more, in the file below"]] if len(rows) > _MOST_ROWS else []
            yield Table(title, columns, [[*map(text.escape, row)] for row in rows[:_MOST_ROWS] + more], len(columns))


def _value_text(value: float) -> str:
    if math.isinf(value):
        return "off"
    return "?" if math.isnan(value) else figure(value)


def _contents(view: Viewing) -> Iterator[tuple[str, list[str], list[list[str]]]]:
    """Yield the title, column headings and plain-text rows of each table, including the empty ones."""
    scenario, network, length, speed = view.scenario, view.run.network, view.length, view.speed

    def profile_text(profile: Profile | None) -> str:
        """Write a value that may vary over time, such as "1200 from 07:00; 900 from 08:00"."""
        values = [_value_text(value) for value in profile.values] if profile else [""]
        if profile is None or len(values) == 1:
            return values[0]
        word = "at" if profile.lines else "from"
        return "; ".join(
            f"{value} {word} {clock(max(0, time))}"
            for time, value in zip(profile.times(scenario.start), values, strict=True)
        )

    def road(name: str, size: float, lanes: Profile, own: RoadValues) -> list[str]:
        return [
            name,
            figure(size),
            profile_text(lanes),
            *(profile_text(road_value(scenario, own, key)) for key in ROAD_KEYS),
        ]

    def metering(meter: Meter | None) -> str:
        target = f"ALINEA, aiming at {figure(meter.target)} veh/{length} a lane" if meter and meter.target else ""
        return f"{profile_text(meter.rate)} veh/h" if meter and meter.rate else target

    about = {
        "Hours": f"{clock(scenario.start)} to {clock(scenario.end)}",
        "Step (s)": f"{view.run.recording.layout.step:g}",
    }
    if len(scenario.classes) > 1:
        about["Classes"] = listed(scenario.classes)
    if any(map(offers_choice, network.nodes)):
        about["Drivers choose their way"] = _ASSIGNMENT_RULES[scenario.assignment]
    if network.days > 1:
        about["Days"] = str(network.days)
    yield "Run", list(about), [list(about.values())]
    columns = [f"Length ({length})", "Lanes", "Capacity (veh/h a lane)", f"Free speed ({speed})"]
    columns += [f"Wave speed ({speed})", f"Jam density (veh/{length} a lane)"]
    if isinstance(scenario, Corridor):
        sections = list(enumerate(scenario.sections, 1))
        yield (
            "Sections",
            ["Section", *columns],
            [road(f"{k} {s.name or ''}", s.length, s.lanes, s) for k, s in sections],
        )
        ramps = [(k, ramp) for k, section in sections if (ramp := section.off_ramp)]
        rows = [
            [str(k), "; ".join(f"{c} {profile_text(s)}" for c, s in r.split.items()), profile_text(r.lanes)]
            for k, r in ramps
        ]
        yield "Off-ramps", ["Off-ramp after section", "Share that exits", "Lanes"], rows
        rows = [
            road(str(k), on.length, on.lanes or constant(1.0), on)
            for k, s in sections
            if (on := s.on_ramp) and on.length
        ]
        yield "On-ramps with a length", ["On-ramp to section", *columns], rows
        rows = []
        for lane in scenario.hov_lanes:
            span, hours = hov_span(scenario, lane), "; ".join(f"{clock(a)} to {clock(b)}" for a, b in lane.hours)
            access = "anywhere" if lane.access == "continuous" else listed(["its start", *lane.gates])
            rows.append(
                [
                    f"{span[0] + 1} to {span[-1] + 1}",
                    profile_text(lane.lanes),
                    listed(lane.classes or ["nobody"]),
                    access,
                    hours or "always",
                ]
            )
        yield "HOV lanes", ["HOV lane beside sections", "Lanes", "Free for", "Gates", "Hours"], rows
    else:
        roads = [link for link in network.links if link.length]
        rows = [road(f"{r.id}: {r.begin} → {r.to or 'out'}", r.length or 0.0, r.lanes, r) for r in roads]
        yield "Links", ["Link", *columns], rows
        rows = [
            [node.id, f"{name} {group}", "; ".join(f"{output}: {profile_text(ratio)}" for output, ratio in row.items())]
            for node in scenario.nodes
            for name, table in node.split.items()
            for group, row in table.items()
        ]
        yield "Splits", ["Node", "From", "Shares"], rows
        rows = [[trip.begin, trip.to, profile_text(trip.demand)] for trip in scenario.trips]
        yield "Trips", ["Trips from", "To", "Demand (veh/h)"], rows
        rows = [[node.id, name, listed(outputs)] for node in scenario.nodes for name, outputs in node.banned.items()]
        yield "Banned turns", ["Banned turn at", "From", "To"], rows
        rows = [
            [
                node.id,
                figure(node.signal.offset),
                listed(phase.inputs or ["nobody"]),
                figure(phase.green),
                figure(phase.clear),
            ]
            for node in scenario.nodes
            if node.signal
            for phase in node.signal.phases
        ]
        yield "Phases", ["Signal at", "Offset (s)", "Phase for", "Green (s)", "Clear (s)"], rows
    rows = []
    for link in (link for link in network.links if (link.demand or link.meter) and not isinstance(link, TripEnd)):
        shares = "; ".join(
            f"{name} {'the rest' if math.isnan(s) else figure(s)}" for name, s in (link.shares or {}).items()
        )
        rows.append(
            [
                link.name or link.id,
                profile_text(link.demand) + (", in straight lines" if link.demand and link.demand.lines else ""),
                shares,
                metering(link.meter),
            ]
        )
    on_roads = any(link.meter and link.length for link in network.links)
    yield "Demand", ["Origin or link" if on_roads else "Origin", "Demand (veh/h)", "Shares", "Meter"], rows
    rows = [
        [link.id, profile_text(link.street.demand), profile_text(link.lanes)] for link in network.links if link.street
    ]
    yield "Streets", ["Street at", "Its own demand (veh/h)", "Lanes"], rows
    rows = [
        [
            display_name(scenario, node.id, node=True),
            listed(toll.classes or ["nobody"]),
            profile_text(toll.price) or f"{figure(toll.min_price)} to {figure(toll.max_price)}",
            figure(toll.target) if toll.target else "",
            figure(toll.value_of_time),
        ]
        for node in network.nodes
        if (toll := node.toll)
    ]
    yield "Tolls", ["Toll gate", "Paid by", "Price ($)", "Target flow (veh/h)", "Value of time ($ an hour)"], rows
    rows = [
        [link.id, *(figure(time) for _, time in link.signal)] for link in network.links if type(link.signal) is Signal
    ]
    yield "Signals", ["Signal at the end of", "Cycle (s)", "Green (s)", "Offset (s)"], rows
    rows = [[link.id, profile_text(link.outflow_limit)] for link in network.links if link.outflow_limit]
    yield "Limits at a point", ["Limit at the end of", "Most that passes (veh/h)"], rows
    rows = []
    for _, event in road_events(scenario):
        effect = f"a limit of {figure(getattr(event, 'speed', 0))} {speed}"
        if isinstance(event, Incident):
            closed = [f"{counted(event.lanes_closed, 'lane')} closed"] if event.lanes_closed else []
            effect = listed(
                closed + ([] if event.capacity_left is None else [f"{event.capacity_left:.0%} of the capacity left"])
            )
        place = f"{event.link or ''} at {figure(event.at or 0)} {length}" + (
            f", for {figure(event.length)} {length}" if event.length else ""
        )
        rows.append(
            [
                event.name or "",
                place,
                f"{clock(event.start or scenario.start)} to {clock(event.end or scenario.end)}",
                effect,
            ]
        )
    yield "Incidents and limits", ["Incident or limit", "Where", "When", "Effect"], rows
