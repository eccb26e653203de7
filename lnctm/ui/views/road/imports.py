"""Bringing in tables and GMNS networks: a template, a preview of what was understood, and a button to take it."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lnctm.errors import parsed
from lnctm.figures.road.viewing import Viewing
from lnctm.importing import demand, sections
from lnctm.importing.gmns import Options, gmns_document
from lnctm.importing.gmns_links import PER_LINK
from lnctm.importing.gmns_units import CHOOSE_UNIT, LENGTH_UNITS
from lnctm.reading.spreadsheet import write_csv
from lnctm.reading.toml import Document
from lnctm.reading.values import non_negative, parse_clock
from lnctm.ui.edits.tables import corridor_sheets, network_sheets, sheet
from lnctm.ui.edits.tables.profiles import demand_sheet
from lnctm.ui.server.session import session
from lnctm.ui.state import changes
from lnctm.ui.state.documents import of_document
from lnctm.ui.widgets import grid, show, uploads

TRIAL_DEMAND = 600  # veh/h at each origin of a GMNS network without trips, until the user says otherwise
_WHOLE = "The whole link"
_MOST_SHOWN = 200  # links in a preview


def table_upload(what: str, template: Callable[[], str | bytes], kept: bool = False) -> dict[str, bytes]:
    with st.container(horizontal=True, vertical_alignment="center"):
        found = (uploads.kept_files if kept else uploads.files)(f"A table of {what} (CSV or xlsx)", what)
        show.download("Template", template, f"{what}.csv")
    return found


def sections_tab(view: Viewing) -> None:
    show.note("A row for each section, upstream first. Only length and lanes are needed. A header may give a unit.")
    for name, data in table_upload("sections", lambda: sections.TEMPLATE).items():
        top, decimal = st.container(), uploads.decimal_mark(uploads.prefix("sections", data))
        with uploads.accounting(name, top) as (account, buttons):
            document = sections.with_sections(session().workspace.valid.document, data, decimal, account)
            builders = [corridor_sheets.SHEETS[name] for name in ("Sections", "On-ramps", "Off-ramps")]
            _offer(document, builders, _take_sections, buttons)


def demand_tab(view: Viewing) -> None:
    valid = session().workspace.valid
    show.note("A column of times and a column for each origin, under its id or name; or a detector’s export.")
    for name, data in table_upload("demand", lambda: write_csv(demand.template(valid.document))).items():
        top, guess = st.container(), partial(demand.meanings_in, valid.document)
        choices = uploads.choices_for("demand", data, guess, list(demand.origins(valid.document)))
        with uploads.accounting(name, top, uploads.counts_answer(uploads.prefix("demand", data))) as (account, buttons):
            read = partial(demand.with_demand, valid.document, data, choices)
            document = uploads.remembered("demand", (hash(data), valid.token, choices), read, account)
            _offer(document, [demand_sheet], _take_demand, buttons)


def _offer(
    document: Document,
    builders: list[Callable[[Document], sheet.Sheet]],
    take: Callable[[Document], None],
    buttons: DeltaGenerator,
) -> None:
    if error := of_document(document).error:
        raise error
    buttons.button("Use this", type="primary", icon=":material/check:", on_click=take, args=(document,))
    for build in builders:
        grid.preview(build(document))


def _start(document: Document, **view: str) -> None:
    session().do(changes.open_document, document, "", True, **view)


def _take_demand(document: Document) -> None:
    uploads.forget("demand")
    session().do(changes.edit, document)


def _take_sections(document: Document) -> None:
    uploads.forget("sections")
    _start(document, tab="Edit")


def gmns_tab(view: Viewing) -> None:
    show.note("node.csv and link.csv, with config.csv, demand.csv, movement.csv and any others that you have.")
    with st.container(horizontal=True, vertical_alignment="center"):
        folder = st.session_state.get("gmns-folder")
        files = uploads.files(
            "A GMNS folder" if folder else "GMNS files, or a zip", "gmns", "directory" if folder else True
        )
        if not session().extras.get("sent gmns"):
            st.toggle("Choose a folder", key="gmns-folder")
    if not files:
        return
    top, own = st.container(), uploads.prefix("gmns", max(files.values(), key=len))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = {
            label: st.text_input(label, usual, key=f"{own} {label}", width=width)
            for label, usual, width in (
                ("From", "07:00", 90),
                ("To", "08:00", 90),
                ("Scale the trips by", "1", 140),
                ("Without trips, veh/h at each origin", str(TRIAL_DEMAND), 250),
            )
        }
        unit = st.selectbox("Unit of link lengths", [uploads.AUTOMATIC, *LENGTH_UNITS], key=f"{own} unit", width=170)
        per_link = st.selectbox("Capacities are for", ["A lane", _WHOLE], key=f"{own} capacity", width=170) == _WHOLE
        decimal = uploads.decimal_mark(own)
    answers = [uploads.Answer(CHOOSE_UNIT, name, f"{own} unit", name) for name in LENGTH_UNITS]
    answers.append(uploads.Answer(PER_LINK, "Read capacities as the whole link’s", f"{own} capacity", _WHOLE))
    with uploads.accounting("GMNS", top, *answers) as (account, buttons):
        parsers = (parse_clock, parse_clock, non_negative, non_negative)
        begin, end, scale, rate = (
            parsed(parse, text, label) for parse, (label, text) in zip(parsers, typed.items(), strict=True)
        )
        options = Options(rate, scale, (begin, end), unit if unit in LENGTH_UNITS else None, per_link, decimal)
        key = {name: hash(data) for name, data in files.items()}, options
        document = uploads.remembered("gmns", key, partial(gmns_document, files, options), account)
        _offer(document, [network_sheets.links_sheet] * (len(document["links"]) <= _MOST_SHOWN), _take_network, buttons)


def _take_network(document: Document) -> None:
    uploads.forget("gmns")
    session().extras.pop("made gmns", None)
    untold = any("demand" in link.get("assumed", ()) for link in document["links"])
    _start(document, **{"tab": "Edit", "sheet": "Assumed"} if untold else {})
