"""A file's fields, and messages about them, in the words of the page instead of the keys of the file."""

import re
from typing import Any

from lnctm.errors import quoted
from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.wording import capital

NOUNS = {
    "sections": "section",
    "links": "link",
    "cells": "cell",
    "nodes": "node",
    "inputs": "input",
    "outputs": "output",
    "incidents": "incident",
    "speed_limits": "speed limit",
    "hov_lanes": "HOV lane",
    "trips": "trip",
}
_PARTS = {
    "on_ramp": "on-ramp",
    "off_ramp": "off-ramp",
    "meter": "meter",
    "street": "street",
    "toll": "toll",
    "signal": "signal",
    "blockage": "blockage",
    "entry": "entry",
    "initial": "starting traffic",
}
_WORDS = {
    "split": "shares",
    "shares": "class shares",
    "eta": "η",
    "at": "position",
    "id": "name",
    "to": "end node",
    "from": "start node",
    "max_rate": "most rate",
    "min_rate": "least rate",
    "min_price": "lowest price",
    "max_price": "highest price",
    "saved": "time saved",
    "max_queue": "queue limit",
    "hov_lanes": "HOV lanes",
    "lanes_closed": "number of lanes closed",
    "capacity_left": "share of capacity left",
    "lanes": "number of lanes",
    "first": "first section",
    "last": "last section",
    "assignment": "rule for choices",
    "speed": "limit",
    "vehicles": "number of vehicles",
    "steps": "number of steps",
    "days": "number of days",
    "banned": "banned turns",
    "congested": "θ",
}
_REWORDED = {
    "give it here or under road": "give it here or under Settings",
    "leave out to to make": "empty its To node to make",
    "leave out from to make": "empty its From node to make",
    "a link with no from": "a link with no From node",
    "neither from nor to": "neither a From node nor a To node",
    "give the distance as at": "give its position",
    'With access = "continuous"': "With continuous access",
    "values[": "value [",
}
_NAMED_BY_THE_WARNING = ("end", "capacity", "cell_length", "days")  # its sentence says enough without these fields
_VERBS = r"(is|are|must|has|needs|reaches|holds|falls|starts|begins|overlaps|cannot|passes) "


def warning(document: Document, sentence: str) -> str:
    """A run's warning, which starts with the field that it concerns."""
    field, _, cause = sentence.partition(": ")
    while field.count('"') % 2 and ": " in cause:  # the colon was part of a name
        more, _, cause = cause.partition(": ")
        field += f": {more}"
    if "[" in field:
        return reworded(document, locate(document, field), cause)
    return capital(_plain(cause, "" if field in _NAMED_BY_THE_WARNING else field))


def _plain(cause: str, field: str = "") -> str:
    """`cause` without the keys of the file. What stands in quotes is the user's, and stays."""
    for old, new in _REWORDED.items():
        cause = cause.replace(old, new)
    cause = re.sub(
        r'"[^"]*"|\b[a-z]+(?:_[a-z]+)+\b', lambda found: found[0] if found[0][0] == '"' else _label(found[0]), cause
    )
    return (
        cause
        if field in ("", "eta", "assignment", "split", "shares")
        else f"{_label(field.partition('.')[0])}: {cause}"
    )


def _label(key: str) -> str:
    return _WORDS.get(key, key.replace("_", " "))


def reworded(document: Document, path: edits.Path, cause: str) -> str:
    """A sentence that says what is wrong with the value at `path`."""
    subject, rest = _subject(document, path)
    label, cause = _value(path, rest), _plain(cause).rstrip(".")
    if label and re.match(_VERBS, cause):
        cause = re.sub("^is ", "are ", cause) if label.startswith(("shares", "class shares")) else cause
        words = f"{subject}: the {label} {cause}" if subject else f"the {label} {cause}"
    else:
        head = ", ".join(filter(None, (subject, label)))
        words = f"{head} {cause}" if head and re.match(_VERBS, cause) else ": ".join(filter(None, (head, cause)))
    return capital(words) + ("" if words.endswith("?") else ".")


def name_of(document: Document, path: edits.Path) -> str:
    """The value at `path` in words, such as "demand of on-ramp 2 from 06:15"."""
    subject, rest = _subject(document, path)
    more = [str(part + 1) if isinstance(part, int) else part for part in rest[1:]]
    label, tail = _label(str(rest[0])) if rest else "", f", {' '.join(more)}" if more else ""
    if path[-2:-1] == ("values",) and (times := edits.get(document, (*path[:-2], "at"))):
        tail = "".join(f", {part}" for part in more[:-2]) + f" from {times[path[-1]]}"
    elif path[-2:-1] in (("values",), ("at",)):
        tail = f", {'time' if path[-2] == 'at' else 'value'} {more[-1]}"
    return " of ".join(filter(None, (label, subject))) + tail


def ramp_name(document: Document, k: int, key: str) -> str:
    """Return the name that the road's picture gives the "on_ramp" or "off_ramp" of section `k`, for a sentence."""
    ramps = sum(isinstance(section, dict) and key in section for section in document["sections"])
    return f"the {_PARTS[key]}" if ramps == 1 else f"{_PARTS[key]} {k + 1}"


def _subject(document: Document, path: edits.Path) -> tuple[str, edits.Path]:
    """What `path` leads into, in words, and the rest of it."""
    subject = ""
    if path[:1] == ("sections",) and path[2:3] in (("on_ramp",), ("off_ramp",)) and isinstance(path[1], int):
        subject, path = ramp_name(document, path[1], str(path[2])), path[3:]
    elif len(path) > 1 and path[0] in NOUNS and (isinstance(path[1], int) or path[0] == "nodes"):
        name = edits.get(document, (*path[:2], "id")) or edits.get(document, (*path[:2], "name"))
        subject = f"{NOUNS[str(path[0])]} {name or (path[1] + 1 if isinstance(path[1], int) else path[1])}"
        path = path[2:]
    elif path[:1] == ("road",):
        path = path[1:]
    while path and path[0] in _PARTS:
        subject, path = f"the {_PARTS[str(path[0])]}" + (f" of {subject}" if subject else ""), path[1:]
    return subject, path


def _value(path: edits.Path, rest: edits.Path) -> str:
    if not rest:
        return ""
    label, names = _label(str(rest[0])), [str(part) for part in rest[1:] if isinstance(part, str)]
    if rest[0] == "phases" and rest[1:] and isinstance(rest[1], int):
        return " of ".join([*names[:1], f"phase {rest[1] + 1}"])
    if path[0] == "nodes" and names:
        return f"{label} from link {names[0]}"
    return f"{label} of {names[0]}" if names and rest[0] in ("demand", "split", "shares", "occupancy") else label


def locate(document: Document, field: str) -> edits.Path:
    """The path of a field such as `sections["Tunnel"].lanes`, as far as it can be followed."""
    path: edits.Path = ()
    here: Any = document
    while field:
        if field.startswith("["):
            entries = here if isinstance(here, list) else []
            names = {
                f"[{quoted(e.get('id', e.get('name')))}]": k
                for k, e in reversed([*enumerate(entries)])
                if isinstance(e, dict)
            }
            found = next((name for name in names if field.startswith(name)), None)
            step = re.match(r'\[(\d+)\]|\["(.*?)"\]', field)
            if not step:
                break
            part: str | int = names[found] if found else int(step[1]) - 1 if step[1] else step[2]
            field, here = field[len(found or step[0]) :], edits.get(here, (part,))
            part = str(here.get("id")) if path == ("nodes",) and isinstance(here, dict) else part
        else:
            field = field.removeprefix(".")
            # A name may hold a dot, so the keys that are there come first.
            keys = (
                key
                for key in (here if isinstance(here, dict) else ())
                if re.match(rf"{re.escape(key)}($|[.\[])", field)
            )
            part = max(keys, key=len, default="") or re.split(r"[.\[]", field)[0] or field
            field, here = field[len(part) :], edits.get(here, (part,))
        path += (part,)
    return path
