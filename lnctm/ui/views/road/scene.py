"""The data from which road.js draws a road: the lesson or the selection, the totals, the vehicles and the heatmap."""

from typing import cast

from lnctm.analysis.hysteresis import outline
from lnctm.figures import plots
from lnctm.figures.chart import portable
from lnctm.figures.road import plan, scales, totals
from lnctm.figures.road.film import film
from lnctm.figures.road.heatmap import heatmap_chart
from lnctm.figures.road.viewing import BOTH_LANES, NAMES, OTHER_ROUTE, Viewing
from lnctm.importing.demand import origins
from lnctm.link import Diagram
from lnctm.reading import edits
from lnctm.scenario.corridor import Corridor, extent
from lnctm.scenario.parts import road_events
from lnctm.ui.edits.gestures import corridor, times
from lnctm.ui.edits.gestures.cards import WHOLE_ROAD, shown_card
from lnctm.ui.state import problems
from lnctm.ui.state.results import viewing_of, warnings_of
from lnctm.ui.state.views import RoadView
from lnctm.ui.state.workspace import Workspace
from lnctm.ui.widgets import show, stage
from lnctm.ui.widgets.components import Data

_PREVIEWED_WORK = 12_000_000  # cells × classes × steps of a run that still follows a drag
_PREVIEWED_LINKS = 400
_MOST_POINTS = 60  # of a demand curve that can be dragged
_MOST_LISTED = 600
_SET_ASIDE = "The lesson is set aside, since this is your own road now. Undo or Reset brings it back."
_A_QUESTIONS_CASE = (
    "This is a question’s own case, so the lesson’s text and sliders are hidden. Reset brings them back."
)


def scene(workspace: Workspace, rough: bool = False) -> Data:
    """A `rough` one, for a preview, has coarser pictures and no warnings."""
    view = viewing_of(workspace)
    warnings = None if rough else [warning.sentence for warning in warnings_of(workspace.valid)]
    look, layout, on_corridor = (
        cast(RoadView, workspace.view),
        view.run.recording.layout,
        isinstance(view.scenario, Corridor),
    )
    on_map = not on_corridor and look.picture != "Heatmap"
    shown = view.baseline if on_map and look.baseline and view.baseline else view.run
    drawn = (
        plan.corridor_plan(view.scenario, shown.network)
        if isinstance(view.scenario, Corridor)
        else plan.network_plan(shown.network)
    )
    work = len(layout.length) * len(layout.exits.owner) * layout.steps
    data = {
        "id": workspace.draft.id,
        "followsDrags": work <= _PREVIEWED_WORK and len(layout.links) <= _PREVIEWED_LINKS,
        "compact": look.tab in ("Edit", "Import") or (look.writing and look.tab == "Lesson"),
        "selected": look.selected,
        "side": _side(workspace, view, drawn)
        | {"warnings": warnings and [problems.warning(workspace.valid.document, w) for w in warnings]},
        "headline": totals.headline(view),
        "controls": _controls(look, view, on_map),
        "palette": []
        if shown is not view.run
        else [*corridor.PALETTE]
        if on_corridor
        else ["Node", "Signal", "Incident", "Speed limit"],
        "plan": drawn
        | {"unit": view.length, "grain": corridor.grain(drawn.get("length", 1.0)), "own": workspace.draft.own},
        "film": portable(film(shown, drawn["pixels"], view.quantity if on_map else None, view.group, rough=rough)),
        "scale": scales.map_axis(view) if on_map else None,
        "title": view.scenario.title,
        "name": show.file_name(workspace, ""),
        "clock": {"start": view.scenario.start, "end": view.scenario.end, "time": view.place.time, "chosen": look.time},
        "demand": _demand(workspace, view),
    }
    if on_map:
        return data
    heatmap = heatmap_chart(view, sketch=False, rough=rough)
    return data | {"chart": show.chart_data(workspace, heatmap), "overlay": _overlay(view, drawn)}


def _side(workspace: Workspace, view: Viewing, drawn: Data) -> Data:
    lesson, sliders, (selected, _) = view.scenario.lesson, stage.sliders_data(workspace), shown_card(workspace)
    text = "" if lesson.outgrown else lesson.text
    things = {
        mark["thing"]: f"Node {mark['label']}" if mark["kind"] == "node" else mark["label"] for mark in drawn["marks"]
    }
    things = {
        link["thing"]: link["label"].capitalize() if drawn["kind"] == "corridor" else f"Link {link['label']}"
        for link in drawn["links"]
    } | things
    aside = _SET_ASIDE if workspace.draft.own or workspace.origin.model.lesson.outgrown else _A_QUESTIONS_CASE
    return {
        "text": text,
        "sliders": sliders,
        "card": stage.card_data(workspace),
        "closable": bool(text or sliders) or selected != WHOLE_ROAD,
        "things": [(WHOLE_ROAD, "The whole road"), *things.items()][:_MOST_LISTED],
        "notes": [*view.scenario.notes[:20], *([aside] if lesson.outgrown and selected == WHOLE_ROAD else [])],
        "baseline": view.baseline and view.baseline.label,
    }


def _controls(look: RoadView, view: Viewing, on_map: bool) -> list[Data]:
    found = []

    def menu(name: str, label: str, options: list[str], value: str, prefix: str = "") -> None:
        found.append(stage.choice(name, label, {option: prefix + option for option in options}, value, menu=True))

    if not isinstance(view.scenario, Corridor):
        found.append(
            stage.choice("picture", "Picture", {"Map": "Map", "Heatmap": "Heatmap"}, "Map" if on_map else "Heatmap")
        )
    quantities = {quantity.capitalize(): name for quantity, name in NAMES.items()}
    found.append(stage.choice("show", "Show", quantities, view.quantity.capitalize()))
    if len(view.scenario.classes) > 1 and view.quantity in ("density", "flow"):
        classes = {"": "All classes"} | {name: name for name in view.scenario.classes}
        found.append(stage.choice("group", "Class", classes, view.group, menu=True))
    if on_map:
        return found + ([stage.switch("baseline", "Show the baseline", look.baseline)] if view.baseline else [])
    if len(view.route_names) > 1:
        menu("route", "Route", view.route_names, view.route_choice)
    if view.route_choice == OTHER_ROUTE:
        menu("first", "First link", view.starts[:_MOST_LISTED], view.route.links[0], "From ")
        menu("last", "Last link", list(view.reachable)[:_MOST_LISTED], view.route.links[-1], "To ")
    found.append(stage.switch("paths", "Trajectories", look.paths))
    return found + ([stage.switch("difference", "Difference", look.difference)] if view.baseline else [])


def _demand(workspace: Workspace, view: Viewing) -> Data | None:
    """The curve of the selected origin, or else of the first."""
    document = workspace.valid.document
    paths = {edits.path_text(path): name for name, path in origins(document).items()}
    if not paths:
        return None
    origin = cast(RoadView, workspace.view).selected.removesuffix(".meter")
    origin = origin if origin in paths else next(iter(paths))
    points, lines = times.points_of(document, origin)
    name = view.run.recording.layout.links[paths[origin]].name or paths[origin]
    return {"origin": origin, "name": name, "points": points, "lines": lines, "fixed": len(points) > _MOST_POINTS}


def _overlay(view: Viewing, drawn: Data) -> Data:
    """What lies over the heatmap: its routes, for pointing at them, and the events that can be dragged."""
    layout, network = view.run.recording.layout, view.run.network
    names = list(network.routes) if view.route_choice == BOTH_LANES else [view.route_name]
    place = {name: k for k, name in enumerate(layout.links)}
    routes = {}
    diagrams: dict[Diagram, int] = {}
    for name in names:
        roads = [link for link in network.routes.get(name, view.route.links) if link not in layout.origins]
        kinds = [diagrams.setdefault(view.run.recording.diagram(link), len(diagrams)) for link in roads]
        routes[name] = [
            [place[link], layout.links[link].length, layout.links[link].lanes.largest, kind]
            for link, kind in zip(roads, kinds, strict=True)
        ]
    starts = {link: distance for link, (distance, _) in zip(view.route.roads, view.route.nodes(), strict=False)}
    boxes = []
    for (_, event), mark in zip(
        road_events(view.scenario), (mark for mark in drawn["marks"] if "start" in mark), strict=True
    ):
        if event.link is None or event.link in starts:
            offset, length = (
                (starts[event.link], layout.links[event.link].length) if event.link else (0.0, view.route.edges[-1])
            )
            boxes.append(mark | {"span": [offset + edge for edge in extent(event, length or 0.0)]})
    return portable(
        {
            "routes": routes,
            "diagrams": [outline(diagram) for diagram in diagrams],
            "axes": [view.title("density"), view.title("flow")],
            "boxes": boxes,
            "place": {"route": view.route_name, "distance": view.place.distance},
            "midnight": plots.moments([0])[0],
        }
    )
