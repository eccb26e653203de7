"""Bringing in tables and GMNS networks: a template, a preview of what was understood, and a button to take it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lnctm.errors import InputError, parsed
from lnctm.figures import text
from lnctm.figures.road.viewing import Viewing
from lnctm.importing import demand, sections
from lnctm.importing.gmns import assumptions, gmns_document
from lnctm.importing.gmns_units import LENGTH_UNITS
from lnctm.importing.sections import Imported
from lnctm.reading.spreadsheet import write_csv
from lnctm.reading.toml import Document
from lnctm.reading.values import parse_number
from lnctm.scenario.validate import validate
from lnctm.ui import grid, show, toolbar, widgets
from lnctm.ui.editing import corridor_sheets, network_sheets, sheet
from lnctm.ui.editing.profiles import demand_sheet
from lnctm.ui.session import session
from lnctm.ui.state import changes

_DECIMALS = {"Work it out": None, "Point: 1,200.5": ".", "Comma: 1.200,5": ","}
_COUNTS = "Counts per interval"


def table_upload(what: str, template: Callable[[], str | bytes]) -> tuple[str, bytes, str | None] | None:
    """The name, the bytes and the decimal mark of an uploaded table."""
    with st.container(horizontal=True, vertical_alignment="center"):
        upload = st.file_uploader(f"A table of {what} (CSV or xlsx)", key=widgets.fresh_key(f"{what} table"))
        decimal = _decimal()
        show.download("Template", template, f"{what}.csv")
    return (upload.name, upload.getvalue(), decimal) if upload else None


def _decimal() -> str | None:
    return _DECIMALS[st.selectbox("Decimal mark", list(_DECIMALS), key=f"{session().page}-decimal", width=180)]


def sections_tab(view: Viewing) -> None:
    show.note("A row for each section, upstream first. Only length and lanes are needed. A header may give a unit.")
    if found := table_upload("sections", lambda: sections.TEMPLATE):
        builders = [corridor_sheets.SHEETS[name] for name in ("Sections", "On-ramps", "Off-ramps")]
        _preview(
            found[0], partial(sections.with_sections, session().workspace.valid.document, *found[1:]), builders, _start
        )


def demand_tab(view: Viewing) -> None:
    document = session().workspace.valid.document
    show.note("A column of times, and a column for each origin under its id or name. A row holds from its time on.")
    counts = st.radio("The numbers are", ["veh/h", _COUNTS], horizontal=True, key=f"{session().page}-counts") == _COUNTS
    if found := table_upload("demand", lambda: write_csv(demand.template(document))):
        _preview(
            found[0], partial(demand.with_demand, document, found[1], counts, found[2]), [demand_sheet], _take_demand
        )


def _preview(
    name: str,
    read: Callable[[], Imported],
    builders: list[Callable[[Document], sheet.Sheet]],
    take: Callable[[Document], None],
) -> None:
    try:
        document, notes = read()
        validate(document)
    except InputError as error:
        show.error(error.within(name), "Nothing has been changed.")
        return
    for note in notes:
        st.info(text.markdown(note))
    st.button("Use this", type="primary", icon=":material/check:", on_click=take, args=(document,))
    for build in builders:
        grid.preview(build(document))


def _start(document: Document, **view: str) -> None:
    session().do(changes.open_document, document, "", True, tab="Edit", **view)


def _take_demand(document: Document) -> None:
    widgets.clear("demand table")
    session().do(changes.edit, document)


def gmns_tab(view: Viewing) -> None:
    show.note("node.csv and link.csv, with config.csv, movement.csv and geometry.csv if you have them.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        folder = st.radio("Give them as", ["Files or a zip", "A folder"], horizontal=True, key="gmns-as") == "A folder"
        typed = st.text_input("Demand at each origin (veh/h)", str(toolbar.TRIAL_DEMAND), key="gmns-demand", width=220)
        unit = st.selectbox(
            "Unit of link lengths",
            [None, *LENGTH_UNITS],
            format_func=lambda name: name or "Work it out",
            key="gmns-unit",
            width=180,
        )
        decimal = _decimal()
    uploads = st.file_uploader(
        "GMNS files", accept_multiple_files="directory" if folder else True, key=f"gmns {folder}"
    )
    if not uploads:
        return

    def read() -> Imported:
        rate = parsed(parse_number, typed, "demand")
        document = gmns_document({upload.name: upload.getvalue() for upload in uploads}, rate, unit, decimal)
        count = f"{len(assumptions(document))} values had to be assumed. You can change each of them after this."
        return Imported(document, [*document["notes"], count])

    _preview("GMNS", read, [network_sheets.links_sheet], partial(_start, sheet="Assumed"))
