"""Which changeover rule holds for each pair of tasks on each unit."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from batchwright.problem.model import Problem, RunsOn, Task, Unit

Pair = tuple[str, str]
_RuleKey = tuple[str, str, str | None]  # from, to, and a unit if the rule names any
_Sides = tuple[tuple[str, int], ...]
_UNRANKED = -1


@dataclass(frozen=True)
class Matching:
    """The changeover rule that holds for each pair of tasks on each unit."""

    holding: dict[str, dict[Pair, int]]  # by unit and pair, the index of the rule that holds
    matched: set[int]  # the rules that match some pair, even if a narrower one wins
    # A rule and the one that beats it only by standing later: a unit and two tasks where it does.
    ties: dict[tuple[int, int], tuple[str, str, str]]


def match_rules(problem: Problem) -> Matching:
    matcher = _Matcher(problem)
    tasks_on: dict[str, list[str]] = defaultdict(list)
    if problem.changeovers:
        for task in problem.tasks:
            for mode in task.runs_on:
                tasks_on[mode.unit].append(task.name)
    holding = {unit.name: matcher.on_unit(unit, tasks_on[unit.name]) for unit in problem.units}
    rules, ties = matcher.rules, matcher.ties
    for key, change in matcher.won.items():
        for repeated in rules[key][:-1]:
            ties.setdefault((repeated, rules[key][-1]), change)
    return Matching(holding, {index for key in matcher.used for index in rules[key]}, ties)


class _Matcher:
    """Ranks the rules for pairs of tasks, once for all the pairs that no rule tells apart."""

    def __init__(self, problem: Problem) -> None:
        self.rules: dict[_RuleKey, list[int]] = defaultdict(list)
        for index, rule in enumerate(problem.changeovers):
            for name in (None,) if rule.units is None else rule.units:
                self.rules[rule.from_, rule.to, name].append(index)
        froms, tos = ({key[side] for key in self.rules} for side in (0, 1))
        self._as_from = {task.name: _sides(task, froms) for task in problem.tasks}
        self._as_to = {task.name: _sides(task, tos) for task in problem.tasks}
        self.used: set[_RuleKey] = set()
        self.ties: dict[tuple[int, int], tuple[str, str, str]] = {}
        self.won: dict[_RuleKey, tuple[str, str, str]] = {}

    def on_unit(self, unit: Unit, tasks: list[str]) -> dict[Pair, int]:
        holding: dict[Pair, int] = {}
        kinds: dict[_Sides, int] = {}
        afters = [(task, kinds.setdefault(self._as_to[task], len(kinds))) for task in tasks]
        rows: dict[_Sides, list[int | None]] = defaultdict(lambda: [_UNRANKED] * len(kinds))
        for before in dict.fromkeys([*tasks, unit.last_task] if unit.last_task else tasks):
            froms = self._as_from[before]
            row = rows[froms]
            for after, kind in afters:
                if after == before:
                    itself = ((before, 2),)  # only by name on both sides
                    rule = self._rank((unit.name, before, after), itself, itself)
                elif (rule := row[kind]) == _UNRANKED:
                    rule = self._rank((unit.name, before, after), froms, self._as_to[after])
                    row[kind] = rule
                if rule is not None:
                    holding[before, after] = rule
        return holding

    def _rank(self, change: tuple[str, str, str], froms: _Sides, tos: _Sides) -> int | None:
        """The rule that holds for a unit and two tasks."""
        ranked = [
            (from_rank + to_rank, where is not None, self.rules[key][-1], key)
            for from_, from_rank in froms
            for to, to_rank in tos
            for where in (change[0], None)
            if (key := (from_, to, where)) in self.rules
        ]
        if not ranked:
            return None
        best = max(ranked)
        self.won.setdefault(best[3], change)
        for match in ranked:
            self.used.add(match[3])
            if match is not best and match[:2] == best[:2]:
                self.ties.setdefault((match[2], best[2]), change)
        return best[2]


def ruled_min_batch(mode: RunsOn) -> float:
    """The default `min_batch` where a rule holds, so that no empty batch counts as a change."""
    return mode.max_batch / 10


def _sides(task: Task, named: set[str | None]) -> _Sides:
    """What the rules call this task on one side, and how narrow each is."""
    sides = ((task.name, 2), (task.family, 1), ("*", 0))
    return tuple((name, rank) for name, rank in sides if name and name in named)
