"""Everything that the browser can ask for. A request that does not fit one of these models changes nothing."""

from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    JsonValue,
    Strict,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from lnctm import limits
from lnctm.ui.state.pages import PAGES

Number = Annotated[float, Field(ge=-limits.NUMBER, le=limits.NUMBER, allow_inf_nan=False)]
Index = Annotated[int, Field(ge=0, le=10**9)]
Point = Annotated[tuple[Number, Number], Strict(False)]  # which lets a list stand for the tuple
Name = Annotated[str, Field(max_length=1000)]
Thing = Name  # something on a picture, by its path in the document: `sections.2.on_ramp`


class _Model(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True, extra="forbid")


# Gestures on a picture, which change its document. While one is dragged, only its `value` changes.


class Slide(_Model):
    """Set one of the lesson's sliders."""

    type: Literal["slider"]
    index: Index
    value: Number


class SetAmount(_Model):
    """Set a demand or a supply of a junction, or a number on a row of cells."""

    type: Literal["amount"]
    thing: Thing
    value: Number | str


class SetField(_Model):
    """Set a field of the selected thing's card."""

    type: Literal["field"]
    thing: Thing
    label: Name
    value: Number | str


class Add(_Model):
    """Add an item of the palette: at a distance on a corridor, at a point or on a link of a map, or anywhere."""

    type: Literal["add"]
    item: Name
    value: Number | Point | None = None
    link: Index | None = None


class Move(_Model):
    type: Literal["move"]
    thing: Thing
    value: Number | Point


class Remove(_Model):
    type: Literal["remove"]
    thing: Thing


class AddLink(_Model):
    """Draw a link from a node to another, or to a new node at a point."""

    type: Literal["link"]
    node: Name
    value: Name | Point


class AddEnd(_Model):
    type: Literal["origin", "exit"]
    node: Name


class SetTime(_Model):
    """Move the start or the end of an incident or a speed limit."""

    type: Literal["time"]
    thing: Thing
    edge: Literal["start", "end"]
    value: Number


class MovePoint(_Model):
    """Move a point of a demand curve to a time and a flow."""

    type: Literal["point"]
    origin: Thing
    index: Index
    value: Point


class AddPoint(_Model):
    type: Literal["add point"]
    origin: Thing
    value: Point | None = None


class RemovePoint(_Model):
    type: Literal["remove point"]
    origin: Thing
    index: Index


class SetLines(_Model):
    """Join a demand curve's points with straight lines, or with steps."""

    type: Literal["lines"]
    origin: Thing
    value: bool


class AddRush(_Model):
    type: Literal["rush"]
    origin: Thing


DemandGesture = MovePoint | AddPoint | RemovePoint | SetLines | AddRush
Gesture = Slide | SetAmount | SetField | Add | Move | Remove | AddLink | AddEnd | SetTime | DemandGesture


# Other edits


class TypeInCells(_Model):
    """Type or paste text into a table, as `(row, column, text)`."""

    type: Literal["cells"]
    sheet: Name
    cells: Annotated[list[Annotated[tuple[Index, Index, str], Strict(False)]], Field(min_length=1)]


class SetDiagram(_Model):
    """Set a value on the page of the fundamental diagram, in the units on display."""

    type: Literal["diagram"]
    name: Literal["capacity", "free_speed", "wave_speed", "jam_density"]
    value: Number


class Rename(_Model):
    type: Literal["rename"]
    title: str


class Pin(_Model):
    """Make this run the baseline, or stop comparing."""

    type: Literal["pin"]
    on: bool


# What is shown


class ViewValues(_Model):
    """The fields of a view that the browser sets. `at` is in the units on display."""

    step: Index | None = None
    by: Name | None = None
    predict: bool | None = None
    tab: Name | None = None
    selected: Thing | None = None
    picture: Name | None = None
    show: Name | None = None
    group: Name | None = None
    route: Name | None = None
    lane: Name | None = None
    first: Name | None = None
    last: Name | None = None
    time: Number | None = None
    at: Number | None = None
    paths: bool | None = None
    difference: bool | None = None
    baseline: bool | None = None


class SetView(_Model):
    type: Literal["view"]
    view: ViewValues


class GoToStep(_Model):
    type: Literal["step"]
    value: Index


class Press(_Model):
    """Next or Back in the stepper."""

    type: Literal["press"]
    direction: Literal[1, -1]


# Opening other work


class OpenJunction(_Model):
    """Open the junction nearest to a place and a time of a run."""

    type: Literal["junction"]
    view: ViewValues


class OpenCells(_Model):
    """Open the cells around a place and a time of a run."""

    type: Literal["closeup"]
    view: ViewValues
    pointed: bool  # the user chose that place
    playing: bool  # the clock is running, so the user did not choose that time


class New(_Model):
    type: Literal["new"]
    kind: Literal["node", "corridor", "network"]


class OpenEntry(_Model):
    """Open an entry of My work. Any release may have stored it, so persistence.py checks it."""

    type: Literal["open"]
    entry: JsonValue


class Restore(_Model):
    """Give a new session the workspace that the tab had stored, and the query of the link that it was loaded from."""

    type: Literal["restore"]
    stored: JsonValue
    link: dict[str, str]


class Command(_Model):
    """A button of the toolbar. `refresh` only runs the page."""

    type: Literal["undo", "redo", "reset", "write", "refresh"]


Event = Annotated[
    Gesture
    | TypeInCells
    | SetDiagram
    | Rename
    | Pin
    | SetView
    | GoToStep
    | Press
    | OpenJunction
    | OpenCells
    | New
    | OpenEntry
    | Restore
    | Command,
    Field(discriminator="type"),
]


def _known_page(page: str) -> str:
    if page not in PAGES:
        raise ValueError("is not a page")
    return page


class Sent(_Model):
    """An event with its number, and the page that was on screen when it was made."""

    number: Index
    page: Annotated[str, AfterValidator(_known_page)]
    event: Event

    @field_validator("event", mode="wrap")
    @classmethod
    def _skip_if_asked(cls, given: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        try:
            return validate(given)
        except ValidationError:
            if info.context == _SKIP:
                return Command(type="refresh")
            raise


class Batch(_Model):
    """The events that a tab has made and that no run of the page has confirmed yet, oldest first."""

    session: Name
    load: Name  # differs for each load of the page, since each numbers its events from 1
    events: list[Sent]


_SKIP = "skip malformed events"


def read_batch(sent: object) -> Batch | None:
    """Read the JSON that came through Streamlit, or return None if it is malformed.

    One malformed event in a sound batch is skipped. The browser sends it until it is confirmed, so refusing the batch
    would hold up every later event.
    """
    try:
        return Batch.model_validate_json(sent, context=_SKIP) if isinstance(sent, str) else None
    except ValidationError:
        return None
