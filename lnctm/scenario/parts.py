"""What corridors and networks have in common: road values, origins, meters, incidents and the run's hours."""

import math
from typing import Annotated, Literal

from pydantic import Field

from lnctm import limits
from lnctm.errors import InputError
from lnctm.reading.units import KM_PER_MILE
from lnctm.reading.values import clock
from lnctm.scenario import fields
from lnctm.scenario.common import File, Text
from lnctm.scenario.fields import (
    Clock,
    DemandProfile,
    Fraction,
    Key,
    Model,
    Name,
    NonNegative,
    NonNegativeProfile,
    Number,
    Positive,
    PositiveProfile,
    RateProfile,
    Share,
    Word,
)
from lnctm.scenario.profile import Profile
from lnctm.wording import counted

ROAD_KEYS = ("capacity", "free_speed", "wave_speed", "jam_density")
LANE_RATE = 1800.0  # veh/h that a lane of a meter can let through
USUAL_GAIN = {"us": 40.0, "metric": 40.0 * KM_PER_MILE}  # of ALINEA: the same law in either unit of density
Shares = dict[Key, Share]


class RoadValues(Model):
    """The fundamental diagram of one lane."""

    capacity: NonNegativeProfile | None = None
    free_speed: PositiveProfile | None = None
    wave_speed: PositiveProfile | None = None
    jam_density: PositiveProfile | None = None


class Initial(Model):
    """Traffic that is on a road when the run starts."""

    density: NonNegative = 0.0
    shares: Shares | None = None
    congested: bool = False


class Meter(Model):
    """A ramp meter: a fixed or scheduled `rate`, or ALINEA if there is a `target` density."""

    rate: RateProfile | None = None
    target: Positive | None = None
    gain: Positive | None = None
    min_rate: NonNegative = 240.0
    max_rate: NonNegative | None = None
    max_queue: NonNegative | None = None
    period: Positive = 30.0
    link: Name | None = None
    at: NonNegative | None = None

    def ceiling(self, lanes: float) -> float:
        """The highest rate that ALINEA may set on a ramp of `lanes`."""
        return LANE_RATE * lanes if self.max_rate is None else self.max_rate


class Signal(Model):
    """A fixed-time signal, in seconds. Green starts `offset` after the run does, and every `cycle` before and after."""

    cycle: Positive
    green: NonNegative
    offset: Number = 0.0

    @property
    def greens(self) -> tuple[tuple[float, float], ...]:
        """The start and the length of each green in one cycle."""
        return ((self.offset, self.green),)


class Outlet(Model):
    """A signal or a flow limit at the downstream end of a road. Neither has a length."""

    signal: Signal | None = None
    outflow_limit: RateProfile | None = None


class Source(RoadValues):
    """The keys of an origin."""

    demand: DemandProfile | None = None
    shares: Shares | None = None
    queue: NonNegative = 0.0
    meter: Meter | None = None


class RoadEvent(Model):
    """The place and time of an incident or a speed limit."""

    name: Name | None = None
    link: Name | None = None
    lane: Word[Literal["general", "hov", "all"]] | None = None
    at: NonNegative | None = None
    length: NonNegative | None = None
    start: Clock | None = None
    end: Clock | None = None


class Incident(RoadEvent):
    lanes_closed: NonNegative | None = None
    capacity_left: Fraction | None = None


class SpeedLimit(RoadEvent):
    speed: Positive


class Roads(File):
    """The keys of both corridors and networks."""

    units: Word[Literal["us", "metric"]]
    start: Clock = 0.0
    end: Clock
    step: Positive | None = None
    cell_length: Positive | None = None
    road: RoadValues = Field(default_factory=RoadValues)
    occupancy: dict[Key, NonNegative] = Field(default_factory=dict)
    incidents: Annotated[tuple[Incident, ...], Field(max_length=limits.ROAD_EVENTS)] = ()
    speed_limits: Annotated[tuple[SpeedLimit, ...], Field(max_length=limits.ROAD_EVENTS)] = ()
    notes: tuple[Text, ...] = ()

    def _check(self) -> None:
        super()._check()
        if self.end <= self.start:
            advice = 'for a run past midnight, count on: "26:00" is 2 AM'
            raise InputError("end", f"{clock(self.end)} must be after the start, {clock(self.start)}; {advice}")
        fields.check_known(self.occupancy, self.classes, "occupancy", "a class")
        for field, event in road_events(self):
            if event.start is not None and event.end is not None and event.end <= event.start:
                raise InputError(f"{field}.end", f"{clock(event.end)} must be after its start, {clock(event.start)}")
            if isinstance(event, Incident) and event.lanes_closed is None and event.capacity_left is None:
                raise InputError(field, "needs lanes_closed or capacity_left")


def road_events(roads: Roads) -> list[tuple[str, Incident | SpeedLimit]]:
    """Every incident and speed limit, with the field that messages name it by."""
    return [
        (fields.item(key, position, event.name), event)
        for key in ("incidents", "speed_limits")
        for position, event in enumerate(getattr(roads, key))
    ]


def road_value(roads: Roads, own: RoadValues, key: str, field: str = "") -> Profile:
    """A link's own value for `key`, or else the file's default."""
    value: Profile | None = getattr(own, key) or getattr(roads.road, key)
    if value is None:
        raise InputError(f"{field}.{key}", "is missing; give it here or under road")
    return value


def class_shares(shares: Shares | None, classes: tuple[str, ...], field: str = "") -> list[float]:
    """Each class's share, in the order of `classes`."""
    if not shares:
        return [1.0] + [0.0] * (len(classes) - 1)
    fields.check_known(shares, classes, field, "a class")
    values = [shares.get(name, 0.0) for name in classes]
    fields.check_sum(values, field)
    if sum(map(math.isnan, values)) > 1:
        raise InputError(field, 'only one class can take the "rest"')
    rest = max(0.0, 1 - sum(value for value in values if not math.isnan(value)))
    return fields.normalised([rest if math.isnan(value) else value for value in values])


def check_source(roads: Roads, source: Source, lanes: float, field: str) -> None:
    """Refuse an origin with no demand, or with wrong shares or a wrong meter."""
    if source.demand is None:
        raise InputError(f"{field}.demand", "is missing; an origin needs a demand, if only 0")
    class_shares(source.shares, roads.classes, f"{field}.shares")
    check_meter(source.meter, lanes, field)


def check_meter(meter: Meter | None, lanes: float, field: str) -> None:
    """Refuse a meter that is not either a fixed rate or ALINEA, or whose bounds are the wrong way round."""
    if meter:
        if (meter.rate is None) == (meter.target is None):
            raise InputError(f"{field}.meter", "needs either a rate, or a target density for ALINEA, but not both")
        if meter.rate and (idle := sorted(meter.model_fields_set - {"rate"})):
            raise InputError(f"{field}.meter.{idle[0]}", "is for ALINEA, and has no effect beside a fixed rate")
        if meter.min_rate > (most := meter.ceiling(max(1.0, lanes))):
            raise InputError(f"{field}.meter.min_rate", f"{meter.min_rate:g} is above max_rate, {most:g}")


def check_road(roads: Roads, own: RoadValues, initial: Initial | None, field: str) -> None:
    """Refuse a road whose diagram is incomplete, or whose initial traffic does not fit on it."""
    *_, jam = (road_value(roads, own, key, field) for key in ROAD_KEYS)
    if initial:
        class_shares(initial.shares, roads.classes, f"{field}.initial.shares")
        if initial.density > (most := jam.value_at(roads.start, roads.start)):
            raise InputError(
                f"{field}.initial.density", f"{initial.density:g} is above the jam density, {most:g} a lane"
            )


def check_signal(signal: Signal | None, field: str, unit: str = " s") -> None:
    if signal and signal.cycle < 1:
        raise InputError(f"{field}.signal.cycle", f"must be at least 1{unit}, not {signal.cycle:g}")
    if signal and signal.green > signal.cycle:
        cause = f"{signal.green:g}{unit} is longer than the cycle, {signal.cycle:g}{unit}"
        raise InputError(f"{field}.signal.green", cause)


def check_place(at: float | None, length: float | None, road_length: float, field: str) -> None:
    """Refuse a place that is off the road."""
    slack = road_length * (1 + 1e-9)
    if (at or 0.0) > slack:
        raise InputError(f"{field}.at", f"{at:g} is outside the road, which runs from 0 to {road_length:g}")
    if (reach := (at or 0.0) + (length or 0.0)) > slack:
        raise InputError(f"{field}.length", f"reaches {reach:g}, outside the road, which ends at {road_length:g}")


def check_closure(event: RoadEvent, lanes: Profile, field: str) -> None:
    """Refuse an incident that closes more lanes than there are."""
    if isinstance(event, Incident) and (event.lanes_closed or 0) > lanes.largest:
        raise InputError(
            f"{field}.lanes_closed", f"{event.lanes_closed:g} is more than the {counted(lanes.largest, 'lane')} there"
        )
