"""The library's front door: load, validate, solve, check, replan, roll and save."""

from __future__ import annotations

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from batchwright.checker import replay
from batchwright.explain.obvious import obvious_conflicts
from batchwright.explain.past import breakdown_conflicts
from batchwright.plant.build import build_plant, outlook_of
from batchwright.plant.model import Plant
from batchwright.problem.document import copy_document
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON, Problem
from batchwright.problem.order_import import OrderImport
from batchwright.problem.reading import read_problem, with_options
from batchwright.replanning import replan_problem
from batchwright.result import Result
from batchwright.result.parts import Conflict
from batchwright.result.reading import Check, check_document, read_schedule
from batchwright.schedule import Schedule

if TYPE_CHECKING:
    from batchwright.formats.actuals import ActualsSource

File = str | os.PathLike[str]
AnyProblem = Problem | Mapping[str, Any] | File
AnyResult = Result | Mapping[str, Any] | File
AnyActuals = Mapping[str, Any] | File


@dataclass(frozen=True)
class Validation:
    """What can be said of a well-formed problem without solving it."""

    warnings: tuple[Finding, ...]
    conflicts: tuple[Conflict, ...]  # any one of them proves that there is no schedule
    order_import: OrderImport | None = None  # how the orders were read, if from a table or a file

    @property
    def valid(self) -> bool:
        return not self.conflicts

    def to_dict(self) -> JSON:
        return {
            "valid": self.valid,
            "warnings": [warning.to_dict() for warning in self.warnings],
            "conflicts": [conflict.to_dict() for conflict in self.conflicts],
            **({"order_import": self.order_import.to_dict()} if self.order_import else {}),
        }


def load(source: AnyProblem, *, orders: File | None = None) -> Problem:
    """Read a problem from a file, a folder of tables or a document.

    `orders` is a file whose orders replace the problem's own. Raises `ProblemError`.
    """
    if isinstance(source, str | os.PathLike):
        from batchwright.formats.reading import load_problem

        return load_problem(Path(source), Path(orders) if orders else None)
    if orders is None:
        return source if isinstance(source, Problem) else read_problem(source)
    from batchwright.formats.documents.source import Source
    from batchwright.formats.orders import with_orders

    document = source.document if isinstance(source, Problem) else copy_document(source)
    return with_orders(Source(document), Path(orders).read_bytes(), Path(orders).name).problem()


def validate(problem: AnyProblem) -> Validation:
    """The warnings, and the conflicts that show without a solver. Raises `ProblemError`."""
    from batchwright.explain.rounding import rounding_warnings
    from batchwright.solving import refusals_here

    problem = load(problem)
    outlook = outlook_of(problem, eased=True) if problem.has_facts else None
    plant = outlook.plant if outlook else build_plant(problem)
    # Only warnings, since the problem may be bound for a server with the solver or the memory.
    refusals = [
        replace(refusal, message=f"a solve here would be refused: {refusal.message}")
        for refusal in refusals_here(plant, problem.options)
    ]
    breakdowns = breakdown_conflicts(problem, outlook) if outlook else ()
    conflicts = breakdowns or obvious_conflicts(problem, plant)
    doubts = rounding_warnings(problem) if conflicts else ()
    return Validation((*problem.warnings, *refusals, *doubts), conflicts, problem.order_import)


def stream(
    problem: AnyProblem,
    *,
    start: AnyResult | None = None,
    stop: threading.Event | None = None,
    log: Callable[[str], None] | None = None,
    **options: Any,
) -> Generator[Result, None, None]:
    """Solve, and yield each better schedule or bound. Only the last result has `stopped_by`.

    `start` is an earlier result to improve on, and setting `stop` ends the solve with its best.
    """
    from batchwright.pipeline import solve_and_explain, solve_from_facts

    problem, began = with_options(load(problem), **options), time.monotonic()
    plant = build_plant(problem)
    problem, schedule = _starting_point(problem, plant, start)
    spent = time.monotonic() - began
    if problem.has_facts:
        return solve_from_facts(problem, start=schedule, stop=stop, log=log, spent=spent)
    return solve_and_explain(problem, plant, start=schedule, stop=stop, log=log, spent=spent)


def solve(problem: AnyProblem, **options: Any) -> Result:
    """The best schedule within the time limit. Takes what `stream` takes.

    Ctrl-C returns the best schedule so far, if there is one.
    """
    latest: deque[Result] = deque(maxlen=1)
    with closing(stream(problem, **options)) as results:
        try:
            latest.extend(results)
        except KeyboardInterrupt:
            if not latest or latest[0].schedule is None:
                raise
            return replace(latest[0], stopped_by="user")
    return latest[0]


def check(problem: AnyProblem, result: AnyResult) -> Check:
    """Whether the schedule in a result obeys a problem, and what it is worth."""
    return check_document(load(problem), _document(result))


def replan(
    problem: AnyProblem,
    result: AnyResult,
    now: float | str | datetime | timedelta,
    *,
    move_cost: float = 0,
    actuals: AnyActuals | None = None,
    **options: Any,
) -> Result:
    """Solve the changed `problem`, keeping what `result` began before `now`.

    `actuals` say what happened otherwise, as a document or a file.
    """
    return solve(replan_of(load(problem), result, now, move_cost, actuals), **options)


def replan_of(
    problem: Problem, result: AnyResult, now: object, move_cost: float, actuals: AnyActuals | None
) -> Problem:
    """The problem that `replan` solves."""
    from batchwright.formats.tables.typed_time import read_now

    now, facts = read_now(now, problem.document), _actuals(actuals, problem)
    with facts.locating():
        replanned = replan_problem(problem, _document(result), now, move_cost, facts.document)
        if replanned.has_facts:
            outlook_of(replanned)  # facts that contradict each other are refused with their place
    return replace(replanned, warnings=(*facts.warnings, *map(facts.locate, replanned.warnings)))


def roll(
    problem: AnyProblem,
    result: AnyResult,
    now: float | str | datetime | timedelta,
    *,
    actuals: AnyActuals | None = None,
    orders: Sequence[Mapping[str, Any]] | File | None = None,
    horizon: float | str | datetime | timedelta | None = None,
    move_cost: float = 0,
    receipts: Sequence[Mapping[str, Any]] | None = None,
    downtime: Sequence[Mapping[str, Any]] | None = None,
) -> Problem:
    """The problem whose time 0 is `now`, with the plant as `result` and `actuals` leave it.

    `orders` are all that are open, and `receipts` all that are still to come. `downtime` is added.
    Plain numbers in these three count from the new time 0.
    """
    from batchwright.formats.tables.typed_time import read_now
    from batchwright.replanning.rolling import rolled_document

    problem = load(problem)
    facts, file = (
        _actuals(actuals, problem),
        orders if isinstance(orders, str | os.PathLike) else None,
    )
    with facts.locating():
        document = rolled_document(
            problem.document,
            _document(result),
            read_now(now, problem.document),
            actuals=facts.document,
            move_cost=move_cost,
            horizon=read_now(horizon, problem.document),
            orders=[] if file else orders,
            receipts=receipts,
            downtime=downtime,
        )
    rolled = load(document, orders=file)
    return replace(rolled, warnings=(*facts.warnings, *rolled.warnings))


def _actuals(actuals: AnyActuals | None, problem: Problem) -> ActualsSource:
    from batchwright.formats.actuals import ActualsSource, load_actuals

    if isinstance(actuals, str | os.PathLike):
        return load_actuals(Path(actuals), problem.document)
    return ActualsSource(actuals)


def save(result: Result, path: File) -> None:
    """Write a result in the form that the suffix names: json, csv, xlsx, xml, svg or html."""
    from batchwright.formats.writing import save_result

    if not isinstance(result, Result):
        raise TypeError("save takes a Result, as solve returns it, and then the path")
    save_result(result.problem, result.to_dict(), Path(path))


def _document(result: AnyResult) -> Any:
    if isinstance(result, str | os.PathLike):
        from batchwright.formats.reading import load_result

        return load_result(Path(result))
    return result.to_dict() if isinstance(result, Result) else result


def _starting_point(
    problem: Problem, plant: Plant, start: AnyResult | None
) -> tuple[Problem, Schedule | None]:
    """The schedule of `start`, or else the problem with a warning that says why not."""
    # A problem taken from an earlier result may carry that solve's warning.
    warnings = [warning for warning in problem.warnings if warning.code != "start_not_used"]
    schedule = None if start is None else read_schedule(problem, plant, _document(start))
    if schedule is not None and (broken := replay(plant, schedule, problem.time).violations):
        message = f"the schedule to start from breaks a rule, and is not used: {broken[0].message}"
        warnings.append(Finding("", "start_not_used", message))
        schedule = None
    return replace(problem, warnings=tuple(warnings)), schedule
