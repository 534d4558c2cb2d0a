"""An exported model is the whole problem, in names that any solver reads."""

import json
import re
from pathlib import Path

import mip
import pytest

from batchwright.formulations.catalogue import FRAMEWORKS, build
from batchwright.formulations.export import export_model
from batchwright.solvers.naming import Namer
from batchwright.solvers.program import NamedProgram
from tests.cli.commands import overbooked, run, written
from tests.formulations.solving import SOLVERS, near, optimum, plant_of
from tests.random_plants import random_plant
from tests.search.test_random import seeds
from tests.support import instance


def read_back(path, solver):
    """The optimum that a solver finds in the file, or None if it is infeasible."""
    model = mip.Model(solver_name=solver.upper())
    model.verbose, model.max_mip_gap = 0, 1e-9
    try:
        model.read(str(path))
        status = model.optimize()
        if status == mip.OptimizationStatus.INFEASIBLE:
            return None
        assert status == mip.OptimizationStatus.OPTIMAL
        return model.objective_value
    finally:
        model.solver = None


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("suffix", "value"), [(".lp", 400), (".mps", -400)])
@pytest.mark.parametrize("framework", ["auto", "stn", "rtn", "uopss"])
def test_a_solver_reads_the_papers_example_back(tmp_path, framework, suffix, value, solver):
    plant = written(tmp_path / "plant.json", instance("paper/example1-quality"))
    out = tmp_path / f"model{suffix}"
    assert run("export", plant, "--framework", framework, "--out", out).exit_code == 0
    assert read_back(out, solver) == near(value)


@pytest.mark.parametrize("seed", seeds(8, 48))
def test_a_random_plant_reads_back_to_the_same_optimum(tmp_path, seed):
    plant, framework = plant_of(random_plant(seed, rules=True)), list(FRAMEWORKS)[seed % 4]
    best = optimum(plant, framework).objective
    for turn, suffix in enumerate((".lp", ".mps")):
        out = tmp_path / f"model{suffix}"
        out.write_text(export_model(plant, framework, suffix, title="", memory=500).text)
        sign = -1 if plant.maximises and suffix == ".mps" else 1
        assert read_back(out, SOLVERS[(seed // 4 + turn) % 2]) == near(best and sign * best)


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_every_row_and_column_has_a_name(framework):
    for seed in range(8):
        program = NamedProgram()
        build(plant_of(random_plant(seed, rules=True)), framework, lazy=False, program=program)
        assert all(program.column_names) and len(program.column_names) == len(program.costs)
        assert all(program.row_names) and len(program.row_names) == len(program.rows)


def test_the_stn_reads_as_the_paper_writes_it():
    document = instance("paper/example1-cleaning")
    text = export_model(plant_of(document), "stn", ".lp", title="", memory=500).text
    assert " max_batch(Reactor,RxA,0): + b(Reactor,RxA,0) - 100 w(Reactor,RxA,0) <= 0\n" in text


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("suffix", "value"), [(".lp", 400), (".mps", -400)])
def test_awkward_names_stay_text(tmp_path, suffix, value, solver):
    text = json.dumps(instance("paper/example1-quality"))
    for old, new in {
        "RxA": "反应 + 1 <= x",
        "RxB": "混合 - 1 >= x",
        "Reactor": "Rührkessel: End \\ " + "long " * 15 + "one",
    }.items():
        text = text.replace(f'"{old}"', json.dumps(new))
    plant = written(tmp_path / "plant.json", {**json.loads(text), "name": "End\nBounds"})
    out = tmp_path / f"model{suffix}"
    assert run("export", plant, "--framework", "uopss", "--out", out).exit_code == 0
    assert max(map(len, out.read_text().splitlines())) < 255
    assert read_back(out, solver) == near(value)


def test_names_that_would_look_alike_are_told_apart():
    names = [("w", "A 1", -1), ("w", "A-1", -1), ("w", "A 1", -1), ("b", ("A-1", None), "x" * 200)]
    texts = Namer().texts(names)
    assert texts[:3] == ["w(A_1,minus1)", "w(A_1.2,minus1)", "w(A_1,minus1).2"]
    assert re.fullmatch(r"b\(A_1\.2,none,x{24}\)", texts[3])


def test_an_infeasible_problem_gives_an_infeasible_model(tmp_path):
    out = tmp_path / "model.lp"
    assert run("export", written(tmp_path / "p.json", overbooked()), "--out", out).exit_code == 0
    assert read_back(out, "highs") is None


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--out", "model.txt"], "end its name with .lp or .mps"),
        (["--out", "model.lp", "--framework", "stn"], "would not fit in 2,048 MB"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    done = run("export", written("plant.json", instance("scale/kondili-1000-quality")), *flags)
    assert done.exit_code == 2
    assert message in " ".join(done.stderr.split())
    assert not list(Path().glob("model.*"))
