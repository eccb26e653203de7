"""Time-space heatmaps side by side on one scale, next to a sketch of the road."""

from typing import NamedTuple

import numpy as np

from lnctm.analysis.route import Route
from lnctm.arrays import Floats, summed_by
from lnctm.figures import colours, plots, text
from lnctm.figures.chart import Chart, Spec
from lnctm.figures.road import scales, schematic
from lnctm.figures.road.viewing import BOTH_LANES, LabelledRun, Viewing
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.expand import GENERAL_ROUTE, HOV_ROUTE
from lnctm.scenario.hov_access import openings
from lnctm.wording import amount

_MOST_ROWS, _MOST_COLUMNS = 300, 480  # about what a figure has pixels for; the columns are shared among its panels
_ROUGH_ROWS = 64
_TRAJECTORIES = 24
_MOST_CYCLES = 150  # that are drawn one by one
_SKETCH = 0.14  # of the figure's width


class Panel(NamedTuple):
    title: str
    times: Floats  # edges
    distances: Floats  # edges, as displayed
    values: Floats  # [time, distance]
    route: str = ""  # the route that a click chooses
    overlays: tuple[Spec, ...] = ()


def _panel(view: Viewing, shown: LabelledRun, name: str, route: Route, title: str) -> Panel:
    values = shown.field(view.quantity, route, view.group)
    if name == HOV_ROUTE and isinstance(view.scenario, Corridor) and HOV_ROUTE in shown.network.routes:
        values[:, np.isin(route.cell_links, shown.network.routes[GENERAL_ROUTE])] = np.nan
    overlays: tuple[Spec, ...] = (_trajectories(route),) if view.look.paths else ()
    overlays += () if name == HOV_ROUTE else _waiting(route)
    overlays += _red_lights(route)
    return Panel(title, shown.recording.edges, route.edges, values, name, overlays)


def _waiting(route: Route) -> tuple[Spec, ...]:
    """Queues at the entry and the ramps are off the road, so each is a thin line at its place while it lasts."""
    recording, layout = route.recording, route.recording.layout
    x: list[str | None] = []
    y: list[float | None] = []
    longest = 0.0
    for distance, node in route.nodes():
        for queue in (recording.queue(link.id) for link in layout.nodes[node].inputs if link.id in layout.origins):
            turns = np.flatnonzero(np.diff([False, *(queue >= 1), False])).reshape(-1, 2)
            for span in recording.edges[np.minimum(turns, len(queue) - 1)]:
                x += [*plots.moments(span), None]
                y += [distance, distance, None]
                longest = max(longest, float(queue.max()))
    name = f"Waiting to enter: up to {amount(longest)}"
    return (plots.line(x, y, name, colours.GREEN, hoverinfo="skip", showlegend=True, cliponaxis=False),) if x else ()


def _red_lights(route: Route) -> tuple[Spec, ...]:
    links, (start, end) = route.recording.layout.links, route.recording.edges[[0, -1]]
    x: list[str | None] = []
    y: list[float | None] = []
    distance, apart = 0.0, True
    for link in map(links.__getitem__, route.links):
        distance += link.length or 0.0
        if (signal := link.signal) and signal.green < signal.cycle:
            spans = np.array([[start, end]])
            if end - start <= _MOST_CYCLES * signal.cycle:
                greens = np.arange(start + signal.offset % signal.cycle - signal.cycle, end, signal.cycle)
                spans = np.clip(greens[:, None] + [signal.green, signal.cycle], start, end)
            else:
                apart = False
            for span in spans:
                x += [*plots.moments(span), None]
                y += [distance, distance, None]
    name, dash = ("Red light", "solid") if apart else ("Signal", "dash")
    return (plots.line(x, y, name, "#E00000", dash, 5, hoverinfo="skip", cliponaxis=False),) if x else ()


def _trajectories(route: Route) -> Spec:
    edges = route.recording.edges
    stride = -(-len(route.edges) // 120)
    kept = np.unique([*range(0, len(route.edges), stride), len(route.edges) - 1])
    x: list[str | None] = []
    y: list[float | None] = []
    for passing in route.trajectories(np.linspace(edges[0], edges[-1], _TRAJECTORIES, endpoint=False))[:, kept]:
        within = np.isfinite(passing)
        x += [*plots.moments(passing[within]), None]
        y += [*(route.edges[kept][within]).round(3).tolist(), None]
    return plots.line(x, y, "Vehicles", "#1B7F5C", width=1.4, hoverinfo="skip", showlegend=False)


def _panels(view: Viewing) -> list[Panel]:
    run, routes, baseline = view.run, view.run.network.routes, view.baseline
    own = _panel(view, run, view.route_name, view.route, run.label if baseline else "")
    if (theory := view.theory) and np.isfinite(theory.tail).any():
        times, distances = plots.moments(theory.time[::4]), theory.tail[::4]
        tail = plots.line(times, distances, "Tail of the queue, by theory", "#00A9D9", "dash", hoverinfo="skip")
        own = own._replace(overlays=(*own.overlays, tail))
    panels = [own]
    if view.route_choice == BOTH_LANES:
        panels = [_panel(view, run, name, Route(run.recording, links), name) for name, links in routes.items()]
    if not baseline or not (route := baseline.matching_route(view.route_name, view.route)):
        return panels
    other = _panel(view, baseline, view.route_name, route, baseline.label)
    if not view.look.difference:
        lane = f", {view.route_name}" if len(panels) > 1 and HOV_ROUTE in baseline.network.routes else ""
        return [*panels, other._replace(title=other.title + lane, route="")]
    before = route.sample(other.values, run.recording.middles, view.route.middles)
    title = f"{view.route_name if len(routes) > 1 else run.label} minus “{other.title}”"
    return [own._replace(title=title, values=own.values - before, overlays=())]


def _coarser(edges: Floats, values: Floats, most: int) -> tuple[Floats, Floats]:
    """At most `most` rows of `values`, each the mean of its neighbours, and their edges."""
    if (count := -(-len(values) // most)) == 1:
        return edges, values
    starts = np.arange(0, len(values), count)
    return edges[[*starts, -1]], summed_by(values, count) / np.diff([*starts, len(values)])[:, None]


def panel_figure(
    panels: list[Panel], unit: str, length: str, left: float = 0.0, rough: bool = False
) -> tuple[list[Spec], Spec]:
    """Traces and layout for `panels` in a row from `left` on. They share the distance axis and `coloraxis`."""
    data: list[Spec] = []
    layout: Spec = {"annotations": []} | plots.margins(56, 84, 26, 38)
    width = (1 - left) / len(panels)
    for k, panel in enumerate(panels):
        axis = "x" if k == 0 else f"x{k + 1}"
        times, values = _coarser(panel.times, panel.values, _MOST_COLUMNS // len(panels) // (1 + rough))
        distances, values = _coarser(panel.distances, values.T, _ROUGH_ROWS if rough else _MOST_ROWS)
        data.append(
            {
                "type": "heatmap",
                "x": plots.moments(times),
                "y": distances,
                "z": values.astype(np.float32),
                "xaxis": axis,
                "coloraxis": "coloraxis",
                "meta": {"panel": panel.route},
                "hoverongaps": False,
                "hovertemplate": f"%{{x}}, %{{y:.2f}} {length}<br><b>%{{z:,.1f}}</b> {unit}<extra></extra>",
            }
        )
        owner = f" ({text.plotted(text.shortened(panel.title, 24))})" if len(panels) > 1 else ""
        data += [overlay | {"xaxis": axis, "name": overlay["name"] + owner} for overlay in panel.overlays]
        domain = [
            left + k * width + (0.008 if k else 0),
            min(1.0, left + (k + 1) * width - (0.008 if k < len(panels) - 1 else 0)),
        ]
        span = plots.moments(panel.times[[0, -1]])
        layout[f"xaxis{axis[1:]}"] = plots.clock_axis(
            domain=domain,
            range=span,
            showgrid=False,
            nticks=(10, 5, 3)[min(3, len(panels)) - 1],
            tickangle=0,
            ticklabeloverflow="hide past domain" if len(panels) > 1 else "allow",
        )
        words = {
            "text": f"<b>{text.plotted(text.shortened(panel.title, 60))}</b>",
            "showarrow": False,
            "font": {"size": 15},
        }
        layout["annotations"].append(
            words
            | {"xref": "paper", "yref": "paper", "x": sum(domain) / 2, "y": 1, "xanchor": "center", "yanchor": "bottom"}
        )
    top = max(panel.distances[-1] for panel in panels)
    layout["yaxis"] = plots.axis(f"Distance ({length}) →", range=[0, top], showgrid=False, zeroline=False)
    return data, layout


def heatmap_chart(view: Viewing, sketch: bool = True, rough: bool = False) -> Chart:
    """With a `sketch` of the road beside it, unless the page has the road itself. A `rough` one is for a drag."""
    panels = _panels(view)
    data, layout = panel_figure(panels, view.unit(view.quantity), view.length, _SKETCH * sketch, rough)
    if view.baseline and view.look.difference and len(panels) == 1:
        reach = float(np.nan_to_num(abs(panels[0].values)).max())
        layout["coloraxis"] = scales.difference_axis(round(reach, 6), view.title(view.quantity))
    else:
        layout["coloraxis"] = scales.colour_axis(view.quantity, view.route.usual_lane(), view.title(view.quantity))

    if sketch:
        data += _sketch(view)
        layout["xaxis9"] = {
            "domain": [0, _SKETCH - 0.005],
            "range": schematic.WIDTH,
            "visible": False,
            "fixedrange": True,
        }
        layout["yaxis"]["anchor"] = "x9"
    below = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}
    layout["legend"] = below | {"font": {"size": 13}, "itemclick": False}
    # On the page the room is always kept, or a queue that came and went would move the axes under the hand.
    named = any(trace.get("showlegend", trace.get("name")) for trace in data)
    layout["showlegend"] = bool(named)
    layout["margin"]["b"] = 38 + 32 * named if sketch else 50
    return Chart(f"{view.title(view.quantity)} by time and distance", data, layout, 430)


def _sketch(view: Viewing) -> list[Spec]:
    routes = view.run.network.routes
    if not (isinstance(view.scenario, Corridor) and HOV_ROUTE in routes):
        return schematic.schematic(view.route, None, "x9")
    general, hov = (Route(view.run.recording, routes[name]) for name in (GENERAL_ROUTE, HOV_ROUTE))
    return schematic.schematic(general, hov, "x9", [f"start of {k + 1}" for k in openings(view.scenario)])
