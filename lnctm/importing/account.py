"""What an import read, assumed and left out. The caller owns it, so it outlasts an import that fails."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lnctm.errors import some

KINDS = CHECK, READ, ASSUMED, UNUSED = "Check", "Read", "Assumed", "Not used"
_NAMED = 5  # of a list, before the rest are left to the details


class Entry(NamedTuple):
    kind: str
    text: str
    details: tuple[str, ...]  # the whole list, if the text has only its start


class Account:
    def __init__(self) -> None:
        self._entries: dict[Entry, None] = {}

    def add(self, kind: str, text: str, names: Iterable[str] | None = None) -> None:
        """With `names`, they follow the text, and nothing is added if there are none."""
        listed = () if names is None else tuple(dict.fromkeys(names))
        if names is None or listed:
            words = f"{text}: {some(listed, _NAMED)}." if listed else text
            self._entries[Entry(kind, words, listed if listed[_NAMED:] else ())] = None

    def extend(self, other: "Account") -> None:
        self._entries |= other._entries

    def __iter__(self) -> Iterator[Entry]:
        """The most important first."""
        return iter(sorted(self._entries, key=lambda entry: KINDS.index(entry.kind)))

    def sentences(self, *kinds: str) -> list[str]:
        return [entry.text for entry in self if entry.kind in (kinds or KINDS)]
