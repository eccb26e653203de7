"""The fields of each thing on a corridor or a network. An empty one shows the value that it inherits."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from lnctm.errors import parsed
from lnctm.reading import edits
from lnctm.reading.toml import Document
from lnctm.reading.values import parse_number, positive
from lnctm.scenario.expand import RAMP_LENGTH
from lnctm.scenario.parts import LANE_RATE
from lnctm.scenario.units import units_of
from lnctm.ui.edits.gestures import corridor, network_cards, signals
from lnctm.ui.edits.gestures.events import Remove
from lnctm.ui.edits.gestures.fields import Card, Field
from lnctm.ui.edits.gestures.network import STAND_IN
from lnctm.ui.edits.tables import corridor_sheets, network_sheets
from lnctm.ui.edits.tables.classes import classes_of
from lnctm.ui.edits.tables.profiles import PROFILE
from lnctm.ui.edits.tables.road_sheets import ROAD_COLUMNS, SIGNAL_COLUMNS, Column, cells, headings
from lnctm.ui.edits.tables.sheet import VALUE, WORDS, Cell, show_value
from lnctm.ui.edits.tables.tolls import TOLL_HEADINGS, toll_cells

_NAME: Column = ("Name", "name", WORDS)
_LENGTH: Column = ("Length ({length})", "length", VALUE)
_LANES: Column = ("Lanes", "lanes", PROFILE)
_DEMAND: Column = ("Demand (veh/h)", "demand", PROFILE)
_HOURS: list[Column] = [("Start", "start", WORDS), ("End", "end", WORDS)]


def _fields(document: Document, path: edits.Path, columns: Sequence[Column], **usual: object) -> list[Field]:
    assumed = edits.get(document, (*path, "assumed")) or ()
    found = []
    for label, (_, key, _), cell in zip(
        headings(document, columns), columns, cells(document, path, columns), strict=True
    ):
        assert isinstance(cell, Cell)
        cell = cell._replace(usual=PROFILE.show(usual[key])) if usual.get(key) is not None else cell
        found.append(
            Field(
                label,
                cell._replace(write=partial(_confirm, path, key, cell)) if assumed else cell,
                assumed=key in assumed,
            )
        )
    return found


def _confirm(path: edits.Path, key: str, cell: Cell, document: Document, typed: str) -> None:
    """A value that the user has typed is assumed no longer, and nor is the link that it belongs to."""
    cell.write(document, typed)
    left = [name for name in edits.get(document, (*path, "assumed")) if name not in (key, STAND_IN)]
    edits.put(document, (*path, "assumed"), left or None)


def _write_lanes(document: Document, typed: str) -> None:
    for section in document["sections"]:
        section["lanes"] = PROFILE.read(typed)


def whole_road(document: Document) -> Card:
    fields = []
    if "sections" in document:
        with suppress(ValueError, KeyError):
            length = Cell(
                show_value(corridor.edges_of(document)[-1]),
                lambda target, typed: corridor.set_length(target, parsed(positive, typed, "length")),
            )
            fields.append(Field(headings(document, [_LENGTH])[0], length))
        if len(lanes := {PROFILE.show(section.get("lanes")) for section in document["sections"]}) == 1:
            fields.append(Field("Lanes", Cell(lanes.pop(), _write_lanes, ("sections", 0, "lanes"))))
    if "trips" in document:
        fields.append(network_cards.days_field(document))
    road: list[Column] = [(label, f"road.{key}", codec) for label, key, codec in ROAD_COLUMNS]
    hint = "Select anything on the picture to change it."
    return Card(
        "The whole road" if "sections" in document else "The whole network",
        fields + _fields(document, (), [*_HOURS, *road]),
        hint=hint,
    )


def card(document: Document, thing: str) -> Card | None:
    """None if there is no such thing."""
    if thing.startswith("nodes."):
        return _node(document, thing.removeprefix("nodes."))
    if thing.startswith(signals.SIGNALS):
        return signals.signal_card(document, thing.removeprefix(signals.SIGNALS))
    path = edits.parse_path(document, thing.partition(".gates.")[0])
    if not path or not isinstance(own := edits.get(document, path), dict):
        return None
    number = path[1] + 1 if len(path) > 1 and isinstance(path[1], int) else 0
    name = own.get("name") or own.get("id") or number
    if path[-1] == "meter":
        columns: list[Column] = [
            ("Target density (veh/{length} a lane)", "target", VALUE),
            ("Or a fixed rate (veh/h)", "rate", PROFILE),
        ]
        columns += [("Most rate (veh/h)", "max_rate", VALUE), ("Queue limit (veh)", "max_queue", VALUE)]
        fields = _fields(document, path, columns, max_rate=f"{LANE_RATE:g} a lane", max_queue="no limit")
        fields[:2] = [
            f._replace(cell=f.cell._replace(write=partial(_write_meter, path, c[1])))
            for f, c in zip(fields, columns[:2], strict=False)
        ]
        if path[0] == "links" and "target" in own:
            fields += _fields(document, path, [("Detector on link", "link", WORDS)])
        return Card(
            "Meter",
            fields,
            "Remove",
            hint="With a target, ALINEA sets the rate. It opens fully while more than the limit wait for this road.",
        )
    if path[-1] == "signal":
        hint = "Green comes once in every cycle. The offset is how long after the run’s start a green begins."
        return Card("Signal", _fields(document, path, SIGNAL_COLUMNS, offset=0), "Remove", hint=hint)
    if path[-1] == "street":
        eta = None
        with suppress(ValueError, ZeroDivisionError):
            eta = round(min(1, 1 / parse_number(own.get("lanes", 1))), 3)
        columns = [_DEMAND, _LANES, ROAD_COLUMNS[0], ("η: share of it that the ramp’s queue blocks", "eta", VALUE)]
        hint = "This traffic passes the ramp’s mouth, and does not want the freeway."
        return Card("Street", _fields(document, path, columns, lanes=1, eta=eta), "Remove", hint=hint)
    if path[-1] == "off_ramp":
        columns = [
            ("Share that exits", "split", corridor_sheets.SPLIT),
            _LANES,
            ROAD_COLUMNS[0],
            _LENGTH,
            ("η: share of the road that its queue blocks", "eta", VALUE),
            _NAME,
        ]
        eta = None
        with suppress(ValueError, KeyError, ZeroDivisionError):
            eta = round(
                min(1, parse_number(own.get("lanes", 1)) / parse_number(edits.get(document, path[:2])["lanes"])), 3
            )
        return Card(
            "Off-ramp",
            _fields(document, path, columns, lanes=1, length=RAMP_LENGTH[units_of(document)], eta=eta),
            "Remove",
        )
    if path[-1] in ("entry", "on_ramp") or (path[0] == "links" and len(path) == 2 and "from" not in own):
        return _origin(document, path, name)
    if len(path) != 2:
        return None
    if path[0] == "trips":
        return network_cards.trip_card(document, number - 1)
    if path[0] in ("sections", "links"):
        noun = "Section" if path[0] == "sections" else "Link"
        removal = "Remove" if noun == "Link" else "Join to the section before" if number > 1 else ""
        plain = Card(
            f"{noun} {name}", _fields(document, path, [_LENGTH, _LANES, *ROAD_COLUMNS, _NAME], lanes=1), removal
        )
        return network_cards.as_street(document, number - 1, plain) if noun == "Link" else plain
    if path[0] == "hov_lanes":
        fields = _fields(
            document,
            path,
            [*corridor_sheets.HOV_COLUMNS[2:5], corridor_sheets.HOV_COLUMNS[6]],
            lanes=1,
            access="gates",
            hours="all day",
        )
        inner = ".gates." in thing and thing.rpartition(".")[2] != str(own.get("first", 1))
        actions = [("Remove the lane", Remove(type="remove", thing=f"hov_lanes.{number}"))]
        hint = "Hours are like 06:00 to 09:00. Outside them the lane is open to all, free. For another gate, drag"
        hint += f" {'Toll' if 'toll' in own else 'HOV lane'} from Add onto it."
        if "toll" in own:
            fields = _toll_fields(toll_cells(document, (*path, "toll")), "target" in own["toll"]) + fields
            fields = [field for field in fields if field.cell.path[-1] != "access" or own.get("access") == "continuous"]
            actions.append(("Remove the toll", Remove(type="remove", thing=f"hov_lanes.{number}.toll")))
        return Card(
            "Toll lane" if "toll" in own else "HOV lane", fields, "Remove this gate" if inner else "", actions, hint
        )
    if path[0] not in ("incidents", "speed_limits"):
        return None
    effect: list[Column] = [("Lanes closed", "lanes_closed", VALUE), ("Share of capacity left", "capacity_left", VALUE)]
    effect = effect if path[0] == "incidents" else [("Limit ({speed})", "speed", VALUE)]
    columns = [*effect, *_HOURS, ("At ({length})", "at", VALUE), _LENGTH, _NAME]
    usual = {
        "length": "one cell" if path[0] == "incidents" and "at" in own else "to the end",
        "at": 0,
        "lanes_closed": 0,
        "capacity_left": 1,
    }
    fields = _fields(document, path, columns, start=document.get("start", "00:00"), end=document.get("end"), **usual)
    return Card(str(own.get("name") or ("Incident" if path[0] == "incidents" else "Speed limit")), fields, "Remove")


def _toll_fields(found: Sequence[Cell], adjusts: bool) -> list[Field]:
    """Only a price that adjusts itself has a lowest and a highest."""
    return [Field(label, own) for label, own in zip(TOLL_HEADINGS, found if adjusts else found[:3], strict=False)]


def _node(document: Document, name: str) -> Card | None:
    if not (plain := network_cards.node_card(document, name)):
        return None
    entry = next(entry for node, entry, _, _ in network_sheets.meetings_in(document) if node == name)
    toll = _toll_fields(network_sheets.node_toll_cells(document, name), "target" in entry.get("toll", ()))
    return plain._replace(fields=[*toll, *plain.fields])


def _write_meter(path: edits.Path, key: str, document: Document, typed: str) -> None:
    """A target and a fixed rate take each other's place."""
    kept = {name: value for name, value in edits.get(document, path).items() if key == "target" and name != "rate"}
    edits.put(document, path, kept | {key: PROFILE.read(typed)})


def _origin(document: Document, path: edits.Path, name: object) -> Card:
    classes, entry, first = classes_of(document), path == ("entry",), edits.get(document, ("sections", 0)) or {}
    columns: list[Column] = [
        _DEMAND,
        _LANES,
        ROAD_COLUMNS[0],
    ]
    if path[-1] == "on_ramp":
        columns += [("Priority", "priority", VALUE), _LENGTH]
    if path[0] == "links" and edits.get(document, (*path, "street")):
        columns.append(("Street’s own demand (veh/h)", "street.demand", PROFILE))
    columns += [
        (f"Share of {group}", f"shares.{group}", VALUE) for group in classes if len(classes) > 1 and "." not in group
    ]
    usual = {
        "lanes": first.get("lanes") if entry else 1,
        "capacity": first.get("capacity") if entry else None,
        "priority": "capacity",
        "length": "none",
    }
    title = "Entry" if entry else "On-ramp" if path[-1] == "on_ramp" else f"Origin {name}"
    return Card(
        title,
        _fields(document, path, columns, **usual),
        "" if entry else "Remove",
        hint="Drag the points of its demand, under the picture.",
    )
