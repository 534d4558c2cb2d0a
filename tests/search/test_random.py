"""On random plants with every feature, no method gives a false schedule or a false bound."""

import pytest

from batchwright.checker import replay
from batchwright.search.builders import builders_for
from batchwright.search.desk import slack
from batchwright.search.frame import scope_of
from batchwright.search.neighbourhoods import Neighbourhoods
from batchwright.search.parts import Effort, Part
from batchwright.search.tally import forecast
from batchwright.solvers.optimise import optimise
from batchwright.solvers.request import Request
from tests.formulations.solving import optimum, plant_of
from tests.random_plants import random_plant, random_replan
from tests.search.desks import StrictDesk, longer_plant

FALLING_SHORT = {"order_short", "final_stock"}


def seeds(quick, slow):
    return [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= quick)) for seed in range(slow)]


@pytest.mark.parametrize("seed", seeds(40, 300))
def test_a_forecast_is_a_bound(seed):
    plant = plant_of(random_plant(seed) if seed % 4 else longer_plant(seed, times=2))
    best = optimum(plant, "flow").objective
    for dense, counted in ((0, False), (0, True), (99, False)):
        program = forecast(plant, dense=dense, events=seed % 3, counted=counted).program
        answer = optimise(program, Request("highs", 600))
        assert answer.status == "solved" or (answer.status, best) == ("infeasible", None)
        if best is not None:
            assert answer.bound <= (-best if plant.maximises else best) + 100 * slack(best)


def build_and_rework(document, seed):
    desk = StrictDesk(document, "highs" if seed % 3 else "cbc", seed=seed)
    for builder in builders_for(desk):
        if draft := builder.build(0):
            assert {v.code for v in replay(desk.plant, draft).violations} <= FALLING_SHORT
            if plan := desk.appraise(draft):
                desk.offer(plan, builder.name)
    for frame_of in Neighbourhoods(desk.plant, desk.random).kinds().values() if desk.best else ():
        for size, diving in ((8, True), (24, False)):
            schedule = desk.best.schedule
            scope = scope_of(desk.plant, schedule, frame_of(schedule, size))
            part = Part(desk, scope).solve(Effort(0.2, diving=diving), schedule)
            assert part.answer.status != "infeasible"  # the schedule itself is a solution
            if plan := part.plan("a part"):
                desk.offer(plan, "a part")
    return desk.best


@pytest.mark.parametrize("seed", seeds(14, 90))
def test_drafts_and_parts_obey_the_plant(seed):
    document = longer_plant(seed)
    best = build_and_rework(document, seed)
    if best and seed % 2:
        build_and_rework(random_replan(document, best.schedule, seed), seed)
