"""Warnings of what lies outside the horizon, or does not fit into it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from batchwright.problem.errors import Finding
from batchwright.problem.model import Problem
from batchwright.problem.wording import counted, span

# Just short of a spreadsheet's date that lost its format, read as hours.
_FAR_YEARS = 5
# An order due within this share of the horizon after its end was likely meant to lie in it.
_NEAR = Fraction(1, 10)


def horizon_advice(problem: Problem) -> Iterator[Finding]:
    yield from _far_orders(problem)
    yield from _late_receipts(problem)
    yield from _idle_downtime(problem)
    yield from _long_durations(problem)


def _likewise(count: int, noun: str) -> str:
    """Words for further cases, so that a long order book or calendar gets only one warning."""
    return f" The same holds for {counted(count - 1, f'more {noun}')}." if count > 1 else ""


def _far_orders(problem: Problem) -> Iterator[Finding]:
    time = problem.time
    change = time.clock_change(time.horizon * (1 + _NEAR) + time.step)
    near = max(time.horizon * _NEAR, abs(change.shift) if change else 0)
    missed = []
    for index, order in enumerate(problem.orders):
        path, due = f"/orders/{index}/due", order.due or Fraction(0)
        is_firm = order.late_cost is None and order.short_cost is None
        is_firm = is_firm and problem.objective != "lateness"
        if time.years(max(due - time.horizon, -due)) > _FAR_YEARS:
            where = "after time 0, so it is optional" if due > 0 else "before time 0"
            message = (
                f"order {order.name} is due {span(abs(due), time.unit)} {where}. "
                'If that was meant as a date, write it like "2027-03-01T06:00".'
            )
            yield Finding(path, "far_due", message)
        elif due > time.horizon and (is_firm or due - time.horizon <= near):
            missed.append((path, order.name, due))
    if missed:
        path, name, due = missed[0]
        why = ""
        if change and change.at <= due <= time.horizon - change.shift:
            why = " The clocks go back before then, so the days have more hours than usual."
        message = (
            f"order {name} is due {span(due - time.horizon, time.unit)} after the horizon, so it "
            f"is optional and may not ship.{why}{_likewise(len(missed), 'order')} "
            "To hold the plant to it, lengthen the horizon."
        )
        yield Finding(path, "after_horizon", message)


def _late_receipts(problem: Problem) -> Iterator[Finding]:
    for index, receipt in enumerate(problem.receipts):
        if problem.time.up(receipt.at) > problem.time.periods:
            message = f"this {receipt.material} arrives after the horizon, and is left out."
            yield Finding(f"/receipts/{index}/at", "after_horizon", message)


def _idle_downtime(problem: Problem) -> Iterator[Finding]:
    outside = []
    for unit_index, unit in enumerate(problem.units):
        for index, down in enumerate(unit.downtime):
            path = f"/units/{unit_index}/downtime/{index}"
            if down.to <= 0 or down.from_ >= problem.time.horizon:
                outside.append((path, unit.name))
            elif down.from_ == down.to:
                message = (
                    f"this downtime of {unit.name} ends as it begins, and stops nothing. "
                    "For a whole day, let it end on the next."
                )
                yield Finding(path, "idle_downtime", message)
    if outside:
        path, name = outside[0]
        message = (
            f"this downtime of {name} lies outside the horizon, and stops nothing."
            f"{_likewise(len(outside), 'downtime')}"
        )
        yield Finding(path, "idle_downtime", message)


def _long_durations(problem: Problem) -> Iterator[Finding]:
    time = problem.time
    for path, what, duration in _durations(problem):
        if duration > time.horizon:
            message = (
                f"{what} takes {span(duration, time.unit)}, and cannot fit into the horizon of "
                f"{span(time.horizon, time.unit)}. A plain number counts {time.unit}s."
            )
            yield Finding(f"{path}/duration", "longer_than_horizon", message)


def _durations(problem: Problem) -> Iterator[tuple[str, str, Fraction]]:
    running = {(pin.task, pin.unit) for pin in problem.pinned if pin.start < 0}
    for task_index, task in enumerate(problem.tasks):
        for index, mode in enumerate(task.runs_on):
            if (task.name, mode.unit) not in running:
                path = f"/tasks/{task_index}/runs_on/{index}"
                yield path, f"{task.name} on {mode.unit}", mode.working_time(mode.min_batch or 0)
    for index, cleaning in enumerate(problem.cleanings):
        yield f"/cleanings/{index}", cleaning.name, cleaning.duration
    for index, rule in enumerate(problem.changeovers):
        if rule.duration:
            yield f"/changeovers/{index}", "this cleaning", rule.duration
