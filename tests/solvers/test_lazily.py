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
def test_a_unit_that_keeps_breaking_rows_gets_them_all_in_few_rounds(variant):
    plant = plant_of(instance("paper/kondili-12-all-cleaning"))
    model, written = model_of(plant, variant), set()
    careless = optimise(model.program, Request("highs", 600, gap=0.2)).values
    counts = []
    for _ in range(9):
        model.lazy.separate([careless], written)
        counts.append(len(written))
    kinds = {(lane, kind) for lane, _ in written for kind in lane.families()}
    assert 0 < counts[0] < len(kinds)
    assert written == kinds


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


def test_rounds_on_cbc_start_short_and_grow_when_they_teach_nothing(monkeypatch):
    """Given all the time at once, CBC spends it on a solution that breaks rows."""
    name, allowed = "paper/example1-cleaning", []

    def two_rounds_in_vain(program, request, lazy):
        if not any(program.is_integer):
            return Answer("stopped")
        allowed.append(request.seconds)
        return Answer("stopped") if len(allowed) <= 2 else optimise(program, request, lazy)

    monkeypatch.setattr(lazily, "optimise", two_rounds_in_vain)
    model = model_of(plant_of(instance(name)), "stn-lazy")
    answer = optimise_lazily(model.program, Request("cbc", 1600), model.lazy, lambda _: None)
    assert allowed[:2] == [100, 400]
    assert model.program.cost_of(answer.values) == near(-answers("paper")[name]["objective"])
