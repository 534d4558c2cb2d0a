"""On random plants with every feature, no method gives a false schedule."""

from dataclasses import replace

import pytest

from batchwright.checker import replay
from batchwright.formulations.reading import starts_of
from batchwright.search.construct.constructor import REPAIRABLE
from batchwright.search.lns.operators import DestroyOperators
from batchwright.search.lns.scopes import scope_of
from batchwright.search.lns.submip import SolveLimits, SubMIP
from batchwright.search.portfolio import constructors_for
from batchwright.solvers.optimise import optimise
from tests.random_plants import random_replan
from tests.search.contexts import StrictContext, longer_plant


def seeds(quick, slow):
    return [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= quick)) for seed in range(slow)]


def construct_and_improve(document, seed):
    context = StrictContext(document, "highs" if seed % 3 else "cbc", seed=seed)
    for constructor in constructors_for(context):
        if draft := constructor.build(0):
            assert {v.code for v in replay(context.plant, draft).violations} <= REPAIRABLE
            if solution := context.evaluate(draft):
                context.update_incumbent(solution, constructor.name)
    for destroy in (
        DestroyOperators(context.plant, context.random).by_name().values()
        if context.incumbent
        else ()
    ):
        for size, diving in ((8, True), (24, False)):
            schedule = context.incumbent.schedule
            scope = scope_of(context.plant, schedule, destroy(schedule, size))
            scope = replace(scope, local=diving)
            submip = SubMIP(context, scope).solve(SolveLimits(0.2, diving=diving), schedule)
            assert submip.answer.status != "infeasible"  # the schedule itself is a solution
            if diving:  # and so is its warm start
                fixed = submip.model.program.fixing(starts_of(submip.model, schedule))
                assert optimise(fixed.relaxed(), context.request()).status == "solved"
            if solution := submip.solution("a part"):
                context.update_incumbent(solution, "a part")
    return context.incumbent


@pytest.mark.parametrize("seed", seeds(14, 50))
def test_drafts_and_submips_obey_the_plant(seed):
    document = longer_plant(seed)
    best = construct_and_improve(document, seed)
    if best and seed % 2:
        construct_and_improve(random_replan(document, best.schedule, seed), seed)


@pytest.mark.parametrize("seed", seeds(5, 30))
def test_drafts_and_submips_obey_a_plant_with_many_rules(seed):
    document = longer_plant(seed, times=3, rules=True)
    best = construct_and_improve(document, seed)
    if best and seed % 2:
        construct_and_improve(random_replan(document, best.schedule, seed), seed)
