"""What a result consists of: a checked schedule, and all that is known about it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from batchwright.checker import Verdict
from batchwright.plant.build import Outlook
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding
from batchwright.problem.model import Problem
from batchwright.result import figures
from batchwright.result.parts import Bottleneck, Conflict, Reason
from batchwright.schedule import Schedule

STATUSES = ("optimal", "feasible", "infeasible", "unknown")
STOPS = ("proof", "gap", "time_limit", "stall", "user")


class ProgressPoint(NamedTuple):
    """The best objective and bound at one moment of a solve."""

    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True)
class SolveReport:
    """How a solve went: its framework and solver, its time, and its largest model."""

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


@dataclass(frozen=True, eq=False, repr=False)
class ResultFields:
    """The fields of a `Result`, from which its document is written."""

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
    outlook: Outlook | None = None  # what had happened, where the problem has facts

    @property
    def gap(self) -> float | None:
        return figures.gap(self.objective, self.bound)
