"""Simulations for all users: kept within a memory budget, and with long ones taking turns."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import cast

import streamlit as st

from lnctm.errors import InputError
from lnctm.figures.road.viewing import Shown, Viewing
from lnctm.scenario.lessons import baseline_of
from lnctm.scenario.node import NodeProblem
from lnctm.simulation.drive import Progress
from lnctm.simulation.result import Result, recording_of
from lnctm.simulation.simulate import simulate
from lnctm.ui.compiling import wait_for_engine
from lnctm.ui.session import session
from lnctm.ui.state.cache import Cache
from lnctm.ui.state.documents import Opened, of_document, of_token
from lnctm.ui.state.views import RoadView
from lnctm.ui.state.workspace import Workspace, look

BUDGET = 200_000_000  # bytes
_PATIENCE = 0.5  # seconds before a run counts as long

_results: Cache[Result] = Cache(BUDGET, lambda result: recording_of(result).size)
_long_run = threading.Lock()


@contextmanager
def progress_bar(label: str, engine: bool = True) -> Iterator[Callable[[float], None]]:
    """A progress callback that stays silent for short work. Long work shows a bar, and yields to other long work."""
    if engine:
        wait_for_engine()
    slot, began = st.container(key=f"progress-{label[:3]}").empty(), time.thread_time()
    holding = False

    def report(share: float) -> None:
        nonlocal holding
        if time.thread_time() - began < _PATIENCE:
            return
        # Each call to Streamlit is also the moment at which a newer click can cancel this run.
        while not holding:
            if not (holding := _long_run.acquire(timeout=0.5)):
                slot.progress(share, "Waiting for another user’s long run to finish…")
        slot.progress(share, label)

    try:
        yield report
    finally:
        if holding:
            _long_run.release()
    slot.empty()


def result_of(opened: Opened, progress: Progress | None = None) -> Result:
    """The result for a document, simulated now unless it is at hand."""
    if isinstance(scenario := opened.model, NodeProblem):
        raise InputError("kind", "must be a corridor or a network")
    return _results.get(opened.token, lambda: simulate(scenario, progress=progress))


def viewing_of(workspace: Workspace, progress: Progress | None = None) -> Viewing:
    """The run on a road page, against the pinned run or else the lesson's baseline. A damaged pin raises InputError."""
    view, valid, baseline = cast(RoadView, workspace.view), workspace.valid, None
    result, lesson = result_of(valid, progress), valid.model.lesson
    if view.pinned:
        baseline = Shown("Baseline", result_of(of_token(view.pinned, workspace.shown_units), progress))
    elif view.pinned is None and lesson.baseline:
        with suppress(InputError):  # a slider can take a file's own baseline out of bounds
            if other := baseline_of(valid.document, lesson):
                baseline = Shown(lesson.baseline.label, result_of(of_document(other), progress))
    return Viewing(result, view, baseline)


def current_viewing(progress: Progress | None = None) -> Viewing:
    tab = session()
    try:
        return viewing_of(tab.workspace, progress)
    except InputError as error:
        tab.notice = error.within("The baseline was not opened")
        tab.do(look, pinned=None)
        return viewing_of(tab.workspace, progress)


def road_view() -> RoadView:
    return cast(RoadView, session().workspace.view)
