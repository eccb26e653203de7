"""Solved junctions, shared among all users."""

from typing import cast

from lnctm.figures.junction.study import Study
from lnctm.scenario.node import NodeProblem
from lnctm.ui.session import session
from lnctm.ui.state.cache import Cache
from lnctm.ui.state.documents import of_token
from lnctm.ui.state.views import JunctionView

_studies: Cache[Study] = Cache(45_000_000, lambda study: study.size)


def study_of(token: str, preferred: str) -> Study:
    return _studies.get(f"{preferred} {token}", lambda: Study(cast(NodeProblem, of_token(token).model), preferred))


def junction_view() -> JunctionView:
    return cast(JunctionView, session().workspace.view)


def flow_unit() -> str:
    """A junction's file has no units, but one that came from a run is in veh/h."""
    return "veh/h" if junction_view().source in ("corridor", "network") else "veh"
