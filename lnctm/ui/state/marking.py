"""Questions as they are posed, shared among all users, and a student's tries set against them."""

from contextlib import suppress
from typing import NamedTuple

from lnctm.analysis.practice.exercises import Exercise, make_exercise, stated
from lnctm.cache import Cache
from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.figures.tables import Cell, Table
from lnctm.reading.units import LENGTH_UNIT
from lnctm.reading.values import parse_number, tidy
from lnctm.ui.state import answers
from lnctm.ui.state.documents import Opened
from lnctm.ui.state.problems import name_of
from lnctm.ui.state.results import method_of
from lnctm.ui.state.workspace import Workspace

_posed: Cache[Exercise] = Cache(20_000_000, lambda _: 50_000)


def posed(page: str, lesson: Opened, number: int, seed: int) -> Exercise:
    question, method = lesson.model.lesson.questions[number - 1], method_of(page)
    return _posed.get(
        f"{method} {number} {seed} {lesson.token}", lambda: make_exercise(lesson.document, question, seed, method)
    )


def wording(question: Exercise) -> str:
    """Its text, and then any numbers that the text leaves out."""
    given = "; ".join(
        f"{name_of(question.document, path)} {stated(question.document, path)}" for path in question.unsaid
    )
    return question.text + f"\n\nGiven: {given}." * bool(given)


class Try(NamedTuple):
    number: str  # as it was typed
    unit: str
    right: bool

    def __str__(self) -> str:
        return f"{self.number} {self.unit}".strip()


def marked(question: Exercise, kept: str) -> Try:
    """A try counts in the unit that it ends in, whatever is on display now; without one, in the question's own."""
    versions = (question.in_units(units) for units in LENGTH_UNIT)
    meant = next((version for version in versions if kept.endswith(version.unit)), question)
    number = tidy(kept.removesuffix(meant.unit))
    with suppress(ValueError):
        return Try(number, meant.unit, meant.is_right(parse_number(number)))
    return Try(number, meant.unit, False)


def answers_html(workspace: Workspace) -> str:
    """For the report. It holds the student's own tries, and never the answer."""
    rows: list[list[Cell]] = []
    if not (lesson := answers.asked(workspace)):
        return ""
    numbers = range(1, len(lesson.model.lesson.questions) + 1)
    if not any(answers.seeds(workspace, lesson, number) for number in numbers):
        return ""
    for number in numbers:
        for seed in answers.seeds(workspace, lesson, number) or [0]:
            with suppress(InputError):
                question = posed(workspace.page, lesson, number, seed)
                tries = workspace.answers.get(answers.key_of(lesson, number, seed), ())
                said = (
                    "<i>looked at the working</i>"
                    if typed == answers.SHOWN
                    else f"{text.escape(str(own := marked(question, typed)))}: {'right' if own.right else 'wrong'}"
                    for typed in tries
                )
                label = f"{number}" + f", new numbers {seed}" * bool(seed)
                asked = wording(question.in_units(workspace.shown_units))
                rows.append([label, text.escape(asked), "<br>".join(said) or "not answered"])
    name = "".join(workspace.answers.get(answers.NAME, ()))
    table = Table("Answers", ["No.", "Question", "Tries, in order"], rows, 3).html()
    return (
        f"<h2>Answers{text.escape(f' of {name}' * bool(name))}</h2>{table}<p>These are practice answers, not an"
        " exam’s.</p>"
    )
