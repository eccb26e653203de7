"""The tables of a GMNS network, found among files, in a folder or in a zip, and read into plain records."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, TypeVar, cast

from lnctm import limits
from lnctm.errors import InputError, quoted
from lnctm.reading import units
from lnctm.reading.archive import is_zip, unzip
from lnctm.reading.table import Table
from lnctm.reading.text import read_bytes
from lnctm.reading.values import non_negative

TABLES = ("node", "link", "config", "movement", "geometry")
Point = tuple[float, float]
T = TypeVar("T")
_NOT_DRIVEN = re.compile(r"(side|cross)?walk|ped|bike|bicycle|cycle|foot|path|rail|tram|non[-_ ]?motor|none")
_TRUTH = {"1": True, "true": True, "t": True, "yes": True, "0": False, "false": False, "f": False, "no": False}


class Place(NamedTuple):
    point: Point | None
    kind: str
    control: str


class Way(NamedTuple):
    """A row of link.csv."""

    id: str
    name: str
    begin: str
    end: str
    directed: bool | None
    length: float | None
    lanes: float | None
    capacity: float | None
    free_speed: float | None
    facility: str
    uses: str
    shape: list[Point]


class Gmns(NamedTuple):
    config: dict[str, str]
    places: dict[str, Place]
    ways: list[Way]
    movements: set[tuple[str, str, str]]  # node, link in, link out


def allows_cars(uses: str) -> bool:
    """Whether a list of `allowed_uses`, or a facility type, leaves room for motor vehicles."""
    listed = [use for use in re.split(r"[,;|]\s*", uses.lower()) if use]
    return not (listed and all(_NOT_DRIVEN.match(use) for use in listed))


def table_name(path: str) -> str | None:
    """Which GMNS table a file is, by its name."""
    file = PurePosixPath(path.replace("\\", "/").lower())
    name = re.sub(r"s?( \(\d+\))?$", "", file.stem)
    return name if name in TABLES and file.suffix in (".csv", ".tsv", ".txt", ".xlsx") else None


def files_at(path: Path) -> dict[str, bytes]:
    """The bytes of the file at `path`, or of each GMNS table in the folder there."""
    paths = [file for file in sorted(path.iterdir()) if table_name(file.name)] if path.is_dir() else [path]
    return {str(file): read_bytes(file) for file in paths}


def read_gmns(files: Mapping[str, bytes], decimal: str | None = None) -> Gmns:
    """Read the tables among `files`, any of which may be a zip of them."""
    found: dict[str, bytes] = {}
    for name, data in files.items():
        packed = is_zip(data) and not table_name(name)
        for path, content in (unzip(data, lambda path: bool(table_name(path))) if packed else {name: data}).items():
            if (table := table_name(path)) and found.setdefault(table, content) is not content:
                raise InputError(f"{table}.csv", "is there more than once; give one network at a time")
    for table in TABLES[:2]:
        if table not in found:
            raise InputError(f"{table}.csv", "is missing; a GMNS network needs node.csv and link.csv")

    def read(name: str, columns: str, required: int, parse: Callable[[Table], T], absent: Any) -> T:
        try:
            if name not in found:
                return cast(T, absent)
            names = columns.split()
            if name in TABLES[:2] and not is_zip(found[name]):  # refuse a huge one before parsing it
                limits.at_most(3 * limits.LINKS, found[name].count(b"\n"), "rows")
            return parse(
                Table(
                    found[name], dict.fromkeys(names, ()), names[:required], decimal, may_be_bare=name not in TABLES[:2]
                )
            )
        except InputError as error:
            raise error.within(f"{name}.csv") from None

    config = read("config", "dataset_name short_length long_length speed crs", 0, _config, {})
    places = read("node", "node_id x_coord y_coord node_type ctrl_type", 1, _places, {})
    shapes = read("geometry", "geometry_id geometry", 2, _shapes, {})
    columns = (
        "link_id from_node_id to_node_id name directed length lanes capacity free_speed facility_type allowed_uses"
    )
    ways = read("link", f"{columns} geometry geometry_id", 3, lambda table: _ways(table, places, shapes, config), [])
    movements = read(
        "movement", "node_id ib_link_id ob_link_id allowed_uses", 3, lambda table: _movements(table, ways), set()
    )
    return Gmns(config, places, ways, movements)


def _config(table: Table) -> dict[str, str]:
    return {name: table.texts(name)[0] for name in table.columns if table.rows}


def _ids(table: Table, name: str) -> list[str]:
    ids, seen = table.texts(name), set()
    for row, text in enumerate(ids):
        if not text or text in seen:
            raise InputError(
                table.where(row, table.columns[name]), f"{quoted(text)} is used twice" if text else "is empty"
            )
        seen.add(text)
    return ids


def _places(table: Table) -> dict[str, Place]:
    limits.at_most(limits.LINKS, len(table.rows), "nodes")
    xs, ys = table.numbers("x_coord"), table.numbers("y_coord")
    rows = zip(_ids(table, "node_id"), xs, ys, table.texts("node_type"), table.texts("ctrl_type"), strict=True)
    return {
        name: Place(None if x is None or y is None else (x, y), kind.lower(), control.lower())
        for name, x, y, kind, control in rows
    }


def _shape(text: str) -> list[Point]:
    """The points of a WKT line. Shapes are optional, so any other format gives none."""
    if not text.upper().startswith("LINESTRING"):
        return []
    try:
        points = [
            (float(x), float(y)) for x, y, *_ in map(str.split, text[text.index("(") + 1 :].rstrip(") ").split(","))
        ]
    except ValueError:
        return []
    return points if all(abs(x) + abs(y) < limits.NUMBER for x, y in points) else []


def _shapes(table: Table) -> dict[str, list[Point]]:
    return dict(zip(table.texts("geometry_id"), map(_shape, table.texts("geometry")), strict=True))


def _ways(table: Table, places: dict[str, Place], shapes: dict[str, list[Point]], config: dict[str, str]) -> list[Way]:
    limits.at_most(limits.LINKS, len(table.rows), "links")
    for name in ("from_node_id", "to_node_id"):
        for row, node in enumerate(table.texts(name)):
            if node not in places:
                raise InputError(table.where(row, table.columns[name]), f"node {quoted(node)} is not in node.csv")
    directed = []
    for row, text in enumerate(table.texts("directed")):
        if text and text.lower() not in _TRUTH:
            raise InputError(table.where(row, table.columns["directed"]), f"{quoted(text)} is neither true nor false")
        directed.append(_TRUTH.get(text.lower()))
    for name, setting in (("length", "long_length"), ("free_speed", "speed")):
        if name in table.columns and table.columns[name].unit:
            config[setting] = table.columns[name].unit
    own = zip(table.texts("geometry"), table.texts("geometry_id"), strict=True)
    columns = (
        _ids(table, "link_id"),
        *(table.texts(name) for name in ("name", "from_node_id", "to_node_id")),
        directed,
        *(table.numbers(name, check=non_negative) for name in ("length", "lanes")),
        table.numbers("capacity", units.FLOWS, check=non_negative, large=True),
        table.numbers("free_speed", check=non_negative),
        *([text.lower() for text in table.texts(name)] for name in ("facility_type", "allowed_uses")),
        [_shape(text) or shapes.get(name, []) for text, name in own],
    )
    return [Way._make(row) for row in zip(*columns, strict=True)]


def _movements(table: Table, ways: list[Way]) -> set[tuple[str, str, str]]:
    by_id = {way.id: way for way in ways}
    rows = list(zip(table.texts("node_id"), table.texts("ib_link_id"), table.texts("ob_link_id"), strict=True))
    for row, (node, *pair) in enumerate(rows):
        for name, column, entering in zip(pair, ("ib_link_id", "ob_link_id"), (True, False), strict=True):
            way = by_id.get(name)
            ends = (
                ()
                if way is None
                else (way.begin, way.end)
                if way.directed is False
                else (way.end if entering else way.begin,)
            )
            if node not in ends:
                cause = (
                    "is not in link.csv"
                    if way is None
                    else f"does not {'enter' if entering else 'leave'} node {quoted(node)}"
                )
                raise InputError(table.where(row, table.columns[column]), f"link {quoted(name)} {cause}")
    return {row for row, uses in zip(rows, table.texts("allowed_uses"), strict=True) if allows_cars(uses)}
