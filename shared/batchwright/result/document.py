"""The result as a JSON document."""

from __future__ import annotations

from dataclasses import fields

import numpy as np

from batchwright.checker.audit import Series
from batchwright.problem.clock import plain
from batchwright.problem.model import JSON, Problem
from batchwright.problem.rows import TIME_KEYS
from batchwright.result.changes import BatchPairing, changes
from batchwright.result.figures import decimals, figure, worth
from batchwright.result.identities import Ids, identify
from batchwright.result.labels import labelled, with_labels
from batchwright.result.model import ResultFields, SolveReport
from batchwright.result.pegging import add_pegging
from batchwright.result.summary import Delivery, deliveries, totals
from batchwright.result.tables import closed_time, quality_run_row, ruled_out_row, schedule_tables
from batchwright.schedule import Schedule

FORMAT = 1


def write_document(result: ResultFields, ids: Ids | None = None) -> JSON:
    """The document of a result. `ids` are those of batches that were saved with one."""
    plant, time, verdict = result.plant, result.problem.time, result.verdict
    schedule, uoms = result.schedule or Schedule(), result.problem.uoms
    runs = sorted(verdict.quality_runs if verdict else (), key=lambda run: run.batches[0].start)
    closed, stock = closed_time(plant, time), verdict.stock if verdict else {}
    batches, matching, next_id = identify(result, ids or {})
    orders = _orders(result, schedule) if verdict else []
    if verdict:
        add_pegging(batches, orders, result.problem.time, plant, schedule, verdict)
    return {
        "format": FORMAT,
        "name": result.problem.name,
        "status": result.status,
        "stopped_by": result.stopped_by,
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        "time": _time(result.problem),
        **labelled(result.problem),
        **({"uom": uoms} if uoms else {}),
        "batches": with_labels(result.problem, batches.values()),
        **schedule_tables(plant, time, schedule),
        **({"closed": closed} if closed else {}),
        "quality_runs": [quality_run_row(time, run) for run in runs],
        "stock": {
            name: _levels(level, plant.magnitudes.materials[name]) for name, level in stock.items()
        },
        "orders": orders,
        "totals": totals(plant, verdict) if verdict else {},
        "bottleneck": result.bottleneck.to_dict() if result.bottleneck else None,
        "changes": _changes(result, matching),
        "actuals": _actuals(result.problem),
        **({"eased": True} if result.outlook and result.outlook.eased else {}),
        "next_id": next_id,
        "conflicts": [conflict.to_dict() for conflict in result.conflicts],
        "solve": _solve(result.solve),
        "warnings": [warning.to_dict() for warning in result.warnings],
    }


def _time(problem: Problem) -> JSON:
    time, start = problem.time, problem.time.instant(0)
    return {
        "unit": time.unit,
        "step": plain(time.step),
        "horizon": time.at(time.periods),
        "start": start.isoformat() if start else None,
        "zone": time.zone,
        **({"origin": problem.outset["origin"]} if problem.outset else {}),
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


def _changes(result: ResultFields, matching: BatchPairing) -> JSON | None:
    time, past = result.problem.time, result.plant.past
    if not (result.problem.replan and past and result.verdict):
        return None
    ruled_out = result.outlook.history.ruled_out if result.outlook else ()
    return {
        "now": time.at(past.now),
        **changes(matching),
        "ruled_out": [ruled_out_row(time, entry) for entry in ruled_out],
    }


def _actuals(problem: Problem) -> JSON | None:
    """The actuals as they were given, with times as numbers."""
    if not (problem.replan and problem.replan.actuals):
        return None

    def written(row: JSON) -> JSON:
        given = {
            key: value for key, value in row.items() if value is not None and value is not False
        }
        return {k.rstrip("_"): plain(v) if k in TIME_KEYS else v for k, v in given.items()}

    now, counts = problem.replan.now, dict[object, JSON]()
    for row in problem.replan.actuals["stock"]:
        counts.setdefault((row["material"], now if row["at"] is None else row["at"]), row)
    tables = {"batches": problem.replan.actuals["batches"], "stock": list(counts.values())}
    return {key: list(map(written, rows)) for key, rows in tables.items() if rows}


def _solve(report: SolveReport) -> JSON:
    return {field.name: getattr(report, field.name) for field in fields(report)} | {
        "seconds": round(report.seconds, 3),
        "build_seconds": round(report.build_seconds, 3),
        "progress": [
            {"seconds": round(seconds, 3), "objective": worth(objective), "bound": worth(bound)}
            for seconds, objective, bound in report.progress
        ],
    }
