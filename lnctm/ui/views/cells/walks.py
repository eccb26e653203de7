"""The cells on the page: a file's own, or those around one place of a run. Shared among all users."""

from functools import partial
from typing import cast

from lnctm.analysis import excerpt
from lnctm.cache import Cache
from lnctm.figures.cells import narration
from lnctm.figures.cells.walk import Walk
from lnctm.figures.road.viewing import Viewing
from lnctm.reading.values import clock
from lnctm.scenario.cells import Cells
from lnctm.simulation.closeup import closeup_of_cells
from lnctm.simulation.replay import instant
from lnctm.ui.server.session import session
from lnctm.ui.state import changes
from lnctm.ui.state.results import result_of
from lnctm.ui.state.stepper import Stepper
from lnctm.ui.state.views import CellsView
from lnctm.ui.state.workspace import Workspace, set_view
from lnctm.wording import figure

_walks: Cache[Walk] = Cache(30_000_000, lambda walk: walk.size)


def cells_view() -> CellsView:
    return cast(CellsView, session().workspace.view)


def _viewing_of(workspace: Workspace) -> Viewing:
    return Viewing(result_of(workspace.valid), cast(CellsView, workspace.view))


def walk_of(workspace: Workspace) -> Walk:
    if isinstance(row := workspace.valid.model, Cells):
        return _walks.get(workspace.valid.token, lambda: Walk(closeup_of_cells(row), row.title))
    view = _viewing_of(workspace)
    place, time = view.place, view.place.time if view.look.time is None else view.look.time
    step = view.run.recording.layout.step_at(time)

    def make() -> Walk:
        began = view.scenario.start + step * view.run.recording.layout.step
        title = f"The cells at {figure(round(place.distance, 2))} {view.length}, {clock(began)}"
        chosen = place.cell - excerpt.window(view.route, place.cell).start + 1
        return Walk(excerpt.around(view.run.result, view.route, place.cell, time), title, chosen)

    return _walks.get(f"{hash(view.route.links)} {place.cell} {step} {workspace.valid.token}", make)


def open_junction(workspace: Workspace, boundary: int) -> Workspace:
    """At the time of the current step."""
    walk = walk_of(workspace)
    t = walk.stops[min(walk.last, cast(CellsView, workspace.view).step)].t
    seen, layout = walk.seen, walk.seen.layout
    time = layout.network.start + (seen.first + t) * layout.step
    document = instant(layout, seen.changes, seen.nodes[boundary] or "", time, per_step=True).document
    title = f"The junction after {walk.names[boundary]}, at t = {t}"
    return changes.open_document(workspace, document | {"title": title}, "junction", source="cells")


def edit_a_copy(workspace: Workspace) -> Workspace:
    walk = walk_of(workspace)
    document = excerpt.plain_cells(walk.seen, walk.chosen or 1)
    return changes.open_document(workspace, document | {"title": walk.title}, own=True)


def stepping() -> tuple[Walk, Stepper]:
    """After an edit, the step stays the same line at the same time."""
    tab = session()
    walk, (old, step) = walk_of(tab.workspace), tab.extras.get("walked", (None, 0))
    if old and old != walk.stops and step == cells_view().step > 0:
        tab.do(set_view, step=walk.position(*old[min(step, len(old) - 1)]))
    stepper = Stepper(walk, partial(narration.question_at, walk))
    tab.extras["walked"] = walk.stops, cells_view().step
    return walk, stepper
