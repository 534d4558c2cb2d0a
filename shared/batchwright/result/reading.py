"""The schedule in a result's document, as a solver wrote it or a person edited it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from batchwright.checker import Verdict, replay
from batchwright.plant.build import Outlook, build_plant, outlook_of
from batchwright.plant.model import Plant
from batchwright.plant.placing import place_schedule
from batchwright.plant.sequences import with_free_cleanings
from batchwright.problem import limits
from batchwright.problem.errors import Finding, ProblemError, refuse
from batchwright.problem.fields import findings, reading_by
from batchwright.problem.grid import off_grid
from batchwright.problem.model import JSON, Problem, Time
from batchwright.problem.past import nearest_point
from batchwright.problem.reading import load_draft, read_problem
from batchwright.problem.rows import TABLES, TIME_KEYS, ScheduleSchema
from batchwright.problem.wording import shown
from batchwright.result.figures import worth
from batchwright.result.old_plan import now_of, replan_block
from batchwright.result.own_grid import possible_readings
from batchwright.result.since_now import Parted, breakdown_violations
from batchwright.result.summary import totals
from batchwright.result.whole import join
from batchwright.schedule import Schedule


@dataclass(frozen=True)
class Check:
    """Whether a schedule obeys a problem, and what it is worth as it stands."""

    violations: tuple[Finding, ...]
    objective: float | None
    totals: JSON

    @property
    def valid(self) -> bool:
        return not self.violations

    def to_dict(self) -> JSON:
        return {
            "valid": self.valid,
            "violations": [violation.to_dict() for violation in self.violations],
            "objective": self.objective,
            "totals": self.totals,
        }


def read_tables(time: Time, document: object) -> JSON:
    """The tables of a result's document.

    Raises `ProblemError` for what is no schedule at all. Breaking a rule is not an error.
    """
    if not isinstance(document, Mapping):
        message = f"a result is an object with a list of batches, not {shown(document)}."
        raise ProblemError([Finding("", "wrong_type", message)])
    if "tasks" in document and "batches" not in document:
        message = "this is a problem, where a result is expected. The problem comes first."
        raise ProblemError([Finding("", "wrong_type", message)])
    with reading_by(time):
        tables, messages = load_draft(ScheduleSchema, {key: document.get(key) for key in TABLES})
    refuse(findings(messages))
    return tables


def read_schedule(problem: Problem, plant: Plant, document: object) -> Schedule:
    """The schedule in a result's document, on the plant's grid.

    Each time goes to its nearest point, and the cleanings that results leave out are put in.
    """
    tables = read_tables(problem.time, document)
    if not problem.has_facts:
        return with_free_cleanings(plant, place_schedule(plant, problem.time, tables))
    outlook = outlook_of(problem)
    whole = place_schedule(outlook.stated, problem.time, tables)
    return with_free_cleanings(plant, Parted(outlook, problem.time, whole).later)


def check_document(problem: Problem, document: object) -> Check:
    checks = (_check(reading, document) for reading in possible_readings(problem, document))
    if (first := next(checks)).valid:
        return first
    return min([first, *checks], key=lambda check: len(check.violations))


def as_scheduled(problem: Problem, document: object) -> Problem:
    """The problem on the grid that a result was solved on."""
    first, *others = possible_readings(problem, document)
    if not others:
        return first
    return min([first, *others], key=lambda reading: len(_check(reading, document).violations))


class Replayed(NamedTuple):
    """A written schedule as the checker sees it, over the whole horizon."""

    problem: Problem  # with the result's own actuals
    plant: Plant
    schedule: Schedule
    verdict: Verdict
    outlook: Outlook | None = None


def replayed(problem: Problem, document: Any) -> Replayed:
    """Replay the schedule in a result's document. Violations have paths into that document."""
    tables = read_tables(problem.time, document)
    off_grid_rows = tuple(islice(_off_grid(tables, problem.time), limits.ERRORS))
    problem = _with_facts_of(problem, document)
    time, outlook = problem.time, None
    if problem.has_facts:
        outlook = outlook_of(problem, eased=document.get("eased") is True)
        parted = Parted(outlook, time, place_schedule(outlook.stated, time, tables))
        later = replay(outlook.plant, parted.later, time, tolerance=outlook.plant.widest_tolerance)
        plant, schedule, verdict = join(outlook, parted.later, later)
        broken = [*parted.violations, *map(parted.located, later.violations)]
        broken += breakdown_violations(outlook, time)
    else:
        plant = build_plant(problem)
        schedule = place_schedule(plant, time, tables)
        verdict = replay(plant, schedule, time, tolerance=plant.widest_tolerance)
        past = _shipped_before_now(tables, document)
        broken = [v for v in verdict.violations if v.code != "shipped_early" or v.path not in past]
    verdict = replace(verdict, violations=(*off_grid_rows, *broken))
    return Replayed(problem, plant, schedule, verdict, outlook)


def _with_facts_of(problem: Problem, document: Any) -> Problem:
    """The result of a replan with facts holds its own past, which no rule of the problem binds."""
    now, own = now_of(document), problem.replan
    if now is None or not (problem.has_facts or document.get("actuals") is not None):
        return problem
    block = replan_block(
        {key: document[key] for key in document if key != "filled_in"}, now, 0, None
    )
    if isinstance(document.get("actuals"), Mapping):
        block.setdefault("actuals", {})
    if (
        own
        and problem.time.at(problem.time.up(own.now)) == now
        and (own.actuals or "actuals" not in block)
    ):
        return problem
    try:
        return read_problem({**problem.document, "replan": block}, step=problem.time.step)
    except ProblemError as error:
        raise ProblemError(
            replace(each, path=re.sub("^/replan(/schedule)?", "", each.path))
            for each in error.errors
        ) from None


def _check(problem: Problem, document: object) -> Check:
    _, plant, _, verdict, _ = replayed(problem, document)
    objective = worth(verdict.objective, plant.magnitudes.objective)
    return Check(verdict.violations, objective, totals(plant, verdict))


def _shipped_before_now(tables: JSON, document: object) -> set[str]:
    """The paths of a replan's past shipments. They stand, though their order was postponed."""
    if (now := now_of(document)) is None:
        return set()
    return {f"/shipments/{n}/at" for n, row in enumerate(tables["shipments"]) if row["at"] < now}


def _off_grid(tables: JSON, time: Time) -> Iterator[Finding]:
    for table in TABLES:
        for index, row in enumerate(tables[table]):
            for key in TIME_KEYS:
                if row.get(key) and not nearest_point(row[key], time)[1]:
                    yield Finding(f"/{table}/{index}/{key}", "off_grid", off_grid(row[key], time))
