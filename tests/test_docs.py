"""The docs' examples run, their exercises have the right answers, and what they name exists."""

import doctest
import functools
import importlib
import re

import pytest

import lnctm
from lnctm import limits
from lnctm.analysis.theory import tail_speed
from lnctm.link import Diagram
from lnctm.reading.toml import read_toml
from lnctm.scenario.validate import validate
from tests.helpers import ROOT, preset, route_of, run

DOCS = {path.stem: path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md")}


def test_the_api_examples_run_as_shown():
    outcome = doctest.testfile(str(ROOT / "docs" / "api.md"), module_relative=False, encoding="utf-8")
    assert outcome.failed == 0 < outcome.attempted


def test_the_api_page_names_the_whole_public_surface():
    members = [name for kind in (lnctm.Result, lnctm.Controls, lnctm.Solution) for name in vars(kind) if name[0] != "_"]
    assert [name for name in (*lnctm.__all__, *members) if not re.search(rf"`(lnctm\.)?{name}\b", DOCS["api"])] == []


def test_the_example_files_run_without_warnings():
    node, *roads = (read_toml(text.encode()) for text in re.findall(r"```toml\n(.*?)```", DOCS["format"], re.DOTALL))
    assert lnctm.solve(validate(node)).flows[0, 1, 0] == pytest.approx(300)
    assert [run(document).warnings for document in roads] == [(), ()]


def test_every_function_in_the_map_of_the_paper_exists():
    names = re.findall(r"`((?:link|nodes|simulation)\.[\w.]+)`", DOCS["model"])
    importlib.import_module("lnctm.analysis.paper.findings")
    importlib.import_module("lnctm.nodes.lanes")
    assert len(names) > 15
    assert all(callable(functools.reduce(getattr, name.split("."), lnctm)) for name in names)


def test_every_limit_is_stated():
    stated = DOCS["format"].partition("## Limits")[2]
    assert [name for name, value in vars(limits).items() if type(value) is int and f" {value:,}" not in stated] == []


def flows(name, method="relaxed", **values):
    return lnctm.solve(validate(preset(name, **values)), method=method).flows.ravel()


def least(values, suffices):
    return next(value for value in values if suffices(value))


def rush():
    result = run(preset("lane-drop", entry__demand__values__2=5500))
    return [result.totals["delay"], -tail_speed(route_of(result))]


def limit_is_enough(speed):
    return (
        not run(preset("speed-limit", speed_limits__1__speed=speed))
        .to_dataframe()
        .query("0 < position < 6")["congested"]
        .any()
    )


EXERCISES = {
    1: lambda: [
        Diagram(2200, 60, 12, 180).discharge,
        least(range(180, 260), lambda jam: Diagram(2200, 60, 12, jam).drop < 1e-9),
    ],
    2: lambda: flows("merge", outputs__1__supply=800),
    3: lambda: [least(range(600, 900, 10), lambda supply: flows("merge", outputs__1__supply=supply)[1] > 499.99)],
    4: lambda: [flows("two-by-two", method, outputs__1__supply=450).sum() for method in ("fifo", "bliemer")],
    5: lambda: flows("diverge", "diverge", outputs__1__supply=0)[1:],
    6: rush,
    7: lambda: [least(range(33, 45), limit_is_enough)],
}


def test_the_exercises_have_the_answers_given():
    rows = re.findall(r"^\| (\d) \|.*\| ([^|]+) \|$", DOCS["teaching"], re.MULTILINE)
    assert [int(number) for number, _ in rows] == list(EXERCISES)
    for number, answer in rows:
        expected = [float(text) for text in re.findall(r"[\d.]+", answer)]
        assert list(EXERCISES[int(number)]()) == pytest.approx(expected, rel=0.01, abs=1e-9), number
