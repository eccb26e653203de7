"""The cache of compiled code, tried on a loop that compiles in a moment."""

import shutil
import tempfile

import numpy as np
import pytest

from lnctm.simulation import engine, loop, machine_code


def doubling(values):
    values[0] *= 2


@pytest.fixture
def start(monkeypatch, tmp_path):
    """Runs the loop as a new process would. Gives whether it had to be compiled."""
    monkeypatch.setattr(loop, "advance", doubling)
    monkeypatch.setattr(engine, "_root", tmp_path / "cache")
    monkeypatch.setattr(engine, "_compiled", None)

    def run():
        expected, values = not engine.is_compiled(), np.array([21.0])
        engine.advance(values)
        compiled, engine._compiled = bool(engine._compiled.stats.cache_misses), None
        assert (values[0], compiled) == (42, expected)
        return compiled

    yield run
    machine_code._name.cache_clear()


def test_the_loop_is_compiled_once(start):
    assert [start(), start()] == [True, False]


@pytest.mark.parametrize("pattern", ["*.nbc", "*.nbi", "seal"])
@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:20] + b"?" + data[21:]]
)
def test_a_damaged_entry_is_replaced(start, tmp_path, pattern, damage):
    start()
    path = next(tmp_path.rglob(pattern))
    path.write_bytes(damage(path.read_bytes()))
    assert [start(), start()] == [True, False]


def test_another_installs_entry_is_not_taken_for_ours(start, monkeypatch, tmp_path):
    start()
    monkeypatch.setattr(machine_code, "PACKAGE", shutil.copytree(machine_code.PACKAGE, tmp_path / "other"))
    machine_code._name.cache_clear()
    assert not engine.is_compiled()


def test_with_no_folder_to_write_to_nothing_is_left_behind(start, monkeypatch, tmp_path):
    (tmp_path / "cache").write_text("a file, where the folder should be")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr("subprocess.run", lambda *arguments, **options: None)
    assert start()
    engine.compile_apart(start)
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]


def test_a_change_to_any_compiled_source_changes_the_key(tmp_path):
    copy = shutil.copytree(machine_code.PACKAGE, tmp_path / "lnctm")
    marked = ("@jitable", "@overload")
    compiled = [path for path in copy.rglob("*.py") if any(mark in path.read_text("utf-8") for mark in marked)]
    keys = {machine_code.source_key(copy)}
    for path in compiled:
        path.write_bytes(path.read_bytes() + b"\n")
        keys.add(machine_code.source_key(copy))
    assert len(keys) == len(compiled) + 1 > 5
