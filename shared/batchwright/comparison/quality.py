"""What quality runs are worth to a plant."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.model import JSON, Problem
from batchwright.problem.reading import read_problem
from batchwright.result import Result


class Worth(NamedTuple):
    """How much better the objective is with quality runs. None where that is not known."""

    gain: float | None  # between the best schedules found
    at_least: float | None  # as the bounds prove
    at_most: float | None
    essential: bool  # there is a schedule with them, and provably none without


def without_quality(problem: Problem) -> Problem:
    """The problem with no quality runs. A change that had no other way across is forbidden."""
    if not any(rule.quality for rule in problem.changeovers):
        message = (
            "no rule offers a quality run, so there is nothing to leave out. "
            "Add `quality` to a changeover rule to see what it would be worth."
        )
        raise ProblemError([Finding("/changeovers", "no_quality_runs", message)])
    rules = [_cleanings_only(rule) for rule in problem.document["changeovers"]]
    return read_problem({**problem.document, "changeovers": rules})


def _cleanings_only(rule: JSON) -> JSON:
    rest = {key: value for key, value in rule.items() if key != "quality"}
    plain = rest.get("duration") is not None or rest.get("cost") is not None
    return rest if plain or rest.get("cleanings") else {**rest, "forbidden": True}


def worth_of_quality(with_runs: Sequence[Result], without: Sequence[Result]) -> Worth:
    def gain(better: float | None, worse: float | None) -> float | None:
        return None if better is None or worse is None else max(round(better - worse, 6), 0.0)

    best_with, bound_with = _best(with_runs)
    best_without, bound_without = _best(without)
    essential = best_with is not None and any(r.status == "infeasible" for r in without)
    return Worth(
        gain(best_with, best_without),
        gain(best_with, bound_without),
        gain(bound_with, best_without),
        essential,
    )


def _best(results: Sequence[Result]) -> tuple[float | None, float | None]:
    """The best objective and the tightest bound, turned so that more is better."""
    sign = 1 if results and results[0].plant.maximises else -1
    objectives = [sign * r.objective for r in results if r.objective is not None]
    bounds = [sign * r.bound for r in results if r.bound is not None]
    return max(objectives, default=None), min(bounds, default=None)
