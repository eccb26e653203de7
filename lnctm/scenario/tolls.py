"""The keys of a toll: on a corridor's HOV lane, and at a node of a network."""

from typing import Annotated

from pydantic import Field

from lnctm import limits
from lnctm.errors import InputError
from lnctm.reading.values import clock
from lnctm.scenario.fields import Clock, Model, Name, NonNegativeProfile, Positive

Hours = Annotated[tuple[tuple[Clock, Clock], ...], Field(max_length=limits.HOV_WINDOWS)]
_Links = Annotated[tuple[Name, ...], Field(min_length=1, max_length=limits.LINKS)]


class Toll(Model):
    """A `price` for the stretch to the next gate, or a `target` flow into the lane, which the price then follows."""

    price: NonNegativeProfile | None = None
    target: Positive | None = None  # veh/h
    value_of_time: Positive  # the drivers' mean, for one hour
    min_price: Positive = 0.5
    max_price: Positive = 20.0


class TollGate(Toll):
    """Where `classes` have a split of "?" for the first links of both `lane` and `general`, the price decides."""

    classes: tuple[Name, ...]
    lane: _Links
    general: _Links
    from_lane: Name | None = None  # the input whose drivers are in the toll lane already
    hours: Hours = ()  # in which the toll is charged; outside them, the node's rule decides


def check_toll(toll: Toll, field: str) -> None:
    if (toll.price is None) == (toll.target is None):
        raise InputError(field, "needs either a price, or a target flow for a price that adjusts itself, but not both")
    if toll.price and (idle := sorted(toll.model_fields_set & {"min_price", "max_price"})):
        raise InputError(f"{field}.{idle[0]}", "is for a price that adjusts itself, and has no effect beside a price")
    if toll.min_price > toll.max_price:
        key = "min_price" if "min_price" in toll.model_fields_set else "max_price"
        cause = f"the lowest price, {toll.min_price:g}, is above the highest, {toll.max_price:g}"
        raise InputError(f"{field}.{key}", cause)


def check_hours(hours: Hours, field: str) -> None:
    for opens, closes in hours:
        if closes <= opens:
            raise InputError(field, f"{clock(closes)} must be after {clock(opens)}")
