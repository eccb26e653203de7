"""The command line."""

import json
import re
import subprocess
import sys

import pandas as pd
import pytest

import lnctm
from lnctm.cli import main
from lnctm.reading.toml import write_toml
from tests.helpers import CASES, ROOT, corridor, network, preset, with_values
from tests.samples import GMNS, zipped


def results(capsys, *arguments):
    assert main(["run", *map(str, arguments), "--json"]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def test_json_has_one_line_a_file_and_a_preset_goes_by_its_name(capsys):
    node, road = results(capsys, "merge", CASES / "bottleneck.toml")
    assert node == {"flows": [[[400]], [[500]], [[100]]], "splits": [[[1]], [[1]], [[1]]]}
    assert road["totals"]["delay"] == pytest.approx(135)


def test_the_readable_result(capsys):
    assert main(["run", "intersection", str(CASES / "bottleneck.toml")]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["total", "4039.3"] in lines
    assert ["Delay", "veh-h", "135.0"] in lines


def test_bad_input_exits_with_2_names_file_and_field_and_does_not_stop_the_other_files(tmp_path):
    path = tmp_path / "bad.toml"
    path.write_text(write_toml(with_values(preset("merge"), {"inputs.2.demand": -1})))
    command = [sys.executable, "-m", "lnctm", "run", str(path), "missing.toml", "mrege", "merge", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines() == [
        f'{path}: inputs["2"].demand: must be 0 or more, not -1',
        "missing.toml: cannot be read: No such file or directory",
        'mrege: is neither a file nor a preset; did you mean "merge"?',
    ]
    assert len(done.stdout.splitlines()) == 1


def test_out_writes_tidy_csv_in_which_a_name_is_never_a_formula(tmp_path, capsys):
    links = [{"id": "=1+1", "to": "a", "demand": 600}, {"id": "@Straße", "from": "a", "length": 1}]
    (tmp_path / "n.toml").write_text(write_toml(network(links)), "utf-8")
    results(capsys, tmp_path / "n.toml", "merge", "--out", tmp_path / "results")
    table = pd.read_csv(tmp_path / "results" / "n.csv")
    assert set(table["link"]) == {"'=1+1", "'@Straße"}
    assert table["flow"].iloc[-1] == pytest.approx(600)
    assert pd.read_csv(tmp_path / "results" / "merge.csv")["flow"].tolist() == [400, 500, 100]


def test_tables_replace_sections_and_demand_and_the_outcome_can_be_saved(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.toml").write_text(write_toml(corridor()))
    (tmp_path / "s.csv").write_text("length;lanes\n0,5;2\n1,5;2\n")
    (tmp_path / "d.csv").write_text("time,count\n0:00,100\n0:15,200\n")
    (first,) = results(capsys, "c.toml", "--sections", "s.csv", "--demand", "d.csv", "--counts", "--save", "all.toml")
    assert first["totals"]["vehicle_distance"] == pytest.approx(300 * 2)
    assert results(capsys, "all.toml") == [first]


def test_gmns_as_a_folder_a_zip_or_files(tmp_path, capsys):
    for name, data in GMNS.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "net.zip").write_bytes(zipped(GMNS))
    folder, archive, files = results(
        capsys, tmp_path, tmp_path / "net.zip", *(tmp_path / name for name in GMNS), "--demand", "500"
    )
    assert folder == archive == files
    assert folder["totals"]["arrived"] == pytest.approx(1000)


def test_out_never_overwrites_an_input(tmp_path, capsys):
    path = tmp_path / "c.toml"
    path.write_text(write_toml(corridor()))
    assert main(["run", str(path), "--out", str(path)]) == 2
    assert results(capsys, path)[0]["totals"]["arrived"] == pytest.approx(3000)


@pytest.mark.parametrize(
    "line",
    [
        "c.toml --demand d.csv --save d.csv",
        "gmns --out gmns/link.csv",
        "gmns/node.csv gmns/link.csv --save gmns/link.csv",
        "c.toml --out new.csv --travel-times ./new.csv",
    ],
)
def test_no_option_writes_over_data_or_over_another_result(line, tmp_path, monkeypatch, capsys):
    files = {"c.toml": write_toml(corridor()).encode(), "d.csv": b"time,entry\n00:00,3000\n00:30,100\n"}
    files |= {f"gmns/{name}": data for name, data in GMNS.items()}
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gmns").mkdir()
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    assert main(["run", *line.split()]) == 2
    assert "overwrit" in capsys.readouterr().err
    assert {path.relative_to(tmp_path).as_posix(): path.read_bytes() for path in tmp_path.rglob("*.*")} == files
    assert main(["run", "c.toml", "--demand", "d.csv", "--save", "c.toml"]) == 0
    assert main(["run", "c.toml", "merge", "--out", "all", "--save", "all"]) == 0


def test_the_core_imports_no_ui_library():
    code = "import sys, lnctm.cli, lnctm.analysis.paper.findings; print({'streamlit', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).strip() == "set()"


def test_travel_times_are_printed_and_written(tmp_path, capsys):
    assert main(["run", "lane-drop", "--json", "--travel-times", str(tmp_path / "times.csv")]) == 0
    # Nine miles at 60 mph; the last of the rush waits behind 750 vehicles that leave at 4000 veh/h.
    minutes = json.loads(capsys.readouterr().out)["travel_times"]["General lanes"]
    assert (minutes["least"], minutes["most"]) == pytest.approx((9, 9 + 750 / 4000 * 60), rel=0.01)
    assert (tmp_path / "times.csv").read_text().startswith("route,time,seconds,minutes\nGeneral lanes,06:00,21600,9\n")


def test_the_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"lnctm {lnctm.__version__}\n"


@pytest.mark.parametrize("arguments", [["presets"], ["run", "merge", "--json"]])
def test_a_reader_that_has_had_enough_ends_it_quietly(arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", "lnctm", *arguments], cwd=ROOT, **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_bar_with_the_time_left(capsys, monkeypatch, terminal):
    monkeypatch.setattr("lnctm.cli.progress_bar._PATIENCE", 0.0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert main(["run", "lane-drop", "--json"]) == 0
    assert bool(re.search(r"Simulating +\d+% .* left", capsys.readouterr().err)) == terminal
