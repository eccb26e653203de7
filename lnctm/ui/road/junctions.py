"""From a place and an instant of a run into the stepper."""

from lnctm.figures import text
from lnctm.reading.values import clock
from lnctm.scenario.corridor import Corridor
from lnctm.simulation.result import instant_of
from lnctm.ui.road.runs import viewing_of
from lnctm.ui.state import changes
from lnctm.ui.state.workspace import Workspace
from lnctm.wording import figure


def open_junction(workspace: Workspace) -> Workspace:
    """Open the selected node, or else the one nearest to the chosen place, as it stood at the chosen time."""
    view = viewing_of(workspace)
    place, route, layout = view.place, view.route, view.run.recording.layout
    node: str | int
    if isinstance(view.scenario, Corridor):
        at, node = route.nearest_meeting(place.distance)
        title = (
            f"The {'cell boundary' if isinstance(node, int) else 'junction'} at {figure(round(at, 2))} {view.length}"
        )
    else:
        chosen = getattr(workspace.view, "selected", "").removeprefix("nodes."), getattr(workspace.view, "node", "")
        node = next((name for name in chosen if name in layout.nodes), None) or route.nearest_node(place.distance)[1]
        title = f"Node {text.shortened(node, 80)}"
    document = instant_of(view.run.result, node, min(place.time, view.scenario.end)).document
    return changes.open_document(
        workspace, document | {"title": f"{title}, {clock(place.time)}"}, "junction", source=workspace.page
    )
