"""The schedule in a result's document, as a solver wrote it or a person edited it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from batchwright.checker import replay
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.plant.placing import place_schedule
from batchwright.plant.sequences import with_free_cleanings
from batchwright.problem import limits
from batchwright.problem.errors import Finding, ProblemError, refuse
from batchwright.problem.fields import findings, reading_by
from batchwright.problem.grid import off_grid
from batchwright.problem.model import JSON, Problem, Time
from batchwright.problem.past import nearest_point
from batchwright.problem.reading import load_draft
from batchwright.problem.rows import TABLES, TIME_KEYS, ScheduleSchema
from batchwright.problem.wording import shown
from batchwright.result.figures import worth
from batchwright.result.own_grid import possible_readings
from batchwright.result.summary import totals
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
    """Raises `ProblemError` for what is no schedule at all. Breaking a rule is not an error."""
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
    """Each time goes to its nearest point, and the cleanings that results leave out are put in."""
    tables = read_tables(problem.time, document)
    return with_free_cleanings(plant, place_schedule(plant, problem.time, tables))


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


def _check(problem: Problem, document: object) -> Check:
    time, plant = problem.time, build_plant(problem)
    tables = read_tables(time, document)
    schedule = place_schedule(plant, time, tables)
    verdict = replay(plant, schedule, time, tolerance=plant.widest_tolerance)
    past = _shipped_before_now(tables, document)
    broken = (v for v in verdict.violations if not (v.code == "shipped_early" and v.path in past))
    violations = (*islice(_off_grid(tables, time), limits.ERRORS), *broken)
    objective = worth(verdict.objective, plant.magnitudes.objective)
    return Check(violations, objective, totals(plant, verdict))


def _shipped_before_now(tables: JSON, document: object) -> set[str]:
    """The paths of a replan's past shipments. They stand, though their order was postponed."""
    changes = document.get("changes") if isinstance(document, Mapping) else None
    now = changes.get("now") if isinstance(changes, Mapping) else None
    if not isinstance(now, int | float):
        return set()
    return {f"/shipments/{n}/at" for n, row in enumerate(tables["shipments"]) if row["at"] < now}


def _off_grid(tables: JSON, time: Time) -> Iterator[Finding]:
    for table in TABLES:
        for index, row in enumerate(tables[table]):
            for key in TIME_KEYS:
                if row.get(key) and not nearest_point(row[key], time)[1]:
                    yield Finding(f"/{table}/{index}/{key}", "off_grid", off_grid(row[key], time))
