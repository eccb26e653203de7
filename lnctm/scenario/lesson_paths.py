"""Keeps a lesson's paths on their values while the file around them is edited.

A path counts the entries of lists, so a new ramp that splits section 1 would leave `sections.2.lanes` on another road.
"""

import re
from typing import Any

from lnctm.reading import edits
from lnctm.reading.toml import Document

PLACEHOLDER = re.compile(r"\{([^{}]+)\}")  # a path in the text of a question
_GONE = -1  # the index of an entry that was removed. It is written as 0, which is in no list
# The lists that the numbers in a question's result count.
_COUNTED_IN = dict.fromkeys(("inputs", "enough"), ("inputs",)) | {"outputs": ("outputs",)}
_COUNTED_IN |= dict.fromkeys(("movements", "splits"), ("inputs", "outputs"))  # type: ignore[arg-type]
_COUNTED_IN |= dict.fromkeys(("vehicles", "flow", "receive"), ("cells",))


def followed(before: Document, after: Document) -> Document:
    """`after`, with each path of its lesson pointing at the value that it pointed at in `before`."""
    if not isinstance(after.get("lesson"), dict):
        return after
    lesson = edits.copied(after["lesson"])

    def moved(text: str) -> str:
        path = edits.parse_path(before, text)
        return text if (new := _moved(before, after, path)) == path else edits.path_text(new)

    for slider in lesson.get("sliders", ()):
        slider["paths"] = [moved(text) for text in slider["paths"]]
    for part in (*lesson.get("prompts", ()), *lesson.get("questions", ()), lesson.get("baseline", {})):
        part |= {key: [moved(text) for text in part[key]] for key in ("remove", "vary") if key in part}
        part |= {"set": {moved(text): value for text, value in part["set"].items()}} if "set" in part else {}
    for question in lesson.get("questions", ()):
        question["text"] = PLACEHOLDER.sub(lambda found: f"{{{moved(found[1])}}}", question["text"])
        name, *numbers = str(question["result"]).split(".")
        for k, (key, number) in enumerate(zip(_COUNTED_IN.get(name, ()), list(numbers), strict=False)):
            numbers[k] = moved(f"{key}.{number}").partition(".")[2]
        question["result"] = ".".join([name, *numbers])
    return after | {"lesson": lesson}


def _moved(before: Any, after: Any, path: edits.Path) -> edits.Path:
    """The path in `after` of the value that is at `path` in `before`."""
    if not path:
        return ()
    key, rest = path[0], path[1:]
    old = edits.get(before, (key,))
    if old is not None and isinstance(key, int) and isinstance(after, list) and len(before) != len(after):
        key = _new_index(before, after, key, rest)
    return (key, *_moved(old, edits.get(after, (key,)), rest))


def _new_index(before: list[Any], after: list[Any], k: int, rest: edits.Path) -> int:
    """Where entry `k` is once its list has grown or shrunk. If it was split, the part with its value at `rest`."""
    shorter = min(len(before), len(after))
    head = next((n for n in range(shorter) if before[n] != after[n]), shorter)
    tail = next((n for n in range(shorter - head) if before[-1 - n] != after[-1 - n]), shorter - head)
    if k < head:
        return k
    if k >= len(before) - tail:
        return k + len(after) - len(before)
    old, changed = before[k], range(head, len(after) - tail)
    if isinstance(old, dict) and "id" in old:
        return next((n for n in changed if edits.get(after[n], ("id",)) == old["id"]), _GONE)

    def likeness(n: int) -> tuple[bool, int]:
        shared = sum(edits.get(after[n], (key,)) == value for key, value in old.items()) if isinstance(old, dict) else 0
        return edits.get(after[n], rest) == edits.get(old, rest), shared

    best = max(changed, key=likeness, default=_GONE)
    if best == _GONE or len(after) > len(before):
        return best
    # In a list that shrank, the entry may be gone and its neighbours only changed.
    rivals = [other for other in before[head : len(before) - tail] if other is not old]
    own_name = edits.get(old, ("name",))
    taken = own_name and any(edits.get(other, ("name",)) == edits.get(after[best], ("name",)) for other in rivals)
    return best if likeness(best)[0] and not (taken and "length" not in old) else _GONE
