"""Files of kinds that were once misread, against the sums of their rows."""

import json
import re

import pytest

from lnctm.cli import main
from tests.helpers import ROOT

FILES = ROOT / "tests" / "faults" / "files"


@pytest.mark.parametrize("case", json.loads((FILES / "expected.json").read_text()), ids=lambda case: case["run"])
def test_each_is_read_rightly_with_no_question(case, capsys, monkeypatch):
    monkeypatch.chdir(FILES)
    status = main(["run", *case["run"].split(), "--json"])
    printed = capsys.readouterr()
    assert status == 0, printed.err
    assert re.search(case.get("says", ""), printed.err)
    assert "End the run later" not in printed.err
    for path, (value, tolerance) in case.get("values", {}).items():
        assert json.loads(printed.out)["totals"][path.split(".")[1]] == pytest.approx(value, abs=tolerance)
