"""What each "try this" prompt claims."""

import numpy as np
import pytest

import lnctm
from lnctm import presets
from lnctm.analysis.paper.audit import EXAMPLES
from lnctm.scenario.lessons import varied
from lnctm.scenario.validate import validate


def tried(name, k, method="relaxed"):
    document = presets.document(name)
    problem = validate(varied(document, validate(document).lesson.prompts[k]))
    return lnctm.solve(problem, method=method, trace=True)


def flows(name, k=None, method="relaxed"):
    solution = lnctm.solve(lnctm.load(name), method=method) if k is None else tried(name, k, method)
    return solution.flows.sum(axis=2)


def same(actual, expected):
    np.testing.assert_allclose(actual, expected, atol=1e-9)


def test_every_example_has_the_prompts_tested_here():
    assert [len(lnctm.load(name).lesson.prompts) for name in EXAMPLES] == [3] * 5 + [4]


def test_merge():
    same(flows("merge", 0)[:, 0], [200, 400, 0])
    same(flows("merge", 1)[:, 0], [400, 400, 200])
    same(flows("merge", 2)[:, 0], [700 / 3, 1400 / 3])


def test_intersection():
    same(flows("intersection", 0).sum(axis=1), [0, 0, 800, 0])
    widened = flows("intersection", 1)
    same([widened[:, 3].sum(), widened[3].sum()], [2000, 1700])
    assert widened[2].sum() < 800 == flows("intersection")[2].sum()
    same(flows("intersection", 2), flows("intersection"))


def test_against_bliemer():
    same(flows("two-by-two", 0), [[0, 0], [0, 1000]])
    same(flows("two-by-two", 0, "bliemer"), 0)
    same(flows("two-by-two", 1), flows("two-by-two", 1, "bliemer"))
    same(flows("two-by-two", 2), flows("two-by-two"))
    assert flows("two-by-two", 2, "bliemer")[1, 1] == pytest.approx(1000 / 3)


def test_diverge():
    same(flows("diverge", 0, "diverge"), [[100, 250, 150]])
    same(flows("diverge", 1, "diverge"), [[100, 400, 300]])
    same([flows("diverge", 2, method)[0, 2] for method in ("diverge", "relaxed")], [75, 60])


def test_relaxed_intersection():
    name = "intersection-relaxed"
    assert flows(name).sum() > flows("intersection").sum()
    assert flows(name)[2].sum() < 800
    blocked = flows(name, 0)
    same([blocked[1, 3], blocked[3, 1]], [800, 400])
    same(flows(name, 0, "fifo")[[1, 3]], 0)
    same(flows(name, 1)[2].sum(), 800)
    assert flows(name, 1)[1, 3] < flows(name)[1, 3]
    widened = flows(name, 2)
    assert (widened.sum(axis=0) >= np.array([1000, 2000, 1000, 3000]) - 1e-9).tolist() == [False, False, True, False]
    same([widened[2].sum(), *widened[[1, 3], 0]], [800, 100, 100])


def test_hov_gate():
    assert tried("hov-gate", 0).splits[0, 1, 1] == pytest.approx(11 / 24)
    jammed = tried("hov-gate", 1)
    assert jammed.splits[0, 1, 1] > 0.36
    same(jammed.flows[:, 1, 0], 0)
    closed = tried("hov-gate", 2)
    same(closed.splits[:, 0, 1], 1)
    assert [step.line for step in closed.trace if step.algorithm == "assignment"] == ["start", "stop"]
    everyone = varied(presets.document("hov-gate"), lnctm.load("hov-gate").lesson.prompts[3])
    assert lnctm.solve(validate(everyone)).total < 600
    same(lnctm.solve(validate(everyone | {"assignment": "level"})).total, 650)
