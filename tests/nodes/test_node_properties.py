"""What must hold at every junction."""

import numpy as np
import pytest
from hypothesis import given

from lnctm.arrays import ratio
from lnctm.nodes.assignment import SPREAD_FROM
from lnctm.nodes.level import MOST_ROUNDS
from lnctm.nodes.requirements import check_requirements
from lnctm.nodes.solve import solve_junction
from tests.strategies import close, junctions, ordinary


def assert_feasible(node, solution):
    flows, wanted = solution.flows, solution.splits * node.demand[:, None, :]
    assert np.isfinite(flows).all()
    assert (flows >= 0).all()
    assert (flows <= wanted * (1 + 1e-9)).all()
    assert (flows.sum(axis=(0, 2)) <= node.supply * (1 + 1e-9)).all()
    served = ratio(flows.sum(axis=2), wanted.sum(axis=2))
    np.testing.assert_allclose(flows, wanted * served[:, :, None], rtol=1e-9, atol=1e-200)


@pytest.mark.parametrize(
    ("method", "sizes"),
    [("relaxed", {}), ("fifo", {}), ("bliemer", {}), ("merge", {"outputs": 1}), ("diverge", {"inputs": 1})],
)
def test_flows_are_finite_within_demand_and_supply_and_proportional_by_class(method, sizes):
    @given(junctions(unknowns=True, **sizes))
    def check(node):
        assert_feasible(node, solve_junction(node, method))

    check()


@pytest.mark.parametrize("rule", ["paper", "literal", "level"])
@given(node=junctions(unknowns=True))
def test_assigned_splits_sum_to_one_known_ones_stay_and_the_algorithms_end(rule, node):
    M, N, C = node.split.shape
    solution = solve_junction(node, rule=rule, trace=True)
    known = ~np.isnan(node.split)
    np.testing.assert_array_equal(solution.splits[known], node.split[known])
    np.testing.assert_allclose(solution.splits.sum(axis=1), 1, atol=1e-9)
    assert (solution.splits >= 0).all()
    most = {"assignment": SPREAD_FROM + M * C, "level": MOST_ROUNDS, "relaxed": M + N - 1}
    assert all(step.iteration <= most[step.algorithm] for step in solution.trace)


@given(junctions(outputs=1))
def test_lemma_3_1_the_merge_is_the_fifo_algorithm_with_one_output(node):
    assert close(solve_junction(node, "merge").flows, solve_junction(node, "fifo").flows, node.supply.max())


@given(junctions(strict=True))
def test_lemma_3_3_relaxed_fifo_with_every_eta_one_is_strict_fifo(node):
    assert close(solve_junction(node, "relaxed").flows, solve_junction(node, "fifo").flows, node.supply.max())


@given(junctions(inputs=1, outputs=2, amounts=ordinary))
def test_lemma_3_2_holds_for_two_outputs_unless_both_are_short(node):
    both_short = (node.oriented.sum(axis=(0, 2)) > node.supply).all()
    flows = [solve_junction(node, method).flows for method in ("relaxed", "diverge")]
    assert close(*flows, 1) or (both_short and (flows[0] <= flows[1] + 1e-9).all())


@given(junctions(strict=True, amounts=ordinary))
def test_strict_fifo_meets_all_nine_requirements(node):
    names = list("abcd")
    checks = check_requirements(
        node, solve_junction(node).flows, lambda other: solve_junction(other).flows, names, names
    )
    assert [check for check in checks if check.verdict == "fails"] == []


@given(junctions(unknowns=True, amounts=ordinary))
def test_tracing_changes_no_result(node):
    traced, plain = solve_junction(node, trace=True), solve_junction(node)
    np.testing.assert_array_equal(traced.flows, plain.flows)
    np.testing.assert_array_equal(traced.trace[-1]["flow"], plain.flows)
