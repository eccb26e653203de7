"""Where the user stands in a trace, and the questions that Predict puts in the way. The controls are in steps.js."""

from collections.abc import Callable
from typing import Any, Protocol

import streamlit as st

from lnctm.figures import text
from lnctm.figures.junction.narration import Question
from lnctm.ui.server.session import session
from lnctm.ui.state.workspace import set_view
from lnctm.ui.widgets import controls
from lnctm.ui.widgets.stage import choice, switch
from lnctm.wording import listed


class Steps(Protocol):
    last: int
    iteration_ends: list[int]


class Stepper:
    def __init__(self, study: Steps, question_at: Callable[[int], Question | None]) -> None:
        tab = self._tab = session()
        self.last, self._iteration_ends = study.last, study.iteration_ends
        self._by_iteration = getattr(tab.workspace.view, "by", "") == "Iteration"
        self.predicting = bool(getattr(tab.workspace.view, "predict", False))
        if tab.extras.get("answers to") != (asked := (tab.page, tab.workspace.draft.id, tab.workspace.draft.valid)):
            tab.extras.update({"answers to": asked, "answers": {}})
        self.answers: dict[int, set[str]] = tab.extras["answers"]
        unanswered = (k for k in range(study.last + 1) if k not in self.answers and question_at(k))
        barrier = next(unanswered, None) if self.predicting else None
        self.furthest = study.last if barrier is None else barrier
        self.position = min(self.furthest, int(getattr(tab.workspace.view, "step", 0)))
        if barrier is not None and self.position < getattr(tab.workspace.view, "step", 0):
            tab.do(set_view, step=barrier)  # or its answer would be skipped
        self.question = question_at(self.position) if self.position == barrier else None
        self._answered = question_at(self.position) if self.predicting and self.position in self.answers else None
        self.hiding = barrier is not None

    def move(self, direction: int) -> None:
        """Change the view, which a new Stepper will then show."""
        position = self.position
        stops = [*self._iteration_ends, self.furthest] if self._by_iteration else range(self.furthest + 1)
        ahead = [stop for stop in stops if (stop - position) * direction > 0 and stop <= self.furthest]
        self._tab.do(set_view, step=min(ahead, key=lambda stop: abs(stop - position), default=position))
        if direction > 0 and not ahead and position < self.last:
            self._tab.do(set_view, tab="Step")  # where the question is that stands in the way

    def controls(self, whole: str = "iteration") -> dict[str, Any]:
        """The data of steps.js."""
        by = "Iteration" if self._by_iteration else "Line"
        controls = [
            choice("by", "Step by", {"Line": "By line", "Iteration": f"By {whole}"}, by),
            switch("predict", "Predict", self.predicting) | {"about": "Hide each decision until you have guessed it."},
        ]
        place = {"position": self.position, "furthest": self.furthest, "last": self.last}
        trace = str(hash(self._tab.extras["answers to"]))
        return place | {"trace": trace, "controls": controls}

    def ask(self, question: Question) -> None:
        mode = "multi" if question.several else "single"
        key = f"guess {self.position % controls.KEYS}"
        guess = st.pills("Your answer", question.options, selection_mode=mode, format_func=text.markdown, key=key)  # type: ignore[call-overload]
        chosen = set(guess if question.several else filter(None, [guess]))
        st.button(
            "My answer: none" if question.several and not chosen else "Reveal",
            type="primary",
            disabled=not chosen and not question.several,
            on_click=self.answers.update,
            args=({self.position: chosen},),
        )

    def verdict(self) -> str:
        """HTML on how the guess at this step went, if there was one."""
        if not (question := self._answered):
            return ""
        guess = self.answers[self.position]
        if guess == question.answer:
            return '<span class="holds">✓ Right.</span> '
        return f'<span class="fails">✗ Not quite.</span> You said: {text.escape(listed(sorted(guess)).lower())}. '
