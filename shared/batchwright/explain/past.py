"""A replan whose changed problem contradicts what has already begun."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from batchwright.checker import Verdict, replay
from batchwright.checker.audit import Work
from batchwright.explain.case import Case
from batchwright.explain.messages import conflict, in_patch_order
from batchwright.explain.patches import at_least, remedy, retimed, setting
from batchwright.plant.build import Outlook
from batchwright.plant.model import Mode, Past
from batchwright.problem.model import Problem
from batchwright.problem.wording import number
from batchwright.result.parts import Conflict
from batchwright.result.whole import work_of
from batchwright.schedule import Schedule

# No later batch can mend these.
_LASTING = (
    *("wrong_duration", "outside_horizon", "overlap", "resource_overloaded", "not_for_sale"),
    *("missing_cleaning", "wrong_cleaning", "forbidden_change", "not_for_this_tank"),
    *("closed", "cleaning_overdue", "not_for_disposal"),
)


def past_conflicts(case: Case, past: Past) -> Iterator[Conflict]:
    plant, begun = case.plant, _begun(past)
    verdict = replay(plant, begun, case.problem.time)
    # A quality run under way commits the unit to the rest of its batches.
    runs = replay(plant, past.schedule).quality_runs
    under_way = [run for run in runs if run.batches[0].start < past.now]
    to_come = [batch for run in under_way for batch in run.batches if batch.start >= past.now]
    yield from _breakdowns(case, past.now, [*verdict.works, *to_come])
    yield from _overdrawn(case, past, verdict)
    yield from _shipped(case, begun)
    for violation in verdict.violations:
        if violation.code in _LASTING:
            facts = (
                f"The past stays as it was, but under the changed problem {violation.message} "
                "Undo that change, or correct the old result."
            )
            yield conflict("/replan/schedule", "past_changed", facts)


def breakdown_conflicts(problem: Problem, outlook: Outlook) -> tuple[Conflict, ...]:
    """Downtime over a batch of which the facts do not say what became."""
    works = list(map(work_of, outlook.history.broken_into(outlook.stated)))
    case = Case(problem, outlook.stated)
    return in_patch_order(_breakdowns(case, outlook.history.now, works))


def _begun(past: Past) -> Schedule:
    old, now = past.schedule, past.now
    return replace(
        old,
        batches=tuple(batch for batch in old.batches if batch.start < now),
        cleanings=tuple(run for run in old.cleanings if run.start < now),
        shipments=tuple(entry for entry in old.shipments if entry.at < now),
        purchases=tuple(entry for entry in old.purchases if entry.at < now),
        transfers=tuple(entry for entry in old.transfers if entry.at < now),
    )


def _breakdowns(case: Case, now: int, works: list[Work]) -> Iterator[Conflict]:
    time = case.problem.time
    for unit in case.problem.units:
        own = [work for work in works if work.unit == unit.name] if unit.downtime else []
        for index, stop in enumerate(unit.downtime):
            first, last = max(time.down(stop.from_), 0), time.up(stop.to)
            hit = [work for work in own if max(work.start, first) < min(work.end, last)]
            if not hit or stop.from_ == stop.to:
                continue
            path, work = f"{case.path('units', unit.name)}/downtime/{index}", hit[0]
            end = max(work.end for work in hit)
            what = work.recipe.task if isinstance(work.recipe, Mode) else "a cleaning"
            if work.start >= now:
                what = f"a quality run of {what} is under way, which has a batch that"
            facts = (
                f"{unit.name} is down from {case.time(first)}, but {what} runs there from "
                f"{case.time(work.start)} to {case.time(work.end)}, and what has begun stays as "
                "it was. Say in the actuals that a batch is lost (a yield of 0), or when it ends."
            )
            edits = [setting(f"{path}/from", time.at(end))]
            words = f"if it can finish, start the downtime at {case.time(end)}"
            if end >= last:
                edits.append(setting(f"{path}/to", time.at(end)))
                words = "if it can finish, leave this downtime out"
            yield conflict(path, "breakdown", facts, retimed(case.problem, words, *edits))


def _shipped(case: Case, begun: Schedule) -> Iterator[Conflict]:
    parts = defaultdict(list)
    for part in begun.shipments:
        if part.amount > case.tolerance(case.plant.orders[part.order].material):
            parts[part.order].append(part)
    for name, shipped in parts.items():
        order, path = case.plant.orders[name], case.path("orders", name)
        last = max(part.at for part in shipped)
        total, facts = sum(part.amount for part in shipped), f"Order {name} has already shipped"
        if total > order.amount + case.tolerance(order.material, order.amount):
            edit = setting(
                f"{path}/amount", at_least(total, case.magnitude(order.material), tight=True)
            )
            change = remedy(f"keep its amount at {number(total)}", edit)
            facts_of_amount = f"{facts} {number(total)}, more than it is now for."
            yield conflict(edit.path, "past_changed", facts_of_amount, change)
        if last > order.latest:
            edit = setting(f"{path}/due", case.problem.time.at(last))
            change = retimed(case.problem, f"set its due to {case.time(last)}", edit)
            words = f"{facts} at {case.time(last)}, when it now may not."
            yield conflict(edit.path, "past_changed", words, change)


def _overdrawn(case: Case, past: Past, verdict: Verdict) -> Iterator[Conflict]:
    if past.now <= 0:
        return
    for name, level in verdict.stock.items():
        before = level[: past.now]
        allowed = 2 * case.tolerance(name, float(abs(before).max()))
        if (lacking := -float(before.min())) > allowed and any(
            violation.code == "stock_too_low" for violation in verdict.violations
        ):
            path, initial = case.path("materials", name), case.plant.materials[name].initial
            facts = (
                f"By {case.time(int(before.argmin()))}, what has begun drew {number(lacking)} more "
                f"of {name} than the changed problem has."
            )
            enough = at_least(initial + lacking, case.magnitude(name))
            words = f"raise the initial stock of {name} to {number(enough)}"
            yield conflict(
                path, "past_changed", facts, remedy(words, setting(f"{path}/initial", enough))
            )
