"""Turns a lesson's question into an exercise, with its numbers and its answer."""

import math
import random
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from lnctm.analysis.practice.measures import Solved, of_cells, of_junction
from lnctm.analysis.practice.road_measures import of_run
from lnctm.errors import InputError, parsed, quoted, suggestion
from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.reading.units import LENGTH_UNIT, SPEED_UNIT, kilometres
from lnctm.reading.values import is_number, parse_clock, parse_number
from lnctm.scenario.cells import Cells
from lnctm.scenario.common import Lesson, Question
from lnctm.scenario.lessons import Parameter, parameters, round_step, varied
from lnctm.scenario.node import NodeProblem
from lnctm.scenario.units import converted, power, unit_of, units_of
from lnctm.scenario.validate import Scenario, validate
from lnctm.simulation.simulate import simulate
from lnctm.wording import figure

_TRIES = 60
_SPREAD = 0.3  # a value with no slider varies by this share, up or down
_FURTHEST = 2.5  # a new answer is within this factor of the first; further off, it is a different problem
_MOST_VARIED = 12
_PLACEHOLDER = re.compile(r"\{([^{}]+)\}")


# The units of answers that hold a length, in each system, with the power of that length.
_WITH_LENGTH = ((SPEED_UNIT, 1), ({units: f"veh/{length} a lane" for units, length in LENGTH_UNIT.items()}, -1))


class Exercise(NamedTuple):
    """A question with particular numbers, and its computed answer."""

    document: Document
    question: Question
    unsaid: list[edits.Path]  # values that new numbers change, and that the text does not state
    label: str
    unit: str
    answer: float
    tolerance: float
    where: Mapping[str, Any]
    fresh: bool  # False if new numbers were asked for, and none were found

    @property
    def text(self) -> str:
        """The question's text, with the document's value in place of each `{path}`."""
        return _PLACEHOLDER.sub(
            lambda found: stated(self.document, edits.parse_path(self.document, found[1])) or found[0],
            self.question.text,
        )

    def in_units(self, units: str) -> "Exercise":
        """The same exercise, converted to `units`."""
        if "units" not in self.document or (own := units_of(self.document)) == units:
            return self
        factor, question, label = kilometres(own) / kilometres(units), self.question, self.label
        unit, exponent = next(
            ((names[units], n) for names, n in _WITH_LENGTH if names[own] == self.unit), (self.unit, 0)
        )
        if (at := question.at) is not None:
            label = label.replace(f"{figure(at)} {LENGTH_UNIT[own]}", f"{figure(at * factor)} {LENGTH_UNIT[units]}", 1)
            question = question.model_copy(update={"at": at * factor})
        document, answer = converted(self.document, units), self.answer * factor**exponent
        return self._replace(document=document, question=question, label=label, unit=unit, answer=answer)

    def is_right(self, value: float) -> bool:
        return abs(value - self.answer) <= self.tolerance * abs(self.answer) + 1e-6


def solved(scenario: Scenario, question: Question, method: str = "relaxed") -> Solved:
    """Solve or simulate `scenario`, and list the results that `question` could ask for."""
    if isinstance(scenario, NodeProblem):
        return of_junction(scenario, method)
    return of_cells(scenario) if isinstance(scenario, Cells) else of_run(simulate(scenario), question)


def make_exercise(document: Document, question: Question, seed: int = 0, method: str = "relaxed") -> Exercise:
    """The exercise for `question`. Raises InputError if the question does not fit `document`.

    Seed 0 keeps the file's numbers. Any other seed draws new ones that give a different answer, but leave the same
    flows restricted for the same reasons.
    """
    document = varied(document, question)
    scenario = validate(document)
    first = solved(scenario, question, method)
    if question.result not in first.measures:
        raise InputError(
            "result", f"{quoted(question.result)} is not a result here; {suggestion(question.result, first.measures)}"
        )
    measure, variables = first.measures[question.result], _variables(document, scenario.lesson, question)
    # Cells smear a wave, so a run is a few percent from what theory gives by hand.
    tolerance = question.tolerance or (0.01 if isinstance(scenario, NodeProblem | Cells) else 0.05)
    answer, rng, fresh = measure.value(), random.Random(f"{seed} {question.text}"), not seed
    for _ in range(_TRIES if seed and variables else 0):
        values = {
            path: value
            for variable in variables
            for value in [variable.written(rng.choice(variable.stops()))]
            for path in variable.paths
        }
        with suppress(InputError):
            other = solved(validate(trial := edits.changed(document, values)), question, method)
            if other.pattern != first.pattern or question.result not in other.measures:
                continue
            new = other.measures[question.result].value()
            if abs(new - answer) > 2 * tolerance * answer and answer / _FURTHEST <= new <= answer * _FURTHEST:
                document, measure, answer, fresh = trial, other.measures[question.result], new, True
                break
    said = {edits.parse_path(document, name) for name in _PLACEHOLDER.findall(question.text)}
    unsaid = [variable.paths[0] for variable in variables if said.isdisjoint(variable.paths)]
    return Exercise(document, question, unsaid, measure.label, measure.unit, answer, tolerance, measure.where, fresh)


def stated(document: Document, path: edits.Path) -> str:
    """The value at `path` as text with its unit, or "" if there is no single value there."""
    value = edits.get(document, path)
    if isinstance(value, int | float):
        digits = figure(value) if "units" in document and power(path) else f"{value:.6g}"
        return f"{digits} {unit_of(document, path)}".strip()
    return value if isinstance(value, str) else ""


def _variables(document: Document, lesson: Lesson, question: Question) -> list[Parameter]:
    """The values that new numbers may change: the question's `vary`, or else the sliders, or else the demands."""
    sliders = list(parameters(document, lesson))
    paths = [edits.parse_path(document, text) for text in question.vary]
    if not paths and sliders:
        return sliders
    amounts = (path for path, _ in edits.numbers_in(document) if {"demand", "supply"} & {*path} and "every" not in path)
    variables = []
    for path in paths or islice(amounts, _MOST_VARIED):
        value = edits.get(document, path)
        if slider := next((slider for slider in sliders if path in slider.paths), None):
            variables.append(slider)
        elif isinstance(value, str) and ":" in value:
            minutes = parsed(parse_clock, value, "vary") // 60
            variables.append(Parameter("", [path], minutes, max(0, minutes - 10), minutes + 10, 1, True))
        elif is_number(str(value)) and (number := parse_number(value)) > 0:
            step = round_step(path, number)
            low, high = (step * math.ceil(number * (1 + way * _SPREAD) / step - 1e-9) for way in (-1, 1))
            variables.append(Parameter("", [path], number, low, high, step))
    return variables
