"""The loop that stands in for a lazy callback."""

import pytest

from batchwright.solvers import lazily
from batchwright.solvers.lazily import optimise_lazily
from batchwright.solvers.optimise import optimise
from batchwright.solvers.request import Answer, Request
from tests.formulations.solving import SOLVERS, model_of, near, plant_of
from tests.support import answers, instance

LAZY = ("stn-lazy", "uopss-lazy")


@pytest.mark.parametrize("variant", LAZY)
@pytest.mark.parametrize("solver", SOLVERS)
def test_only_sound_solutions_and_true_bounds_are_passed_on(solver, variant):
    name = "paper/kondili-6-all-quality"
    model, heard, bounds = model_of(plant_of(instance(name)), variant), [], []
    request = Request(solver, 600, on_solution=heard.append, on_bound=bounds.append)
    answer = optimise_lazily(model.program, request, model.lazy, lambda rows: None)
    least = -answers("paper")[name]["objective"]
    assert model.program.cost_of(answer.values) == near(least)
    assert not any(model.lazy.violated(values) for values in [*heard, answer.values])
    assert max(bounds) <= least + 1e-3


@pytest.mark.parametrize("variant", LAZY)
def test_families_are_handed_out_once_and_within_the_terms_asked_for(variant):
    plant = plant_of(instance("paper/kondili-12-all-cleaning"))
    model, written = model_of(plant, variant), set()
    careless = optimise(model.program.relaxed(), Request("highs", 600)).values
    rows = model.lazy.separate([careless], written)
    assert rows and not model.lazy.separate([careless], written)
    rows += (some := model.lazy.likeliest(40, written))
    assert 40 <= sum(len(row.terms) for row in some) < 100
    rows += model.lazy.likeliest(10**9, written)
    every = model_of(plant, variant).lazy.likeliest(10**9, set())
    assert len(rows) == len(every) > len(some)


@pytest.mark.parametrize("variant", LAZY)
def test_a_plant_without_changeovers_has_no_lazy_rows(variant):
    document = instance("paper/example1-cleaning") | {"changeovers": []}
    assert model_of(plant_of(document), variant).lazy is None


def test_highs_stops_when_told_that_going_on_is_futile():
    """python-mip raises a KeyError for that status."""
    name, heard = "paper/kondili-12-all-quality", []
    program = model_of(plant_of(instance(name)), "stn").program
    request = Request("highs", 600, on_solution=heard.append, is_futile=lambda: bool(heard))
    answer = optimise(program, request)
    assert answer.status == "stopped"
    assert heard
    assert answer.bound <= -answers("paper")[name]["objective"]


@pytest.fixture
def rounds(monkeypatch):
    """For each call of the solver: whether it branches, and the rows it begins with."""
    calls = []

    def counting(program, request, lazy):
        calls.append((any(program.is_integer), len(program.rows)))
        return optimise(program, request, lazy)

    monkeypatch.setattr(lazily, "optimise", counting)
    return calls


@pytest.mark.parametrize("variant", LAZY)
def test_cbc_learns_rows_from_the_relaxation_and_loses_at_most_one_round(rounds, variant):
    model, added = model_of(plant_of(instance("paper/kondili-6-all-quality")), variant), []
    answer = optimise_lazily(model.program, Request("cbc", 600), model.lazy, added.append)
    assert answer.status == "solved"
    assert [branches for branches, _ in rounds] in ([False, True], [False, True, True])
    assert rounds[0][1] < rounds[1][1]
    assert rounds[0][1] + sum(added) == len(model.program.rows)


def test_cutting_planes_reach_the_eager_relaxations_bound_with_few_of_its_rows():
    document = instance("scale/kondili-300-quality")
    document["time"]["horizon"] = 60
    plant, bounds = plant_of(document), []
    model, eager = model_of(plant, "stn-lazy"), model_of(plant, "stn").program
    request = Request("cbc", 600, on_bound=bounds.append)
    writer = lazily._Writer(model.program, model.lazy, lambda _: None)
    answer = optimise(model.program.relaxed(), request, writer)
    assert bounds == pytest.approx(sorted(bounds))
    assert answer.bound == near(optimise(eager.relaxed(), Request("highs", 600)).bound)
    assert len(model.program.rows) < len(eager.rows) / 2


def test_a_solver_that_gives_up_is_not_asked_again(monkeypatch):
    answers = iter([Answer("stopped")])
    monkeypatch.setattr(lazily, "optimise", lambda *_: next(answers))
    model = model_of(plant_of(instance("paper/example1-cleaning")), "stn-lazy")
    answer = optimise_lazily(model.program, Request("highs", 600), model.lazy, lambda _: None)
    assert answer == Answer("stopped")
