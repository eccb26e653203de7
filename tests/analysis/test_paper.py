"""The paper's examples, intermediate values included, and the claims of its that do not hold."""

import numpy as np
import pytest

import lnctm
from lnctm.analysis.paper import findings
from lnctm.analysis.paper.audit import EXAMPLES, TWO_LANES, audit, verdict
from lnctm.nodes.lanes import eta_from_lanes, usual_lanes
from lnctm.scenario.node import junction_of

# Each slip, as (example, k, symbol, links, printed), with the right value worked out apart from the code.
SLIPS = {
    ("intersection", 1, "f", "2 7", "204.5"): 205.5,
    ("two-by-two", 0, "a", "1", "2/3"): 1333.3,
    ("two-by-two", 0, "a", "2", "10/11"): 1818.2,
    ("diverge", 2, "α", "1", "0.2"): 0.5,
    ("intersection-relaxed", 0, "F", "3", "2000"): 1000,
    ("intersection-relaxed", 1, "f", "2 7", "204.5"): 205.5,
    ("intersection-relaxed", 2, "a", "5", "1.92"): 1.975,
    ("intersection-relaxed", 3, "p̃", "4 5", "258.39"): 243.2,
    ("intersection-relaxed", 3, "p̃", "4 6", "1741.6"): 1756.8,
    ("intersection-relaxed", 3, "R̃", "6", "1861.6"): 1868.6,
    ("intersection-relaxed", 3, "a", "5", "3.21"): 3.41,
    ("intersection-relaxed", 3, "a", "6", "1.073"): 1.064,
    ("intersection-relaxed", 3, "ΣS̃", "4", "774"): 822.3,
    ("intersection-relaxed", 3, "a*·p̃", "4", "2146"): 2000 * 1.064,
    ("hov-gate", 0, "second term of (4.9)", "", "2.616"): 2.626,
    ("hov-gate", 1, "Y", "", "{4}"): "{3,4}",
    ("hov-gate", 2, "β̃", "2 3 HOV", "0.36"): 0,
    ("hov-gate", 3, "β̃", "2 3 HOV", "0.36"): 0,
}


def test_every_printed_value_is_reproduced_but_for_the_known_slips():
    slips = {
        (entry.example, entry.step.iteration, entry.symbol, " ".join(entry.links), entry.printed): entry.computed
        for entry in audit()
        if entry.verdict == "slip"
    }
    assert slips == {
        key: right if isinstance(right, str) else pytest.approx(right, rel=1e-3) for key, right in SLIPS.items()
    }
    assert all(bool(entry.note) == (entry.verdict == "slip") for entry in audit())
    assert {entry.example for entry in audit()} == set(EXAMPLES)


@pytest.mark.parametrize(
    ("printed", "computed", "expected"),
    [("1/3", 1 / 3, "agrees"), ("1096", 1095.73, "rounding"), ("1334", 1333.33, "rounding"), ("0", 0.36, "slip")],
)
def test_a_printed_number_agrees_is_rounded_or_is_a_slip(printed, computed, expected):
    assert verdict(printed, computed) == expected


def test_a_trace_cannot_be_changed():
    step = lnctm.solve(lnctm.load("hov-gate"), trace=True).trace[3]
    with pytest.raises(ValueError, match="read-only"):
        step["split"][0, 0, 0] = 2
    with pytest.raises(TypeError):
        step.values["split"] = None
    with pytest.raises(AttributeError):
        step.line = "stop"


def test_the_two_lane_layout_gives_the_papers_eta():
    node = junction_of(lnctm.load("intersection-relaxed"))
    for i, layout in TWO_LANES.items():
        np.testing.assert_array_equal(eta_from_lanes(layout), node.eta[i])
        offered = np.roll(usual_lanes(np.roll(node.split[i, :, 0], -i), 2), i, axis=1)
        np.testing.assert_array_equal(eta_from_lanes(offered), node.eta[i])


def test_one_exit_lane_of_four_blocks_a_quarter_of_the_through_traffic():
    serves = np.array([[1, 0], [1, 0], [1, 0], [1, 1]], bool)
    assert eta_from_lanes(serves).tolist() == [[1, 1], [0.25, 1]]


@pytest.mark.parametrize(
    ("finding", "expected"),
    [
        (findings.step_seven, [[0.64, 0.36, 3], [0.541667, 0.458333, 5]]),
        (findings.lemma, [[50, 80, 75], [50, 80, 60]]),
        (findings.fifo_bound, [[89.9, 75.7], [100, 90.3]]),
        (findings.iterations, [[6, 4], [2, 3]]),
        (findings.time_step, [[0.8, 5400], [1.2, 6000]]),
        (findings.capacity_drop, [[4000, 5400, 4000], [5700, 5400, 5400]]),
    ],
)
def test_each_finding_shows_what_it_says(finding, expected):
    np.testing.assert_allclose([row[1:] for row in finding().rows], expected, rtol=1e-3)


def test_an_origin_without_a_queue_strands_vehicles():
    printed, queued = (row[1:] for row in findings.origin_queue().rows)
    assert queued == pytest.approx((3000, 3000, 0), abs=1e-6)
    assert printed[2] > 1000


def test_the_finding_on_section_4_shows_delay_from_nothing_only_when_everyone_chooses():
    few, everyone = (row[1:] for row in findings.empty_road_jams().rows)
    assert few == (0, 0, 0)
    assert min(everyone[:2]) > 1000
    assert everyone[2] == 0
