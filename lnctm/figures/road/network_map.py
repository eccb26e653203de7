"""A network from above, its links coloured by their traffic and animated over the run."""

import numpy as np

from lnctm.analysis.route import usual_lane
from lnctm.arrays import Floats, ratio
from lnctm.figures import colours, plots, text
from lnctm.figures.chart import Chart, Spec
from lnctm.figures.road import scales
from lnctm.figures.road.placement import along, link_paths
from lnctm.figures.road.viewing import Shown, Viewing
from lnctm.link import Diagram
from lnctm.reading.values import clock
from lnctm.wording import amount

_DOTS = 900  # that a small network's roads are made of
_VALUES = 250_000  # dots × frames
_TALLER = 45  # pixels that a single map gets over a pair
_PIXELS = (330, 700)  # roughly, along the longer side of a compact map and of a long, flat one


def _side(dx: float, dy: float) -> str:
    """Plotly's name for the side of a point that lies in this direction."""
    size = 0.45 * np.hypot(dx, dy)
    up, across = (
        "top" if dy > size else "bottom" if dy < -size else "middle",
        "right" if dx > size else "left" if dx < -size else "center",
    )
    return f"{up} {across}"


def _labels(wanted: list[tuple[Floats, Floats, str, str]], road_width: float, pixels: float) -> Spec:
    """A name beside each point, in a direction, and in a style. One that would overprint an earlier one is left out."""
    boxes: list[tuple[Floats, Floats]] = []
    shown = []
    for point, direction, name, style in wanted:
        name, spot = text.shortened(name, 12), point + (road_width / 2 + 4) / pixels * direction
        half = np.array([3.8 * len(name), 9]) / pixels
        centre = spot + half * direction
        if all((abs(centre - other) > half + size).any() for other, size in boxes):
            boxes.append((centre, half))
            shown.append((*spot, style.format(text.plotted(name)), _side(*direction)))
    x, y, names, sides = map(list, zip(*shown, strict=True))
    words = {"mode": "text", "text": names, "textposition": sides, "textfont": {"size": 14}, "cliponaxis": False}
    return {"type": "scatter", "x": x, "y": y, "hoverinfo": "skip"} | words


class _Map:
    """One run's traces. The coloured dots and the origins change from frame to frame."""

    def __init__(self, view: Viewing, shown: Shown, times: Floats, axes: Spec) -> None:
        self.axes, layout, recording = axes, shown.recording.layout, shown.recording
        self.paths, self.nodes, self.clearing = link_paths(shown.network)
        self.junctions = list(layout.junctions)
        self.roads = [link for link in shown.network.links if link.length]
        self.origins = list(layout.origins)
        self.small = len(self.roads) <= 60
        drawn = {link.id: float(np.hypot(*np.diff(self.paths[link.id], axis=0).T).sum()) for link in self.roads}
        spacing = max(0.004, sum(drawn.values()) / _DOTS)
        across, up = np.ptp(np.concatenate(list(self.paths.values())), axis=0)
        self.flat = bool(across > 2.5 * up)
        self.pixels = _PIXELS[self.flat]
        # Roads are as wide as the network's usual link leaves room for, and just clear of their opposites.
        self.width = float(np.clip(0.13 * self.pixels * np.median(list(drawn.values())), 4, 15))
        self.aside = 0.4 * self.width / self.pixels
        points, cells, self.names, sizes = [], [], [], []
        for link in self.roads:
            count = max(2, round(drawn[link.id] / spacing))
            shares, run = (np.arange(count) + 0.5) / count, layout.cells[link.id]
            points.append(along(self.paths[link.id], shares, self.aside)[0])
            cells.append(run.start + (shares * (run.stop - run.start)).astype(int))
            self.names += [text.plotted(link.id + (f" ({link.name})" if link.name else ""))] * count
            sizes += [max(5.0, self.width * (0.4 + 0.12 * min(4.0, link.lanes.largest)) + 1)] * count
        self.points, self.sizes = np.concatenate(points).astype(np.float32), np.array(sizes, np.float32)
        frames = np.clip(np.searchsorted(recording.edges, times, "right") - 1, 0, len(recording.middles) - 1)
        every = np.concatenate(cells)
        values = recording.per_lane(view.quantity, every, shown.class_index(view.group))
        values = 100 * ratio(values, recording.free_speed(every)) if view.quantity == "speed" else values
        self.values = values[frames].astype(np.float32)
        self.queues = np.array([recording.queue(name)[frames] for name in self.origins]).reshape(-1, len(frames)).T

    def _waiting(self, frame: int) -> list[str]:
        return [
            f"<b>{amount(round(queue))}</b><br>wait" if queue >= 0.5 and self.small else ""
            for queue in self.queues[frame]
        ]

    def fixed(self, route: tuple[str, ...]) -> list[Spec]:
        def lines(names: list[str], colour: str, width: float) -> Spec:
            paths = (self.paths[name] for name in names)
            parts = (along(path, np.linspace(0, 1, 2 * len(path) - 2), self.aside)[0] for path in paths)
            x, y = np.vstack([np.zeros((0, 2)), *(np.vstack([part, [np.nan] * 2]) for part in parts)]).T
            return plots.line(x, y, "", colour, width=width, hoverinfo="skip", **self.axes)

        chosen = [name for name in route if name not in self.origins]
        return [
            lines(chosen, "rgba(0,158,115,0.3)", self.width + 9),
            lines([link.id for link in self.roads], colours.GREY, self.width if self.small else 1),
        ]

    def moving(self, frame: int) -> list[Spec]:
        marker = {
            "color": self.values[frame],
            "size": self.sizes,
            "coloraxis": "coloraxis",
            "line": {"width": 0},
            "opacity": 1,
        }
        x, y = self.points.T
        hover = {"text": self.names, "hovertemplate": "%{text}: %{marker.color:,.0f}<extra></extra>"}
        tails = np.array([self.paths[name][0] for name in self.origins]).reshape(-1, 2)
        sides = [_side(*(self.paths[name][0] - self.paths[name][-1])) for name in self.origins]
        labels: Spec = {
            "mode": "markers+text",
            "text": self._waiting(frame),
            "textposition": sides,
            "cliponaxis": False,
        }
        names: Spec = {"hovertext": [text.plotted(name) for name in self.origins], "hoverinfo": "text"}
        return [
            {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker, "showlegend": False}
            | hover
            | self.axes,
            plots.dots(tails[:, 0], tails[:, 1], "Origin", colours.GREEN, 12, "square", **labels, **names, **self.axes),
        ]

    def changes(self, frame: int) -> list[Spec]:
        return [{"marker": {"color": self.values[frame]}}, {"text": self._waiting(frame)}]

    def marks(self) -> list[Spec]:
        """Arrows for the direction of each link, and the names where there is room for them."""
        if not self.small:
            return []
        half = np.array([0.5])
        middles, directions = (
            np.concatenate(side)
            for side in zip(*(along(self.paths[link.id], half, self.aside) for link in self.roads), strict=True)
        )
        arrows = plots.dots(
            middles[:, 0], middles[:, 1], "", "#222", 11, "arrow", hoverinfo="skip", showlegend=False, **self.axes
        )
        arrows["marker"]["angle"] = np.degrees(np.arctan2(*directions.T))
        nodes = np.array(list(self.nodes.values()))
        about: Spec = {"hovertext": [f"Node {text.plotted(name)}" for name in self.nodes], "hoverinfo": "text"}
        traces = [arrows, plots.dots(nodes[:, 0], nodes[:, 1], "Node", colours.GREY, 9, **about, **self.axes)]
        outward = directions[:, ::-1] * [1, -1]
        # A link is named on its right, unless another road is nearer there than on its left.
        right, left = (
            np.linalg.norm((middles + 0.06 * side * outward)[:, None] - self.points, axis=2).min(axis=1)
            for side in (1, -1)
        )
        outward[right < 0.9 * left] *= -1
        wanted = [
            (self.nodes[name] + 10 / self.pixels * self.clearing[name], self.clearing[name], name, "<b>{}</b>")
            for name in self.junctions
        ]
        wanted += [(*spot, link.id, "{}") for link, *spot in zip(self.roads, middles, outward, strict=True)]
        return [*traces, _labels(wanted, self.width, self.pixels) | self.axes]


def map_chart(view: Viewing, height: int = 430, still: bool = False) -> Chart:
    """The map at the chosen time, with a player over the whole run unless it is `still`."""
    recording = view.run.recording
    count = max(4, min(80, _VALUES // (len(view.runs) * (_DOTS + 2 * len(view.run.network.links)))))
    frames = np.unique([*plots.thinned(recording.edges[:-1], count), view.place.frame])
    first = int(np.searchsorted(frames, view.place.frame))
    height += 0 if view.baseline else _TALLER
    layout: Spec = plots.player([clock(time) for time in recording.edges[frames]], 200, first, gap=0) | {
        "annotations": []
    }
    data: list[Spec] = []
    moving: list[int] = []
    maps: list[_Map] = []
    for k, shown in enumerate(view.runs):
        suffix, width = str(k + 1) if k else "", 1 / len(view.runs)
        drawn = _Map(view, shown, recording.middles[frames], {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})
        data += drawn.fixed(view.route.links if k == 0 else ())
        moving += [len(data), len(data) + 1]
        data += drawn.moving(first) + drawn.marks()
        share = [k * width + 0.02, (k + 1) * width - 0.02]
        # A long, flat network is larger with its baseline below it than beside it.
        x, y = (
            ([0.02, 0.98], [1 - share[1], 0.94 - share[0]])
            if (maps or [drawn])[0].flat and view.baseline
            else (share, [0, 1])
        )
        layout[f"xaxis{suffix}"] = {"visible": False, "domain": x, "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = {"visible": False, "domain": y, "scaleanchor": f"x{suffix}", "anchor": f"x{suffix}"}
        if view.baseline:
            title = {
                "text": f"<b>{text.plotted(shown.label)}</b>",
                "showarrow": False,
                "xanchor": "left",
                "yanchor": "top",
            }
            layout["annotations"].append(title | {"xref": "paper", "yref": "paper", "x": x[0], "y": y[1] + 0.03})
        maps.append(drawn)
    lane = usual_lane(recording.layout, [link.id for link in maps[0].roads])
    if view.quantity == "speed":  # a street at its own free speed is not congested
        layout["coloraxis"] = scales.colour_axis("speed", Diagram(1, 100, 1, 1), "Speed (% of free speed)")
    else:
        layout["coloraxis"] = scales.colour_axis(view.quantity, lane, view.title(view.quantity))
    changes = [
        {"name": str(k), "traces": moving, "data": [change for drawn in maps for change in drawn.changes(k)]}
        for k in range(len(frames))
    ]
    layout |= {"showlegend": False, "margin": {"l": 10, "r": 10, "t": 12, "b": 10}}
    if still:
        return Chart(
            f"The network at {clock(view.place.time)}", data, layout | {"sliders": [], "updatemenus": []}, height
        )
    return Chart("The network over time", data, layout, height, changes)
