"""Roads that once went wrong without a word, against values from theory or from a separate implementation."""

import functools
import json
import operator
import re

import pytest

from lnctm.cli import main
from tests.helpers import ROOT

FAULTS = ROOT / "tests" / "faults"


@pytest.mark.parametrize("case", json.loads((FAULTS / "expected.json").read_text()), ids=lambda case: case["run"])
def test_each_gives_its_right_value(case, capsys):
    assert main(["run", str(FAULTS / case["run"]), "--json"]) == 0
    printed = capsys.readouterr()
    for path, (value, tolerance) in case["values"].items():
        found = functools.reduce(operator.getitem, path.split("."), json.loads(printed.out))
        assert found == pytest.approx(value, abs=tolerance), case["why"]
    assert re.search(case.get("says", ""), printed.err)
