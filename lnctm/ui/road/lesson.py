"""The left of a road page: the lesson, its sliders, and the baseline."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.figures.road.viewing import View
from lnctm.reading import edits
from lnctm.reading.values import clock, parse_clock, parse_number
from lnctm.scenario.common import Slider
from lnctm.ui import work
from lnctm.ui.work import Work
from lnctm.wording import figure

_MOST_STOPS = 1000


class Parameter(NamedTuple):
    """Values of the document that move together. A clock time counts in minutes."""

    label: str
    paths: list[edits.Path]
    value: float
    low: float
    high: float
    step: float
    is_clock: bool = False

    def written(self, value: float) -> Any:
        return clock(60 * value) if self.is_clock else int(value) if value == int(value) else round(value, 10)

    def shown(self, value: float) -> str:
        return clock(60 * value) if self.is_clock else figure(value)


def parameters(job: Work) -> Iterator[Parameter]:
    """The lesson's sliders, less any whose value the user's edits have removed or made a profile."""
    slider: Slider
    for slider in job.model.lesson.sliders:
        paths = [edits.parse_path(job.document, path) for path in slider.paths]
        current = edits.get(job.document, paths[0])
        is_clock = isinstance(current, str) and ":" in current
        try:
            value = parse_clock(current) / 60 if is_clock else parse_number(current)
        except ValueError:
            continue
        if 0 < slider.max - slider.min <= _MOST_STOPS * slider.step:
            yield Parameter(slider.label, paths, value, slider.min, slider.max, slider.step, is_clock)


def _slide(job: Work, parameter: Parameter, value: float) -> None:
    try:
        job.change(dict.fromkeys(parameter.paths, parameter.written(value)))
    except InputError as error:
        work.notify(error.within("lesson.sliders"))


def lesson_panel(view: View) -> None:
    job, scenario = view.job, view.scenario
    if scenario.lesson.text:
        text.show(f'<p class="lesson">{text.escape(scenario.lesson.text)}</p>')
    for note in scenario.notes[:20]:
        st.info(text.markdown(note))
    for k, parameter in enumerate(parameters(job)):
        count = int((parameter.high - parameter.low) / parameter.step + 1e-9)
        stops = sorted({parameter.value, *(round(parameter.low + n * parameter.step, 10) for n in range(count + 1))})
        control = job.control(f"slider-{k}", parameter.value, partial(_slide, job, parameter))
        st.select_slider(text.markdown(parameter.label), stops, format_func=parameter.shown, **control)
    if not scenario.lesson.sliders:
        text.note("Change anything under Edit, below. Pin this run first to see what the change does.")
    with st.container(horizontal=True):
        about = "Keep this run to compare later changes with."
        st.button(
            "Pin as baseline",
            icon=":material/push_pin:",
            help=about,
            on_click=job.view.update,
            args=({"pinned": job.token},),
        )
        if view.baseline:
            st.button("Unpin", on_click=job.view.update, args=({"pinned": ""},), help="Stop comparing.")
    if view.baseline:
        text.note(f"Figures in brackets are changes from “{view.baseline.label}”.")
