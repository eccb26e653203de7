"""The one error that bad input raises."""

from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from typing import Any

BAD_INPUT = 2  # the command line's exit status


class InputError(ValueError):
    """Input that cannot be used. Each line of the message names a field and the cause."""

    def __init__(self, field: str, cause: str, *more: tuple[str, str]) -> None:
        super().__init__(field, cause, *more)
        self.problems: tuple[tuple[str, str], ...] = ((field, cause), *more)

    def __str__(self) -> str:
        return "\n".join(f"{field}: {cause}" if field else cause for field, cause in self.problems)

    def within(self, source: str) -> "InputError":
        """The same problems, with the file or table that holds them named first."""
        first, *rest = ((f"{source}: {field}" if field else source, cause) for field, cause in self.problems)
        return InputError(*first, *rest)


class TooMuchWork(InputError):
    """Valid input that would take too long or too much memory to run."""


def quoted(value: object) -> str:
    """A user's value as messages show it: in quotes, on one line and short."""
    try:
        text = " ".join(str(value).split())
    except ValueError:  # an integer too long for Python to print
        text = "…"
    return f'"{text[:57]}…"' if len(text) > 60 else f'"{text}"'


def some(names: Sequence[str], most: int) -> str:
    """The first `most` of `names` in quotes, and how many more there are."""
    return ", ".join(map(quoted, names[:most])) + (f" and {len(names) - most} more" if names[most:] else "")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else some that are known."""
    names = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold()[:100], list(names)[:2000], n=1)
    if close:
        return f"did you mean {quoted(names[close[0]])}?"
    listed = ", ".join(quoted(name) for name in list(names.values())[:12])
    return f"expected one of {listed}{', …' if len(names) > 12 else ''}" if names else "there are none"


def parsed(parse: Callable[[Any], float], value: object, field: str) -> float:
    """`parse(value)`, with its ValueError turned into an InputError about `field`."""
    try:
        return parse(value)
    except ValueError as error:
        raise InputError(field, str(error)) from None
