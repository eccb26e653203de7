"""The current step's words, pseudocode and formula."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st
from latex2mathml.converter import convert

from lnctm.figures import text
from lnctm.figures.junction.explanation import Explanation, Line, code_html, latex, symbols_html
from lnctm.scenario.common import Lesson
from lnctm.ui import show
from lnctm.ui.stepping.stepper import Stepper

HIDDEN = "This would give the answers away. Step to the end, or turn Predict off."


class Said(NamedTuple):
    before: str  # HTML
    formula: str = ""  # LaTeX
    after: str = ""

    def whole(self) -> str:
        """As HTML alone, for a drag."""
        return self.before + (convert(self.formula.replace("[3pt]", "")) if self.formula else "") + self.after


def opening(stepper: Stepper, lesson: Lesson, outcome: str, more: str = "") -> Said:
    """A lesson's text may tell the result, so Predict hides it too."""
    own = "" if lesson.outgrown else text.escape(lesson.text.strip())
    if stepper.hiding:
        own, outcome, more = "", "Predict is on, so the result is hidden.", ""
    paragraphs = f"<p>{own}</p>" * bool(own) + f"<p>{outcome} <b>Press Next or → to see how.</b></p>"
    return Said(f'<div class="why">{paragraphs}</div>{more}')


def asking(stepper: Stepper) -> Said | None:
    question = stepper.question
    return Said(f'<p class="why"><b>Predict.</b> {question.text}</p>{question.facts}') if question else None


def sentence(stepper: Stepper, explanation: Explanation) -> str:
    words = stepper.verdict() + explanation.sentence
    return f'<p class="why" data-step="{stepper.position}" aria-live="polite">{words}</p>'


def step(stepper: Stepper, explanation: Explanation, code: Sequence[Line], line: str) -> Said:
    equation = next(own.equation for own in code if own.name == line)
    formula = latex(explanation, equation) if explanation.rule else ""
    return Said(sentence(stepper, explanation) + code_html(code, line), formula, symbols_html(explanation.symbols))


def draw(stepper: Stepper, said: Said) -> None:
    with st.container(key="explanation"):
        show.markup(f'<div class="understudy"></div>{said.before}')  # junction.js fills that during a drag
        if said.formula:
            st.latex(said.formula)
            show.markup(said.after)
        if stepper.question:
            stepper.ask(stepper.question)
