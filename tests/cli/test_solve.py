import json
import os
import pty
import select
import signal
import subprocess
import sys
import time

import pytest

from batchwright.examples import example_document
from batchwright.formats.results import RESULT_FORMATS
from batchwright.formats.writing import save_problem
from tests.cli.commands import overbooked, run, written
from tests.support import INSTANCES


@pytest.fixture
def plant(tmp_path):
    return written(tmp_path / "plant.json", "example1")


def test_it_prints_the_schedule_and_writes_every_form(plant, tmp_path):
    outs = [tmp_path / "new" / f"result.{suffix}" for suffix in RESULT_FORMATS]
    done = run("solve", plant, *(f"--out={out}" for out in outs))
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert done.exit_code == 0
    assert "3 4 Reactor RxB 100 B4 quality run after RxA" in lines
    assert "Optimal: production 400" in lines
    assert all(b"RxB" in out.read_bytes() for out in outs if out.suffix != ".xlsx")
    assert "production 400" in run("check", plant, tmp_path / "new" / "result.xlsx").stdout


def test_it_prints_what_is_due_and_how_long_a_batch_waits():
    mode = {"unit": "Mixer", "duration": 1.5, "max_batch": 10, "max_wait": 1}
    document = {
        "time": {"horizon": 3, "step": 1},
        "materials": [{"name": "White", "capacity": 0}],
        "units": [{"name": "Mixer"}],
        "tasks": [
            {"name": "Mix", "outputs": [{"material": "White", "fraction": 1}], "runs_on": [mode]}
        ],
        "pinned": [{"unit": "Mixer", "task": "Mix", "start": 0, "size": 10}],
        "orders": [{"name": "SO-1", "material": "White", "amount": 10, "price": 1}],
    }
    done = run("solve", "-", "--solver=highs", stdin=json.dumps(document))
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert "0 3 Mixer Mix 10 B1 waits 1 hour in the unit" in lines
    assert {"Order Material Due Amount Shipped", "SO-1 White 3 10 10"} <= set(lines)
    assert lines[-1].endswith(" s with the HiGHS solver")


def test_flags_win_over_the_file_and_json_is_all_that_is_printed():
    document = {**example_document("example1"), "options": {"solver": "highs", "framework": "stn"}}
    result = json.loads(
        run("solve", "-", "--json", "--solver=CBC", stdin=json.dumps(document)).stdout
    )
    assert result["objective"] == pytest.approx(400)
    assert (result["solve"]["solver"], result["solve"]["framework"]) == ("cbc", "stn")


def test_an_infeasible_workbook_is_told_the_row_at_fault(tmp_path):
    save_problem(overbooked(), tmp_path / "plant.xlsx")
    done = run("solve", tmp_path / "plant.xlsx")
    assert done.exit_code == 3
    assert "Orders!" in done.stdout and "SO-9" in done.stdout


def test_a_replan_reads_a_workbook_and_is_told_the_row_at_fault(tmp_path):
    save_problem(overbooked(), tmp_path / "plant.xlsx")
    calm = written(tmp_path / "calm.json", overbooked() | {"orders": []})
    run("solve", calm, "--out", tmp_path / "old.xlsx")
    done = run("replan", tmp_path / "plant.xlsx", tmp_path / "old.xlsx", "--now", 0)
    assert done.exit_code == 3
    assert "Orders!" in done.stdout and "SO-9" in done.stdout


def test_no_schedule_in_time(tmp_path):
    document = example_document("works")
    for order in document["orders"]:
        del order["short_cost"]
    done = run("solve", written(tmp_path / "works.json", document), "--time-limit", 0.001)
    assert done.exit_code == 4
    assert "No schedule was found" in done.stdout


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--time-limit=-1"], "/options/time_limit"),
        (["--gap=nan"], "/options/gap"),
        (["--framework=rtn", "--lazy"], "/options/lazy"),
        (["--out=result.pdf"], ".xlsx"),
        (["--out=plant.json"], "is an input"),
        (["--out=plant.json/result.json"], "not a folder"),
    ],
)
def test_bad_flags_are_refused_before_the_solve(plant, monkeypatch, flags, words):
    monkeypatch.chdir(plant.parent)
    before = plant.read_bytes()
    done = run("solve", plant, *flags)
    assert (done.exit_code, done.stdout, plant.read_bytes()) == (2, "", before)
    assert words in done.stderr


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="there is no /dev/full")
def test_a_full_disk_does_not_lose_the_result(plant, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (tmp_path / "out.csv").symlink_to("/dev/full")
    done = run("solve", plant, "--out", tmp_path / "out.csv")
    (spare,) = tmp_path.glob("result-*.json")
    assert done.exit_code == 2 and str(spare) in done.stderr
    assert json.loads(spare.read_bytes())["objective"] == pytest.approx(400)


def test_ctrl_c_on_a_terminal_keeps_the_best_schedule(tmp_path):
    plant, out = INSTANCES / "scale" / "kondili-300-quality.json", tmp_path / "result.json"
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "batchwright_cli", "solve", plant, "--time-limit=600", "-o", out],
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "100"},
        start_new_session=True,
    )
    try:
        shown, deadline = b"", time.monotonic() + 120
        while b" s  best " not in shown:
            assert time.monotonic() < deadline and process.poll() is None, shown
            shown += os.read(screen, 4096) if select.select([screen], [], [], 0.2)[0] else b""
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does: to the solver's processes too
        assert process.wait(60) == 0
    finally:
        process.kill()
        os.close(screen)
        os.close(terminal)
    assert json.loads(out.read_bytes())["stopped_by"] == "user"
    assert run("check", plant, out).exit_code == 0
