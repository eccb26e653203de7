"""A run over time: travel times, queues, and the delayed vehicles against theory."""

from lnctm.analysis.route import Route
from lnctm.analysis.signals import curves
from lnctm.analysis.theory import Theory
from lnctm.arrays import Floats
from lnctm.figures import colours, plots
from lnctm.figures.chart import Chart, Spec
from lnctm.figures.road.viewing import LabelledRun, Viewing
from lnctm.scenario.corridor import Corridor

_MOST_QUEUES = 8


def travel_chart(view: Viewing) -> Chart:
    routes = {name: Route(view.run.recording, links) for name, links in view.run.network.routes.items()}
    if not isinstance(view.scenario, Corridor):
        routes = {view.route_name if view.route_name in routes else "The chosen route": view.route}
    data, baseline = [], view.baseline
    for k, (name, route) in enumerate(routes.items()):
        data.append(_travel(route, name, plots.series(k)[0], "solid"))
        if baseline and (k == 0 or name in baseline.network.routes) and (other := baseline.matching_route(name, route)):
            data.append(_travel(other, f"{name}: {baseline.label}", plots.series(k)[0], "dot"))
    axes = {"xaxis": plots.clock_axis("Departure"), "yaxis": plots.axis("Travel time (min)", rangemode="tozero")}
    return Chart("Travel time by departure time", data, axes | {"showlegend": True})


def _travel(route: Route, name: str, colour: str, dash: str) -> Spec:
    departures, minutes = route.travel_times()
    return plots.line(plots.moments(departures), minutes, name, colour, dash)


def _queues(shown: LabelledRun) -> dict[str, Floats]:
    return {name: shown.recording.queue(name) for name in shown.recording.layout.origins}


def queues_chart(view: Viewing) -> Chart:
    queues = sorted(_queues(view.run).items(), key=lambda entry: -entry[1].max())
    times = plots.moments(view.run.recording.edges)
    data = [plots.line(times, queue, name, *plots.series(k)) for k, (name, queue) in enumerate(queues[:_MOST_QUEUES])]
    if queues[_MOST_QUEUES:]:
        data.append(plots.line(times, sum(queue for _, queue in queues[_MOST_QUEUES:]), "All others", colours.GREY))
    if (baseline := view.baseline) and (theirs := _queues(baseline)):
        times = plots.moments(baseline.recording.edges)
        data.append(plots.line(times, sum(theirs.values()), f"All: {baseline.label}", colours.GREY, "dot"))
    axes = {
        "xaxis": plots.clock_axis("Time"),
        "yaxis": plots.axis("Vehicles waiting to enter", rangemode="nonnegative"),
    }
    return Chart("Queues at the entry and the ramps", data, axes | {"showlegend": True})


def theory_chart(view: Viewing) -> Chart | None:
    return _counts_chart(view) if view.street else _point_queue_chart(view, view.theory) if view.theory else None


def _counts_chart(view: Viewing) -> Chart:
    time, due, passed = curves(view.run.recording)
    shaded = {"fill": "tonexty", "fillcolor": "rgba(230, 159, 0, 0.4)"}
    data = [
        plots.line(plots.moments(time), due, "Due at the last signal, with no delay", colours.BLUE, "dash", 2),
        plots.line(plots.moments(time), passed, "Passed it", colours.RED, width=2, **shaded),
    ]
    axes = {"xaxis": plots.clock_axis("Time"), "yaxis": plots.axis("Vehicles so far")}
    return Chart("Cumulative counts at the signal", data, axes)


def _point_queue_chart(view: Viewing, theory: Theory) -> Chart:
    recording = view.run.recording
    data = [
        plots.line(plots.moments(recording.middles), recording.delayed(), "Simulated", colours.ORANGE, width=5),
        plots.line(plots.moments(theory.time), theory.queue, "Point queue", colours.BLUE, "dash"),
    ]
    axes = {"xaxis": plots.clock_axis("Time"), "yaxis": plots.axis("Vehicles being delayed")}
    return Chart("Delayed vehicles against a point queue", data, axes)
