"""In a replan, what happened before now stays as it was. Its batches are checked as pins."""

from __future__ import annotations

from collections import Counter, defaultdict

from batchwright.checker.audit import Audit
from batchwright.plant.model import Past, Plant
from batchwright.plant.sequences import cleaning_of, is_free
from batchwright.problem.wording import number
from batchwright.schedule import Schedule

Event = tuple[str, str, int, str]  # its table, its words, its point, and its material or ""


def check_past(audit: Audit, schedule: Schedule, past: Past) -> None:
    old, new = (_events(audit.plant, either, past.now) for either in (past.schedule, schedule))
    for event in dict.fromkeys([*old, *new]):
        table, what, point, material = event
        if abs(old[event] - new[event]) > audit.tolerance.of_material(material, old[event]):
            rule = "the past" if point < past.now else "what was ordered within its lead time"
            message = (
                f"{rule} stays as it was, but {what} at {audit.time(point)} "
                f"went from {number(old[event])} to {number(new[event])}."
            )
            audit.flag(f"/{table}", "past_changed", message)


def _events(plant: Plant, schedule: Schedule, now: int) -> defaultdict[Event, float]:
    events: list[tuple[Event, float]] = []
    for run in schedule.cleanings:
        way = cleaning_of(plant, run)
        if not (is_free(way) if way else run.start == run.end):
            kind = f"{run.cleaning or 'plain'} cleanings on {run.unit} (copy {run.copy})"
            events.append((("cleanings", f"the number of {kind}", run.start, ""), 1))
    for order, at, amount in schedule.shipments:
        material = plant.orders[order].material if order in plant.orders else ""
        events.append((("shipments", f"the shipment of order {order}", at, material), amount))
    for material, at, amount in schedule.purchases:
        events.append((("purchases", f"the purchase of {material}", at, material), amount))
    for material, at, amount in schedule.disposals:
        events.append((("disposals", f"the disposal of {material}", at, material), amount))
    for tank, material, at, amount, unit in schedule.transfers:
        what = f"the transfer of {material} to {tank}" + (f" by {unit}" if unit else "")
        events.append((("transfers", what, at, material), amount))
    totals: defaultdict[Event, float] = defaultdict(float)
    for event, amount in events:
        table, _, point, material = event
        bought = plant.materials.get(material) if table == "purchases" else None
        if point < max(now, bought.purchases_from if bought else 0):
            totals[event] += amount
    return totals


def moved_batches(schedule: Schedule, past: Past) -> int:
    """How many of the old batches from now on no longer start where and when they did."""
    planned = Counter(
        (b.unit, b.task, b.start) for b in past.schedule.batches if b.start >= past.now
    )
    return (planned - Counter((b.unit, b.task, b.start) for b in schedule.batches)).total()
