"""The whole trace as a table, on screen and as CSV, and as a Markdown handout."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
import streamlit as st

from lnctm.arrays import Floats
from lnctm.figures import text
from lnctm.figures.junction import narration
from lnctm.figures.junction.explanation import latex
from lnctm.figures.junction.study import SECTIONS, Names, Study, named
from lnctm.nodes.trace import Step
from lnctm.ui import toolbar
from lnctm.ui.work import Work
from lnctm.wording import capital, figure

COLUMNS = ("step", "section", "iteration", "line", "quantity", "input", "output", "class", "value")
Row = tuple[int, str, int, str, str, str, str, str, float]
_MOST_SHOWN = 200
_BLANK = "·"

# What each line finds: the array, its symbol, and what its axes run over ("k" is a second output).
_SETTLED = [("flow", "f", "ijc"), ("supply_left", "R̃", "j"), ("pending", "in U", "ij")]
_FOUND: dict[str, list[tuple[str, str, str]]] = {
    "start": [("oriented", "S", "ij"), ("supply_left", "R̃", "j"), ("unassigned", "β̄", "ic"), ("split", "β̃", "ijc")],
    "open": [("open", "in V", "j")],
    "priorities": [("priority", "p̃", "i")],
    "oriented": [("expected_split", "γ", "ijc"), ("oriented_priority", "p̃", "ij")],
    "tightest": [("factor", "a", "j"), ("tightest", "j*", "=j")],
    "fits": [("still_wanted", "ΣS̃", "i"), ("fits", "in Ũ", "i")],
    "serve": _SETTLED,
    "ration": [*_SETTLED, ("wanted", "S̃", "ij")],
    "reduction": [("reduction", "α", "j")],
    "bound": [("bound", "limit", "kj")],
    "share": _SETTLED[:2],
    "demands": [("unassigned_demand", "S̄", "ic"), ("wanted_by_class", "S̃", "ijc")],
    "highest": [("ratio", "μ", "ij")],
    "output": [("emptiest_outputs", "in Y", "j")],
    "input": [("emptiest_inputs", "in W", "i"), ("chosen", "i⁻, j⁻, c⁻", "=ijc")],
    "top_up": [("increment", "Δβ̃", "j"), ("split", "β̃", "ijc"), ("unassigned", "β̄", "ic")],
    "update": [("choosing", "in Ũ", "ij")],
    "stop": [("flow", "f", "ijc"), ("split", "β", "ijc")],
}
_FOUND |= {
    "group": [("wanted", "L", "j")],
    "level": [("level", "λ", ""), ("used", "in use", "j")],
    "pour": [("wanted", "L", "j"), ("split", "β̃", "ijc")],
}
_FOUND["spread"] = _FOUND["top_up"]
_ONLY_CHANGES = ("serve", "ration", "share", "bound", "top_up", "spread")


def _values(step: Step, before: Step) -> Iterator[tuple[str, dict[str, int], float]]:
    """Each value that a step finds: its symbol, its indices, and the value. Zeros that say nothing are left out."""
    for name, symbol, axes in _FOUND[step.line]:
        if name not in step.values:
            continue
        array = step[name]
        if axes.startswith("="):
            yield symbol, dict(zip(axes[1:], array.tolist(), strict=True)), 1.0
            continue
        changes = step.line in _ONLY_CHANGES and name not in ("pending", "increment")
        telling = (
            array != before[name] if changes else np.isfinite(array) if name in ("factor", "reduction") else array != 0
        )
        for index in np.argwhere(telling):
            yield symbol, dict(zip(axes, index.tolist(), strict=False)), float(array[tuple(index)])


def trace_rows(study: Study) -> list[Row]:
    rows = []
    for position, step in enumerate(study.trace, 1):
        for symbol, at, value in _values(step, study.trace[max(0, position - 2)]):
            quantity = f"{symbol} from output {study.outputs[at['k']]}" if "k" in at else symbol
            i, j, c = (
                names[at[axis]] if axis in at else ""
                for axis, names in zip("ijc", (study.inputs, study.outputs, study.problem.classes), strict=True)
            )
            rows.append((position, SECTIONS[step.algorithm], step.iteration, step.line, quantity, i, j, c, value))
    return rows


def trace_csv(study: Study) -> bytes:
    import pandas as pd

    from lnctm.simulation.export import to_csv

    return to_csv(pd.DataFrame(trace_rows(study), columns=COLUMNS))


def _is_set(symbol: str) -> bool:
    return symbol.startswith(("in ", "i⁻", "j*"))


def _summary(step: Step, before: Step, say: Names) -> str:
    """A step's values on one line."""
    groups: dict[str, list[str]] = {}
    for symbol, at, value in _values(step, before):
        names = {"i": say.i, "k": say.j, "j": say.j, "c": say.c}
        where = " ".join(names[axis][k] for axis, k in at.items() if axis != "c" or len(say.c) > 1)
        groups.setdefault(symbol, []).append(where if _is_set(symbol) else f"{where} = {figure(value)}")
    return "; ".join(f"{symbol}: {', '.join(entries)}" for symbol, entries in groups.items()) or "none"


def _matrices(step: Step, before: Step, say: Names) -> str:
    """A step's values in HTML: a small table for each symbol, with inputs down and outputs across."""
    tables: dict[str, dict[str, dict[int, str]]] = {}
    for symbol, at, value in _values(step, before):
        down = [names[at[axis]] for axis, names in (("i", say.i), ("k", say.j)) if axis in at]
        down += [say.c[at["c"]]] if "c" in at and len(say.c) > 1 else []
        cell = "✓" if _is_set(symbol) else figure(value)
        tables.setdefault(symbol, {}).setdefault(" ".join(down), {})[at.get("j", -1)] = cell
    parts = []
    for symbol, rows in tables.items():
        across = sorted({j for row in rows.values() for j in row})
        head = "".join(f"<th>{say.j[j] if j >= 0 else ''}</th>" for j in across)
        body = (
            f"<tr><td>{name}</td>{''.join(f'<td>{row.get(j, _BLANK)}</td>' for j in across)}</tr>"
            for name, row in rows.items()
        )
        parts.append(f'<table class="matrix"><tr><th>{symbol}</th>{head}</tr>{"".join(body)}</table>')
    return "".join(parts) or "none"


def _table_rows(study: Study, say: Names, show: Callable[[Step, Step, Names], str]) -> Iterator[list[str]]:
    for position, step in enumerate(study.trace, 1):
        line = narration.line_at(study, position).text
        yield [str(position), str(step.iteration), line, show(step, study.trace[max(0, position - 2)], say)]


def handout(study: Study) -> str:
    say, node = Names(study.problem, text.markdown), study.node

    def table(*rows: list[str]) -> str:
        return "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]))

    def matrix(corner: str, labels: list[str], values: Floats) -> str:
        cells = [["?" if np.isnan(value) else figure(value) for value in row] for row in values]
        return table([corner, *say.j], *([label, *row] for label, row in zip(labels, cells, strict=True)))

    given = ([name, *map(figure, node.demand[i]), figure(node.priority[i])] for i, name in enumerate(say.i))
    parts = [
        f"# {text.markdown(study.problem.title or 'A junction')}",
        "## Inputs",
        table(["Input", *(f"Demand, {name}" for name in say.c), "Priority"], *given),
        matrix("Output", ["Supply"], node.supply[None]),
        *(matrix(f"Split of {name}", say.i, node.split[:, :, c]) for c, name in enumerate(say.c)),
        *(matrix(f"η of {say.i[i]}, when blocked", say.j, eta) for i, eta in enumerate(node.eta) if (eta < 1).any()),
    ]
    heading = ""
    for position, step in enumerate(study.trace, 1):
        if heading != (heading := f"## {capital(named(step.algorithm))}, k = {step.iteration}"):
            parts.append(heading)
        explanation, line = narration.explain(study, position, say), narration.line_at(study, position)
        parts.append(f"**{position}. {text.markdown(line.text.rstrip(':'))}.** {explanation.sentence}")
        if explanation.rule:
            parts.append(f"$$\n{latex(explanation, line.equation)}\n$$")
    parts += ["## All values", table(["Step", "k", "Line", "Values"], *_table_rows(study, say, _summary))]
    parts += [
        "## Flows",
        matrix("From", say.i, study.solution.flows.sum(axis=2)),
        f"Total: {figure(study.solution.total)}",
    ]
    return "\n\n".join(parts) + "\n"


def table_tab(job: Work, study: Study) -> None:
    with st.container(horizontal=True):
        toolbar.download("Table as CSV", lambda: trace_csv(study), toolbar.file_name(job, "csv"))
        toolbar.download("Markdown handout", lambda: handout(study), toolbar.file_name(job, "md"))
    rows = islice(_table_rows(study, study.names, _matrices), _MOST_SHOWN)
    text.show(text.table(["Step", "k", "Line", "Values"], rows, words=4, style="tall"))
    if study.last > _MOST_SHOWN:
        text.note(f"These are the first {_MOST_SHOWN} steps. The downloads hold all {study.last}.")
