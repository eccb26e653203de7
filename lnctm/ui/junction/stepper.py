"""Moving through a trace: buttons, keys, slider and play, and the questions that Predict puts in the way."""

import time
from typing import Any

import streamlit as st

from lnctm.figures import text
from lnctm.figures.junction.narration import Question, question_at
from lnctm.figures.junction.study import Study
from lnctm.ui import browser
from lnctm.ui.work import Work
from lnctm.wording import listed

_BEAT = 2.5  # seconds that Play rests on a step


class Stepper:
    def __init__(self, job: Work, study: Study) -> None:
        self.job, self.study = job, study
        self.predicting = job.view.get("predict") == "1"
        if job.extras.get("answers to") != job.token:
            job.extras.update({"answers to": job.token, "answers": {}})
        self.answers: dict[int, set[str]] = job.extras["answers"]
        unanswered = (k for k in range(study.last + 1) if k not in self.answers and question_at(study, k))
        barrier = next(unanswered, None) if self.predicting else None
        self.furthest = study.last if barrier is None else barrier
        presses = browser.take_presses()
        for _ in range(min(abs(presses), study.last)):
            self._move(1 if presses > 0 else -1)
        self.position = int(job.number("step", 0, 0, self.furthest))
        self.question = question_at(study, self.position) if self.position == barrier else None
        self.hiding = barrier is not None

    def _go(self, position: int) -> None:
        self.job.view["step"] = str(position)
        self.job.extras.pop("playing", None)

    def _move(self, direction: int) -> None:
        """One stop on from where the user is now, which after quick key presses is not where this was drawn."""
        position = int(self.job.number("step", 0, 0, self.furthest))
        whole = self.job.view.get("by") == "Iteration"
        stops = [*self.study.iteration_ends, self.furthest] if whole else range(self.furthest + 1)
        ahead = [stop for stop in stops if (stop - position) * direction > 0 and stop <= self.furthest]
        self._go(min(ahead, key=lambda stop: abs(stop - position), default=position))

    def _toggle_play(self) -> None:
        if self.job.extras.pop("playing", None) is None:
            if self.position >= self.furthest:
                self._go(0)
            self._tick()

    def _tick(self) -> None:
        self._move(+1)
        if int(self.job.view["step"]) < self.furthest:
            self.job.extras["playing"] = time.monotonic()

    def controls(self) -> None:
        job, at_start, at_end = self.job, self.position == 0, self.position >= self.furthest
        playing = "playing" in job.extras
        with st.container(horizontal=True, vertical_alignment="center", key="steps"):
            st.button("First", icon=":material/first_page:", on_click=self._go, args=(0,), disabled=at_start)
            st.button(
                "Back",
                icon=":material/chevron_left:",
                on_click=self._move,
                args=(-1,),
                disabled=at_start,
            )
            st.button(
                "Next",
                icon=":material/chevron_right:",
                on_click=self._move,
                args=(+1,),
                disabled=at_end,
                type="primary",
            )
            st.button("Last", icon=":material/last_page:", on_click=self._go, args=(self.furthest,), disabled=at_end)
            label, icon = ("Pause", ":material/pause:") if playing else ("Play", ":material/play_arrow:")
            st.button(
                label, icon=icon, on_click=self._toggle_play, key=f"{job.page}-play", disabled=self.question is not None
            )
            shown = f"step %d of {self.study.last}"
            st.slider(
                "Step",
                0,
                self.study.last,
                format=shown,
                label_visibility="collapsed",
                **job.bind("step", self.position),
            )
            stride: dict[str, Any] = {
                "required": True,
                "label_visibility": "collapsed",
                "format_func": lambda by: f"By {by.lower()}",
            }
            job.choose(st.segmented_control, "Step by", "by", ["Line", "Iteration"], **stride)
            job.switch("Predict", "predict", help="Hide each decision until you have guessed it.")
            if playing:
                st.fragment(self._keep_playing, run_every=_BEAT / 5)()

    def _keep_playing(self) -> None:
        since = self.job.extras.get("playing")
        if since is not None and time.monotonic() - since >= _BEAT:
            self._tick()
            st.rerun()

    def ask(self, question: Question) -> None:
        text.show(f'<p class="why"><b>Predict.</b> {question.text}</p>{question.facts}')
        key = self.job.key(f"guess {self.position}")
        mode = "multi" if question.several else "single"
        guess = st.pills("Your answer", question.options, selection_mode=mode, format_func=text.markdown, key=key)  # type: ignore[call-overload]
        chosen = set(guess if question.several else filter(None, [guess]))
        label = "Reveal: none of them" if question.several and not chosen else "Reveal"
        st.button(
            label,
            type="primary",
            disabled=not chosen and not question.several,
            on_click=self.answers.update,
            args=({self.position: chosen},),
        )

    def verdict(self) -> str:
        """HTML on how the guess at this step went, if there was one."""
        question = question_at(self.study, self.position)
        if not self.predicting or question is None or self.position not in self.answers:
            return ""
        guess = self.answers[self.position]
        if guess == question.answer:
            return '<span class="holds">✓ Right.</span> '
        return f'<span class="fails">✗ Not quite.</span> You said: {text.escape(listed(sorted(guess)).lower())}. '
