"""The command line's choices about an import, each against a sum that can be done by hand."""

import json
import re

import pytest

from lnctm.cli import main
from lnctm.reading.toml import read_toml
from tests.helpers import ROOT

FAULTS = ROOT / "tests" / "faults"
LONG = "date,time,site,count,other\n" + "".join(
    f"2026-03-0{day},{time},{site},{100 * day + 10 * k + more},7\n"
    for day in (1, 2)
    for k, site in enumerate("AB")
    for time, more in (("07:00", 0), ("07:30", 2))
)


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs a line in which TABLE stands for a file with `table` in it. Gives the result, if any, and the account."""
    monkeypatch.chdir(FAULTS)

    def run(line, table=""):
        (tmp_path / "table.csv").write_text(table)
        status = main(["run", "--json", *(word.replace("TABLE", str(tmp_path / "table.csv")) for word in line.split())])
        printed = capsys.readouterr()
        assert status == (0 if printed.out else 2)
        return json.loads(printed.out or "{}"), printed.err

    return run


@pytest.mark.parametrize(
    ("options", "arrived"),
    [
        ("", 100 + 102),
        ("--day 2026-03-02", 200 + 202),
        ("--station B", 110 + 112),
        ("--rates", (100 + 102) / 2),
        ("--stamps ends", 102),
        ("--column other=flow:veh/min", 7 * 60),
        ("--hours 07:30-09:00", 102),
    ],
)
def test_choices_about_a_long_export(command, options, arrived):
    result, _ = command(f"tables/road.toml --demand TABLE {options}", LONG)
    assert result["totals"]["arrived"] == pytest.approx(arrived)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--day Monday", 'day: "Monday" is not in the table'),
        ("--station C", 'station: "C" is not in the table'),
        ("--column other", "--column: .other. is not like"),
        ("--column other=colour", "cannot mean"),
        ("--hours 7", "--hours: .7. is not a clock time"),
        ("--trips 2", "--trips: is for GMNS"),
    ],
)
def test_a_choice_that_cannot_be_met_is_named(command, options, message):
    result, said = command(f"tables/road.toml --demand TABLE {options}", LONG)
    assert not result
    assert re.search(message, said)


def test_the_account_comes_before_a_failure_and_has_details_on_request(command):
    table = "time,flow,a,b,c,d,e,last\n07:00,many,,,,,,\n"
    _, short = command("tables/road.toml --demand TABLE --column flow=flow", table)
    assert re.search(r'(?s)not used: Columns: "a".* and 1 more.*"many" is not a number', short)
    assert "\n    last\n" in command("tables/road.toml --demand TABLE --column flow=flow --details", table)[1]


@pytest.mark.parametrize(
    ("options", "bias"),
    [("--position 10", 60 - 50), ("--position 11.5", 60 - 40), ("--position 12.5 --falling", 60 - 40)],
)
def test_measurements_are_placed_on_a_road_of_one_mile(command, options, bias):
    table = "time,position,speed,flow (veh/h)\n07:30,10.5,50,1000\n07:30,12,40,1000\n"
    speed, flow = command(f"tables/road.toml --demand 1200 --measured TABLE {options}", table)[0]["fits"]
    assert (speed["bias"], speed["readings"]) == pytest.approx((bias, 1))
    assert flow["mean_geh"] == pytest.approx((2 * 200**2 / 2200) ** 0.5)


def test_trips_are_scaled_and_spread_over_the_hours(command, tmp_path):
    result, _ = command(f"gmns/trips --trips 0.5 --hours 06:00-08:00 --save {tmp_path / 'saved.toml'}")
    assert result["totals"]["arrived"] == pytest.approx(500)
    origin = read_toml((tmp_path / "saved.toml").read_bytes())["links"][0]
    assert origin["demand"] == {"at": ["06:00", "08:00"], "values": [250, 0]}


def test_a_capacity_can_be_read_as_the_whole_links(command):
    result, said = command("gmns/capacity-per-link --demand 15000 --capacity link")
    assert result["totals"]["waiting"] == pytest.approx(15000 - 6000, rel=0.01)
    assert "No lane has" not in said


def test_days_are_for_a_folders_trips_or_a_files(command):
    assert len(command("gmns/trips --days 3")[0]["days"]) == 3
    assert len(command("../features/trips-two-routes.toml --days 2")[0]["days"]) == 2
    assert "--days: must be a whole number" in command("gmns/trips --days 0")[1]
    assert "--days: is for networks with trips" in command("tables/road.toml --days 2")[1]
