"""GMNS networks: their units, directions, movements, and what has to be assumed."""

import pytest

import lnctm
from lnctm.importing.account import UNUSED, Account
from lnctm.importing.gmns import Options, assumptions, gmns_document
from lnctm.importing.gmns_files import files_at
from tests.helpers import REAL, needs_real_data, run, series
from tests.samples import GMNS, SAVED_AS, zipped


def changed(name, old, new):
    return GMNS | {name: GMNS[name].replace(old, new)}


def links_of(document):
    return {link["id"]: link for link in document["links"]}


def test_undirected_links_run_both_ways_and_footpaths_are_left_out():
    document = gmns_document(GMNS, account=(account := Account()))
    ends = {name: (link.get("from"), link.get("to")) for name, link in links_of(document).items()}
    assert ends == {
        "origin W": (None, "W"),
        "origin E": (None, "E"),
        "w": ("W", "C"),
        "w back": ("C", None),
        "e": ("C", None),
        "e back": ("E", "C"),
        "n": ("C", None),
    }
    assert any('"path"' in note for note in account.sentences(UNUSED))


def test_capacity_is_per_lane_and_only_listed_movements_are_used():
    document = gmns_document(GMNS, Options(5000))
    split = next(node["split"] for node in document["nodes"] if node["id"] == "C")
    assert split["w"] == {"e": 1}
    assert set(split["e back"]) == {"w back", "n"}
    assert series(run(document), "flow", "e", "07:30") == pytest.approx(2 * 900)


def test_every_assumed_value_is_listed():
    listed = [label for label, _ in assumptions(gmns_document(GMNS))]
    assert {f"link n: {name}" for name in ("length", "lanes", "capacity", "free_speed", "jam_density")} <= set(listed)
    assert {"origin W: demand", "node C: split e back → n"} <= set(listed)
    assert "link w: capacity" not in listed
    assert links_of(gmns_document(GMNS))["n"]["length"] == pytest.approx(1.112, rel=1e-3)


def test_units_come_from_the_config():
    files = changed("config.csv", b"km,kph", b"meter,mph") | {
        "link.csv": GMNS["link.csv"].replace(b"1.2,", b"1200,").replace(b"1.15", b"1150").replace(b"1.1,", b"1100,")
    }
    document = gmns_document(files)
    assert (document["units"], links_of(document)["w"]["free_speed"]) == ("us", 50)
    assert links_of(document)["w"]["length"] == pytest.approx(1.2 / 1.609344)


def test_a_length_unit_that_the_coordinates_disprove_is_corrected_with_a_note_unless_the_user_insists():
    files = changed("config.csv", b"km,", b"foot,")
    document = gmns_document(files)
    assert links_of(document)["w"]["length"] == 1.2
    assert "lengths are read as km" in document["notes"][0]
    assert links_of(gmns_document(files, Options(length_unit="mile")))["w"]["length"] == pytest.approx(1.2 * 1.609344)


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_a_zip_of_tables_saved_in_a_european_spreadsheet(save):
    def european(data):
        return save("Export\n\n" + data.decode().replace('"walk,bike"', "walk").replace(",", ";").replace(".", ","))

    files = {name.upper(): european(data) for name, data in GMNS.items()}
    assert gmns_document({"net.zip": zipped(files)}) == gmns_document(GMNS)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"node.csv": GMNS["node.csv"]}, "link.csv: is missing"),
        (changed("link.csv", b"n,C,N", b"n,C,X"), 'link.csv: row 4, column "to_node_id": node "X" is not in node.csv'),
        (changed("node.csv", b"E,10.01", b"W,10.01"), 'node.csv: row 4, column "node_id": "W" is used twice'),
        (changed("link.csv", b"true", b"maybe"), "is neither true nor false"),
        (changed("movement.csv", b"w,e", b"n,e"), 'movement.csv: row 2.*link "n" does not enter node "C"'),
        (changed("config.csv", b"kph", b"knots"), 'config.csv: speed: "knots" is not a known unit'),
    ],
)
def test_a_fault_names_the_file_and_the_row(files, message):
    with pytest.raises(lnctm.InputError, match=message):
        gmns_document(files)


def test_one_link_whose_length_is_far_off_is_named_and_a_capacity_of_zero_is_assumed():
    document = gmns_document(changed("link.csv", b"1.2,2,900", b"0.002,2,0"))
    assert any('coordinates show: "w"' in note for note in document["notes"])
    assert "capacity" in links_of(document)["w"]["assumed"]


def test_a_turn_for_bicycles_only_takes_no_cars():
    movements = b"node_id,ib_link_id,ob_link_id,allowed_uses\nC,w,e,\nC,w,n,bike\n"
    document = gmns_document(GMNS | {"movement.csv": movements})
    assert next(node["split"]["w"] for node in document["nodes"] if node["id"] == "C") == {"e": 1}


@needs_real_data
def test_the_specifications_interchange_has_lengths_in_feet_and_runs():
    document = gmns_document(files_at(REAL / "gmns_freeway_interchange"), Options(900))
    assert any("lengths are read as feet" in note for note in document["notes"])
    assert links_of(document)["578608"]["length"] == pytest.approx(2973 / 5280)
    result = run(document)
    assert result.warnings == ()
    assert result.totals["arrived"] == pytest.approx(2700)
    assert result.totals["exited"] > 2600
