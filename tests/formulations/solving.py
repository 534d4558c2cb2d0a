"""Solve a plant in one variant of one framework, and hold the answer to the checker."""

from typing import NamedTuple

import pytest

from batchwright.checker import replay
from batchwright.formulations.catalogue import build
from batchwright.formulations.reading import read_schedule
from batchwright.plant.build import build_plant
from batchwright.problem.reading import read_problem
from batchwright.schedule import Schedule
from batchwright.solvers.lazily import optimise_lazily
from batchwright.solvers.optimise import optimise
from batchwright.solvers.request import Request

VARIANTS = ("stn", "stn-lazy", "rtn", "uopss", "uopss-lazy", "flow")
SOLVERS = ("highs", "cbc")


class Optimum(NamedTuple):
    """Both are None for a problem that is proven infeasible."""

    objective: float | None
    schedule: Schedule | None


def plant_of(document):
    return build_plant(read_problem(document))


def model_of(plant, variant):
    framework, _, lazy = variant.partition("-")
    return build(plant, framework, lazy=bool(lazy))


def optimum(plant, variant, solver="highs"):
    model = model_of(plant, variant)
    request = Request(solver, seconds=1800, absolute_gap=1e-7 * plant.magnitudes.objective)
    if model.lazy:
        answer = optimise_lazily(model.program, request, model.lazy, lambda rows: None)
    else:
        answer = optimise(model.program, request)
    if answer.status == "infeasible":
        return Optimum(None, None)
    assert answer.status == "solved"
    objective = model.program.cost_of(answer.values) * (-1 if plant.maximises else 1)
    schedule = read_schedule(model, answer.values)
    verdict = replay(plant, schedule)
    assert not verdict.violations, f"{variant} on {solver}: {verdict.violations}"
    assert verdict.objective == near(objective), f"{variant} on {solver}"
    return Optimum(objective, schedule)


def near(objective):
    return None if objective is None else pytest.approx(objective, rel=1e-6, abs=2e-4)
