"""Files and links saved by a release open, whole, in every later one. Add to tests/released; never edit it."""

import json

import pytest

import lnctm
from lnctm.reading.share import unpack
from lnctm.reading.toml import read_toml
from lnctm.scenario.validate import validate
from tests.helpers import ROOT

RELEASED = ROOT / "tests" / "released"
SAVED = {name: saved for path in RELEASED.glob("format-*.json") for name, saved in json.loads(path.read_text()).items()}


@pytest.mark.parametrize("name", sorted(SAVED))
def test_a_saved_file_and_its_link_hold_the_same_and_give_the_saved_result(name):
    assert unpack(SAVED[name]["token"]) == read_toml((RELEASED / name).read_bytes())
    model = validate(unpack(SAVED[name]["token"]))
    found = {"total": lnctm.solve(model).total} if model.kind == "node" else lnctm.simulate(model).totals
    assert {key: found[key] for key in SAVED[name]["result"]} == pytest.approx(
        SAVED[name]["result"], rel=1e-6, abs=1e-6
    )
