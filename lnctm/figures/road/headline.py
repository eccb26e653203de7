"""The two or three totals that stand above a run's picture."""

from collections.abc import Callable

from lnctm.analysis.queues.listing import queues_of
from lnctm.figures import tables
from lnctm.figures.road.totals import MOST_WAITING, TOTALS, signal_delays, total_title
from lnctm.figures.road.viewing import LabelledRun, Viewing
from lnctm.scenario.ramps import ON_RAMPS, STREETS
from lnctm.wording import amount, figure, signed

_GROUPS = {
    "mainline_delay": ("Delay on the freeway", ("mainline", "HOV lane", "entry queue")),
    "ramp_delay": ("Delay on the ramps", (ON_RAMPS,)),
    "street_delay": ("Delay on the streets", (STREETS,)),
}


def headline(view: Viewing) -> str:
    """Return the totals that the lesson names as HTML, each with its change from the baseline."""
    lesson = view.scenario.lesson
    entries = [entry for name in (lesson.totals if not lesson.outgrown else ()) if (entry := _entry(view, name))]
    entries = entries or [entry for name in _usual(view) if (entry := _entry(view, name))]
    return tables.metrics(entries)


def _usual(view: Viewing) -> list[str]:
    if view.street:
        return ["delay", "delay_per_vehicle", "webster"]
    if view.run.recording.layout.gates:
        return ["delay", "paying", "revenue"]
    if any(link.street for link in view.run.network.links):
        return ["delay", "ramp_delay", "street_delay"]
    return ["delay", "point_queue" if view.theory else "vehicle_hours", "longest_queue"]


def _entry(view: Viewing, name: str) -> tuple[str, str] | None:
    """Return a total's heading and value, or None if this road has no such total."""
    if name == "point_queue":
        return ("By a point queue", amount(view.theory.delay)) if view.theory else None
    if name in ("delay_per_vehicle", "webster"):
        delays = list(signal_delays(view).items()) if view.street else []
        chosen = delays[1:] if name == "webster" else delays
        return (chosen[0][0], figure(round(chosen[0][1], 2))) if chosen else None
    if name == "longest_queue":
        return f"Longest queue ({view.length})", _compared(view, _longest_queue, _length)
    if name == "most_waiting":
        return MOST_WAITING, _compared(view, lambda run: run.recording.most_waiting())
    if name in _GROUPS:
        label, groups = _GROUPS[name]
        return f"{label} (veh-h)", _compared(view, lambda run: _delay_of(run, groups))
    if name in TOTALS and name in view.run.result.totals:
        return total_title(view, name), _compared(view, lambda run: run.result.totals.get(name, 0.0))
    return None


def _compared(view: Viewing, value: Callable[[LabelledRun], float], show: Callable[[float], str] = amount) -> str:
    now = value(view.run)
    change = signed(show(now - value(view.baseline))) if view.baseline else "0"
    return show(now) if change == "0" else f"{show(now)}<em>({change})</em>"


def _length(value: float) -> str:
    """Round a length as the sentence on a queue does."""
    return figure(round(value, 1 if abs(value) >= 1 else 2))


def _longest_queue(run: LabelledRun) -> float:
    return max((queue.longest for queue in queues_of(run.result)[:20]), default=0.0)


def _delay_of(run: LabelledRun, groups: tuple[str, ...]) -> float:
    return sum(totals["delay"] for group, totals in run.result.totals_by_group.items() if group in groups)


def baseline_note(view: Viewing) -> str:
    """Return the sentence that explains the figures in brackets, in plain text, or nothing if there are none."""
    return f"Figures in brackets are changes from “{view.baseline.label}”." if view.baseline else ""
