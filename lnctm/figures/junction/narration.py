"""The explanation of any step of a junction's trace, and the questions that Predict asks."""

from typing import NamedTuple

from lnctm.arrays import Floats, indices
from lnctm.figures.junction import narrate_assignment, narrate_diverge, narrate_flows, narrate_level
from lnctm.figures.junction.explanation import Explanation, Line
from lnctm.figures.junction.study import Names, Study
from lnctm.figures.tables import Table
from lnctm.wording import figure

CODE = narrate_flows.CODE | {
    "diverge": narrate_diverge.CODE,
    "assignment": narrate_assignment.CODE,
    "level": narrate_level.CODE,
}


def code_at(study: Study, position: int) -> list[Line]:
    """Return the pseudocode for the step at `position`, without other lines that have nothing to do here."""
    step = study.trace[position - 1]
    lines = CODE[step.algorithm]
    return [line for line in lines if line.name == step.line or not study.is_idle(step.algorithm, line.name)]


def line_at(study: Study, position: int) -> Line:
    """Return the line of pseudocode that the step at `position` carries out."""
    step = study.trace[position - 1]
    return next(line for line in CODE[step.algorithm] if line.name == step.line)


def explain(study: Study, position: int, say: Names, whole: bool = False) -> Explanation:
    """Return the explanation of the step at `position`. `whole` is for a reader who steps by whole iterations."""
    step, before = study.trace[position - 1], study.trace[max(0, position - 2)]
    if step.algorithm == "diverge":
        return narrate_diverge.explain_diverge(study, step, say, whole)
    if step.algorithm == "level":
        return narrate_level.explain_level(study, step, before, say)
    narrator = narrate_assignment.AssignmentNarrator if step.algorithm == "assignment" else narrate_flows.FlowNarrator
    return narrator(study, step, before, say).explain()


class Question(NamedTuple):
    """A multiple-choice question about what the next step will decide."""

    text: str  # HTML
    facts: str  # an HTML table of the values needed to find the answer
    options: list[str]
    answer: set[str]
    several: bool = False  # any number of the options may be right, none included


def _facts(names: list[str], which: list[int], rows: dict[str, Floats]) -> str:
    """Return an HTML table of the values in `rows`, with a column for each of the links `which`."""
    cells = ([label, *(figure(values[k]) for k in which)] for label, values in rows.items())
    return Table("Facts", ["", *(names[k] for k in which)], list(cells), style="snug").html()


def question_at(study: Study, position: int) -> Question | None:
    """Return a question about the decision at `position`, or None if that step has nothing to guess."""
    if position == 0:
        return None
    step, say = study.trace[position - 1], study.names
    inputs, outputs = [f"Input {name}" for name in study.inputs], [f"Output {name}" for name in study.outputs]
    if step.line in ("tightest", "output") and len(which := indices(step["open"])) > 1:
        options = [outputs[j] for j in which]
        if step.line == "output":
            words = "Which output gets the next drivers: the one with the lowest load or, in a tie, the emptier one?"
            rows = {"Lowest load of a movement to it": step["lowest_ratio"], "Share of it taken": step["load"]}
            return Question(words, _facts(say.j, which, rows), options, {outputs[step["chosen"][1]]})
        words = "Which output is the tightest, with the least supply left for each unit of priority aimed at it?"
        rows = {"Supply left": step["supply_left"], "Priority aimed at it": step["oriented_priority"].sum(axis=0)}
        return Question(words, _facts(say.j, which, rows), options, {outputs[step["tightest"][0]]})
    if step.line == "fits":
        j = step["tightest"][0]
        which = indices(step["pending"][:, j])
        words = (
            f"Output {say.j[j]} has {figure(step['factor'][j])} left for each unit of priority. "
            "Which inputs will be served in full now, if any?"
        )
        facts = _facts(say.i, which, {"Still wants": step["still_wanted"], "Priority": step["priority"]})
        return Question(words, facts, [inputs[i] for i in which], {inputs[i] for i in indices(step["fits"])}, True)
    if step.line == "level" and step.iteration == 0:
        g = step["turn"][0]
        which = indices(step["group_option"][g])
        words = f"{figure(step['group_demand'][g])} vehicles fill the emptiest outputs to one level. Which get some?"
        facts = _facts(say.j, which, {"Asked of it so far": step["wanted"], "Supply": study.node.supply})
        return Question(words, facts, [outputs[j] for j in which], {outputs[j] for j in indices(step["used"])}, True)
    if step.line == "bound":
        j = step["output"][0]
        options = ["Its demand", *(f"{name} being full" for name in outputs)]
        rows = {"Share of its demand that it takes": step["reduction"], f"η on {say.j[j]}": study.node.eta[0, :, j]}
        facts = _facts(say.j, list(range(len(outputs))), rows)
        words = f"What will limit the flow to output {say.j[j]}?"
        return Question(words, facts, options, {options[step["held_by"][0, j] + 1]})
    return None
