"""The keys that every kind of file has, and the lesson that a file may carry."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import Field, PrivateAttr

from lnctm import limits
from lnctm.errors import InputError
from lnctm.reading import edits
from lnctm.reading.toml import Document, as_document
from lnctm.scenario.fields import Clock, Fraction, Model, Name, NonNegative, Number, Positive, Word, check_unique

MOST_PARTS = 12  # sliders, prompts or questions of a lesson
_NOT_LOADED = "has no file behind it; make it with load"
Text = Annotated[str, Field(max_length=5000)]
Headline = Literal[
    "delay",
    "vehicle_hours",
    "vehicle_distance",
    "person_hours",
    "person_delay",
    "exited",
    "remaining",
    "missed_turns",
    "most_waiting",
    "longest_queue",
    "mainline_delay",
    "ramp_delay",
    "street_delay",
    "paying",
    "revenue",
    "point_queue",
    "delay_per_vehicle",
    "webster",
]


class Changes(Model):
    """Values of the file to change or remove. Keys are paths such as `sections.2.lanes`."""

    set: dict[str, Any] = Field(default_factory=dict)
    remove: tuple[str, ...] = ()


class Variant(Changes):
    """A named set of changes: a prompt or a baseline."""

    label: Name
    text: Text = ""


class Question(Changes):
    """A practice question, whose answer is one `result` of the changed file.

    In its text, `{path}` is replaced by the file's value at that path.
    """

    text: Text
    result: Name
    vary: Annotated[tuple[str, ...], Field(max_length=MOST_PARTS)] = ()
    tolerance: Fraction | None = None
    route: Name | None = None
    at: NonNegative | None = None
    time: Clock | None = None


class Slider(Model):
    """A control for the value at each of `paths`. For a clock time, `min`, `max` and `step` are in minutes."""

    label: Name
    paths: Annotated[tuple[str, ...], Field(min_length=1)]
    min: Number
    max: Number
    step: Positive


class Lesson(Model):
    """The text, sliders, prompts and questions that go with a file."""

    text: Text = ""
    markdown: bool = False  # its texts may have bold, lists and $formulas$
    sliders: Annotated[tuple[Slider, ...], Field(max_length=MOST_PARTS)] = ()
    prompts: Annotated[tuple[Variant, ...], Field(max_length=MOST_PARTS)] = ()
    questions: Annotated[tuple[Question, ...], Field(max_length=MOST_PARTS)] = ()
    baseline: Variant | None = None
    view: Word[Literal["density", "speed", "flow", "metastate"]] = "density"
    theory: bool = False
    totals: Annotated[tuple[Word[Headline], ...], Field(max_length=3)] = ()  # that stand above a road's picture
    outgrown: bool = False  # the file was edited beyond its sliders, so the lesson's text may no longer be true


@dataclass(frozen=True)
class Provenance:
    """What a model keeps besides its values. It never makes two models of the same road unequal."""

    document: Document | None = field(default=None, compare=False)  # as it was written
    validate: Callable[[Document], "File"] | None = field(default=None, compare=False)  # what made the model of it
    cache: dict[str, tuple[tuple[Any, ...], Any]] = field(default_factory=dict, compare=False)  # see `derived`


class File(Model):
    """The keys of every kind of file."""

    format: Literal[1]
    title: Annotated[str, Field(max_length=limits.NAME_LENGTH)] = ""
    classes: Annotated[tuple[Name, ...], Field(min_length=1, max_length=limits.CLASSES)] = ("all",)
    assignment: Word[Literal["paper", "literal", "level"]] = "paper"
    lesson: Lesson = Field(default_factory=Lesson)

    _provenance: Provenance = PrivateAttr(default_factory=Provenance)

    def changed(self, values: Mapping[str, Any]) -> Self:
        """A validated copy with each value at its path, such as `sections.2.lanes`. None removes a value."""
        validate = self._provenance.validate
        if validate is None:
            raise InputError("scenario", _NOT_LOADED)
        given = {str(path): as_document({"value": value}).get("value") for path, value in values.items()}
        return cast(Self, validate(edits.with_values(document_of(self), given)))

    def _check(self) -> None:
        """Check what involves several values at once. Raises InputError."""
        check_unique(self.classes, "classes")


def document_of(model: File) -> Document:
    """The document that `model` was validated from. It is shared, so callers must not change it."""
    if model._provenance.document is None:
        raise InputError("scenario", _NOT_LOADED)
    return model._provenance.document


Kind = TypeVar("Kind", bound=File)
T = TypeVar("T")


def derived(model: Kind, make: Callable[[Kind], T]) -> T:
    """`make(model)`, cached with the model. Pydantic's copies share that cache, so an entry notes the values too."""
    cache, values = model._provenance.cache, tuple(vars(model).values())
    entry = cache.get(make.__name__)
    if not entry or entry[0] != values:
        entry = cache[make.__name__] = values, make(model)
    return cast(T, entry[1])
