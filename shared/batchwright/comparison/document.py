"""A comparison as a JSON document."""

from __future__ import annotations

from collections.abc import Sequence

from batchwright.comparison.quality import worth_of_quality
from batchwright.comparison.runs import VariantRun
from batchwright.comparison.start import WarmStart
from batchwright.problem.model import JSON, Problem
from batchwright.result import Result, figures

FORMAT = 1
_PROVEN = 1e-6
_OF_RESULT = ("stopped_by", "objective", "bound", "gap")
_OF_MODEL = ("rows", "columns", "binaries", "lazy_rows", "build_seconds")
_OF_SOLVE = ("seconds", "peak_memory")
_OF_TOTALS = ("cleanings_avoided", "cleaning_time_saved", "cleaning_cost_saved")


def write_comparison(
    problem: Problem, runs: Sequence[VariantRun], start: WarmStart | None = None
) -> JSON:
    """The limits of a comparison, and the figures of each run."""
    return {
        "format": FORMAT,
        "name": problem.name,
        "objective": problem.objective,
        "time_limit": problem.options.time_limit,
        "gap": problem.options.gap,
        "start": round(start.objective, 6) if start else None,
        "runs": [_run(run) for run in runs],
        "quality": _quality(runs),
    }


def _run(run: VariantRun) -> JSON:
    result, variant = run.result, run.variant
    document = result.to_dict() if result else {}
    solve = document.get("solve", {})
    model = solve if solve.get("columns") else {}  # one that was never finished has no size
    return {
        "model": variant.model,
        **variant._asdict(),
        "solver": solve.get("solver", variant.solver),
        "outcome": run.outcome,
        "message": run.message,
        **{key: document.get(key) for key in _OF_RESULT},
        **{key: model.get(key) for key in _OF_MODEL},
        **{key: solve.get(key) for key in _OF_SOLVE},
        **{key: document.get("totals", {}).get(key) for key in _OF_TOTALS},
        "seconds_to_gap": _seconds_to_gap(result) if result else None,
        "progress": [
            {**point, "gap": figures.gap(point["objective"], point["bound"])}
            for point in solve.get("progress", ())
        ],
    }


def _seconds_to_gap(result: Result) -> float | None:
    for seconds, objective, bound in result.solve.progress:
        gap = figures.gap(objective, bound)
        if gap is not None and gap <= max(result.problem.options.gap, _PROVEN):
            return seconds
    return result.solve.seconds if result.stopped_by in ("proof", "gap") else None


def _quality(runs: Sequence[VariantRun]) -> JSON | None:
    if all(run.variant.quality for run in runs):
        return None
    with_runs, without = (
        [run.result for run in runs if run.result and run.variant.quality == allowed]
        for allowed in (True, False)
    )
    return worth_of_quality(with_runs, without)._asdict()
