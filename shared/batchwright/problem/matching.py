"""Which changeover rule holds for each pair of tasks on each unit."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import product

from batchwright.problem.model import Problem, RunsOn, Task

Pair = tuple[str, str]


@dataclass(frozen=True)
class Matching:
    holding: dict[str, dict[Pair, int]]  # by unit and pair, the index of the rule that holds
    matched: set[int]  # the rules that match some pair, even if a narrower one wins
    # A rule and the one that beats it only by standing later: a unit and two tasks where it does.
    ties: dict[tuple[int, int], tuple[str, str, str]]


def match_rules(problem: Problem) -> Matching:
    rules: dict[tuple[str, str, str | None], list[int]] = defaultdict(list)
    for index, rule in enumerate(problem.changeovers):
        for name in (None,) if rule.units is None else rule.units:
            rules[rule.from_, rule.to, name].append(index)
    sides = {task.name: _sides(task) for task in problem.tasks}
    tasks_on: dict[str, list[str]] = defaultdict(list)
    for task in problem.tasks if rules else ():
        for mode in task.runs_on:
            tasks_on[mode.unit].append(task.name)

    holding: dict[str, dict[Pair, int]] = {unit.name: {} for unit in problem.units}
    used: set[tuple[str, str, str | None]] = set()
    ties: dict[tuple[int, int], tuple[str, str, str]] = {}
    won: dict[tuple[str, str, str | None], tuple[str, str, str]] = {}
    for unit in problem.units:
        tasks = tasks_on[unit.name]
        befores = dict.fromkeys([*tasks, unit.last_task] if unit.last_task else tasks)
        for before, after in product(befores, tasks):
            ways = 1 if before == after else None  # itself: only by name on both sides
            ranked = [
                (from_rank + to_rank, where is not None, rules[key][-1], key)
                for from_, from_rank in sides[before][:ways]
                for to, to_rank in sides[after][:ways]
                for where in (unit.name, None)
                if (key := (from_, to, where)) in rules
            ]
            if not ranked:
                continue
            best, change = max(ranked), (unit.name, before, after)
            holding[unit.name][before, after] = best[2]
            won.setdefault(best[3], change)
            for match in ranked:
                used.add(match[3])
                if match is not best and match[:2] == best[:2]:
                    ties.setdefault((match[2], best[2]), change)
    for key, change in won.items():
        for repeated in rules[key][:-1]:
            ties.setdefault((repeated, rules[key][-1]), change)
    return Matching(holding, {index for key in used for index in rules[key]}, ties)


def ruled_min_batch(mode: RunsOn) -> float:
    """The default on a unit where a rule holds, or an empty batch would count as a change."""
    return mode.max_batch / 10


def _sides(task: Task) -> list[tuple[str, int]]:
    """What a rule may call this task, and how narrow that is."""
    family = [(task.family, 1)] if task.family else []
    return [(task.name, 2), *family, ("*", 0)]
