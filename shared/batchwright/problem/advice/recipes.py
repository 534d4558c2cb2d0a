"""Warnings of recipes that cannot run, and of materials that are not made or stored as meant."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from batchwright.problem.calendars import intervals_of, openings_of
from batchwright.problem.errors import Finding
from batchwright.problem.model import Cleaning, Interval, Problem, Resource, Task, Use
from batchwright.problem.wording import number

_ABOUT_100 = (95, 105)  # a recipe in percent, give or take its losses


def recipe_advice(problem: Problem) -> Iterator[Finding]:
    yield from _idle_recipes(problem)
    yield from _percentages(problem)
    yield from _scarce_resources(problem)
    yield from _unlimited_resources(problem)
    yield from _unmade_materials(problem)
    yield from _needless_tanks(problem)


def _runnable(problem: Problem) -> Iterator[tuple[str, Task | Cleaning]]:
    yield from ((f"/tasks/{i}", task) for i, task in enumerate(problem.tasks) if task.runs_on)
    yield from ((f"/cleanings/{i}", cleaning) for i, cleaning in enumerate(problem.cleanings))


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


def _percentages(problem: Problem) -> Iterator[Finding]:
    for task_index, task in enumerate(problem.tasks):
        for key, flows in (("inputs", task.inputs), ("outputs", task.outputs)):
            fractions = [flow.fraction for flow in flows]
            if _ABOUT_100[0] <= sum(fractions) <= _ABOUT_100[1]:
                most = max(fractions)
                message = (
                    f"the {key} of {task.name} come to {number(sum(fractions))} times the batch "
                    f"size. If {number(most)} means {number(most)} %, write {number(most / 100)}."
                )
                path = f"/tasks/{task_index}/{key}/{fractions.index(most)}/fraction"
                yield Finding(path, "fraction_as_percent", message)


def _peak(resource: Resource, problem: Problem) -> float:
    within = (
        period
        for period in resource.periods
        if any(
            each.to > 0 and each.from_ < problem.time.horizon
            for each in intervals_of(problem, period)
        )
    )
    usual = math.inf if resource.capacity is None else resource.capacity
    return max([usual, *(period.capacity or 0 for period in within)])


def _scarce_resources(problem: Problem) -> Iterator[Finding]:
    peaks = {resource.name: _peak(resource, problem) for resource in problem.resources}
    for path, recipe in _runnable(problem):
        if isinstance(recipe, Cleaning) and not recipe.duration:
            continue
        modes = recipe.runs_on if isinstance(recipe, Task) else ()
        size = min((mode.min_batch or 0 for mode in modes), default=0)
        for index, use in enumerate(recipe.uses):
            need = sum(
                other.amount + other.per_size * size
                for other in recipe.uses[: index + 1]
                if other.resource == use.resource and _overlaps_start(other, use)
            )
            peak = peaks[use.resource]
            if need > peak + 1e-6 * (1 + peak):
                message = (
                    f"{recipe.name} can never run: it needs at least {number(need)} of "
                    f"{use.resource}, whose capacity is never above {number(peak)}."
                )
                yield Finding(f"{path}/uses/{index}", "use_above_capacity", message)
                break


def _overlaps_start(use: Use, other: Use) -> bool:
    """Whether a use is on when another begins."""
    return use.at <= other.at and (use.duration is None or other.at < use.at + use.duration)


def _unlimited_resources(problem: Problem) -> Iterator[Finding]:
    """Warn of a crew that is listed only for its shifts, and so has no limit at night."""
    used = {use.resource for _, recipe in _runnable(problem) for use in recipe.uses}
    for index, resource in enumerate(problem.resources):
        limited = [period for period in resource.periods if period.capacity is not None]
        is_shift = any(period.capacity for period in limited)
        if resource.capacity is not None or resource.name not in used or not is_shift:
            continue
        covered = Fraction(0)
        intervals = [each for period in limited for each in intervals_of(problem, period)]
        if resource.calendar:  # there is none of it between these either
            openings = openings_of(problem, resource.calendar)
            opens = [*(each.from_ for each in openings), problem.time.horizon]
            intervals += map(Interval, [covered, *(each.to for each in openings)], opens)
        for period in sorted(intervals, key=lambda period: period.from_):
            if period.from_ <= covered:
                covered = max(covered, period.to)
        if covered < problem.time.horizon:
            message = (
                f"{resource.name} has a capacity only in its periods, so it is unlimited outside "
                f"them, first at {problem.time.moment(covered)}. If there is none then, give it "
                "a capacity of 0."
            )
            yield Finding(f"/resources/{index}/capacity", "unlimited_outside_periods", message)


def _unmade_materials(problem: Problem) -> Iterator[Finding]:
    recipes = [recipe for _, recipe in _runnable(problem)]
    made = {flow.material for recipe in recipes for flow in recipe.outputs}
    drawn = {flow.material for task in problem.tasks for flow in task.inputs}
    needed_by = {
        flow.material: recipe.name
        for recipe in reversed(recipes)
        for flow in recipe.inputs
        if flow.fraction or flow.amount
    }
    received = {receipt.material for receipt in problem.receipts}
    ordered = {order.material for order in problem.orders}
    for index, material in enumerate(problem.materials):
        name = material.name
        if name in made or material.purchase_price is not None:
            continue
        wanted = name in ordered or (material.final_min or 0) > material.initial
        if wanted or (material.price > 0 and name not in drawn):
            message = f"nothing can make {name}: no task that has a unit puts it out."
            yield Finding(f"/materials/{index}", "cannot_be_made", message)
        elif name in needed_by and not material.initial and name not in received:
            message = (
                f"{needed_by[name]} draws {name}, but there is never any. Give it an initial "
                "stock, a purchase_price, a receipt or a task that makes it."
            )
            yield Finding(f"/materials/{index}", "no_source", message)


def _needless_tanks(problem: Problem) -> Iterator[Finding]:
    tanks = {name: tank.name for tank in reversed(problem.tanks) for name in tank.materials}
    for index, material in enumerate(problem.materials):
        if material.capacity is None and material.name in tanks:
            message = (
                f"{material.name} can be stored without limit outside tanks, so it never needs "
                f"{tanks[material.name]}. If tanks are all its storage, give it a capacity of 0."
            )
            yield Finding(f"/materials/{index}/capacity", "needless_tank", message)
