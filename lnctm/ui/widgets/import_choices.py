"""The controls that show how an uploaded table was understood, and let the user correct that."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.figures.tables import Table
from lnctm.importing.columns import MEANINGS, Choices, Meaning
from lnctm.importing.export import Export
from lnctm.importing.long_exports import chosen_table
from lnctm.reading import table as tables
from lnctm.reading.text import ENCODINGS
from lnctm.reading.times import CLOCKS
from lnctm.reading.values import is_number
from lnctm.ui.server.session import current_workspace
from lnctm.ui.state import uploads
from lnctm.ui.widgets import controls, import_questions, show
from lnctm.ui.widgets.import_account import remembered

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
_MOST_COLUMNS = 40


def prefix(name: str, *data: bytes) -> str:
    """Return a key for the widgets and the replies about these files, so that no choice carries over to others.

    `name` begins with the files' purpose.
    """
    return f"{name} {hash(data) % controls.KEYS**4}"


def decimal_mark(name: str) -> str | None:
    return _DECIMALS[st.selectbox("Decimal mark", list(_DECIMALS), key=f"{name} decimal", width=170, **KEPT)]


def encoding(name: str) -> str:
    names = {AUTOMATIC: ""} | {label: code for code, label in ENCODINGS.items()}
    return names[st.selectbox("Text encoding", list(names), key=f"{name} encoding", width=200, **KEPT)]


def _counts(own: str) -> bool | None:
    counts = uploads.replies_about(current_workspace(), own).counts
    shown = next(label for label, value in _COUNTS.items() if value is counts)
    tied = controls.control(f"{own} counts", shown, lambda there, new: uploads.set_counts(there, own, _COUNTS[new]))
    st.selectbox("Flows are", list(_COUNTS), width=190, **tied)
    return counts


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
        counts = _counts(own)
        ends = _STAMPS[st.selectbox("Times are", list(_STAMPS), key=f"{own} stamps", width=180, **KEPT)]
        choices = Choices(counts=counts, ends=ends, decimal=decimal_mark(own), encoding=encoding(own))
    with suppress(InputError):  # the import itself says what is wrong
        answered = import_questions.with_answers(own, Choices(decimal=choices.decimal, encoding=choices.encoding))
        table = remembered(f"{name} table", (hash(data), answered), lambda _: chosen_table(data, answered))
        try:
            meant = guess(table, answered)
        except InputError:
            meant = [Meaning(column, "unused") for column in table.every]
        with preview:
            corrected = _columns(
                f"{own} {hash(repr(answered.columns)) % controls.KEYS}", table, meant[:_MOST_COLUMNS], origins
            )
        choices = replace(choices, columns={**answered.columns, **corrected} if corrected else {})
        shown = replace(answered, columns=choices.columns or answered.columns)
        export = remembered(
            f"{name} export", (hash(data), shown), lambda said: Export(table, guess(table, shown), shown, said, 0.0)
        )
        with which:
            days = [*export.days, *table.left_out.get("Days", ())]
            stations = [*dict.fromkeys(export.stations), *table.left_out.get("Stations", ())]
            return replace(
                choices,
                day=_one_of("Day", days, usual_day, own),
                station=_one_of("Station", stations, usual_station, own),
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
    doubtful = not (
        timed
        and all(m.sure or m.question for m in meant)
        and any(m.means in ("flow", "speed", *origins) for m in meant)
    )
    with st.expander("What each column means", expanded=doubtful), st.container(horizontal=True):
        for column, means, *_ in meant:
            with st.container(width=180, gap="xxsmall"):
                options, key = [*MEANINGS, *origins], f"{own} {column.place}"
                chosen = st.selectbox(
                    text.markdown(column.header), options, options.index(means), key=f"{key} means", **KEPT
                )
                units = list(dict.fromkeys([column.unit, *_UNITS.get("flow" if chosen in origins else chosen, ())]))
                unit = column.unit
                if units[1:]:
                    naming: dict[str, Any] = (
                        controls.NO_LABEL | KEPT | {"format_func": lambda unit: _UNIT_NAMES.get(unit, unit)}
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
