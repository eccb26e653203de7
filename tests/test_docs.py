"""The docs' examples run, and what they name exists."""

import doctest
import functools
import importlib
import re

import pytest

import lnctm
from lnctm import limits
from lnctm.reading.toml import read_toml
from lnctm.scenario.validate import validate
from tests.helpers import ROOT, run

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
    assert [run(document | {"title": "With a capacity drop"}).warnings for document in roads] == [()] * len(roads)


def test_every_function_in_the_map_of_the_paper_exists():
    names = re.findall(r"`((?:link|nodes|simulation)\.[\w.]+)`", DOCS["model"])
    importlib.import_module("lnctm.analysis.paper.findings")
    importlib.import_module("lnctm.nodes.lanes")
    assert len(names) > 15
    assert all(callable(functools.reduce(getattr, name.split("."), lnctm)) for name in names)


def test_every_limit_is_stated():
    stated = DOCS["format"].partition("## Limits")[2]
    assert [name for name, value in vars(limits).items() if type(value) is int and f" {value:,}" not in stated] == []
