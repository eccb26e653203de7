"""Solved junctions, shared among all users."""

from functools import partial
from typing import cast

from lnctm.cache import Cache
from lnctm.figures.junction import narration
from lnctm.figures.junction.study import Study
from lnctm.scenario.node import NodeProblem
from lnctm.ui.server.session import session
from lnctm.ui.state.documents import of_token
from lnctm.ui.state.marking import method_of
from lnctm.ui.state.stepper import Stepper
from lnctm.ui.state.views import JunctionView
from lnctm.ui.state.workspace import set_view

_studies: Cache[Study] = Cache(45_000_000, lambda study: study.size)


def study_of(token: str, preferred: str) -> Study:
    return _studies.get(f"{preferred} {token}", lambda: Study(cast(NodeProblem, of_token(token).model), preferred))


def junction_view() -> JunctionView:
    return cast(JunctionView, session().workspace.view)


def flow_unit() -> str:
    """A junction's file has no units, but one that came from a run is in veh/h."""
    return "veh/h" if junction_view().source in ("corridor", "network") else "veh"


def stepping() -> tuple[Study, Stepper]:
    """The junction on this page. After an edit, the step stays the same one, wherever in the trace that now is."""
    tab = session()
    token, preferred = tab.workspace.valid.token, method_of(tab.page)
    study, (page, old, step) = study_of(token, preferred), tab.extras.get("stepped", ("", "", 0))
    if page == tab.page and old != token and step == junction_view().step:
        tab.do(set_view, step=study.matching_position(study_of(old, preferred), step))
    stepper = Stepper(study, partial(narration.question_at, study))
    tab.extras["stepped"] = tab.page, token, junction_view().step
    return study, stepper
