"""The current step's words, pseudocode and formula."""

from collections.abc import Callable, Sequence

import streamlit as st

from lnctm.figures import text
from lnctm.figures.junction.explanation import Explanation, Line, code_html, latex, symbols_html
from lnctm.figures.mathml import mathml
from lnctm.scenario.common import Lesson
from lnctm.ui.state.stepper import Stepper
from lnctm.ui.widgets import live

HIDDEN = "This would give the answers away. Step to the end, or turn Predict off."


def opening(stepper: Stepper, lesson: Lesson, outcome: str, more: str = "") -> str:
    """A lesson's text may tell the result, so Predict hides it too."""
    own = "" if lesson.outgrown else text.escape(lesson.text.strip())
    if stepper.hiding:
        own, outcome, more = "", "Predict is on, so the result is hidden.", ""
    paragraphs = f"<p>{own}</p>" * bool(own) + f"<p>{outcome} <b>Press Next or → to see how.</b></p>"
    return f'<div class="why">{paragraphs}</div>{more}'


def asking(stepper: Stepper) -> str:
    question = stepper.question
    return f'<p class="why"><b>Predict.</b> {question.text}</p>{question.facts}' if question else ""


def sentence(stepper: Stepper, explanation: Explanation) -> str:
    words = stepper.verdict() + explanation.sentence
    return f'<p class="why" data-step="{stepper.position}" aria-live="polite">{words}</p>'


def step(stepper: Stepper, explanation: Explanation, code: Sequence[Line], line: str) -> str:
    equation = next(own.equation for own in code if own.name == line)
    formula = mathml(latex(explanation, equation)) + symbols_html(explanation.symbols) if explanation.rule else ""
    return sentence(stepper, explanation) + code_html(code, line) + formula


def draw(stepper: Stepper, said: Callable[[], str]) -> None:
    """`said` gives the HTML for the step that is current when it is called."""

    def data() -> dict[str, str]:
        return {"markup": said()}

    live.part("markup", "explanation", data, rough=data)
    if stepper.question:
        with st.container(key="guess", gap="xsmall"):
            stepper.ask(stepper.question)
