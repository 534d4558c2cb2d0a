"""What every form of a result says alike."""

from __future__ import annotations

from batchwright.problem.model import JSON, Problem
from batchwright.result.wording import figure, percent

_STOPS = {
    "gap": "close enough to the bound",
    "time_limit": "stopped by the time limit",
    "stall": "stopped when it no longer improved",
    "user": "stopped on request",
}


def outcome(problem: Problem, result: JSON) -> str:
    status, stop = result.get("status"), _STOPS.get(result.get("stopped_by") or "")
    if status == "infeasible":
        return "Infeasible: no schedule meets every requirement"
    if result.get("objective") is None:
        return "No schedule was found" + (f": {stop}" if stop else " yet")
    value = worth(problem, result["objective"])
    if status == "unknown":
        return f"This schedule breaks a rule: {value}"
    if status == "optimal":
        return f"Optimal: {value}"
    parts = [f"Feasible: {value}"]
    if result.get("gap") is not None:
        parts.append(f"bound {figure(result['bound'])}, gap {percent(result['gap'])}")
    return ", ".join(parts) + (f"; {stop}" if stop else "")


def worth(problem: Problem, objective: float) -> str:
    return f"{problem.objective.replace('_', ' ')} {figure(objective)}"


def batches_in_runs(result: JSON) -> dict[int, JSON]:
    """The quality run of each batch that is in one, by the batch's identity."""
    starts = {(run["unit"], run["copy"], run["start"]): run for run in result["quality_runs"]}
    current: dict[tuple[str, int], JSON] = {}
    found = {}
    for batch in sorted(result["batches"], key=lambda batch: batch["start"]):
        lane = batch["unit"], batch["copy"]
        if run := starts.get((*lane, batch["start"])):
            current[lane] = run
        if lane in current and batch["start"] < current[lane]["end"]:
            found[id(batch)] = current[lane]
    return found
