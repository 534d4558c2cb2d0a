"""A checked schedule, with all that is known about it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from batchwright.checker import Verdict
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON, Problem
from batchwright.result import figures
from batchwright.result.parts import Bottleneck, Conflict, Reason
from batchwright.schedule import Schedule

STATUSES = ("optimal", "feasible", "infeasible", "unknown")
STOPS = ("proof", "gap", "time_limit", "stall", "user")


class ProgressPoint(NamedTuple):
    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True)
class SolveReport:
    framework: str
    solver: str
    seconds: float = 0.0
    rows: int = 0
    columns: int = 0
    binaries: int = 0
    lazy_rows: int = 0
    progress: tuple[ProgressPoint, ...] = ()
    build_seconds: float = 0.0
    peak_memory: float | None = None  # MB
    rejected: int = 0  # schedules that the checker turned down


class _Part:
    """A part of the result's document, as an attribute."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: Result | None, owner: type) -> Any:
        return self if result is None else result._document[self.name]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    problem: Problem
    plant: Plant
    schedule: Schedule | None
    verdict: Verdict | None
    status: str
    stopped_by: str | None  # None while the solve goes on
    objective: float | None
    bound: float | None
    solve: SolveReport
    warnings: tuple[Finding, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    reasons: Mapping[str, Reason] = field(default_factory=dict)  # by order
    bottleneck: Bottleneck | None = None

    batches = _Part()
    cleanings = _Part()
    quality_runs = _Part()
    shipments = _Part()
    purchases = _Part()
    transfers = _Part()
    stock = _Part()
    orders = _Part()
    totals = _Part()
    changes = _Part()

    @property
    def gap(self) -> float | None:
        return figures.gap(self.objective, self.bound)

    def to_dict(self) -> JSON:
        """A fresh copy of the result's document, ready for `json.dump`."""
        from batchwright.result.document import write_document

        return write_document(self)

    @cached_property
    def _document(self) -> JSON:
        return self.to_dict()

    def __repr__(self) -> str:
        batches = len(self.schedule.batches) if self.schedule else 0
        return f"<Result {self.status}: objective {self.objective}, {batches} batches>"
