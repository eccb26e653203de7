"""A Plotly chart, for the page and for standing alone in a file, a report or a notebook."""

import base64
import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lnctm import progress
from lnctm.figures import text

if TYPE_CHECKING:
    import plotly.graph_objects as go

Spec = dict[str, Any]
_GRID = "rgba(128,128,128,0.25)"
_CLEAR = "rgba(0,0,0,0)"
_AXIS = {"gridcolor": _GRID, "zerolinecolor": _GRID, "linecolor": _GRID, "showline": False}
_USUAL: Spec = {
    "template": {
        "layout": {"xaxis": _AXIS | {"showgrid": False}, "yaxis": _AXIS, "coloraxis": {"colorbar": {"outlinewidth": 0}}}
    },
    "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
    "font": {"size": 15, "family": '"Source Sans", "Source Sans Pro", Helvetica, Arial, sans-serif'},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 14}, "itemwidth": 45},
    "hoverlabel": {"font": {"size": 14}, "namelength": -1},
    "paper_bgcolor": _CLEAR,
    "plot_bgcolor": _CLEAR,
}
_PLAIN = {str, int, bool, type(None)}
_TITLE_ROOM = 56  # pixels


class Chart(NamedTuple):
    """Charts are built as plain dictionaries, which is several times quicker than Plotly's own classes."""

    title: str
    data: list[Spec]
    layout: Spec
    height: int = 340
    frames: list[Spec] | None = None

    def alone(self, about: str = "") -> Spec:
        """What the layout needs away from the page: a title, which names what it is `about`, and paper to stand on."""
        layout = _USUAL | self.layout
        title = text.plotted(f"{about}: {self.title[:1].lower()}{self.title[1:]}" if about else self.title)
        return {
            "title": {"text": title, "x": 0.01, "y": 0.98, "yanchor": "top", "font": {"size": 17}},
            "margin": layout["margin"] | {"t": layout["margin"]["t"] + _TITLE_ROOM},
            "height": self.height + _TITLE_ROOM,
            # Text is measured in one font and must be shown in the same, and the page's own is not at hand.
            "font": layout["font"] | {"color": "#222", "family": "Helvetica, Arial, sans-serif"},
            "paper_bgcolor": "#fff",
        }

    def figure(self, about: str = "") -> "go.Figure":
        import plotly.graph_objects as go  # slow to import, and the app does without it

        return go.Figure(data=self.data, layout=_USUAL | self.layout | self.alone(about), frames=self.frames)

    def spec(self, about: str = "") -> Spec:
        """The chart as JSON can hold it."""
        parts = {"data": self.data, "layout": _USUAL | self.layout, "frames": self.frames, "alone": self.alone(about)}
        packed: Spec = portable(parts | {"title": self.title, "height": self.height})
        return packed


def portable(value: Any) -> Any:
    """`value` with its arrays as Plotly's typed arrays, which are quick to send, and with None for NaN."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, dict):
        return {key: portable(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        progress.pause()
        return [inner if isinstance(inner, str) else portable(inner) for inner in value]
    if isinstance(value, np.ndarray):
        array = np.ascontiguousarray(value, "<f4" if value.dtype == np.float32 else "<f8")
        shape = {"shape": ",".join(map(str, array.shape))} if array.ndim > 1 else {}
        return {"dtype": f"f{array.itemsize}", "bdata": base64.b64encode(array.data).decode()} | shape
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
