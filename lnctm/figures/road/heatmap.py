"""Time-space heatmaps side by side on one scale, next to a sketch of the road."""

from typing import NamedTuple

import numpy as np

from lnctm.analysis.route import Route
from lnctm.arrays import Floats
from lnctm.figures import colours, plots, text
from lnctm.figures.chart import Chart, Spec
from lnctm.figures.road import scales, schematic
from lnctm.figures.road.viewing import BOTH_LANES, Shown, Viewing
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.crossings import openings
from lnctm.scenario.expand import GENERAL_ROUTE, HOV_ROUTE
from lnctm.wording import amount

_MOST_ROWS, _MOST_COLUMNS = 300, 480  # about what a figure has pixels for; the columns are shared among its panels
_TRAJECTORIES = 24
_LONG_QUEUE = 500  # vehicles; a longer one is drawn no thicker
_SKETCH = 0.14  # of the figure's width


class Panel(NamedTuple):
    title: str
    times: Floats  # edges
    distances: Floats  # edges, as displayed
    values: Floats  # [time, distance]
    route: str = ""  # the route that a click chooses
    overlays: tuple[Spec, ...] = ()


def _panel(view: Viewing, shown: Shown, name: str, route: Route, title: str) -> Panel:
    values = shown.field(view.quantity, route, view.group)
    if name == HOV_ROUTE and isinstance(view.scenario, Corridor) and HOV_ROUTE in shown.network.routes:
        values[:, np.isin(route.cell_links, shown.network.routes[GENERAL_ROUTE])] = np.nan
    overlays: tuple[Spec, ...] = (_trajectories(route),) if view.look.paths else ()
    overlays += () if name == HOV_ROUTE else _waiting(route)
    return Panel(title, shown.recording.edges, route.edges, values, name, overlays)


def _waiting(route: Route) -> tuple[Spec, ...]:
    """Queues at the entry and the ramps are off the road, so each is a band at its place, thicker as it grows."""
    recording, layout = route.recording, route.recording.layout
    frames = np.arange(0, len(recording.edges), -(-len(recording.edges) // 120))
    x: list[str | None] = []
    y: list[float | None] = []
    longest = 0.0
    for distance, node in route.nodes():
        for origin in (link.id for link in layout.nodes[node].inputs if link.id in layout.origins):
            queue = recording.queue(origin)
            if (most := float(queue.max())) >= 1:
                half = 0.022 * route.edges[-1] * np.sqrt(np.minimum(queue[frames], _LONG_QUEUE) / _LONG_QUEUE)
                times = plots.moments(recording.edges[frames])
                x += [*times, *reversed(times), None]
                y += [*(distance + half).round(4), *((distance - half)[::-1]).round(4), None]
                longest = max(longest, most)
    name = f"Waiting to enter: up to {amount(longest)} at one place"
    style: Spec = {"fill": "toself", "fillcolor": colours.GREEN, "hoverinfo": "skip", "showlegend": True}
    return (plots.line(x, y, name, colours.GREEN, width=0, **style),) if x else ()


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
    if theory := view.theory:
        times, distances = plots.moments(theory.time[::4]), theory.tail[::4]
        tail = plots.line(times, distances, "Tail of the queue, by theory", "#00A9D9", "dash", hoverinfo="skip")
        own = own._replace(overlays=(*own.overlays, tail))
    panels = [own]
    if view.route_choice == BOTH_LANES:
        panels = [_panel(view, run, name, Route(run.recording, links), name) for name, links in routes.items()]
    if not baseline or not (route := baseline.route_like(view.route_name, view.route)):
        return panels
    other = _panel(view, baseline, view.route_name, route, baseline.label)
    if not view.look.difference:
        lane = f", {view.route_name}" if len(panels) > 1 and HOV_ROUTE in baseline.network.routes else ""
        return [*panels, other._replace(title=other.title + lane)]
    before = route.sample(other.values, run.recording.middles, view.route.middles)
    title = f"{view.route_name if len(routes) > 1 else run.label} minus “{other.title}”"
    return [own._replace(title=title, values=own.values - before, overlays=())]


def _coarser(edges: Floats, values: Floats, most: int) -> tuple[Floats, Floats]:
    """At most `most` rows of `values`, each the mean of its neighbours, and their edges."""
    starts = np.arange(0, len(values), -(-len(values) // most))
    return edges[[*starts, -1]], np.add.reduceat(values, starts) / np.diff([*starts, len(values)])[:, None]


def panel_figure(panels: list[Panel], unit: str, length: str, left: float = 0.0) -> tuple[list[Spec], Spec]:
    """Traces and layout for `panels` in a row from `left` on. They share the distance axis and `coloraxis`."""
    data: list[Spec] = []
    layout: Spec = {"annotations": []} | plots.margins(56, 110, 26, 38)
    width = (1 - left) / len(panels)
    for k, panel in enumerate(panels):
        axis = "x" if k == 0 else f"x{k + 1}"
        times, values = _coarser(panel.times, panel.values, _MOST_COLUMNS // len(panels))
        distances, values = _coarser(panel.distances, values.T, _MOST_ROWS)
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
            nticks=max(6, 12 // len(panels)),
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
    layout["yaxis"] = plots.axis(
        f"Distance ({length}), traffic going up →", range=[0, top], showgrid=False, zeroline=False
    )
    return data, layout


def heatmap_chart(view: Viewing, height: int = 430, pointer: bool = False) -> Chart:
    panels, run, place = _panels(view), view.run, view.place
    data, layout = panel_figure(panels, view.unit(view.quantity), view.length, _SKETCH)
    if view.baseline and view.look.difference and len(panels) == 1:
        reach = float(np.nan_to_num(abs(panels[0].values)).max())
        layout["coloraxis"] = scales.difference_axis(round(reach, 6), view.title(view.quantity))
    else:
        layout["coloraxis"] = scales.colour_axis(view.quantity, view.route.usual_lane(), view.title(view.quantity))

    routes = run.network.routes
    if isinstance(view.scenario, Corridor) and HOV_ROUTE in routes:
        general, hov = (Route(run.recording, routes[name]) for name in (GENERAL_ROUTE, HOV_ROUTE))
        data += schematic.schematic(general, hov, "x9", [f"start of {k + 1}" for k in openings(view.scenario)])
    else:
        data += schematic.schematic(view.route, None, "x9")
    layout["xaxis9"] = {"domain": [0, _SKETCH - 0.005], "range": schematic.WIDTH, "visible": False, "fixedrange": True}
    layout["yaxis"]["anchor"] = "x9"
    layout["legend"] = {
        "orientation": "h",
        "x": 0,
        "y": 0,
        "yref": "container",
        "yanchor": "bottom",
        "font": {"size": 14},
        "itemclick": False,
        "bgcolor": "rgba(0,0,0,0)",
    }

    if any(trace.get("showlegend", trace.get("name")) for trace in data):
        layout["margin"]["b"] += 32

    chosen = next(k for k, panel in enumerate(panels) if panel.route == view.route_name)
    ring = plots.dots(
        plots.moments([run.recording.middles[place.frame]]),
        [place.distance],
        "",
        "#111",
        15,
        "cross",
        hoverinfo="skip",
        showlegend=False,
    )
    data += [ring | {"xaxis": "x" if chosen == 0 else f"x{chosen + 1}"}] * pointer
    return Chart(f"{view.title(view.quantity)} by time and distance", data, layout, height)
