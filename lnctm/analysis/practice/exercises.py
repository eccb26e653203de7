"""A question with its numbers and its answer. Each seed above 0 gives other numbers that make the same point."""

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
_SPREAD = 0.3  # of a value that has no slider
_FURTHEST = 2.5  # a new answer is within this factor of the first; further off, it is a different problem
_MOST_VARIED = 12
_PLACEHOLDER = re.compile(r"\{([^{}]+)\}")


# The units of answers that hold a length, in each system, with the power of that length.
_WITH_LENGTH = ((SPEED_UNIT, 1), ({units: f"veh/{length} a lane" for units, length in LENGTH_UNIT.items()}, -1))


class Exercise(NamedTuple):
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
        """With the document's own value for each `{path}`."""
        return _PLACEHOLDER.sub(
            lambda found: stated(self.document, edits.parse_path(self.document, found[1])) or found[0],
            self.question.text,
        )

    def in_units(self, units: str) -> "Exercise":
        """The same case, told in `units`."""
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
    if isinstance(scenario, NodeProblem):
        return of_junction(scenario, method)
    return of_cells(scenario) if isinstance(scenario, Cells) else of_run(simulate(scenario), question)


def make_exercise(document: Document, question: Question, seed: int = 0, method: str = "relaxed") -> Exercise:
    """Raises InputError if the question does not fit `document`."""
    document = varied(document, question)
    scenario = validate(document)
    first = solved(scenario, question, method)
    if question.result not in first.measures:
        raise InputError(
            "result", f"{quoted(question.result)} is not a result here; {suggestion(question.result, first.measures)}"
        )
    measure, dials = first.measures[question.result], _dials(document, scenario.lesson, question)
    # Cells smear a wave, so a run is a few percent from what theory gives by hand.
    tolerance = question.tolerance or (0.01 if isinstance(scenario, NodeProblem | Cells) else 0.05)
    answer, dice, fresh = measure.value(), random.Random(f"{seed} {question.text}"), not seed
    for _ in range(_TRIES if seed and dials else 0):
        values = {
            path: value for dial in dials for value in [dial.written(dice.choice(dial.stops()))] for path in dial.paths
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
    unsaid = [dial.paths[0] for dial in dials if said.isdisjoint(dial.paths)]
    return Exercise(document, question, unsaid, measure.label, measure.unit, answer, tolerance, measure.where, fresh)


def stated(document: Document, path: edits.Path) -> str:
    """A value of `document` with its unit, or "" if there is no single value at `path`."""
    value = edits.get(document, path)
    if isinstance(value, int | float):
        digits = figure(value) if "units" in document and power(path) else f"{value:.6g}"
        return f"{digits} {unit_of(document, path)}".strip()
    return value if isinstance(value, str) else ""


def _dials(document: Document, lesson: Lesson, question: Question) -> list[Parameter]:
    """What new numbers may change: the question's choice, or the lesson's sliders, or the demands and supplies."""
    sliders = list(parameters(document, lesson))
    paths = [edits.parse_path(document, text) for text in question.vary]
    if not paths and sliders:
        return sliders
    amounts = (path for path, _ in edits.numbers_in(document) if {"demand", "supply"} & {*path} and "every" not in path)
    dials = []
    for path in paths or islice(amounts, _MOST_VARIED):
        value = edits.get(document, path)
        if slider := next((slider for slider in sliders if path in slider.paths), None):
            dials.append(slider)
        elif isinstance(value, str) and ":" in value:
            minutes = parsed(parse_clock, value, "vary") // 60
            dials.append(Parameter("", [path], minutes, max(0, minutes - 10), minutes + 10, 1, True))
        elif is_number(str(value)) and (number := parse_number(value)) > 0:
            step = round_step(path, number)
            low, high = (step * math.ceil(number * (1 + way * _SPREAD) / step - 1e-9) for way in (-1, 1))
            dials.append(Parameter("", [path], number, low, high, step))
    return dials
