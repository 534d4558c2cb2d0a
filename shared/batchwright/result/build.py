"""Make a result. This is cheap: its document is written only when it is asked for."""

from __future__ import annotations

from collections.abc import Iterable

from batchwright.checker import Verdict
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding
from batchwright.problem.model import Problem
from batchwright.result.figures import worth
from batchwright.result.model import SolveReport
from batchwright.result.result import Result
from batchwright.schedule import Schedule


def build_result(
    problem: Problem,
    plant: Plant,
    schedule: Schedule | None,
    verdict: Verdict | None,
    *,
    status: str,
    stopped_by: str | None,
    bound: float | None,
    solve: SolveReport,
    warnings: Iterable[Finding] = (),
) -> Result:
    """A result for a checked schedule, or for none. `warnings` are added to the problem's own."""
    if schedule is not None and (verdict is None or verdict.violations):
        raise ValueError("a result holds only a schedule that has passed the checker")
    return Result(
        problem=problem,
        plant=plant,
        schedule=schedule,
        verdict=verdict,
        status=status,
        stopped_by=stopped_by,
        objective=worth(verdict.objective, plant.magnitudes.objective) if verdict else None,
        bound=worth(bound, plant.magnitudes.objective),
        solve=solve,
        warnings=tuple(dict.fromkeys((*problem.warnings, *warnings))),
    )
