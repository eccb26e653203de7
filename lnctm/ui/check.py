"""The page that checks the paper: every printed number, and then its claims."""

from collections import Counter
from collections.abc import Callable
from functools import cache

import streamlit as st

from lnctm.analysis.paper import findings
from lnctm.analysis.paper.audit import CARRIED_ROUNDING, EXAMPLES, Entry, audit
from lnctm.analysis.paper.findings import Finding
from lnctm.figures import text
from lnctm.reading.share import pack
from lnctm.ui import site, work
from lnctm.ui.server import wait_for_engine
from lnctm.wording import figure

_VERDICTS = {
    "agrees": '<span class="agrees">✓ agrees</span>',
    "rounding": "≈ rounding",
    "slip": '<span class="slip">✗ slip</span>',
}
_SLIPS = "All slips"


def _link(address: str, words: str) -> str:
    return f'<a href="{address}" target="_self">{words}</a>'


def _row(entry: Entry) -> list[str]:
    step = entry.step
    where = f"{site.PAGES[entry.example].title}, " + (
        "Bliemer’s model" if entry.position is None else f"k = {step.iteration}"
    )
    query = "tab=Compare&amp;topic=Bliemer" if entry.position is None else f"step={entry.position}"
    computed = entry.computed if isinstance(entry.computed, str) else f"{entry.computed:.6g}"
    symbol = f"{entry.symbol}<sub>{','.join(entry.links)}</sub>"
    return [
        _link(f"{entry.example}?preset={entry.example}&amp;{query}", where),
        symbol,
        entry.printed,
        computed,
        _VERDICTS[entry.verdict],
        entry.note,
    ]


def check_page() -> None:
    options, entries = work.options("check"), audit()
    text.heading("Check the paper", "Every number printed in its six examples, beside ours")
    counts = Counter(entry.verdict for entry in entries)
    text.metrics(
        [
            ("Printed values", str(len(entries))),
            ("Agree", str(counts["agrees"])),
            ("Differ by rounding", str(counts["rounding"])),
            ("Slips", str(counts["slip"])),
        ]
    )
    titles = {site.PAGES[name].title: name for name in EXAMPLES}
    shown = options.choose(
        st.segmented_control, "Show", "example", [_SLIPS, *titles], required=True, label_visibility="collapsed"
    )
    rows = [
        _row(entry)
        for entry in entries
        if (entry.verdict == "slip" if shown == _SLIPS else entry.example == titles[shown])
    ]
    text.show(
        text.table(
            ["Step", "Quantity", "Printed", "Computed", "Verdict", "What went wrong"],
            rows,
            words=6,
            style="" if shown == _SLIPS else "tall",
        )
    )
    text.note(
        f"Rounding means within half of the last printed digit, or within {CARRIED_ROUNDING:.1%}, since the paper works"
        " on with rounded values. No slip changes a final flow."
    )
    st.subheader("Where the paper is silent or wrong", anchor="findings")
    _findings(findings.OF_NODES)
    wait_for_engine()
    _findings(findings.OF_LINKS)


@cache
def _computed(compute: Callable[[], Finding]) -> Finding:
    return compute()


def _findings(computations: tuple[Callable[[], Finding], ...]) -> None:
    for finding in map(_computed, computations):
        with st.container(border=True):
            words, numbers = st.columns(2, gap="large")
            with words:
                link = _link(f"{finding.page}?s={pack(finding.document)}", "Open this case")
                text.show(f'<p class="lesson"><b>{finding.title}.</b> {finding.text} {link}</p>')
            with numbers:
                rows = [[cell if isinstance(cell, str) else figure(cell) for cell in row] for row in finding.rows]
                text.show(text.table(finding.columns, rows))
