"""Answers from a separate implementation of the model, and from the KU Leuven toolbox for the first 40 nodes."""

import json

import numpy as np
import pytest

import lnctm
from lnctm.scenario.validate import network_document, validate
from tests.helpers import CASES, REAL, needs_real_data, route_of

EXPECTED = json.loads((CASES / "expected.json").read_text())
RANDOM = [json.loads(line) for line in (CASES / "random-nodes.jsonl").read_text().splitlines()]


def assert_solves(problem, expected):
    solution = lnctm.solve(problem)
    for name in expected.keys() & {"flows", "splits"}:
        np.testing.assert_allclose(getattr(solution, name), expected[name], rtol=1e-6, atol=1e-6)


def assert_totals(scenario, expected):
    totals = lnctm.simulate(scenario).totals
    assert {name: totals[name] for name in expected} == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("cases/")])
def test_each_case_gives_its_answer(name):
    model = lnctm.load(CASES.parent / name)
    if "flows" in EXPECTED[name]:
        assert_solves(model, EXPECTED[name])
    else:
        assert_totals(model, EXPECTED[name]["totals"])
        assert_totals(validate(network_document(model)), EXPECTED[name]["totals"])


@pytest.mark.parametrize("case", RANDOM, ids=range(len(RANDOM)))
def test_each_random_node_gives_its_answer(case):
    assert_solves(validate(case["problem"]), case)


def test_section_3_2_with_capacities_as_priorities_is_tamperes_model():
    for case in RANDOM[:40]:
        flows = lnctm.solve(validate(case["problem"]), method="fifo").flows
        np.testing.assert_allclose(flows, case["flows"], rtol=1e-6, atol=1e-6)


@needs_real_data
def test_a_day_on_a_real_freeway_has_a_morning_and_an_afternoon_queue():
    scenario = lnctm.load(REAL / "i210w.toml")
    assert_totals(scenario, EXPECTED["real/i210w.toml"]["totals"])
    route = route_of(lnctm.simulate(scenario))
    slow, hour = route.recording.field("speed", route.cells).min(axis=1) < 30, route.recording.middles / 3600
    assert slow[(hour > 7) & (hour < 9)].all()
    assert slow[(hour > 16) & (hour < 19)].any()
    assert not slow[hour < 4].any()
