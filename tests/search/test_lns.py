"""Adaptive LNS, by its number of iterations."""

from batchwright.schedule import Schedule
from batchwright.search.lns.adaptive import AdaptiveLNS
from tests.plants import order, reactor
from tests.search.contexts import StrictContext


def test_a_few_iterations_fill_an_empty_schedule_and_none_makes_it_worse():
    context = StrictContext(reactor(materials__1__price=1))
    lns, solutions = AdaptiveLNS(context), [context.evaluate(Schedule())]
    for _ in range(6):
        solutions.append(lns.improve(solutions[-1]))
    costs = [solution.cost for solution in solutions]
    assert costs == sorted(costs, reverse=True)
    assert context.cost == costs[-1] == -600


def test_repair_meets_a_firm_order():
    context = StrictContext(reactor(orders=[order("O", "A", 200, 3)]))
    draft, shortfall = AdaptiveLNS(context).repair(Schedule(), 1.0)
    assert shortfall == 0
    assert context.evaluate(draft)
