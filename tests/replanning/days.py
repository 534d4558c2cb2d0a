"""What the tests of the daily loop share."""

import batchwright
from batchwright.problem.rows import TABLES, TIME_KEYS
from tests.plants import changed, order, reactor, task

# Batches of 100 take 2 hours and cost 10. Two orders of 200 need four of them.
PLANT = reactor(
    time__horizon=12,
    objective="cost",
    tasks=[task("MakeA", "A", duration=2, min_batch=100, fixed_cost=10)],
    orders=[order("One", "A", 200, 4, late_cost=1), order("Two", "A", 200, 8, late_cost=1)],
)
PLAN = {
    "batches": [
        {"id": f"B{n + 1}", "unit": "Reactor", "task": "MakeA", "start": 2 * n, "size": 100}
        for n in range(4)
    ],
    "shipments": [
        {"order": "One", "at": 4, "amount": 200},
        {"order": "Two", "at": 8, "amount": 200},
    ],
}


def replanned(now, batches=(), stock=(), *, problem=PLANT, plan=PLAN, **changes):
    """A replan with actuals, which `check` must find valid and worth the same."""
    problem = changed(problem, **changes)
    actuals = {"batches": list(batches), "stock": list(stock)}
    result = batchwright.replan(problem, plan, now, actuals=actuals, time_limit=10)
    assert result.status == "optimal", result.conflicts
    checked = batchwright.check(problem, result.to_dict())
    assert (checked.violations, checked.objective) == ((), result.objective)
    return result


def spans(rows):
    return [(row["id"], row["start"], row["end"]) for row in rows]


def rest_of(result, now):
    """A result's schedule from `now` on, on a clock that begins then."""

    def shifted(row):
        return {key: value - now if key in TIME_KEYS else value for key, value in row.items()}

    def is_open(row):
        return row["at"] >= now if "at" in row else row["start"] >= now or row["end"] > now

    return {table: [shifted(row) for row in result[table] if is_open(row)] for table in TABLES}
