"""A total plotted against one value that was swept, or as a colour map over two."""

from collections.abc import Sequence

from lnctm.analysis.sweep import MORE_IS_BETTER
from lnctm.arrays import Floats
from lnctm.figures import colours, plots, text
from lnctm.figures.chart import Chart, Spec
from lnctm.figures.road.totals import total_title
from lnctm.figures.road.viewing import Viewing
from lnctm.scenario.lessons import Parameter


def sweep_chart(
    view: Viewing,
    total: str,
    varied: Sequence[tuple[Parameter, Sequence[float]]],
    totals: Floats,
    best: Sequence[int],
    delays: Floats | None = None,
) -> Chart:
    """Plot `totals`, which has an axis for each parameter that was varied. Mark the present run and the `best`.

    With one parameter, `delays` are drawn beside the totals, on an axis of their own.
    """
    title, labels = total_title(view, total), " and ".join(f"“{parameter.label}”" for parameter, _ in varied)
    ticks = [_ticks(parameter, values) for parameter, values in varied]
    now = [_ticks(parameter, [parameter.value]) for parameter, _ in varied]
    chosen = [[values[k]] for values, k in zip(ticks, best, strict=True)]
    axes = [(plots.clock_axis if own.is_clock else plots.axis)(text.plotted(own.label)) for own, _ in varied]
    if len(varied) == 1:
        first = plots.line(ticks[0], totals.tolist(), title, colours.BLUE, mode="lines+markers")
        now.append([view.run.result.totals[total]])
        chosen.append([float(totals[best[0]])])
        axes.append(plots.axis(title))
    else:
        first = {"type": "heatmap", "x": ticks[0], "y": ticks[1], "z": totals.T.tolist(), "name": title}
        first |= {"colorscale": "Viridis", "reversescale": total not in MORE_IS_BETTER, "hoverongaps": False}
        first["colorbar"] = {"title": {"text": title, "side": "right"}, "outlinewidth": 0}
    star = plots.dots(chosen[0], chosen[1], "Best", colours.RED, 24, "star")
    data = [first, star, plots.dots(now[0], now[1], "This run", colours.ORANGE, 14)]
    layout: Spec = {"xaxis": axes[0], "yaxis": axes[1], "showlegend": True}
    if delays is not None and len(varied) == 1:
        data.append(plots.line(ticks[0], delays.tolist(), "Delay", colours.GREY, "dash", yaxis="y2"))
        layout["yaxis2"] = plots.axis(total_title(view, "delay"), overlaying="y", side="right", showgrid=False)
    return Chart(f"{title} against {labels}", data, layout, height=340 if len(varied) == 1 else 440)


def _ticks(parameter: Parameter, values: Sequence[float]) -> list[object]:
    return list(plots.moments([60 * value for value in values]) if parameter.is_clock else values)
