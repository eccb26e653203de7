"""The rule `level`, against its definition and against queueing theory."""

import numpy as np
import pytest
from hypothesis import given

import lnctm
from lnctm.nodes.level import level_splits
from lnctm.scenario.validate import validate
from tests.helpers import corridor, network, preset, run, with_values
from tests.strategies import junctions, ordinary


def test_in_the_papers_example_every_carpool_takes_the_emptier_lane():
    solution = lnctm.solve(validate(preset("hov-gate", assignment="level")), trace=True)
    np.testing.assert_allclose(solution.flows.sum(axis=(0, 2)), [500, 150])
    assert [step.line for step in solution.trace if step.algorithm == "level"] == [
        *("start", "group", "level", "pour", "stop")
    ]


@given(junctions(unknowns=True, amounts=ordinary))
def test_drivers_use_only_their_emptiest_options_and_like_groups_split_alike(node):
    split = level_splits(node)
    load = (split * node.demand[:, None]).sum(axis=(0, 2)) / np.maximum(node.supply, 1e-300)
    shares = {}
    for i, c in np.argwhere(node.demand > 0):
        options = np.isnan(node.split[i, :, c]) & (node.supply > 0)
        if (chosen := split[i, options, c]).sum() > 1e-9:
            assert load[options][chosen > 1e-6] == pytest.approx(load[options].min(), rel=1e-6)
            assert chosen / chosen.sum() == pytest.approx(shares.setdefault(tuple(options), chosen / chosen.sum()))


def test_groups_that_share_an_output_push_each_other_along():
    inputs = [{"demand": 900, "split": ["?", "?", 0]}, {"demand": 600, "split": [0, "?", "?"]}]
    outputs = [{"supply": 1000}, {"supply": 1000}, {"supply": 1000}]
    problem = validate({"format": 1, "kind": "node", "assignment": "level", "inputs": inputs, "outputs": outputs})
    np.testing.assert_allclose(lnctm.solve(problem).flows[:, :, 0], [[500, 400, 0], [0, 100, 500]], atol=1e-6)


def everyone_chooses(rule):
    entry = {"demand": 6000, "shares": {"LOV": 0.9, "HOV": 0.1}}
    lane = {"classes": ["LOV", "HOV"], "gates": [2, 3]}
    road = corridor(sections=[{"length": 2, "lanes": 3}] * 4, classes=["LOV", "HOV"], entry=entry, hov_lanes=[lane])
    return run(with_values(road, {"end": "04:00", "step": None, "cell_length": None, "assignment": rule}))


@pytest.mark.parametrize("rule", ["paper", "literal"])
def test_section_4_jams_a_road_at_three_quarters_of_its_capacity_and_the_run_says_so(rule):
    result = everyone_chooses(rule)
    assert result.totals["delay"] == pytest.approx(6349, abs=1)  # by a separate implementation
    (warning,) = (words for words in result.warnings if words.startswith("assignment"))
    assert warning.startswith(f'assignment: 6,349 veh-h of the delay come from the rule "{rule}"')
    assert warning.endswith('Under the rule "level" the delay is 0.')


def test_level_leaves_that_road_free():
    result = everyone_chooses("level")
    assert (result.totals["delay"], result.warnings) == (0, ())


def test_a_node_can_have_its_own_rule_by_time_of_day():
    links = [{"id": "in", "to": "fork", "demand": 1000}, *({"id": k, "from": "fork", "length": 1} for k in "ab")]
    rule = {"at": ["00:00", "00:30"], "values": ["literal", "Level"]}
    document = network(links, nodes=[{"id": "fork", "split": {"in": {"a": "?", "b": "?"}}, "assignment": rule}])
    result = run(document)
    assert [result.junction("fork", time).assignment for time in ("00:29", "00:30")] == ["literal", "level"]
    with pytest.raises(lnctm.InputError, match=r'nodes\["fork"\].assignment: .*did you mean "level"'):
        validate(with_values(document, {"nodes.1.assignment": "levle"}))
