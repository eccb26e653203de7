"""The left of a road page: the lesson, its sliders, and the baseline."""

from functools import partial

import streamlit as st

from lnctm import presets
from lnctm.figures import text
from lnctm.figures.road.viewing import Viewing
from lnctm.scenario.lessons import Parameter, parameters
from lnctm.ui import show, widgets
from lnctm.ui.session import session
from lnctm.ui.state import changes
from lnctm.ui.state.pages import LESSONS


def lesson_menu() -> None:
    tab = session()
    names, draft = LESSONS[tab.page], tab.workspace.draft
    current = draft.preset if draft.preset in names and not tab.workspace.valid.model.lesson.outgrown else None
    st.selectbox(
        "Lesson",
        names,
        index=0 if current else None,
        format_func=lambda name: f"Lesson {names.index(name) + 1}: {presets.title(name)}",
        placeholder="Choose a lesson",
        width=350,
        **widgets.BARE,
        **widgets.control("preset", current, lambda name: tab.do(changes.open_preset, name) if name else None),
    )


def _slide(parameter: Parameter, value: float) -> None:
    session().do(changes.set_values, dict.fromkeys(parameter.paths, parameter.written(value)))


def lesson_panel(view: Viewing) -> None:
    tab, scenario = session(), view.scenario
    if scenario.lesson.outgrown:
        show.note("This is your own road now, so the lesson is set aside. Undo or Reset brings it back.")
    elif scenario.lesson.text:
        show.markup(f'<p class="lesson">{text.escape(scenario.lesson.text)}</p>')
    for note in scenario.notes[:20]:
        st.info(text.markdown(note))
    for k, parameter in enumerate(parameters(tab.workspace.valid.document, scenario.lesson)):
        control = widgets.control(f"slider-{k}", parameter.value, partial(_slide, parameter))
        stops = sorted({parameter.value, *parameter.stops()})
        st.select_slider(text.markdown(parameter.label), stops, format_func=parameter.shown, **control)
    baseline_buttons(view)


def baseline_buttons(view: Viewing) -> None:
    tab = session()
    with st.container(horizontal=True):
        about, pinned = "Keep this run to compare later changes with.", {"pinned": tab.workspace.draft.valid}
        st.button(
            "Pin as baseline",
            icon=":material/push_pin:",
            help=about,
            on_click=tab.do,
            args=(changes.set_view,),
            kwargs=pinned,
        )
        if view.baseline:
            st.button("Unpin", on_click=tab.do, args=(changes.set_view,), kwargs={"pinned": ""}, help="Stop comparing.")
    if view.baseline:
        show.note(f"Figures in brackets are changes from “{view.baseline.label}”.")
