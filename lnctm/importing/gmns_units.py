"""Which units a GMNS network is in, with its stated lengths checked against its coordinates."""

import math
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from lnctm.errors import InputError, quoted
from lnctm.importing.gmns_files import Gmns, Point, Way
from lnctm.reading import units

LENGTH_UNITS = ("mile", "km", "metre", "foot")
_EARTH_RADIUS = 6371.0088  # km
_BENDS = (0.7, 2.2)  # a road's length over the distance between its points, for the usual link


class Measures(NamedTuple):
    system: str  # "us" or "metric"
    length: float  # km in a unit of link.csv's length
    speed: float  # km/h in a unit of its free_speed
    geographic: bool
    notes: list[str]


def line(gmns: Gmns, way: Way) -> list[Point]:
    """The link's points from its first node to its last: its shape, or else the two nodes."""
    begin, end = gmns.places[way.begin].point, gmns.places[way.end].point
    if begin is None or end is None:
        return []
    inner = way.shape[1:-1]
    backwards = inner and math.dist(way.shape[0], begin) > math.dist(way.shape[-1], begin)
    return [begin, *(reversed(inner) if backwards else inner), end]


def span(points: list[Point], geographic: bool) -> float:
    """The length of a line: in km for longitudes and latitudes, and otherwise in the coordinates' own unit."""
    if not geographic:
        return sum(math.dist(a, b) for a, b in pairwise(points))
    steps = (((x2 - x1) * math.cos(math.radians((y1 + y2) / 2)), y2 - y1) for (x1, y1), (x2, y2) in pairwise(points))
    return sum(_EARTH_RADIUS * math.radians(math.hypot(*step)) for step in steps)


def measures(gmns: Gmns, length_unit: str | None = None) -> Measures:
    """The units of config.csv, unless the user gives `length_unit` or the coordinates prove its length unit wrong."""
    notes: list[str] = []
    stated, pace = (units.spelled(gmns.config.get(name, "")) for name in ("long_length", "speed"))
    for name, unit, known in (("long_length", stated, units.LENGTHS), ("speed", pace, units.SPEEDS)):
        if unit and unit not in known:
            raise InputError(
                f"config.csv: {name}", f"{quoted(unit)} is not a known unit; use mile and mph, or km and kph"
            )
    geographic = _is_geographic(gmns)
    unit = length_unit or _length_unit(gmns, stated, geographic, notes)
    if not pace:
        pace = "mph" if units.LENGTHS[unit] not in (1.0, 0.001) else "km/h"
        notes.append(f"No unit of speed is given, so speeds are read as {pace}.")
    system = "metric" if units.SPEEDS[pace] in (1.0, 3.6) else "us"
    return Measures(system, units.LENGTHS[unit], units.SPEEDS[pace], geographic, notes)


def disagrees(gmns: Gmns, way: Way, measured: Measures) -> bool:
    """Whether one link is much shorter than its coordinates allow, or very much longer."""
    drawn = span(line(gmns, way), True) if measured.geographic else 0.0
    return bool(way.length and drawn and not 0.5 < way.length * measured.length / drawn < 10)


def _is_geographic(gmns: Gmns) -> bool:
    points = [place.point for place in gmns.places.values() if place.point]
    if not points or not all(abs(x) <= 180 and abs(y) <= 90 for x, y in points):
        return False
    if crs := gmns.config.get("crs", "").lower().replace(" ", ""):
        return any(name in crs for name in ("4326", "4269", "4258", "wgs84", "longlat", "crs84"))
    # With no system named, a sketch on whole numbers near the origin is not a place on Earth.
    xs, ys = zip(*points, strict=True)
    return max(max(xs) - min(xs), max(ys) - min(ys)) < 5 and max(map(abs, (*xs, *ys))) > 5


def _length_unit(gmns: Gmns, stated: str, geographic: bool, notes: list[str]) -> str:
    spans = ((way.length, span(line(gmns, way), geographic)) for way in gmns.ways)
    ratios = [length / distance for length, distance in spans if length and distance]
    choose = f"choose the unit of length ({', '.join(LENGTH_UNITS)})"
    if not any(way.length for way in gmns.ways):
        return stated or "km"
    if not (geographic and ratios):
        if not stated:
            raise InputError("config.csv: long_length", f"is missing, and the coordinates do not show it; {choose}")
        # Projected coordinates are in metres or feet, or else a sketch in the file's own unit.
        scales = (units.LENGTHS[stated] / units.LENGTHS[name] for name in ("metre", "foot"))
        if ratios and not any(_BENDS[0] < median(ratios) * scale < _BENDS[1] for scale in scales):
            notes.append(f"Lengths are read as {stated}, but do not match coordinates in metres or feet. Check them.")
        return stated

    def bend(unit: str) -> float:
        return median(ratios) * units.LENGTHS[unit]

    best = min(LENGTH_UNITS, key=lambda unit: abs(math.log(bend(unit) / 1.05)))
    if stated and _BENDS[0] < bend(stated) < _BENDS[1]:
        if units.LENGTHS[best] != units.LENGTHS[stated]:
            notes.append(f"Lengths are read as {stated}, as stated, though {best} would fit the coordinates better.")
        return stated
    if not _BENDS[0] < bend(best) < _BENDS[1]:
        raise InputError("link.csv: length", f"does not match the coordinates in any usual unit; {choose}")
    plural = {"mile": "miles", "metre": "metres", "foot": "feet", "km": "km"}[best]
    if stated:
        notes.append(
            f"config.csv gives {quoted(stated)} as the unit of length, which would make links {bend(stated):,.4g} times"
            f" as long as their coordinates show. They match as {plural}, so lengths are read as {plural}."
        )
    else:
        notes.append(f"No unit of length is given. Lengths match the coordinates as {plural}, and are read so.")
    return best
