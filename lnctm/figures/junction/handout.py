"""A Markdown handout of a junction: its inputs, every step, and its flows."""

from lnctm import progress
from lnctm.figures import tables, text
from lnctm.figures.junction import narration, results
from lnctm.figures.junction.explanation import latex
from lnctm.figures.junction.study import Names, Study, named
from lnctm.figures.junction.values import summary_rows
from lnctm.wording import capital, figure


def _markdown_table(*rows: list[str]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]))


def _as_markdown(table: tables.Table) -> str:
    rows = ([cell if isinstance(cell, str) else cell.markup for cell in row] for row in (table.columns, *table.rows))
    return _markdown_table(*([text.markdown(tables.plain(cell)) for cell in row] for row in rows))


def handout(study: Study) -> str:
    say = Names(study.problem, text.markdown)
    parts = [f"# {text.markdown(study.problem.title or 'A junction')}", "## Inputs"]
    parts += map(_as_markdown, results.input_tables(study))
    heading = ""
    for position, step in enumerate(progress.each("Writing the handout", study.trace, study.seconds_a_step), 1):
        if position in study.skipped:
            continue
        previous, heading = heading, f"## {capital(named(step.algorithm))}, k = {step.iteration}"
        if heading != previous:
            parts.append(heading)
        explanation, line = narration.explain(study, position, say), narration.line_at(study, position)
        parts.append(f"**{position}. {text.markdown(line.text.rstrip(':'))}.** {explanation.sentence}")
        if explanation.rule:
            parts.append(f"$$\n{latex(explanation, line.equation)}\n$$")
    parts += ["## All values", _markdown_table(["Step", "k", "Line", "Values"], *summary_rows(study, say))]
    flows = _as_markdown(results.flows_table(study, {"Result": study.solution}))
    return "\n\n".join([*parts, "## Flows", flows, f"Total: {figure(study.solution.total)}"]) + "\n"
