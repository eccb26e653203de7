"""Totals, travel times and queues, with the change from the baseline."""

import numpy as np
import streamlit as st

from lnctm.analysis.route import Route
from lnctm.analysis.theory import tail_speed
from lnctm.arrays import Floats
from lnctm.figures import colours, plots, text
from lnctm.figures.road.viewing import Shown, View
from lnctm.figures.terminal import TOTALS
from lnctm.scenario.corridor import Corridor
from lnctm.simulation.export import to_csv
from lnctm.ui import toolbar
from lnctm.wording import amount, capital, figure, signed

_BY_PART = ("vehicle_distance", "vehicle_hours", "delay", "person_hours")
_MOST_QUEUES = 8


def total_title(view: View, name: str) -> str:
    label, unit = TOTALS[name]
    return label if name.endswith("_hours") else f"{label} ({unit.format(view.length)})"


def _queues(shown: Shown) -> dict[str, Floats]:
    return {name: shown.recording.queue(name) for name in shown.recording.layout.origins}


def _headline(view: View, shown: Shown) -> dict[str, float]:
    totals = shown.totals()
    names = ["delay", "vehicle_hours", *["person_hours"] * bool(view.scenario.occupancy), "vehicle_distance"]
    names += ["missed_turns"] * any(run.result.totals["missed_turns"] >= 0.5 for run in view.runs)
    waiting = float(np.max(sum(_queues(shown).values())))
    return {total_title(view, name): totals[name] for name in names} | {
        "Most waiting to enter": waiting,
        "Waiting at the end": totals["waiting"],
    }


def metrics(view: View) -> None:
    now, before = _headline(view, view.run), _headline(view, view.baseline) if view.baseline else {}
    entries = []
    for label, value in now.items():
        change = signed(amount(value - before[label])) if before else "0"
        entries.append((label, amount(value) + ("" if change == "0" else f"<em>({change})</em>")))
    if view.theory:
        entries.insert(1, ("By a point queue", amount(view.theory.delay)))
    text.metrics(entries)


def _parts(shown: Shown) -> dict[str, dict[str, float]]:
    result = shown.result
    by_class = result.totals_by_class if len(shown.network.classes) > 1 else {}
    parts = {capital(name): totals for name, totals in result.totals_by_group.items()}
    parts |= {f"Class {name}": totals for name, totals in by_class.items()}
    return {name: shown.totals(totals) for name, totals in parts.items()}


def totals_tab(view: View) -> None:
    now, before = view.run.totals(), view.baseline.totals() if view.baseline else {}
    rows = []
    for name in TOTALS:
        change = now[name] - before.get(name, 0.0)
        share = (
            f" ({signed(figure(round(100 * change / before[name], 1)))}%)"
            if before.get(name) and amount(change) != "0"
            else ""
        )
        rows.append(
            [
                total_title(view, name),
                amount(now[name]),
                *([amount(before[name]), signed(amount(change)) + share] if before else []),
            ]
        )
    columns = ["", view.run.label, *([text.escape(view.baseline.label), "Change"] if view.baseline else [])]
    left, right = st.columns([1, 1.15], gap="large")
    with left:
        text.show(text.table(columns, rows))
    with right:
        earlier = _parts(view.baseline) if view.baseline else {}

        def entry(part: str, name: str, value: float) -> str:
            change = signed(amount(value - earlier.get(part, {}).get(name, 0.0))) if earlier else "0"
            return amount(value) + ("" if change == "0" else f' <span class="quiet">({change})</span>')

        rows = [
            [text.escape(part), *(entry(part, name, totals[name]) for name in _BY_PART)]
            for part, totals in _parts(view.run).items()
        ]
        text.show(text.table(["", *(total_title(view, name) for name in _BY_PART)], rows))
        text.note("Delay is the time beyond free flow. All time spent waiting to enter is delay.")
        if exits := view.run.result.exits:
            rows = [[text.escape(name), *map(amount, counts.values())] for name, counts in exits.items()]
            text.show(text.table(["Exit", "Wanted it (veh)", "Took it (veh)", "Missed it (veh)"], rows, style="tall"))
        toolbar.download(
            "Every cell and interval as CSV",
            lambda: to_csv(view.run.result.to_dataframe()),
            toolbar.file_name(view.job, "csv"),
            "In the file’s own units, all lanes together.",
        )


def travel_tab(view: View) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        routes = {name: Route(view.run.recording, links) for name, links in view.run.network.routes.items()}
        if not isinstance(view.scenario, Corridor):
            routes = {view.route_name if view.route_name in routes else "The chosen route": view.route}
        data = []
        for k, (name, route) in enumerate(routes.items()):
            data.append(_travel(route, name, plots.series(k)[0], "solid"))
            if (
                view.baseline
                and (k == 0 or name in view.baseline.network.routes)
                and (other := view.baseline.route_like(name, route))
            ):
                data.append(_travel(other, f"{name}: {view.baseline.label}", plots.series(k)[0], "dot"))
        layout = {
            "xaxis": plots.clock_axis("Departure"),
            "yaxis": plots.axis("Travel time (min)", rangemode="tozero"),
            "showlegend": True,
        }
        plots.draw(data, layout, "travel", "Travel time by departure time")
        text.note(
            "As a driver meets it, the wait to enter included. Journeys that the run does not see to their end are left"
            " out."
        )
    with right:
        queues = sorted(_queues(view.run).items(), key=lambda entry: -entry[1].max())
        times = plots.moments(view.run.recording.edges)
        data = [
            plots.line(times, queue, name, *plots.series(k)) for k, (name, queue) in enumerate(queues[:_MOST_QUEUES])
        ]
        if queues[_MOST_QUEUES:]:
            data.append(plots.line(times, sum(queue for _, queue in queues[_MOST_QUEUES:]), "All others", colours.GREY))
        if view.baseline:
            total = sum(_queues(view.baseline).values())
            data.append(
                plots.line(
                    plots.moments(view.baseline.recording.edges),
                    total,
                    f"All: {view.baseline.label}",
                    colours.GREY,
                    "dot",
                )
            )
        layout = {
            "xaxis": plots.clock_axis("Time"),
            "yaxis": plots.axis("Vehicles waiting to enter", rangemode="nonnegative"),
            "showlegend": True,
        }
        plots.draw(data, layout, "queues", "Queues at the entry and the ramps")


def _travel(route: Route, name: str, colour: str, dash: str) -> plots.Spec:
    departures, minutes = route.travel_times()
    return plots.line(plots.moments(departures), minutes, name, colour, dash)


def theory_tab(view: View) -> None:
    theory = view.theory
    if theory is None:
        text.note("The theory covers a uniform road with one fixed bottleneck, and no ramps, incidents or control.")
        return
    run = view.run
    left, right = st.columns([2, 1], gap="large")
    with left:
        data = [
            plots.line(
                plots.moments(run.recording.middles), run.recording.delayed(), "Simulated", colours.ORANGE, width=5
            ),
            plots.line(plots.moments(theory.time), theory.queue, "Point queue", colours.BLUE, "dash"),
        ]
        plots.draw(
            data,
            {"xaxis": plots.clock_axis(), "yaxis": plots.axis("Vehicles being delayed")},
            "theory",
            "Against a point queue",
        )
    with right:
        rows = [["Delay (veh-h)", amount(run.totals()["delay"]), amount(theory.delay)]]
        if (growth := tail_speed(view.route)) is not None and theory.shock_speed < 0:
            rows.append(
                [
                    f"Speed of the queue’s tail ({view.speed})",
                    *(figure(round(v * run.factor, 1)) for v in (growth, theory.shock_speed)),
                ]
            )
        text.show(text.table(["", "Simulated", "Theory"], rows))
        text.note(
            "The area under either curve is the delay. The real queue reaches back along the road, so drivers meet it "
            "earlier, but they lose the same time. Its tail moves at the jump in flow divided by the jump in density."
        )
