"""The page on the fundamental diagram: its shape, a cell's send and receive functions, and hysteresis."""

from functools import lru_cache
from typing import NamedTuple
from urllib.parse import urlencode

import streamlit as st

from lnctm.analysis.hysteresis import curves, drive_cell, outline
from lnctm.figures import colours, plots, text
from lnctm.figures.terminal import LENGTH_UNIT, SPEED_UNIT
from lnctm.link import Diagram, critical_densities
from lnctm.reading.units import KM_PER_MILE
from lnctm.ui import site, toolbar, work
from lnctm.ui.options import Options
from lnctm.wording import amount, figure


class _Range(NamedTuple):
    """A slider, in US units."""

    label: str
    usual: int
    low: int
    high: int
    step: int
    power: int  # of the length in its unit


_SLIDERS = {
    "capacity": _Range("Capacity F (veh/h)", 2200, 1200, 2600, 50, 0),
    "free_speed": _Range("Free speed v ({speed})", 60, 30, 80, 1, 1),
    "wave_speed": _Range("Wave speed w ({speed})", 12, 8, 25, 1, 1),
    "jam_density": _Range("Jam density nᴶ (veh/{length})", 180, 120, 260, 5, -1),
}
_drive = lru_cache(maxsize=64)(drive_cell)


def diagram_page() -> None:
    options = work.options("diagram")
    with st.container(horizontal=True, vertical_alignment="center"):
        text.heading("The fundamental diagram", "Section 2, for one lane")
        st.button(
            "Reset", icon=":material/restart_alt:", on_click=options.view.clear, help="Undo every edit on this page."
        )
        toolbar.share_menu(urlencode(options.view))
    left, right = st.columns([1, 3], gap="medium")
    with left, st.container(key="sliders"):
        units = options.choose(
            st.segmented_control,
            "Units",
            "units",
            list(LENGTH_UNIT),
            format_func=LENGTH_UNIT.get,
            required=True,
            label_visibility="collapsed",
        )
        diagram = _sliders(options, units)
        text.show(f'<p class="lesson">{_meaning(diagram)}</p>')
    with right, st.container(key="results"):
        low, high = critical_densities(*diagram)
        per = f"veh/{LENGTH_UNIT[units]}"
        text.metrics(
            [
                (f"n⁺ = F / v: free flow breaks down ({per})", amount(high)),
                (f"n⁻ = w nᴶ / (v + w): a queue ends ({per})", amount(low)),
                ("A queue discharges (veh/h)", amount(diagram.discharge)),
                ("Capacity drop", f"{figure(round(100 * diagram.drop, 1))}%"),
            ]
        )
        label, tab = options.tabs(["The diagram", "Into a queue and back"])
        with tab:
            (_shape if label == "The diagram" else _hysteresis)(diagram, f"Density n ({per})")
    site.onward("diagram")


def _sliders(options: Options, units: str) -> Diagram:
    values = []
    for name, slider in _SLIDERS.items():
        # The view keeps US units, so that a change of units leaves the diagram as it is.
        scale = (KM_PER_MILE if units == "metric" else 1.0) ** slider.power
        value = round(options.number(name, slider.usual, slider.low, slider.high) * scale)
        label = slider.label.format(speed=SPEED_UNIT[units], length=LENGTH_UNIT[units])
        bound = options.bind(name, value, lambda new, scale=scale: f"{new / scale:.6g}")  # type: ignore[misc]
        st.slider(
            label, round(slider.low * scale), round(slider.high * scale), step=slider.step if scale == 1 else 1, **bound
        )
        values.append(float(value))
    return Diagram(*values)


def _meaning(diagram: Diagram) -> str:
    if diagram.drop > 1e-9:
        return (
            "Between n⁻ and n⁺ a road can be in either state, so it remembers: the metastate θ turns 1 above n⁺, and 0 "
            "again only at n⁻. A queue therefore lets out less than the capacity."
        )
    return (
        "With n⁺ at or below n⁻ the diagram is a triangle or a trapezoid, and there is no capacity drop. Raise F to get"
        " one."
    )


def _marks(diagram: Diagram) -> list[plots.Spec]:
    low, high = critical_densities(*diagram)
    marks = [plots.upright(low, " n⁻ "), plots.upright(high, " n⁺ ")]
    marks[low > high]["label"]["xanchor"] = "right"
    return marks


def _shape(diagram: Diagram, density: str) -> None:
    found, (F, _, _, jam) = curves(diagram), diagram
    axes = {
        "xaxis": plots.axis(density, range=[0, 1.02 * jam]),
        "yaxis": plots.axis("Flow (veh/h)", range=[0, 1.15 * F]),
    }
    left, right = st.columns(2)
    with left:
        x, y = outline(diagram)
        data = [
            plots.line(x[:3], y[:3], "Free flow, θ = 0", colours.BLUE, width=5),
            plots.line(x[4:], y[4:], "Queue, θ = 1", colours.RED, "dash", 5),
        ]
        notes = []
        if diagram.drop > 1e-9:
            at = 0.12 * jam + min(jam, critical_densities(*diagram)[1])
            data.append(
                plots.line(
                    [at, at],
                    [diagram.discharge, F],
                    "",
                    colours.GREY,
                    mode="lines+markers",
                    showlegend=False,
                    hoverinfo="skip",
                )
            )
            notes.append(
                {
                    "x": at,
                    "y": (F + diagram.discharge) / 2,
                    "text": f" drop: {amount(F - diagram.discharge)} veh/h",
                    "showarrow": False,
                    "xanchor": "left",
                }
            )
        plots.draw(data, axes | {"shapes": _marks(diagram), "annotations": notes}, "lambda", "The inverse lambda", 440)
        text.note("The flow that a road carries at each density: an inverse lambda.")
    with right:
        data = [
            plots.line(found.density, found.send, "Send S", colours.GREEN, width=5),
            plots.line(found.density, found.receive_free, "Receive R, θ = 0", colours.BLUE, "dot", 5),
            plots.line(found.density, found.receive_congested, "R, θ = 1", colours.RED, "dash", 5),
        ]
        plots.draw(data, axes | {"shapes": _marks(diagram)}, "send-receive", "Send and receive functions", 440)
        text.note("Between two cells flows the lesser of what one can send, (2.7), and the next can receive, (2.8).")


def _hysteresis(diagram: Diagram, density: str) -> None:
    cell, (x, y) = _drive(diagram), outline(diagram)
    steps = range(0, len(cell.minutes), 2)
    top = 1.15 * diagram.capacity
    flow = cell.flow

    def moving(k: int) -> list[plots.Spec]:
        now = cell.minutes[k]
        return [
            {"x": cell.density[: k + 1], "y": flow[: k + 1]},
            {"x": [cell.density[k]], "y": [flow[k]], "text": [f"  θ = {cell.congested[k]:.0f}"]},
            {"x": [now, now], "y": [0, top]},
            {"text": [f"<b>{cell.phase[k]}</b>"]},
        ]

    opening = 7 * len(steps) // 10  # with the loop nearly closed
    quiet: plots.Spec = {"showlegend": False, "hoverinfo": "skip"}
    data = [
        plots.line([], [], "The cell’s path", colours.ORANGE, width=4),
        plots.dots([], [], "", colours.RED, 18, mode="markers+text", textposition="middle right", **quiet),
        plots.line([], [], "", colours.GREY, "dot", 2, xaxis="x2", yaxis="y2", **quiet),
        {"type": "scatter", "mode": "text", "x": [0.62 * diagram.jam_density], "y": [0.95 * top]} | quiet,
    ]
    data = [trace | change for trace, change in zip(data, moving(steps[opening]), strict=True)]
    data += [
        plots.line(x, y, "", colours.GREY, width=1.5, zorder=-1, **quiet),
        plots.line(cell.minutes, cell.inflow, "Flow in", colours.BLUE, xaxis="x2", yaxis="y2"),
        plots.line(cell.minutes, cell.outflow, "Flow out", colours.GREEN, "dash", 2, xaxis="x2", yaxis="y2"),
        plots.line(cell.minutes, cell.congested, "", colours.RED, xaxis="x2", yaxis="y3", fill="tozeroy", **quiet),
    ]
    layout = plots.player([f"{cell.minutes[k]:.1f} min" for k in steps], 110, opening) | {
        "xaxis": plots.axis(density, domain=[0, 0.47], range=[0, 1.02 * diagram.jam_density]),
        "yaxis": plots.axis("Flow (veh/h)", range=[0, top]),
        "xaxis2": plots.axis("Minutes", domain=[0.56, 1], anchor="y3"),
        "yaxis2": plots.axis(domain=[0.22, 1], anchor="x2", range=[0, top]),
        "yaxis3": plots.axis("θ", domain=[0, 0.15], anchor="x2", tickvals=[0, 1], range=[0, 1.1]),
        "shapes": _marks(diagram),
    }
    frames = [{"name": str(n), "traces": [0, 1, 2, 3], "data": moving(k)} for n, k in enumerate(steps)]
    plots.draw(data, layout, "hysteresis", "One cell driven into a queue and back", 480, frames)
    text.note(
        "The simulator runs one cell at capacity, blocks its exit for a while, and clears it. The flow does not return"
        " to F."
    )
