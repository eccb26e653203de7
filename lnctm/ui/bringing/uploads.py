"""What every import shows: its files, the guess at a table's columns with ways to correct it, and its account."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.figures.tables import Table
from lnctm.importing.account import CHECK, KINDS, Account
from lnctm.importing.columns import MEANINGS, Choices, Meaning, table_of
from lnctm.importing.demand import OutsideTheRun
from lnctm.importing.export import Export
from lnctm.reading import table as tables
from lnctm.reading.values import clock
from lnctm.ui import show, widgets
from lnctm.ui.session import session
from lnctm.ui.state import changes

AUTOMATIC = "Work it out"
_DECIMALS = {AUTOMATIC: None, "Point: 1,200.5": ".", "Comma: 1.200,5": ","}
_COUNTS = {AUTOMATIC: None, "Counts per interval": True, "veh/h": False}
_STAMPS = {AUTOMATIC: None, "Starts of periods": False, "Ends of periods": True}
_UNITS = {
    "flow": ("veh/h", "count", "veh/min", "veh/5min", "veh/15min"),
    "speed": ("mph", "km/h", "m/s"),
    "position": ("mi", "km", "m", "ft"),
    "time": ("h", "min", "s"),
}
_MOST_COLUMNS, _MOST_DETAILS = 40, 2000


def files(label: str, name: str, several: Any = False) -> dict[str, bytes]:
    """The uploaded files by name; or else the one that was opened under File and sent here."""
    found = st.file_uploader(label, accept_multiple_files=several, key=widgets.fresh_key(name) + f" {several}")
    uploads = {upload.name: upload.getvalue() for upload in (found if several else filter(None, [found]))}
    sent: dict[str, bytes] = session().extras.get(f"sent {name}", {})
    if uploads:
        session().extras.pop(f"sent {name}", None)
    elif sent:
        show.note(f"From {next(iter(sent))}")
    return uploads or sent


def forget(name: str) -> None:
    widgets.clear(name)
    session().extras.pop(f"sent {name}", None)


def decimal_mark(name: str) -> str | None:
    return _DECIMALS[st.selectbox("Decimal mark", list(_DECIMALS), key=f"{name} decimal", width=170)]


def remembered(name: str, key: object, make: Callable[[Account], Any], account: Account | None = None) -> Any:
    """What `make` gives or raises, worked out again only when `key` changes, with what it said added to `account`."""
    extras = session().extras
    if extras.get(f"made {name}", [None])[0] != (digest := hash(repr(key))):
        own = Account()
        try:
            with st.spinner("Reading…"):
                extras[f"made {name}"] = digest, make(own), own
        except InputError as error:
            extras[f"made {name}"] = digest, error.with_traceback(None), own
    _, outcome, own = extras[f"made {name}"]
    if account:
        account.extend(own)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


@contextmanager
def accounting(source: str) -> Iterator[Account]:
    """Shows the account above what is drawn inside, even if that fails."""
    account, place = Account(), st.container()
    try:
        yield account
    except InputError as error:
        with place:
            show.error(error.within(source), "Nothing has been changed.")
            if isinstance(error, OutsideTheRun):
                hours = {("start",): clock(error.hours[0]), ("end",): clock(error.hours[1])}
                label = f"Run from {hours['start',]} to {hours['end',]}"
                st.button(
                    label,
                    key=f"hours of {source}",
                    type="primary",
                    on_click=session().do,
                    args=(changes.set_values, hours),
                )
    with place:
        show.markup(f'<div class="account">{"".join(_kind(account, kind) for kind in KINDS)}</div>')


def _kind(account: Account, kind: str) -> str:
    items = []
    for entry in (entry for entry in account if entry.kind == kind):
        words, names = text.escape(entry.text), text.escape(", ".join(entry.details[:_MOST_DETAILS]))
        items.append(f"<li><details><summary>{words}</summary>{names}</details></li>" if names else f"<li>{words}</li>")
    style = ' class="notice"' * (kind == CHECK)
    return f"<section{style}><b>{kind}</b><ul>{''.join(items)}</ul></section>" if items else ""


def choices_for(
    name: str,
    data: bytes,
    guess: Callable[[tables.Table, Choices], list[Meaning]],
    origins: Sequence[str] = (),
    usual_station: str = "The first",
    usual_day: str = "The first",
) -> Choices:
    """Show how the table is understood, and give what the user has corrected. `name` tells its widgets apart."""
    own, row, preview = f"{name} {hash(data) % widgets.KEYS**4}", st.container(horizontal=True), st.container()
    with row:
        counts = _COUNTS[st.selectbox("Flows are", list(_COUNTS), key=f"{own} counts", width=190)]
        ends = _STAMPS[st.selectbox("Times are", list(_STAMPS), key=f"{own} stamps", width=180)]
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
        with row:
            day = _one_of("Day", list(export.days), usual_day, own)
            choices = replace(
                choices, day=day, station=_one_of("Station", list(dict.fromkeys(export.stations)), usual_station, own)
            )
    return choices


def _one_of(label: str, options: list[str], usual: str, own: str) -> str:
    shown = (
        st.selectbox(label, options, index=None, placeholder=usual, key=f"{own} {label}", width=180)
        if options[1:]
        else ""
    )
    return shown or ""


def _columns(own: str, table: tables.Table, meant: list[Meaning], origins: Sequence[str]) -> dict[str, tuple[str, str]]:
    corrected: dict[str, tuple[str, str]] = {}
    doubtful = not all(m.sure for m in meant) or not any(m.means in ("flow", "speed", *origins) for m in meant)
    with st.expander("What each column means", expanded=doubtful), st.container(horizontal=True):
        for column, means, _ in meant:
            with st.container(width=180, gap="xxsmall"):
                options, key = [*MEANINGS, *origins], f"{own} {column.place}"
                chosen = st.selectbox(text.markdown(column.header), options, options.index(means), key=f"{key} means")
                units = list(dict.fromkeys([column.unit, *_UNITS.get("flow" if chosen in origins else chosen, ())]))
                unit = column.unit
                if units[1:]:
                    naming = {"format_func": lambda unit: unit or "no unit given"} | widgets.BARE
                    unit = st.selectbox(
                        f"Unit of {text.markdown(column.header)}", units, key=f"{key} {chosen} unit", **naming
                    )
                cells = [[text.escape(text.shortened(str(cell), 22))] for cell in table.cells(column)[:3]]
                show.markup(Table("", [""], list(cells), style="given").html())
            if (chosen, unit) != (means, column.unit):
                corrected[column.header] = chosen, unit
    # A correction replaces our guess at that meaning, but lanes that were to be added up still are.
    parts = [m for m in meant if m.means in ("flow", "speed")]
    return {
        m.column.header: (m.means, m.column.unit)
        for m in parts
        if corrected and sum(o.means == m.means for o in parts) > 1
    } | corrected
