"""What every import shows: its files, the guess at a table's columns with ways to correct it, and its account."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lnctm.errors import InputError, some
from lnctm.figures import text
from lnctm.figures.tables import Table
from lnctm.importing.account import CHECK, KINDS, Account
from lnctm.importing.columns import MEANINGS, Choices, Meaning, table_of
from lnctm.importing.demand import OutsideTheRun
from lnctm.importing.export import COUNTS_OR_RATES, Export
from lnctm.reading import table as tables
from lnctm.reading.times import CLOCKS
from lnctm.reading.values import clock, is_number
from lnctm.ui.server.session import session
from lnctm.ui.state import changes
from lnctm.ui.widgets import controls, show

AUTOMATIC = "Work it out"
_DECIMALS = {AUTOMATIC: None, "Point: 1,200.5": ".", "Comma: 1.200,5": ","}
_COUNTS = {AUTOMATIC: None, "Counts per interval": True, "veh/h": False}
_STAMPS = {AUTOMATIC: None, "Starts of periods": False, "Ends of periods": True}
_UNITS = {
    "flow": ("veh/h", "count", "veh/min", "veh/5min", "veh/15min"),
    "speed": ("mph", "km/h", "m/s"),
    "position": ("mi", "km", "m", "ft"),
    "time": ("h", "min", "s", *CLOCKS),
}
_UNIT_NAMES = {"": "no unit given", "hhmm": "0730 for 07:30", "hour": "hour of the day", "unix": "seconds since 1970"}
KEPT: dict[str, Any] = {"persist_state": "session"}  # a choice lasts as long as its file
_MOST_COLUMNS, _MOST_DETAILS = 40, 2000


def files(label: str, name: str, several: Any = False) -> dict[str, bytes]:
    """The uploaded files by name; or else those that were opened under File and sent here."""
    if sent := session().extras.get(f"sent {name}"):
        return _held(name, sent)
    found = st.file_uploader(label, accept_multiple_files=several, key=controls.fresh_key(name) + f" {several}")
    return {upload.name: upload.getvalue() for upload in (found if several else filter(None, [found]))}


def kept_files(label: str, name: str) -> dict[str, bytes]:
    """Files that stay until they are removed, even if the tab or the page is left. More can be added."""
    key, sent = controls.fresh_key(name), session().extras.get(f"sent {name}", {})

    def keep() -> None:
        added = {upload.name: upload.getvalue() for upload in st.session_state[key]}
        send(name, session().extras.get(f"sent {name}", {}) | added)

    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=keep, **controls.BARE)
    return _held(name, sent) if sent else {}


def _held(name: str, sent: dict[str, bytes]) -> dict[str, bytes]:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.markdown(some(list(sent), 4))}**", width="content")
        st.button("Remove", icon=":material/close:", key=f"remove {name}", on_click=forget, args=(name,))
    return sent


def send(name: str, sent: dict[str, bytes]) -> None:
    controls.clear(name)
    session().extras[f"sent {name}"] = sent


def forget(name: str) -> None:
    send(name, {})


def prefix(name: str, *data: bytes) -> str:
    """For the keys of the choices about these files, so that no choice carries over to others."""
    return f"{name} {hash(data) % controls.KEYS**4}"


def decimal_mark(name: str) -> str | None:
    return _DECIMALS[st.selectbox("Decimal mark", list(_DECIMALS), key=f"{name} decimal", width=170, **KEPT)]


def remembered(name: str, key: object, make: Callable[[Account], Any], account: Account | None = None) -> Any:
    """What `make` gives or raises, worked out again only when `key` changes, with what it said added to `account`."""
    extras = session().extras
    if extras.get(f"made {name}", [None])[0] != (digest := hash(repr(key))):
        own = Account()
        try:
            extras[f"made {name}"] = digest, make(own), own
        except InputError as error:
            extras[f"made {name}"] = digest, error.with_traceback(None), own
    _, outcome, own = extras[f"made {name}"]
    if account:
        account.extend(own)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


class Answer(NamedTuple):
    """A button that answers a doubt or an error whose words hold `doubt`, by giving a widget a value."""

    doubt: str
    label: str
    key: str
    value: object


def counts_answer(own: str) -> Answer:
    return Answer(COUNTS_OR_RATES, "They are counts", f"{own} counts", "Counts per interval")


@contextmanager
def accounting(source: str, top: DeltaGenerator, *answers: Answer) -> Iterator[tuple[Account, DeltaGenerator]]:
    """Shows the account, even if what is inside fails. What needs the user goes at the `top`, over a row of buttons."""
    account, doubts, rest = Account(), top.container(), st.container()
    buttons, fault = top.container(horizontal=True), ""
    try:
        yield account, buttons
    except InputError as error:
        fault = str(error)
        with doubts:
            show.error(error.within(source))
        if isinstance(error, OutsideTheRun):
            start, end = map(clock, error.hours)
            change = (changes.set_values, {("start",): start, ("end",): end})
            label = f"Run from {start} to {end}"
            buttons.button(label, key=f"hours of {source}", type="primary", on_click=session().do, args=change)
    for doubt, label, key, value in answers:
        if any(doubt in words for words in (fault, *account.sentences(CHECK))):
            buttons.button(label, key=f"{key} {label}", on_click=st.session_state.update, args=({key: value},))
    for place, kinds in ((doubts, KINDS[:1]), (rest, KINDS[1:])):
        if html := "".join(_kind(account, kind) for kind in kinds):
            place.html(f'<div class="account">{html}</div>')


def _kind(account: Account, kind: str) -> str:
    items = []
    for entry in (entry for entry in account if entry.kind == kind):
        words, names = text.escape(entry.text), text.escape(", ".join(entry.details[:_MOST_DETAILS]))
        items.append(f"<details><summary>{words}</summary>{names}</details>" if names else words)
    style = ' class="notice"' * (kind == CHECK)
    listed = "".join(f"<li>{item}</li>" for item in items)
    return f"<section{style}><b>{kind}</b><ul>{listed}</ul></section>" if items else ""


def choices_for(
    name: str,
    data: bytes,
    guess: Callable[[tables.Table, Choices], list[Meaning]],
    origins: Sequence[str] = (),
    usual_station: str = "The first",
    usual_day: str = "The first",
) -> Choices:
    """Show how the table is understood, and give what the user has corrected. `name` tells its widgets apart."""
    own, row, preview = prefix(name, data), st.container(horizontal=True), st.container()
    which = row.container(horizontal=True, width="content")
    with row:
        counts = _COUNTS[st.selectbox("Flows are", list(_COUNTS), key=f"{own} counts", width=190, **KEPT)]
        ends = _STAMPS[st.selectbox("Times are", list(_STAMPS), key=f"{own} stamps", width=180, **KEPT)]
        choices = Choices(counts=counts, ends=ends, decimal=decimal_mark(own))
    with suppress(InputError):  # the import itself says what is wrong
        table = remembered(f"{name} table", (hash(data), choices.decimal), lambda _: table_of(data, choices))
        try:
            meant = guess(table, choices)
        except InputError:
            meant = [Meaning(column, "unused") for column in table.every]
        with preview:
            choices = replace(choices, columns=_columns(own, table, meant[:_MOST_COLUMNS], origins))
        key = hash(data), choices
        export = remembered(
            f"{name} export", key, lambda said: Export(table, guess(table, choices), choices, said, 0.0)
        )
        with which:
            day = _one_of("Day", list(export.days), usual_day, own)
            choices = replace(
                choices, day=day, station=_one_of("Station", list(dict.fromkeys(export.stations)), usual_station, own)
            )
    return choices


def _one_of(label: str, options: list[str], usual: str, own: str) -> str:
    shown = (
        st.selectbox(label, options, index=None, placeholder=usual, key=f"{own} {label}", width=180, **KEPT)
        if options[1:]
        else ""
    )
    return shown or ""


def _columns(own: str, table: tables.Table, meant: list[Meaning], origins: Sequence[str]) -> dict[str, tuple[str, str]]:
    corrected: dict[str, tuple[str, str]] = {}
    timed = any(m.means == "time" and (m.column.unit or not is_number(table.cells(m.column)[0])) for m in meant)
    doubtful = not (timed and all(m.sure for m in meant) and any(m.means in ("flow", "speed", *origins) for m in meant))
    with st.expander("What each column means", expanded=doubtful), st.container(horizontal=True):
        for column, means, _ in meant:
            with st.container(width=180, gap="xxsmall"):
                options, key = [*MEANINGS, *origins], f"{own} {column.place}"
                chosen = st.selectbox(
                    text.markdown(column.header), options, options.index(means), key=f"{key} means", **KEPT
                )
                units = list(dict.fromkeys([column.unit, *_UNITS.get("flow" if chosen in origins else chosen, ())]))
                unit = column.unit
                if units[1:]:
                    naming: dict[str, Any] = (
                        controls.BARE | KEPT | {"format_func": lambda unit: _UNIT_NAMES.get(unit, unit)}
                    )
                    unit = st.selectbox(
                        f"Unit of {text.markdown(column.header)}", units, key=f"{key} {chosen} unit", **naming
                    )
                cells = [[text.escape(text.shortened(str(cell), 22))] for cell in table.cells(column)[:3]]
                show.markup(Table("", [""], list(cells), style="given").html())
            if (chosen, unit) != (means, column.unit):
                corrected[column.header] = chosen, unit
    # A correction replaces our guess at that meaning, but columns that go together still do.
    parts = [m for m in meant if m.means in ("flow", "speed", "date")]
    return {
        m.column.header: (m.means, m.column.unit)
        for m in parts
        if corrected and sum(o.means == m.means for o in parts) > 1
    } | corrected
