"""The result as a JSON document."""

from __future__ import annotations

from collections import Counter
from dataclasses import fields

import numpy as np

from batchwright.checker.audit import Series
from batchwright.problem.clock import plain
from batchwright.problem.model import JSON, Time
from batchwright.problem.past import began_before_now, nearest_point
from batchwright.result.changes import changes
from batchwright.result.figures import decimals, figure, with_instants, worth
from batchwright.result.model import ResultFields, SolveReport
from batchwright.result.summary import Delivery, deliveries, totals
from batchwright.result.tables import closed_time, quality_run_row, schedule_tables
from batchwright.schedule import Schedule

FORMAT = 1


def write_document(result: ResultFields) -> JSON:
    plant, time, verdict = result.plant, result.problem.time, result.verdict
    schedule, uoms = result.schedule or Schedule(), result.problem.uoms
    runs = sorted(verdict.quality_runs if verdict else (), key=lambda run: run.batches[0].start)
    closed = closed_time(plant, time)
    return {
        "format": FORMAT,
        "name": result.problem.name,
        "status": result.status,
        "stopped_by": result.stopped_by,
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        "time": _time(time),
        **({"uom": uoms} if uoms else {}),
        **schedule_tables(plant, time, schedule),
        **({"closed": closed} if closed else {}),
        "quality_runs": [quality_run_row(time, run) for run in runs],
        "stock": {
            name: _levels(level, plant.magnitudes.materials[name])
            for name, level in (verdict.stock.items() if verdict else ())
        },
        "orders": _orders(result, schedule) if verdict else [],
        "totals": totals(plant, verdict) if verdict else {},
        "bottleneck": result.bottleneck.to_dict() if result.bottleneck else None,
        "changes": changes(time, plant.past, schedule, _lost(result))
        if plant.past and verdict
        else None,
        "conflicts": [conflict.to_dict() for conflict in result.conflicts],
        "solve": _solve(result.solve),
        "warnings": [warning.to_dict() for warning in result.warnings],
    }


def _time(time: Time) -> JSON:
    start = time.instant(0)
    return {
        "unit": time.unit,
        "step": plain(time.step),
        "horizon": time.at(time.periods),
        "start": start.isoformat() if start else None,
        "zone": time.zone,
    }


def _levels(level: Series, magnitude: float) -> list[float]:
    # The checker has passed it, so anything below zero is noise.
    rounded = np.round(np.maximum(level, 0), decimals(6, magnitude)).tolist()
    return [int(value) if value.is_integer() else value for value in rounded]


def _orders(result: ResultFields, schedule: Schedule) -> list[JSON]:
    uoms, labels = result.problem.uoms, {each.name: each.labels for each in result.problem.orders}
    rows = [_order(result, delivery) for delivery in deliveries(result.plant, schedule)]
    for row in rows:
        if row["material"] in uoms:
            row["uom"] = uoms[row["material"]]
        if labels[row["name"]]:
            row["labels"] = dict(labels[row["name"]])
    return rows


def _order(result: ResultFields, delivery: Delivery) -> JSON:
    order, time = delivery.order, result.problem.time
    magnitude = result.plant.magnitudes.materials[order.material]
    row = {
        "name": order.name,
        "material": order.material,
        "amount": figure(order.amount, magnitude),
        "shipped": figure(delivery.shipped, magnitude),
        "short": figure(delivery.short, magnitude),
        "late_by": time.at(delivery.late_by),
    }
    if reason := result.reasons.get(order.name):
        cause = {"kind": reason.kind, "name": reason.name, "proven": reason.proven}
        row.update(reason=reason.message, cause=cause)
    return row


def _lost(result: ResultFields) -> list[JSON]:
    """The old batches that the changed plant or grid has no place for."""
    problem, time, past = result.problem, result.problem.time, result.plant.past
    assert problem.replan is not None and past is not None
    placed = Counter((b.unit, b.copy, b.task, b.start, True) for b in past.schedule.batches)
    lost = []
    for row in problem.replan.schedule["batches"]:
        key = (row["unit"], row["copy"], row["task"], *nearest_point(row["start"], time))
        placed[key] -= 1
        if placed[key] < 0 and not began_before_now(row, problem):
            when = {key: plain(row[key] or row["start"]) for key in ("start", "end")}
            where = {key: row[key] for key in ("unit", "copy", "task")}
            lost.append({**where, **with_instants(time, when), "size": row["size"]})
    return lost


def _solve(report: SolveReport) -> JSON:
    return {field.name: getattr(report, field.name) for field in fields(report)} | {
        "seconds": round(report.seconds, 3),
        "build_seconds": round(report.build_seconds, 3),
        "progress": [
            {"seconds": round(seconds, 3), "objective": worth(objective), "bound": worth(bound)}
            for seconds, objective, bound in report.progress
        ],
    }
