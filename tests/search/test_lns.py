"""Adaptive LNS, by its number of iterations."""

import pytest

from batchwright.schedule import Batch, Schedule
from batchwright.search.lns.adaptive import AdaptiveLNS
from batchwright.search.lns.repair import Repair
from tests.plants import order, reactor, task
from tests.search.contexts import StrictContext, fine_grid


def test_a_few_iterations_fill_an_empty_schedule_and_none_makes_it_worse():
    context = StrictContext(reactor(materials__1__price=1))
    lns, solutions = AdaptiveLNS(context), [context.evaluate(Schedule())]
    for _ in range(6):
        solutions.append(lns.improve(solutions[-1]))
    costs = [solution.cost for solution in solutions]
    assert costs == sorted(costs, reverse=True)
    assert context.cost == costs[-1] == -600


def repaired(context, draft):
    repair = Repair(context, draft)
    assert repair.faults
    for _ in range(10):
        if repair.faults:
            repair.step()
    assert repair.shortfall == pytest.approx(0)
    return repair.draft


def test_repair_uses_up_stock_that_would_spoil():
    document = reactor(materials__0__initial=100, materials__0__shelf_life=2)
    context = StrictContext(document)
    assert not context.evaluate(Schedule())
    assert context.evaluate(repaired(context, Schedule()))


def test_repair_meets_a_firm_order():
    context = StrictContext(reactor(orders=[order("O", "A", 200, 3)]))
    assert context.evaluate(repaired(context, Schedule()))


def test_the_first_iteration_on_a_fresh_schedule_resizes_and_drops_its_batches():
    tasks = [task("MakeA", "A"), task("MakeB", "B", fixed_cost=5)]
    context = StrictContext(reactor(materials__1__price=1, tasks=tasks))
    lns = AdaptiveLNS(context)
    for start in (0, 3):
        small = Batch("Reactor", 1, "MakeA", start, start + 1, 10)
        needless = Batch("Reactor", 1, "MakeB", start + 1, start + 2, 10)
        solution = lns.improve(context.evaluate(Schedule((small, needless))))
        assert solution.schedule.batches == (small._replace(size=100),)


def test_no_iteration_on_a_fine_grid_builds_a_large_model():
    context, columns = StrictContext(fine_grid()), []
    context.note_model = lambda model, _: columns.append(len(model.program.costs))
    lns, solution = AdaptiveLNS(context), context.evaluate(Schedule())
    for _ in range(6):
        solution = lns.improve(solution)
    assert solution.cost < 0
    assert max(columns) < 10_000
