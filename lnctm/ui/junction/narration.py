"""The explanation of any step, and the questions that can be asked before one."""

from typing import NamedTuple

from lnctm.arrays import indices
from lnctm.ui.junction import narrate_assignment, narrate_diverge, narrate_flows
from lnctm.ui.junction.explanation import Explanation, Line
from lnctm.ui.junction.study import Names, Study

CODE = narrate_flows.CODE | {"diverge": narrate_diverge.CODE, "assignment": narrate_assignment.CODE}


def line_at(study: Study, position: int) -> Line:
    step = study.trace[position - 1]
    return next(line for line in CODE[step.algorithm] if line.name == step.line)


def explain(study: Study, position: int, say: Names) -> Explanation:
    step, before = study.trace[position - 1], study.trace[max(0, position - 2)]
    if step.algorithm == "diverge":
        return narrate_diverge.explain_diverge(study, step, say)
    narrator = narrate_assignment.AssignmentNarrator if step.algorithm == "assignment" else narrate_flows.FlowNarrator
    return narrator(study, step, before, say).explain()


class Question(NamedTuple):
    text: str  # HTML
    options: list[str]
    answer: set[str]
    several: bool  # any number of the options may be right, none included


def question_at(study: Study, position: int) -> Question | None:
    """The decision that the step at `position` makes, if it makes one that is open to doubt."""
    if position == 0:
        return None
    step, say = study.trace[position - 1], study.names
    inputs, outputs = [f"Input {name}" for name in study.inputs], [f"Output {name}" for name in study.outputs]
    if step.line in ("tightest", "output") and step["open"].sum() > 1:
        options = [outputs[j] for j in indices(step["open"])]
        if step.line == "output":
            return Question("Which output will get the next drivers?", options, {outputs[step["chosen"][1]]}, False)
        words = "Which output is the tightest, with the least supply left for the priority aimed at it?"
        return Question(words, options, {outputs[step["tightest"][0]]}, False)
    if step.line == "fits":
        j = step["tightest"][0]
        words = (
            f"Output {say.j[j]} shares out what it has left by priority. Which inputs will be served in full now, if"
            " any?"
        )
        options = [inputs[i] for i in indices(step["pending"][:, j])]
        return Question(words, options, {inputs[i] for i in indices(step["fits"])}, True)
    if step.line == "bound":
        j = step["output"][0]
        options = ["Its demand", *(f"{name} being full" for name in outputs)]
        return Question(
            f"What will limit the flow to output {say.j[j]}?", options, {options[step["held_by"][0, j] + 1]}, False
        )
    return None
