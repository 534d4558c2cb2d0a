"""A result in a sentence."""

from __future__ import annotations

from typing import Any

from batchwright.pictures.labels import STOPS, figure, percent
from batchwright.problem.model import Problem


def outcome(problem: Problem, result: dict[str, Any]) -> str:
    status, stop = result.get("status"), STOPS.get(result.get("stopped_by") or "")
    if status == "infeasible":
        return "Infeasible: no schedule meets every requirement"
    if result.get("objective") is None:
        return "No schedule was found" + (f": {stop}" if stop else " yet")
    worth = f"{problem.objective.replace('_', ' ')} {figure(result['objective'])}"
    if status == "optimal":
        return f"Optimal: {worth}"
    parts = [f"Feasible: {worth}"]
    if result.get("gap") is not None:
        parts.append(f"bound {figure(result['bound'])}, gap {percent(result['gap'])}")
    return ", ".join(parts) + (f"; {stop}" if stop else "")
