"""A total plotted against one parameter."""

from collections.abc import Mapping

from lnctm.figures import colours, plots, text
from lnctm.figures.chart import Chart
from lnctm.figures.road.totals import total_title
from lnctm.figures.road.viewing import Viewing
from lnctm.scenario.lessons import Parameter
from lnctm.simulation.totals import Totals


def sweep_chart(view: Viewing, parameter: Parameter, outcomes: Mapping[float, Totals], total: str) -> Chart:
    """Plot one total against the values of `parameter`, and mark the present run."""

    def axis_values(values: list[float]) -> list[object]:
        return list(plots.moments([60 * value for value in values]) if parameter.is_clock else values)

    found = [totals[total] for totals in outcomes.values()]
    data = [
        plots.line(axis_values(list(outcomes)), found, "Sweep", colours.BLUE, mode="lines+markers"),
        plots.dots(axis_values([parameter.value]), [view.run.result.totals[total]], "This run", colours.ORANGE, 16),
    ]
    xaxis = (plots.clock_axis if parameter.is_clock else plots.axis)(text.plotted(parameter.label))
    title = total_title(view, total)
    return Chart(f"{title} against “{parameter.label}”", data, {"xaxis": xaxis, "yaxis": plots.axis(title)})
