"""Warnings that only a run can give: where the model itself does what no road would."""

from collections.abc import Iterator, Sequence

from lnctm.errors import quoted
from lnctm.nodes.junction import LEVEL, RULES
from lnctm.simulation import engine
from lnctm.simulation.layout import Layout
from lnctm.simulation.timetable import Change
from lnctm.simulation.totals import RunTotals
from lnctm.wording import amount, listed

NOTABLE_SHARE = 0.01  # of the drivers who want an exit
NOTABLE_DELAY = 0.05  # of the run's delay, and at least one vehicle-hour
_MOST_EXITS = 3


def wrong_turns(layout: Layout, totals: RunTotals) -> Iterator[str]:
    """A warning if many drivers missed their exit, or took one that they did not want."""
    short, over = [], []
    for name, counts in sorted(totals.exits.items(), key=lambda entry: -entry[1]["missed"]):
        wanted, missed = counts["wanted"], counts["missed"]
        label = quoted(name) + (f" ({own})" if (own := layout.links[name].name) else "")
        if missed >= max(1.0, NOTABLE_SHARE * wanted):
            short.append(f"{amount(round(missed))} of the {amount(round(wanted))} drivers who wanted {label}")
        elif (extra := counts["served"] + missed - wanted) >= max(1.0, NOTABLE_SHARE * wanted):
            over.append(f"{amount(round(extra))} more drivers took {label} than wanted to")
    if short:
        others = [f"some at {len(short) - _MOST_EXITS} more exits"] if short[_MOST_EXITS:] else []
        yield (
            f"eta: {listed(short[:_MOST_EXITS] + others)} missed it. With η below 1, those who are held up can be"
            " carried past with the rest, so the delay is too low. With η = 1 they all wait."
        )
    elif over:
        yield f"eta: {listed(over[:_MOST_EXITS])}. With η below 1, those who are held up can turn off with the rest."


def needless_delay(layout: Layout, delay: float, changes: Sequence[Change]) -> Iterator[str]:
    """If drivers chose by Section 4 and there was delay, run again under `level` to see how much of it they made."""
    network, rules = layout.network, layout.offsets["rule"]
    usual = (RULES.index(network.assignment),)
    used = {
        RULES[int(rule)]
        for meeting in (layout.nodes[name] for name in layout.junctions if delay >= 1)
        for rule in (meeting.node.assignment.values if meeting.node.assignment else usual)
        if rule != LEVEL and any(meeting.chooses(link, c) for link in meeting.inputs for c in network.classes)
    }
    if not used:
        return
    kept = [change for change in changes if not rules.start <= change[1] < rules.stop]
    run = engine.start_run(layout, [*kept, (0, rules.start, rules.stop, LEVEL)], layout.steps)
    run.advance_with_pauses(layout.steps)
    levelled = RunTotals(run.recording()).overall["delay"]
    if delay - levelled >= max(1.0, NOTABLE_DELAY * delay):
        yield (
            f"assignment: {amount(delay - levelled)} veh-h of the delay come from the rule {quoted(min(used))}, which"
            ' can send drivers to a full road while another has room. Under the rule "level" the delay is'
            f" {amount(levelled)}."
        )
