"""Finding the best value by a sweep."""

import numpy as np
import pytest

import lnctm
from tests.helpers import corridor

RUSH = "entry.demand.values.2"


def test_a_sweep_of_the_rush_follows_the_point_queue():
    rushes = np.array([4200, 4500, 5000])
    found = lnctm.sweep(lnctm.load("lane-drop"), {RUSH: rushes})
    queues = 0.75 * (rushes - 4000)
    assert found.totals == pytest.approx(queues * (0.75 + queues / 1500) / 2, rel=1e-3)
    assert found.best == {RUSH: 4200}
    assert found.warnings == ("The best lies at the end of the range, so there may be a better one beyond it.",)
    assert [run["delay"] for run in found.runs] == found.totals.tolist()


def test_the_best_revenue_is_the_highest_and_its_values_can_be_taken():
    lesson = lnctm.load("toll")
    found = lnctm.sweep(lesson, {"hov_lanes.1.toll.price": range(1, 16)}, "revenue")
    assert found.best_total == found.totals.max() > found.totals[[0, -1]].max()
    assert lnctm.simulate(lesson.changed(found.best)).totals["revenue"] == pytest.approx(found.best_total)
    assert not found.warnings


def test_two_values_give_a_grid_with_gaps_where_a_run_cannot_be_made():
    values = {"sections.1.signal.cycle": [40, 60, 80], "sections.1.signal.green": [30, 50]}
    found = lnctm.sweep(lnctm.load("signal"), values)
    assert np.isnan(found.totals).tolist() == [[False, True], [False, False], [False, False]]
    assert "green: 50 s is longer than the cycle" in found.runs[1]["error"]
    assert list(found.best.values()) == [60, 50]  # Webster: delay goes as red² / cycle


def test_it_says_when_the_best_run_was_cut_off_or_nothing_differs():
    jammed = lnctm.load(corridor(3000, [{"length": 3, "lanes": 2}, {"length": 1, "lanes": 1}]))
    assert "cut off" in lnctm.sweep(jammed, {"entry.demand": [2500, 3000]}).warnings[-1]
    assert lnctm.sweep(jammed, {"entry.demand": [500, 900, 1000]}).warnings == ("Every run gives the same total.",)


@pytest.mark.parametrize(
    ("name", "values", "total", "message"),
    [
        ("merge", {RUSH: [1]}, "delay", "kind: sweep takes a corridor or a network"),
        ("lane-drop", {}, "delay", "values: must be lists by path"),
        ("lane-drop", {RUSH: 5000}, "delay", "needs a list of values"),
        ("lane-drop", {RUSH: [5000]}, "dealy", 'total: "dealy" is not a total; did you mean "delay"'),
        ("lane-drop", {"sections.1.lames": [2]}, "delay", 'unknown key "lames"'),
        ("lane-drop", {RUSH: range(10**9)}, "delay", "limit of 10,000"),
    ],
)
def test_a_bad_sweep_is_refused(name, values, total, message):
    with pytest.raises(lnctm.InputError, match=message):
        lnctm.sweep(lnctm.load(name), values, total)
