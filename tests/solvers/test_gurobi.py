"""The Gurobi adapter, as far as it can be tested with no licence: on a stand-in library."""

import json
import os
import subprocess
import sys
from pathlib import Path

import cffi
import mip
import pytest

import batchwright.solvers
from batchwright.solvers import found
from batchwright.solvers.found import LicenceError
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Program
from batchwright.solvers.request import Request
from tests.formulations.solving import model_of, near, optimum, plant_of
from tests.launching import BIN, user_environment
from tests.solvers.gurobi_stand_in import gurobi_library
from tests.support import instance

EXAMPLE = "paper/example1-cleaning"
LOADED = ((mip, "gurobi"), *((batchwright.solvers, m) for m in ("gurobi", "gurobi_environment")))


def unload(monkeypatch):
    for package, name in LOADED:
        monkeypatch.delitem(sys.modules, f"{package.__name__}.{name}", raising=False)
        monkeypatch.delattr(package, name, raising=False)


@pytest.fixture
def licence(tmp_path, monkeypatch):
    """The stand-in's licence file. This process and its children find no other Gurobi."""
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "libgurobi120.so").touch()
    (file := tmp_path / "gurobi.lic").write_text("valid")
    monkeypatch.setenv("GUROBI_HOME", str(tmp_path))
    monkeypatch.setenv("GRB_LICENSE_FILE", str(file))
    monkeypatch.setenv("PYTHONPATH", str(Path(gurobi_library.__file__).parent))
    monkeypatch.setattr(cffi.FFI, "dlopen", gurobi_library.dlopen)
    monkeypatch.setattr(found, "_gurobi", found._GurobiProbe())
    unload(monkeypatch)
    yield file
    unload(pytest.MonkeyPatch())
    assert not gurobi_library.LIBRARY.models, "a model was not freed"


def checkouts(licence):
    return len(licence.with_name("checkouts").read_text().split())


def example():
    return model_of(plant_of(instance(EXAMPLE)), "stn").program


@pytest.mark.parametrize("variant", ["flow", "stn-lazy", "uopss-lazy"])
def test_many_solves_share_one_checkout(licence, variant):
    for _ in range(2):
        assert optimum(plant_of(instance(EXAMPLE)), variant, "gurobi").objective == near(300)
    assert checkouts(licence) == 1


def test_the_callback_adds_lazy_constraints_and_holds_back_what_violates_them(licence):
    model, heard = model_of(plant_of(instance(EXAMPLE)), "stn-lazy"), []
    answer = optimise(model.program, Request("gurobi", 600, on_solution=heard.append), model.lazy)
    assert [model.program.cost_of(values) for values in (*heard, answer.values)] == [near(-300)] * 2


def test_infeasible_is_told_from_unbounded(licence):
    assert optimum(plant_of(instance("small/full-15")), "flow", "gurobi").schedule is None
    endless = Program()
    amount = endless.continuous()
    endless.add(amount >= 1)
    endless.add_objective_term(-amount)
    assert optimise(endless, Request("gurobi", 600)).status == "unbounded"


def test_solutions_and_bounds_are_streamed_and_outlive_a_stop(licence):
    licence.write_text("endless")
    program, heard, bounds = example(), [], []
    program.constant = 7
    listeners = {"on_solution": heard.append, "on_bound": bounds.append}
    answer = optimise(program, Request("gurobi", 600, is_futile=lambda: bool(bounds), **listeners))
    assert [program.cost_of(values) for values in (*heard, answer.values)] == [near(-293)] * 2
    assert (answer.status, [answer.bound], bounds) == ("stopped", bounds, [near(-443)])


def test_the_tolerance_and_the_seed_stay_within_gurobis_ranges(licence):
    request = Request("gurobi", 600, tolerance=1e-10, seed=2**31 - 1)
    assert optimise(example(), request).status == "solved"


@pytest.mark.parametrize(("terms", "words"), [("expired", "expired"), ("small", "size-limited")])
def test_a_licence_refused_in_a_solve_is_told_in_gurobis_words(licence, terms, words):
    licence.write_text(terms)
    with pytest.raises(LicenceError, match=words):
        optimise(example(), Request("gurobi", 600))


def test_a_refusal_is_explained_and_soon_forgotten(licence):
    licence.write_text("expired")
    assert "refused its licence (License expired 2020-01-01)" in found.why_missing("gurobi")
    licence.write_text("valid")
    assert found.available_solvers() == ["highs", "cbc"]
    found._gurobi._valid_until -= 60
    assert found.available_solvers() == found.available_solvers() == ["gurobi", "highs", "cbc"]
    assert checkouts(licence) == 1


def solve(licence, name, *flags):
    (file := licence.with_name("plant.json")).write_text(json.dumps(instance(name)))
    command = [BIN / "batchwright", "solve", file, "--solver", "gurobi", "--threads", "1", *flags]
    names = ("GUROBI_HOME", "GRB_LICENSE_FILE", "PYTHONPATH")
    variables = user_environment(**{name: os.environ[name] for name in names})
    return subprocess.run(command, env=variables, capture_output=True, text=True, timeout=300)


@pytest.mark.slow
def test_an_exact_solve_that_is_stopped_keeps_its_schedule_and_bound(licence):
    licence.write_text("endless")
    result = json.loads(solve(licence, EXAMPLE, "--search=exact", "--gap=0.6", "--json").stdout)
    assert (result["stopped_by"], result["objective"], result["bound"]) == ("gap", 300, 450)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["paper/kondili-6-all-quality", "small/full-15"])
def test_a_job_checks_out_a_few_licences_whatever_it_has_to_explain(licence, name):
    result = json.loads(solve(licence, name, "--json").stdout)
    assert result["status"] in ("optimal", "infeasible")
    assert checkouts(licence) <= 4  # the probe, the prover, an improver and the trimmer


@pytest.mark.slow
def test_a_job_whose_licence_fails_it_says_so(licence):
    licence.write_text("small")
    assert "size-limited license" in solve(licence, EXAMPLE, "--search=exact").stderr
