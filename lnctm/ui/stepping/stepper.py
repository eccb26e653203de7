"""Moving through a trace: buttons, keys, slider and play, and the questions that Predict puts in the way."""

import time
from collections.abc import Callable
from typing import Protocol

import streamlit as st

from lnctm.figures import text
from lnctm.figures.junction.narration import Question
from lnctm.ui import widgets
from lnctm.ui.session import session
from lnctm.ui.state.workspace import look
from lnctm.wording import listed

_BEAT = 2.5  # seconds that Play rests on a step


class Steps(Protocol):
    last: int
    iteration_ends: list[int]


class Stepper:
    def __init__(self, study: Steps, question_at: Callable[[int], Question | None]) -> None:
        tab = self._tab = session()
        # Streamlit keeps the buttons' callbacks, and so this object. It must not keep the study alive.
        self.last, self._iteration_ends = study.last, study.iteration_ends
        self.predicting = bool(getattr(tab.workspace.view, "predict", False))
        if tab.extras.get("answers to") != (asked := (tab.page, tab.workspace.draft.id, tab.workspace.draft.valid)):
            tab.extras.update({"answers to": asked, "answers": {}})
            tab.extras.pop("playing", None)
        self.answers: dict[int, set[str]] = tab.extras["answers"]
        unanswered = (k for k in range(study.last + 1) if k not in self.answers and question_at(k))
        barrier = next(unanswered, None) if self.predicting else None
        self.furthest = study.last if barrier is None else barrier
        while tab.presses:
            direction = 1 if tab.presses > 0 else -1
            tab.presses -= direction
            self._move(direction)
        self.position = self._now()
        self.question = question_at(self.position) if self.position == barrier else None
        self._answered = question_at(self.position) if self.predicting and self.position in self.answers else None
        self.hiding = barrier is not None

    def _now(self) -> int:
        return min(self.furthest, int(getattr(self._tab.workspace.view, "step", 0)))

    def _go(self, position: int) -> None:
        self._tab.do(look, step=position)
        self._tab.extras.pop("playing", None)

    def _move(self, direction: int) -> None:
        """One stop on from where the user is now, which after quick key presses is not where this was drawn."""
        position, whole = self._now(), getattr(self._tab.workspace.view, "by", "") == "Iteration"
        stops = [*self._iteration_ends, self.furthest] if whole else range(self.furthest + 1)
        ahead = [stop for stop in stops if (stop - position) * direction > 0 and stop <= self.furthest]
        self._go(min(ahead, key=lambda stop: abs(stop - position), default=position))

    def _toggle_play(self) -> None:
        if self._tab.extras.pop("playing", None) is None:
            if self.position >= self.furthest:
                self._go(0)
            self._tick()

    def _tick(self) -> None:
        self._move(+1)
        if self._now() < self.furthest:
            self._tab.extras["playing"] = time.monotonic()

    def controls(self, whole: str = "iteration") -> None:
        """No button is ever disabled, since that would drop the keyboard's focus."""
        playing = "playing" in self._tab.extras
        with st.container(horizontal=True, vertical_alignment="center", key="steps"):
            st.button("First", icon=":material/first_page:", on_click=self._go, args=(0,))
            st.button("Back", icon=":material/chevron_left:", on_click=self._move, args=(-1,))
            st.button(
                "Next", icon=":material/chevron_right:", on_click=self._move, args=(+1,), type="primary", key="next"
            )
            st.button("Last", icon=":material/last_page:", on_click=self._go, args=(self.furthest,))
            label, icon = ("Pause", ":material/pause:") if playing else ("Play", ":material/play_arrow:")
            st.button(label, icon=icon, on_click=self._toggle_play, key="play")
            shown = f"step %d of {self.last}"
            st.slider("Step", 0, self.last, format=shown, **widgets.BARE, **widgets.bind("step", self.position))
            widgets.segments(
                "Step by", "by", ["Line", "Iteration"], format_func={"Line": "By line", "Iteration": f"By {whole}"}.get
            )
            widgets.switch("Predict", "predict", help="Hide each decision until you have guessed it.")
            if playing:
                st.fragment(self._keep_playing, run_every=_BEAT / 5)()

    def _keep_playing(self) -> None:
        since = self._tab.extras.get("playing")
        if since is not None and time.monotonic() - since >= _BEAT:
            self._tick()
            st.rerun()

    def ask(self, question: Question) -> None:
        mode = "multi" if question.several else "single"
        key = f"guess {self.position % widgets.KEYS}"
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
