"""Bringing in tables and GMNS networks: a template, a preview of what was understood, and a button to take it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lnctm.errors import parsed
from lnctm.figures.road.viewing import Viewing
from lnctm.importing import demand, sections
from lnctm.importing.gmns import Options, gmns_document
from lnctm.importing.gmns_units import LENGTH_UNITS
from lnctm.reading.spreadsheet import write_csv
from lnctm.reading.toml import Document
from lnctm.reading.values import non_negative, parse_clock
from lnctm.ui import grid, show
from lnctm.ui.bringing import uploads
from lnctm.ui.editing import corridor_sheets, network_sheets, sheet
from lnctm.ui.editing.profiles import demand_sheet
from lnctm.ui.session import session
from lnctm.ui.state import changes
from lnctm.ui.state.documents import of_document

TRIAL_DEMAND = 600  # veh/h at each origin of a GMNS network without trips, until the user says otherwise
_MOST_SHOWN = 200  # links in a preview


def table_upload(what: str, template: Callable[[], str | bytes], several: bool = False) -> dict[str, bytes]:
    with st.container(horizontal=True, vertical_alignment="center"):
        found = uploads.files(f"A table of {what} (CSV or xlsx)", what, several)
        show.download("Template", template, f"{what}.csv")
    return found


def sections_tab(view: Viewing) -> None:
    show.note("A row for each section, upstream first. Only length and lanes are needed. A header may give a unit.")
    for name, data in table_upload("sections", lambda: sections.TEMPLATE).items():
        decimal = uploads.decimal_mark("sections")
        with uploads.accounting(name) as account:
            document = sections.with_sections(session().workspace.valid.document, data, decimal, account)
            builders = [corridor_sheets.SHEETS[name] for name in ("Sections", "On-ramps", "Off-ramps")]
            _offer(document, builders, partial(_start, tab="Edit"))


def demand_tab(view: Viewing) -> None:
    valid = session().workspace.valid
    show.note("A detector’s export, or a column of times and a column for each origin under its id or name.")
    for name, data in table_upload("demand", lambda: write_csv(demand.template(valid.document))).items():
        guess = partial(demand.meanings_in, valid.document)
        choices = uploads.choices_for("demand", data, guess, list(demand.origins(valid.document)))
        with uploads.accounting(name) as account:
            read = partial(demand.with_demand, valid.document, data, choices)
            _offer(
                uploads.remembered("demand", (hash(data), valid.token, choices), read, account),
                [demand_sheet],
                _take_demand,
            )


def _offer(
    document: Document, builders: list[Callable[[Document], sheet.Sheet]], take: Callable[[Document], None]
) -> None:
    if error := of_document(document).error:
        raise error
    st.button("Use this", type="primary", icon=":material/check:", on_click=take, args=(document,))
    for build in builders:
        grid.preview(build(document))


def _start(document: Document, **view: str) -> None:
    session().do(changes.open_document, document, "", True, **view)


def _take_demand(document: Document) -> None:
    uploads.forget("demand")
    session().do(changes.edit, document)


def gmns_tab(view: Viewing) -> None:
    show.note("node.csv and link.csv, with config.csv, demand.csv, movement.csv and any others that you have.")
    folder = st.radio("Give them as", ["Files or a zip", "A folder"], horizontal=True, key="gmns-as") == "A folder"
    if not (files := uploads.files("GMNS files", "gmns", "directory" if folder else True)):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = {
            label: st.text_input(label, usual, key=f"gmns {label}", width=width)
            for label, usual, width in (
                ("From", "07:00", 90),
                ("To", "08:00", 90),
                ("Scale the trips by", "1", 140),
                ("Without trips, veh/h at each origin", str(TRIAL_DEMAND), 250),
            )
        }
        naming = {"format_func": lambda name: name or uploads.AUTOMATIC, "width": 170}
        unit = st.selectbox("Unit of link lengths", [None, *LENGTH_UNITS], key="gmns-unit", **naming)  # type: ignore[call-overload]
        per_link = (
            st.selectbox("Capacities are for", ["A lane", "The whole link"], key="gmns-capacity", width=170) != "A lane"
        )
        decimal = uploads.decimal_mark("gmns")
    with uploads.accounting("GMNS") as account:
        parsers = (parse_clock, parse_clock, non_negative, non_negative)
        begin, end, scale, rate = (
            parsed(parse, own, label) for parse, (label, own) in zip(parsers, typed.items(), strict=True)
        )
        options = Options(rate, scale, (begin, end), unit, per_link, decimal)
        key = {name: hash(data) for name, data in files.items()}, options
        document = uploads.remembered("gmns", key, partial(gmns_document, files, options), account)
        _offer(document, [network_sheets.links_sheet] * (len(document["links"]) <= _MOST_SHOWN), _take_network)


def _take_network(document: Document) -> None:
    uploads.forget("gmns")
    session().extras.pop("made gmns", None)
    _start(
        document,
        **(
            {"tab": "Edit", "sheet": "Assumed"}
            if any("demand" in link.get("assumed", ()) for link in document["links"])
            else {}
        ),
    )
