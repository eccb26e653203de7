"""The keys that every kind of file has, and the lesson that a file may carry."""

from typing import Annotated, Any, Literal

from pydantic import Field

from lnctm import limits
from lnctm.scenario.fields import Model, Name, Number, Positive, Word, check_unique

Text = Annotated[str, Field(max_length=5000)]
FORMAT = 1


class Variant(Model):
    """The same file with some values changed or removed. Keys are paths such as `sections.2.lanes`."""

    label: Name
    text: Text = ""
    set: dict[str, Any] = Field(default_factory=dict)
    remove: tuple[str, ...] = ()


class Slider(Model):
    """A control for the value at each of `paths`. For a clock time, `min`, `max` and `step` are in minutes."""

    label: Name
    paths: Annotated[tuple[str, ...], Field(min_length=1)]
    min: Number
    max: Number
    step: Positive


class Lesson(Model):
    text: Text = ""
    sliders: Annotated[tuple[Slider, ...], Field(max_length=12)] = ()
    prompts: Annotated[tuple[Variant, ...], Field(max_length=12)] = ()
    baseline: Variant | None = None
    view: Word[Literal["density", "speed", "flow", "metastate"]] = "density"
    theory: bool = False


class File(Model):
    format: Literal[1]
    title: Annotated[str, Field(max_length=limits.NAME_LENGTH)] = ""
    classes: Annotated[tuple[Name, ...], Field(min_length=1, max_length=limits.CLASSES)] = ("all",)
    assignment: Word[Literal["paper", "literal", "level"]] = "paper"
    lesson: Lesson = Field(default_factory=Lesson)

    def _check(self) -> None:
        """Refuse what no single value shows to be wrong."""
        check_unique(self.classes, "classes")
