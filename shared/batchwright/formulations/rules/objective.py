"""The six objectives. A program minimises, so one that is maximised enters with its sign turned."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.decisions import BatchStart, Decisions, timed_flows
from batchwright.formulations.rules import money
from batchwright.formulations.rules.guidance import guide
from batchwright.formulations.rules.stock import Stock
from batchwright.solvers.program import Terms, scaled


def set_objective(decisions: Decisions, stock: Stock) -> None:
    objective = decisions.plant.objective
    if objective in ("profit", "cost"):
        money.charge_costs(decisions, stock)
    if objective == "profit":
        money.credit_revenue(decisions, stock)
    elif objective == "production":
        _credit_production(decisions)
    elif objective == "makespan":
        # A forecast could spread the last of the work thinly, so a search goes by its guidance.
        if not decisions.scope.guided or decisions.scope.outlook_from is None:
            _charge_makespan(decisions)
    elif objective == "batches":
        decisions.program.charge(((batch.runs, 1) for batch in _batches(decisions)), 1)
    elif objective == "changeover_cost":
        money.charge_cleanings(decisions)
    if decisions.scope.guided:
        guide(decisions, _batches(decisions))


def _batches(decisions: Decisions) -> list[BatchStart]:
    return [activity for activity in decisions.activities if isinstance(activity, BatchStart)]


def _credit_production(decisions: Decisions) -> None:
    products = decisions.plant.products
    for batch in _batches(decisions):
        for flow, _, sign in timed_flows(batch.mode, batch.start, batch.end):
            if sign > 0 and flow.material in products:
                decisions.program.charge(batch.quantity(flow.amount, flow.fraction), -1)


def _charge_makespan(decisions: Decisions) -> None:
    """The plant is open up to some point, and batches run only while it is.

    This is far tighter than a makespan that merely exceeds each batch's end.
    """
    program, scope = decisions.program, decisions.scope
    open_until = max((batch.end for batch in scope.settled.batches), default=0)
    open_until = max([open_until, *(b.start + 1 for b in _batches(decisions) if b.forced)])
    busy: defaultdict[int, defaultdict[object, Terms]] = defaultdict(lambda: defaultdict(list))
    copies: dict[object, int] = {}
    for batch in _batches(decisions):
        # A forecast pools the copies of a unit.
        lane: object = batch.lane if scope.outlook_from is None else batch.lane.unit
        copies[lane] = len(batch.lane.copies) if lane is batch.lane else batch.lane.unit.count
        for interval, periods in scope.clock.overlaps(batch.start, batch.end):
            busy[interval][lane].append((batch.runs, periods))
    program.constant += open_until * decisions.plant.step
    earlier: Terms = []
    for interval, (start, end) in enumerate(scope.clock.intervals):
        if end <= open_until or interval > max(busy, default=-1):
            continue
        exact = scope.outlook_from is None
        share = program.binary() if exact else program.continuous(0, 1)
        rest = end - max(start, open_until)
        program.charge([(share, rest)], decisions.plant.step)
        for lane, load in busy[interval].items():
            known = (end - start - rest) * copies[lane]
            program.at_most([*load, (share, -rest * copies[lane])], known)
        if earlier:
            program.at_most([(share, 1), *scaled(earlier, -1)], 0)
        earlier = [(share, 1)]
