"""Incidents and speed limits that begin or end inside a cell."""

import pytest

from lnctm.scenario.units import converted
from lnctm.scenario.validate import network_document, validate
from tests.helpers import corridor, run, series

HOUR = {"at": ["00:00", "01:00"], "values": [1000, 0]}


def three_lanes(demand, **events):
    """Its cells are 0.1 mi long."""
    return corridor(demand, [{"length": 3, "lanes": 3}], end="01:30", **events)


@pytest.mark.parametrize(
    ("first", "second", "capacity"),
    [
        ({"at": 1, "length": 0.55, "lanes_closed": 1}, {"at": 1.55, "length": 1, "lanes_closed": 2}, 2000),
        ({"at": 1.1, "length": 0.45, "capacity_left": 0.5}, {"at": 1.55, "length": 1, "capacity_left": 0.6}, 3000),
        ({"at": 1.51, "lanes_closed": 1}, {"at": 1.58, "lanes_closed": 1}, 4000),
        ({"at": 1, "length": 0.55, "lanes_closed": 1}, {"at": 1.55, "capacity_left": 0.5}, 3000),
        ({"at": 1.51, "length": 0.02, "lanes_closed": 2}, {"at": 1.56, "length": 0.02, "lanes_closed": 2}, 2000),
        # These do overlap.
        ({"at": 1, "length": 0.56, "lanes_closed": 1}, {"at": 1.55, "length": 1, "lanes_closed": 1}, 2000),
        ({"at": 1.55, "lanes_closed": 1}, {"at": 1.55, "capacity_left": 0.5}, 2000),
        ({"at": 1.55, "length": 1, "lanes_closed": 1}, {"at": 1.55, "lanes_closed": 1}, 2000),
    ],
)
def test_incidents_add_up_only_where_they_overlap(first, second, capacity):
    document = three_lanes(5000, incidents=[first, second])
    for same in (document, converted(document, "metric"), network_document(validate(document))):
        assert series(run(same), "flow", "section 1", "00:30") == pytest.approx(capacity)


@pytest.mark.parametrize(("at", "length"), [(2.05, 0.1), (2.01, 0.03), (0.97, 1.31), (2.96, 0.04), (1, 0)])
def test_a_speed_limit_costs_the_time_to_drive_its_own_length(at, length):
    result = run(three_lanes(HOUR, speed_limits=[{"at": at, "length": length, "speed": 20}]))
    assert result.totals["delay"] == pytest.approx(1000 * length * (1 / 20 - 1 / 60), abs=1e-4)


def test_speed_limits_that_meet_in_a_cell_each_keep_their_own_length():
    limits = [{"at": 1, "length": 0.53, "speed": 40}, {"at": 1.53, "length": 0.2, "speed": 20}]
    lost = 0.53 * (1 / 40 - 1 / 60) + 0.2 * (1 / 20 - 1 / 60)
    assert run(three_lanes(HOUR, speed_limits=limits)).totals["delay"] == pytest.approx(1000 * lost)


def test_a_short_speed_limit_still_lowers_the_capacity():
    result = run(three_lanes(5500, speed_limits=[{"at": 2.01, "length": 0.03, "speed": 20}]))
    assert series(result, "flow", "section 1", "00:30") == pytest.approx(3 * 200 * 20 * 12 / (20 + 12))


def test_a_speed_limit_that_ends_where_a_closure_begins_does_not_lower_the_closures_capacity():
    limit, closure = {"at": 1, "length": 0.55, "speed": 30}, {"at": 1.55, "length": 0.5, "lanes_closed": 1}
    jam = {"at": 2.5, "lanes_closed": 3, "start": "00:10", "end": "00:20"}
    result = run(three_lanes(5000, speed_limits=[limit], incidents=[closure, jam]))
    assert series(result, "flow", "section 1", "00:50") == pytest.approx(4000)
