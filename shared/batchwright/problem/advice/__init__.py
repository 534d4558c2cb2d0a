"""Warnings: what is legal, but probably not meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from batchwright.problem import limits
from batchwright.problem.advice.calendars import calendar_advice
from batchwright.problem.advice.horizon import horizon_advice
from batchwright.problem.advice.recipes import recipe_advice
from batchwright.problem.advice.rule_ties import tie_warnings
from batchwright.problem.clock import is_instant, parse_instant
from batchwright.problem.errors import Finding
from batchwright.problem.matching import Matching, match_rules, ruled_min_batch
from batchwright.problem.model import Problem
from batchwright.problem.wording import number, shown

# A material's keys that mean something only beside another.
_NEEDS = {
    "age": "shelf_life",
    "ages": "shelf_life",
    "lead_time": "purchase_price",
    "min_purchase": "purchase_price",
    "safety_stock": "safety_cost",
    "safety_cost": "safety_stock",
}


def advice(problem: Problem) -> Iterator[Finding]:
    matching = match_rules(problem)
    yield from _clock_times(problem)
    yield from _least_batches(problem, matching)
    yield from _idle_rules(problem, matching)
    yield from tie_warnings(problem, matching)
    yield from recipe_advice(problem)
    yield from _unpriced_orders(problem)
    yield from _free_cleanings(problem, matching)
    yield from horizon_advice(problem)
    yield from calendar_advice(problem)
    yield from _idle_keys(problem)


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
    if time.start and not time.zone and (problem.calendars or _has_clock_time(problem.document)):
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
        asks = rule.duration or rule.cost or rule.cleanings or rule.quality or rule.forbidden
        is_diagonal_zero = rule.from_ == rule.to and not asks  # as in a matrix of families
        if index not in matching.matched and not is_diagonal_zero:
            message = (
                f"this rule matches nothing: {shown(rule.to)} can follow {shown(rule.from_)} "
                "on none of its units."
            )
            yield Finding(f"/changeovers/{index}", "rule_matches_nothing", message)


def _unpriced_orders(problem: Problem) -> Iterator[Finding]:
    for index, order in enumerate(problem.orders):
        if problem.objective == "profit" and not order.price:
            message = f"order {order.name} has no price, so shipping it earns nothing."
            yield Finding(f"/orders/{index}/price", "order_without_price", message)


def _idle_keys(problem: Problem) -> Iterator[Finding]:
    for index, material in enumerate(problem.materials):
        for key, needed in _NEEDS.items():
            partner = getattr(material, needed)
            is_lacking = not partner if needed.startswith("safety") else partner is None
            if getattr(material, key) and is_lacking:
                message = f"the {key} of {material.name} changes nothing without a {needed}."
                yield Finding(f"/materials/{index}/{key}", "idle_key", message)
        if (
            material.safety_stock
            and material.safety_cost
            and problem.objective not in ("profit", "cost")
        ):
            message = (
                f"the objective {problem.objective} counts no safety_cost, so the safety_stock of "
                f"{material.name} changes nothing. A minimum holds under every objective."
            )
            yield Finding(f"/materials/{index}/safety_stock", "idle_key", message)


def _free_cleanings(problem: Problem, matching: Matching) -> Iterator[Finding]:
    if problem.objective not in ("changeover_cost", "changeover_time"):
        return
    rules = [problem.changeovers[index] for index in matching.matched]
    named = {name for rule in rules for name in rule.cleanings}
    named |= {unit.clean_every.cleaning for unit in problem.units if unit.clean_every}
    ways = [(rule.cost, rule.duration) for rule in rules]
    ways += [(way.cost, way.duration) for way in problem.cleanings if way.name in named]
    has = {"cost": any(cost for cost, _ in ways), "time": any(length for _, length in ways)}
    own, other = ("cost", "time") if problem.objective == "changeover_cost" else ("time", "cost")
    if not has[own]:
        lack = "has a cost" if own == "cost" else "takes any time"
        message = f"no cleaning {lack}, so every schedule is as good under {problem.objective}."
        if has[other]:
            message += f" To minimise their {other}, set the objective to changeover_{other}."
        yield Finding("/objective", "nothing_to_minimise", message)
