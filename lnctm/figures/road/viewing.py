"""What a road page is showing: the run and its baseline, the route, the quantity, the units and the chosen place."""

from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from lnctm.analysis.route import Route
from lnctm.analysis.theory import Theory, bottleneck_theory
from lnctm.arrays import Floats
from lnctm.errors import InputError
from lnctm.figures.terminal import LENGTH_UNIT, SPEED_UNIT
from lnctm.reading import edits
from lnctm.reading.share import pack, unpack
from lnctm.reading.units import kilometres
from lnctm.scenario.corridor import Corridor
from lnctm.scenario.network import Network
from lnctm.scenario.topology import routes_from
from lnctm.scenario.validate import validate
from lnctm.simulation.recording import QUANTITIES, Quantity
from lnctm.simulation.result import Result, recording_of
from lnctm.ui import work
from lnctm.ui.road.runs import result_of
from lnctm.ui.work import Work

THIS_RUN = "This run"
OTHER_ROUTE = "Between two links…"
BOTH_LANES = "Both lanes"


class Shown:
    """A result in the units that are on display."""

    def __init__(self, label: str, result: Result, units: str) -> None:
        self.label, self.result, self.recording = label, result, recording_of(result)
        self.network = self.recording.layout.network
        self.factor = kilometres(self.network.units) / kilometres(units)  # displayed lengths for each of the file's

    def converted(self, quantity: Quantity, values: Floats) -> Floats:
        return values * {"density": 1 / self.factor, "speed": self.factor}.get(quantity, 1.0)

    def class_index(self, group: str) -> int | None:
        """None, which stands for all classes, unless this run has a class of that name."""
        return self.network.classes.index(group) if group in self.network.classes else None

    def field(self, quantity: Quantity, route: Route, group: str = "") -> Floats:
        """A quantity `[frame, cell]` along `route`, per lane."""
        return self.converted(quantity, self.recording.per_lane(quantity, route.cells, self.class_index(group)))

    def totals(self, totals: dict[str, float] | None = None) -> dict[str, float]:
        totals = totals or self.result.totals
        return totals | {"vehicle_distance": totals["vehicle_distance"] * self.factor}

    def route_like(self, name: str, other: Route) -> Route | None:
        """This run's version of another run's route, or else its first route."""
        routes = self.network.routes
        for links in (routes.get(name), other.links, *routes.values()):
            try:
                return Route(self.recording, links or ())
            except InputError:
                continue
        return None


class Place(NamedTuple):
    time: float  # at which the frame begins
    distance: float  # along the route, in the file's units
    frame: int
    cell: int  # its index along the route


class View:
    def __init__(self, job: Work) -> None:
        self.job = job
        self.scenario: Corridor | Network = job.model
        self.units = job.pick("units", LENGTH_UNIT, self.scenario.units)
        self.length, self.speed = LENGTH_UNIT[self.units], SPEED_UNIT[self.units]
        self.run = Shown(THIS_RUN, result_of(job.token, lambda: self.scenario), self.units)
        self.baseline = self._baseline()
        self.runs = [self.run, *filter(None, [self.baseline])]
        asked = job.view.get("show", "").lower()
        self.quantity = cast(Quantity, asked if asked in QUANTITIES else self.scenario.lesson.view)
        self.group = job.pick("class", self.scenario.classes, "")

    def _baseline(self) -> Shown | None:
        """The pinned run, or else the lesson's variant of the current inputs."""
        pinned, variant = self.job.view.get("pinned"), self.scenario.lesson.baseline
        try:
            if pinned:
                return Shown("Baseline", result_of(pinned, lambda: _roads(unpack(pinned))), self.units)
            if pinned is None and variant:
                document = edits.varied(self.job.valid, variant)
                return Shown(variant.label, result_of(pack(document), lambda: _roads(document)), self.units)
        except InputError as error:
            # Edits can outgrow the lesson's baseline, which is no fault of the user's. A damaged link is worth a word.
            if pinned:
                work.notify(error.within("The baseline was not opened"))
                del self.job.view["pinned"]
        return None

    @cached_property
    def theory(self) -> Theory | None:
        """What theory predicts, if the lesson asks for that and the road is simple enough."""
        wanted = self.scenario.lesson.theory
        return bottleneck_theory(self.scenario) if wanted and isinstance(self.scenario, Corridor) else None

    def unit(self, quantity: Quantity) -> str:
        return {"density": f"veh/{self.length} a lane", "speed": self.speed, "flow": "veh/h a lane"}.get(
            quantity, "1 is a queue"
        )

    def title(self, quantity: Quantity) -> str:
        return f"{quantity.capitalize()} ({self.unit(quantity)})"

    @cached_property
    def route_names(self) -> list[str]:
        names = list(self.run.network.routes)
        if isinstance(self.scenario, Corridor):
            return [BOTH_LANES, *names] if len(names) > 1 else names
        return [*names, OTHER_ROUTE]

    @cached_property
    def route_choice(self) -> str:
        return self.job.pick("route", self.route_names, self.route_names[0])

    @cached_property
    def route_name(self) -> str:
        """The route that the chosen place is on."""
        if self.route_choice != BOTH_LANES:
            return self.route_choice
        return self.job.pick("lane", self.run.network.routes, self.route_names[1])

    @cached_property
    def starts(self) -> list[str]:
        """The links that a route can begin on, origins first."""
        return [link.id for link in sorted(self.run.network.links, key=lambda link: link.begin is not None)]

    @cached_property
    def first_link(self) -> str:
        return self.job.pick("first", self.starts, self.starts[0])

    @cached_property
    def reachable(self) -> dict[str, tuple[str, ...]]:
        """The routes from `first_link` by their last links, the longest first."""
        return dict(reversed(routes_from(self.run.network, self.first_link).items()))

    @cached_property
    def route(self) -> Route:
        if self.route_name != OTHER_ROUTE:
            return Route(self.run.recording, self.run.network.routes[self.route_name])
        return Route(
            self.run.recording, self.reachable.get(self.job.view.get("last", "")) or next(iter(self.reachable.values()))
        )

    @cached_property
    def place(self) -> Place:
        """Where the user has pointed; until then, the middle of the queues, or of the densest traffic."""
        route, recording = self.route, self.run.recording
        density = recording.per_lane("density", route.cells)
        queued = recording.field("metastate", route.cells) > 0
        worst = np.argwhere(queued if queued.any() else density >= 0.95 * density.max())
        frame, index = worst[len(worst) // 2]
        edges = recording.edges
        time = self.job.number(
            "time", max(edges[0], edges[frame] // 60 * 60), edges[0], min(edges[-1], self.scenario.end)
        )
        distance = self.job.number("at", route.middles[index], 0, route.edges[-1])
        frame = min(len(density) - 1, int(np.searchsorted(edges, time + 1e-3, "right")) - 1)
        return Place(float(edges[frame]), float(distance), int(frame), route.index_at(distance))


def _roads(document: dict[str, object]) -> Corridor | Network:
    scenario = validate(document)
    if not isinstance(scenario, Corridor | Network):
        raise InputError("kind", "must be a corridor or a network")
    return scenario
