"""Simulations for all users, kept within a memory budget."""

from contextlib import suppress
from typing import cast

from lnctm.cache import Cache
from lnctm.errors import InputError, TooMuchWork
from lnctm.figures.road.viewing import LabelledRun, Viewing
from lnctm.scenario.lessons import baseline_of
from lnctm.scenario.node import NodeProblem
from lnctm.simulation.result import Result, recording_of
from lnctm.simulation.simulate import simulate
from lnctm.ui.server.session import session
from lnctm.ui.state.documents import Opened, of_document, of_token
from lnctm.ui.state.views import RoadView
from lnctm.ui.state.workspace import Workspace, set_view

BUDGET = 200_000_000  # bytes

_results: Cache[Result] = Cache(BUDGET, lambda result: recording_of(result).size)
_baselines: Cache[str] = Cache(10_000_000, len)  # a document's token gives that of its lesson's baseline


def result_of(opened: Opened) -> Result:
    """The result for a document, simulated now unless it is at hand."""
    if isinstance(scenario := opened.model, NodeProblem):
        raise InputError("kind", "must be a corridor or a network")
    if opened.refusal:
        raise TooMuchWork(*opened.refusal.problems[0])
    return _results.get(opened.token, lambda: simulate(scenario))


def _baseline(valid: Opened) -> str:
    with suppress(InputError):
        if other := baseline_of(valid.document, valid.model.lesson):
            return of_document(other).token
    return ""


def viewing_of(workspace: Workspace) -> Viewing:
    """The run on a road page, against the pinned run or else the lesson's baseline. A damaged pin raises InputError."""
    view, valid, baseline = cast(RoadView, workspace.view), workspace.valid, None
    result, lesson = result_of(valid), valid.model.lesson
    if view.pinned:
        baseline = LabelledRun("Baseline", result_of(of_token(view.pinned, workspace.shown_units)))
    elif view.pinned is None and lesson.baseline and (token := _baselines.get(valid.token, lambda: _baseline(valid))):
        with suppress(InputError):  # a slider can take a file's own baseline out of bounds
            baseline = LabelledRun(lesson.baseline.label, result_of(of_token(token)))
    return Viewing(result, view, baseline)


def current_viewing() -> Viewing:
    tab = session()
    try:
        return viewing_of(tab.workspace)
    except InputError as error:
        if not road_view().pinned:
            raise
        tab.notice = error.within("The baseline was not opened")
        tab.do(set_view, pinned=None)
        return viewing_of(tab.workspace)


def road_view() -> RoadView:
    return cast(RoadView, session().workspace.view)
