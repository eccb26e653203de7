"""Demand profiles from a table with a column of times and a column for each origin."""

import re
from collections import Counter
from itertools import pairwise

from lnctm.errors import InputError, quoted, suggestion
from lnctm.importing.sections import Imported
from lnctm.reading import edits
from lnctm.reading.table import Column, Table, key
from lnctm.reading.times import TIME_COLUMNS, times_of
from lnctm.reading.toml import Document
from lnctm.reading.values import clock, non_negative, parse_clock

_BYSTANDERS = re.compile(
    r"end(time)?$|to$|total|.*speed|occ|station|detector|sensor|site|id$|lanes?$|.*observed|samples"
)
_PERIOD = re.compile(r"(?:veh|counts?|v)?[/p]?(\d*)-?(s|sec|min|h|day)(?:ond|ute)?s?(?:counts?)?")
_UNNAMED = {"demand", "flow", "count", "counts", "volume", "vehicles", "veh", "vehh", "vph", "value", "mainline"}


def origins(document: Document) -> dict[str, edits.Path]:
    """Where each origin stands in `document`, by the id that it has in the network."""
    if "entry" in document:
        ramps = (k for k, section in enumerate(document["sections"]) if "on_ramp" in section)
        return {"entry": ("entry",)} | {f"on-ramp {k + 1}": ("sections", k, "on_ramp") for k in ramps}
    links = enumerate(document.get("links", ()))
    return {str(link.get("id", "")): ("links", k) for k, link in links if "from" not in link}


def template(document: Document) -> list[list[str]]:
    """The rows of a table to fill in: the file's origins, and four quarter-hours from its start."""
    names, start = list(origins(document)), parse_clock(document.get("start", 0))
    return [["time", *names], *([clock(start + 900 * k), *["0"] * len(names)] for k in range(4))]


def with_demand(document: Document, data: bytes, counts: bool, decimal: str | None = None) -> Imported:
    """`document` with the table's demands. They are `counts` for each interval, or else veh/h."""
    table = Table(data, TIME_COLUMNS, ("time",), decimal)
    start, end = parse_clock(document.get("start", 0)), parse_clock(document["end"])
    times = times_of(table, start)
    interval = _interval(table, times, counts)
    if times[0] >= end or (len(times) > 1 and times[-1] + interval <= start):
        hours = f"{clock(times[0])} to {clock(times[-1])}, but the run is from {clock(start)} to {clock(end)}"
        raise InputError("time", f"the table goes from {hours}; change the run's start and end first")

    targets, notes = _targets(document, table)
    before = [(start, 0.0)] if times[0] > start else []
    after = [(times[-1] + interval, 0.0)] if counts and times[-1] + interval < end else []
    if before:
        notes.append(f"There is no demand before the first row, {clock(times[0])}.")
    if after:
        notes.append(f"There is no demand after the last count ends, at {clock(after[0][0])}.")
    changes: dict[edits.Path, object] = {}
    for path, column in targets.items():
        period = _period(column, counts, interval)
        rates = []
        for row, value in enumerate(table.numbers(column, check=non_negative, large=True)):
            if value is None:
                raise InputError(table.where(row, column), "is empty, a gap in the data; write 0 if no vehicle came")
            rates.append(value * (3600 / period))
        rows = [*before, *zip(times, rates, strict=True), *after]
        changes[(*path, "demand")] = {"at": [clock(time) for time, _ in rows], "values": [rate for _, rate in rows]}
    return Imported(edits.changed(document, changes), notes)


def _interval(table: Table, times: list[float], counts: bool) -> float:
    """The usual time between rows. Counts must all be that far apart."""
    column = table.columns["time"]
    gaps = [later - earlier for earlier, later in pairwise(times)]
    for row, gap in enumerate(gaps, 1):
        if gap <= 0:
            raise InputError(
                table.where(row, column), f"{clock(times[row])} does not come after {clock(times[row - 1])}"
            )
    if not gaps:
        if counts:
            raise InputError(table.where(0, column), "one row does not show how long the count lasted; give veh/h")
        return 0.0
    usual = Counter(sorted(gaps)).most_common(1)[0][0]
    for row, gap in enumerate(gaps, 1):
        if counts and gap != usual:
            cause = f"a gap in the counts: {clock(times[row])} follows {clock(times[row - 1])}"
            raise InputError(table.where(row, column), f"{cause}, but the interval is {usual / 60:g} min")
    return usual


def _period(column: Column, counts: bool, interval: float) -> float:
    """The seconds in which a column's vehicles come: as its header says, or else as the user has chosen."""
    field, unit = f"column {quoted(column.header)}", column.unit or {"vehh": "veh/h"}.get(column.name, column.name)
    if column.unit and re.search(r"(/|per )(lane|ln)|phpl", column.header, re.IGNORECASE):
        raise InputError(field, "is per lane, but demand is for all lanes together")
    chosen = interval if counts else 3600.0
    if (stated := _PERIOD.fullmatch(unit)) and (column.unit or unit in ("veh/h", "vph")):
        period = float(stated[1][:9] or 1) * {"s": 1, "sec": 1, "min": 60, "h": 3600, "day": 86400}[stated[2]]
        if period == 0 or (counts and period != interval):
            raise InputError(
                field, f"says {unit}, but counts per interval was chosen, and that is {interval / 60:g} min"
            )
        return period
    if unit in ("count", "counts", "veh") and chosen != interval:
        raise InputError(field, "says counts per interval, but veh/h was chosen")
    if column.unit not in ("", "veh", "count", "counts"):
        raise InputError(field, f"the unit {quoted(column.unit)} is not one like veh/h or veh/5min")
    return chosen


def _targets(document: Document, table: Table) -> tuple[dict[edits.Path, Column], list[str]]:
    """The origin that each column feeds: matched by its id, its name, or the name of its section."""
    known = origins(document)
    names: dict[str, set[edits.Path]] = {}
    for path in known.values():
        for label in (edits.get(document, (*path, "name")), edits.get(document, (*path[:-1], "name"))):
            names.setdefault(key(label or ""), set()).add(path)
    names |= {key(name): {path} for name, path in known.items()}
    names.pop("", None)
    targets: dict[edits.Path, Column] = {}
    for column in table.others:
        paths = names.get(key(column.header)) or names.get(column.name) or names.get(column.name.removesuffix("demand"))
        if paths is None and column.name in _UNNAMED and ("entry" in known or len(known) == 1):
            paths = {next(iter(known.values()))}
        if paths is None:
            if any(isinstance(cell, int | float) or str(cell)[:1].isdigit() for cell in table.cells(column)):
                cause = f"is not an origin; {suggestion(column.header, known)}"
                if not _BYSTANDERS.match(column.name):
                    raise InputError(f"column {quoted(column.header)}", cause)
            continue
        if len(paths) > 1 or not paths.isdisjoint(targets):
            raise InputError(
                f"column {quoted(column.header)}", "does not name one origin of its own; use the origin's id"
            )
        targets[next(iter(paths))] = column._replace(unit="") if key(column.header) in names else column
    if not targets:
        raise InputError("header", f"no column names an origin; {suggestion('', known)}")
    used = {column.place for column in targets.values()}
    unused = [column for column in table.others if column.place not in used]
    return targets, table.notes + [f"Column {quoted(column.header)} is not used." for column in unused]
