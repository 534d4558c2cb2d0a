"""Warnings: what is legal, but probably not meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from batchwright.problem import limits
from batchwright.problem.clock import is_instant, parse_instant
from batchwright.problem.errors import Finding
from batchwright.problem.matching import Matching, match_rules, ruled_min_batch
from batchwright.problem.model import Problem
from batchwright.problem.wording import number, shown, span

# Just short of a spreadsheet's date that lost its format, read as hours.
_FAR_YEARS = 5


def advice(problem: Problem) -> Iterator[Finding]:
    matching = match_rules(problem)
    yield from _clock_times(problem)
    yield from _least_batches(problem, matching)
    yield from _idle_rules(problem, matching)
    yield from _idle_recipes(problem)
    yield from _orders(problem)
    yield from _late_receipts(problem)
    yield from _unmade_products(problem)


def abridged(warnings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The warnings, with a count in place of the long tail of any one kind."""
    seen: Counter[str] = Counter()
    kept = []
    for warning in warnings:
        seen[warning.code] += 1
        if seen[warning.code] <= limits.WARNINGS_OF_A_KIND:
            kept.append(warning)
    for code, count in seen.items():
        if (more := count - limits.WARNINGS_OF_A_KIND) > 0:
            kept.append(Finding("", code, f"{more:,} more warnings of the kind {shown(code)}."))
    return tuple(kept)


def _has_clock_time(value: object, key: str = "") -> bool:
    if isinstance(value, dict):
        return any(_has_clock_time(inner, name) for name, inner in value.items())
    if isinstance(value, list):
        return any(_has_clock_time(inner) for inner in value)
    timed = ("start", "horizon", "from", "to", "due", "earliest", "at", "frozen_until", "now")
    try:
        if key in timed and isinstance(value, str) and is_instant(value):
            return parse_instant(value).tzinfo is None
    except ValueError:
        pass  # a task may be named like a date
    return False


def _clock_times(problem: Problem) -> Iterator[Finding]:
    time = problem.time
    if time.start and not time.zone and _has_clock_time(problem.document):
        message = (
            f"clock times without an offset are read as {time.tzinfo}, with no daylight saving. "
            'Set time.zone, such as "Europe/Berlin".'
        )
        yield Finding("/time/zone", "no_zone", message)


def _least_batches(problem: Problem, matching: Matching) -> Iterator[Finding]:
    for task_index, task in enumerate(problem.tasks):
        for index, mode in enumerate(task.runs_on):
            if mode.min_batch or not matching.holding[mode.unit]:
                continue
            path = f"/tasks/{task_index}/runs_on/{index}/min_batch"
            what = f"{task.name} on {mode.unit}"
            if mode.min_batch is None:
                message = (
                    f"{what} has no min_batch, so it is {number(ruled_min_batch(mode))}, a tenth "
                    "of max_batch: an empty batch would count as a product change."
                )
                yield Finding(path, "min_batch_default", message)
            else:
                message = f"{what} may run empty batches, which count as a product change."
                yield Finding(path, "min_batch_zero", message)


def _idle_rules(problem: Problem, matching: Matching) -> Iterator[Finding]:
    for index, rule in enumerate(problem.changeovers):
        if index not in matching.matched:
            message = (
                f"this rule matches nothing: {shown(rule.to)} can follow {shown(rule.from_)} "
                "on none of its units."
            )
            yield Finding(f"/changeovers/{index}", "rule_matches_nothing", message)


def _idle_recipes(problem: Problem) -> Iterator[Finding]:
    for task_index, task in enumerate(problem.tasks):
        path = f"/tasks/{task_index}"
        if not task.runs_on:
            yield Finding(f"{path}/runs_on", "task_without_unit", f"no unit runs {task.name}.")
        for key, flows in (("inputs", task.inputs), ("outputs", task.outputs)):
            for index, flow in enumerate(flows):
                if not flow.fraction and not flow.amount:
                    message = f"this moves no {flow.material}. Give it a fraction or an amount."
                    yield Finding(f"{path}/{key}/{index}", "empty_flow", message)
        for index, use in enumerate(task.uses):
            if not use.amount and not use.per_size:
                message = f"this takes no {use.resource}. Give it an amount or a per_size."
                yield Finding(f"{path}/uses/{index}", "empty_use", message)


def _orders(problem: Problem) -> Iterator[Finding]:
    time = problem.time
    for index, order in enumerate(problem.orders):
        if problem.objective == "profit" and not order.price:
            message = f"order {order.name} has no price, so shipping it earns nothing."
            yield Finding(f"/orders/{index}/price", "order_without_price", message)
        if order.due and time.years(max(order.due - time.horizon, -order.due)) > _FAR_YEARS:
            where = "after time 0, so it is optional" if order.due > 0 else "before time 0"
            message = (
                f"order {order.name} is due {span(abs(order.due), time.unit)} {where}. "
                'If that was meant as a date, write it like "2027-03-01T06:00".'
            )
            yield Finding(f"/orders/{index}/due", "far_due", message)


def _late_receipts(problem: Problem) -> Iterator[Finding]:
    for index, receipt in enumerate(problem.receipts):
        if problem.time.up(receipt.at) > problem.time.periods:
            message = f"this {receipt.material} arrives after the horizon, and is left out."
            yield Finding(f"/receipts/{index}/at", "after_horizon", message)


def _unmade_products(problem: Problem) -> Iterator[Finding]:
    made = {flow.material for task in problem.tasks if task.runs_on for flow in task.outputs}
    made |= {flow.material for cleaning in problem.cleanings for flow in cleaning.outputs}
    drawn = {flow.material for task in problem.tasks for flow in task.inputs}
    ordered = {order.material for order in problem.orders}
    for index, material in enumerate(problem.materials):
        name = material.name
        wanted = name in ordered or (material.final_min or 0) > material.initial
        product = wanted or (material.price > 0 and name not in drawn)
        if product and name not in made and material.purchase_price is None:
            message = f"nothing can make {name}: no task that has a unit puts it out."
            yield Finding(f"/materials/{index}", "cannot_be_made", message)
