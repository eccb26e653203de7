"""Builders for the traces, axes and controls of Plotly charts."""

from typing import Any

import numpy as np

from lnctm.figures import colours, text
from lnctm.figures.chart import Spec

_MIDNIGHT = np.datetime64("2001-01-01T00:00:00")


def moments(seconds: Any) -> Any:
    """Convert seconds since midnight to timestamps for a date axis, which has round ticks at any zoom."""
    return np.datetime_as_string(_MIDNIGHT + np.round(seconds).astype("timedelta64[s]")).tolist()


def timed(edges: Any) -> Spec:
    """Return the x keys of a trace that has one value for each interval between evenly spaced `edges`.

    A start and a step are far less to send than a list of times.
    """
    gap = float(edges[1] - edges[0])
    return {
        "x": None,
        "x0": str(_MIDNIGHT + np.timedelta64(round(1000 * (edges[0] + gap / 2)), "ms")),
        "dx": 1000 * gap,
    }


def margins(left: int, right: int, top: int, bottom: int) -> Spec:
    """Return a layout with fixed margins. Automatic margins make Plotly draw twice, too slowly for a slider."""
    return {"margin": {"l": left, "r": right, "t": top, "b": bottom, "autoexpand": False}}


def axis(title: str = "", **more: Any) -> Spec:
    return {
        "title": {"text": title, "font": {"size": 15}, "standoff": 6},
        "tickfont": {"size": 14},
        "automargin": True,
    } | more


def clock_axis(title: str = "", **more: Any) -> Spec:
    """Return an axis that shows the timestamps from `moments` as clock times."""
    by_day = [{"dtickrange": [12 * 3_600_000, None], "value": "day %-d, %H:%M"}]  # for ticks that far apart, in ms
    return axis(title, type="date", tickformat="%H:%M", tickformatstops=by_day, hoverformat="%H:%M:%S", **more)


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", width: float = 3, **more: Any) -> Spec:
    style = {"color": colour, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": text.plotted(name), "line": style} | more


def series(k: int) -> tuple[str, str]:
    """Return the colour and the dash style of the k-th line in a figure."""
    return colours.SERIES[k % len(colours.SERIES)], colours.DASHES[k % len(colours.DASHES)]


def dots(x: Any, y: Any, name: str, colour: str, size: int = 13, symbol: str = "circle", **more: Any) -> Spec:
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"color": "#fff", "width": 1}}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": text.plotted(name), "marker": marker} | more


def vertical_line(x: Any, label: str = "") -> Spec:
    """Return a dotted vertical line at `x`, as a Plotly shape."""
    shape = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    words = {
        "text": label,
        "textposition": "end",
        "textangle": 0,
        "yanchor": "top",
        "xanchor": "left",
        "font": {"size": 14},
    }
    return shape | {"line": {"color": colours.GREY, "dash": "dot", "width": 2}, "label": words}


def player(labels: list[str], milliseconds: int, active: int) -> Spec:
    """Return a layout with play and pause buttons and a slider, for frames named "0", "1" and so on."""
    gap = 42  # pixels left for an axis above them
    still = {"mode": "immediate", "frame": {"duration": 0, "redraw": False}, "transition": {"duration": 0}}
    moving = still | {"frame": {"duration": milliseconds, "redraw": False}, "fromcurrent": True}
    buttons = [
        {"label": "▶ Play", "method": "animate", "args": [None, moving]},
        {"label": "❚❚ Pause", "method": "animate", "args": [[None], still]},
    ]
    steps = [{"label": label, "method": "animate", "args": [[str(k)], still]} for k, label in enumerate(labels)]
    below = {"y": 0, "yanchor": "top", "xanchor": "left"}
    menu = {
        "type": "buttons",
        "direction": "left",
        "buttons": buttons,
        "x": 0,
        "pad": {"t": gap + 20},
        "showactive": False,
    }
    slider = {"steps": steps, "active": active, "x": 0, "pad": {"t": gap, "l": 175}, "ticklen": 0, "minorticklen": 0}
    return {
        "updatemenus": [menu | below | {"bgcolor": "#E4E7EB", "font": {"color": "#111", "size": 14}}],
        "sliders": [
            slider
            | below
            | {"currentvalue": {"xanchor": "right", "font": {"size": 16}, "offset": 2}, "font": {"size": 12}}
        ],
    }
