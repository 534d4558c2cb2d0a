"""Values that are each well formed but contradict one another."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

from batchwright.problem import limits
from batchwright.problem.draft import by_name, entries, exceeds, given
from batchwright.problem.errors import Finding, pointer
from batchwright.problem.measures import conversion
from batchwright.problem.model import JSON
from batchwright.problem.recipe_errors import recipe_errors
from batchwright.problem.wording import listed, number, shown


def consistency_errors(draft: JSON) -> Iterator[Finding]:
    yield from _unbounded_profit(draft)
    yield from _backward_intervals(draft)
    yield from _idle_periods(draft)
    yield from recipe_errors(draft)
    yield from _ages(draft)
    yield from _cleaning_counts(draft)
    yield from _rules(draft)
    yield from _task_pairs(draft)
    yield from _conversions(draft)
    yield from _order_windows(draft)
    yield from _tank_holdings(draft)
    yield from _pins(draft)
    yield from option_errors(draft.get("options") or {})


def option_errors(options: JSON) -> Iterator[Finding]:
    if options.get("lazy") and options.get("framework") == "rtn":
        message = "the RTN has no changeover rows to add lazily. Drop lazy, or use stn or uopss."
        yield Finding("/options/lazy", "lazy_with_rtn", message)


def _unbounded_profit(draft: JSON) -> Iterator[Finding]:
    """Refuse a profit that has no upper limit.

    Batches and orders are finite, so only buying to keep can earn without end.
    """
    if draft.get("objective") != "profit":
        return
    for path, material in entries(draft, "materials"):
        capped = given(material, "capacity") or given(material, "final_max")
        if not capped and exceeds(material.get("price"), material.get("purchase_price")):
            message = (
                f"profit has no upper limit: any amount of {shown(material.get('name'))} can be "
                f"bought at {number(material['purchase_price'])} and is worth "
                f"{number(material['price'])} at the end. Lower its price, or give it a "
                "capacity or final_max."
            )
            yield Finding(f"{path}/price", "unbounded_profit", message)


def _backward_intervals(draft: JSON) -> Iterator[Finding]:
    for owners, key in (("units", "downtime"), ("resources", "periods"), ("calendars", "closed")):
        for owner_path, owner in entries(draft, owners):
            for path, interval in entries(owner, key, owner_path):
                if exceeds(interval.get("from_"), interval.get("to")):
                    message = (
                        f"this ends at {number(interval['to'])}, before it begins at "
                        f"{number(interval['from_'])}. Swap from and to."
                    )
                    yield Finding(f"{path}/to", "backward_interval", message)


def _idle_periods(draft: JSON) -> Iterator[Finding]:
    for resource_path, resource in entries(draft, "resources"):
        for path, period in entries(resource, "periods", resource_path):
            if not (given(period, "capacity") or given(period, "price")):
                message = "this period changes nothing. Give it a capacity or a price."
                yield Finding(path, "missing", message)
            ends = {key: given(period, name) for key, name in (("from", "from_"), ("to", "to"))}
            if not given(period, "calendar"):
                for key in (key for key in ends if not ends[key]):
                    message = f'"{key}" is missing; add it, or name a calendar in place of both.'
                    yield Finding(f"{path}/{key}", "missing", message)
            elif any(ends.values()):
                message = "a period has a calendar, or from and to. Remove the one or the other."
                yield Finding(f"{path}/calendar", "calendar_with_times", message)


def _ages(draft: JSON) -> Iterator[Finding]:
    for path, material in entries(draft, "materials"):
        lots = list(entries(material, "ages", path))
        for where, lot in [(path, material), *lots]:
            if exceeds(lot.get("age"), material.get("shelf_life")):
                message = (
                    f"an age of {number(lot['age'])} is past the shelf_life of "
                    f"{number(material['shelf_life'])}. Leave what has expired out of initial."
                )
                yield Finding(f"{where}/age", "expired", message)
        aged = sum(lot.get("amount", 0) for _, lot in lots)
        if exceeds(aged * (1 - 1e-6), material.get("initial")):
            message = (
                f"these come to {number(aged)}, but the initial stock, which includes them, is "
                f"{number(material['initial'])}. Raise initial."
            )
            yield Finding(f"{path}/ages", "above_initial", message)


def _cleaning_counts(draft: JSON) -> Iterator[Finding]:
    for path, unit in entries(draft, "units"):
        since = (unit.get("clean_every") or {}).get("since")
        if isinstance(since, tuple) and len(since) != unit.get("count", len(since)):
            message = (
                f"this lists {len(since)} counts, and the unit's count is {unit['count']}. "
                "Give one for each copy, or one number for all."
            )
            yield Finding(f"{path}/clean_every/since", "invalid_value", message)


def _rules(draft: JSON) -> Iterator[Finding]:
    tasks = by_name(draft, "tasks")
    for path, rule in entries(draft, "changeovers"):
        if "forbidden" not in rule:
            continue
        ways = [key for key in ("duration", "cost", "quality") if given(rule, key)]
        ways += ["cleanings"] if rule.get("cleanings", True) else []
        if rule["forbidden"] and ways:
            message = f"a forbidden change has no way across. Remove forbidden, or {listed(ways)}."
            yield Finding(f"{path}/forbidden", "forbidden_with_way", message)
        if not rule["forbidden"] and not ways:
            message = (
                "this rule gives no way across. Add a duration, cost, cleanings or quality, or "
                "set forbidden to true. A duration of 0 makes the change free."
            )
            yield Finding(path, "rule_without_way", message)
        if rule.get("quality"):
            yield from _quality(rule["quality"], f"{path}/quality")
            if rule.get("from_") == rule.get("to") and rule.get("to") in tasks:
                message = (
                    f"a quality run cannot lead from {shown(rule['to'])} to itself, as there is "
                    "nothing to dilute. Use a cleaning, or remove the rule."
                )
                yield Finding(f"{path}/quality", "quality_to_itself", message)


def _quality(quality: JSON, path: str) -> Iterator[Finding]:
    residue, limit = given(quality, "residue"), given(quality, "limit")
    if residue != limit:
        absent = "limit" if residue else "residue"
        message = f"residue and limit go together. Add {absent}, or give batches alone."
        yield Finding(f"{path}/{absent}", "missing", message)
    elif not residue and not given(quality, "batches"):
        yield Finding(path, "missing", "a quality run needs batches, or residue and limit.")


def _task_pairs(draft: JSON) -> Iterator[Finding]:
    tasks_on = Counter(
        mode.get("unit") for _, task in entries(draft, "tasks") for mode in task.get("runs_on", ())
    )
    pairs = sum(count * count for count in tasks_on.values())
    if draft.get("changeovers") and pairs > limits.TASK_PAIRS:
        message = (
            f"the units have {pairs:,} pairs of tasks to change between, past the limit of "
            f"{limits.TASK_PAIRS:,}. Leave out tasks that this horizon does not need."
        )
        yield Finding("/changeovers", "limit", message)


def _conversions(draft: JSON) -> Iterator[Finding]:
    """Refuse a conversion that gives a known unit, such as t beside kg, another size."""
    for path, material in entries(draft, "materials"):
        earlier: dict[str, float] = {}
        for unit, size in (material.get("conversions") or {}).items():
            known = conversion(unit, material.get("uom"), earlier)
            if known is not None and not math.isclose(known, size, rel_tol=1e-3):
                message = (
                    f"one {unit} is {number(known)} {material.get('uom') or 'units'}, not "
                    f"{number(size)}. A conversion says how many of the uom the other unit holds."
                )
                yield Finding(path + pointer("conversions", unit), "invalid_value", message)
            earlier[unit] = size


def _order_windows(draft: JSON) -> Iterator[Finding]:
    horizon = draft.get("time", {}).get("horizon")
    for path, order in entries(draft, "orders"):
        due = order.get("due") if given(order, "due") else horizon
        if due is None:
            continue
        if exceeds(order.get("earliest"), due):
            message = (
                f"earliest ({number(order['earliest'])}) is after the order is due "
                f"({number(due)}). Make earliest sooner, or due later."
            )
            yield Finding(f"{path}/earliest", "earliest_after_due", message)
        if due < 0 and not given(order, "late_cost") and draft.get("objective") != "lateness":
            message = (
                "this is due before time 0. Give it a late_cost, or a new due date. "
                "order_defaults.late_cost gives one to every order."
            )
            if draft.get("time", {}).get("start"):
                message += (
                    " A date with no time is the midnight that begins it; "
                    "in a table, order_table.due_time changes that."
                )
            yield Finding(f"{path}/due", "due_in_the_past", message)


def _tank_holdings(draft: JSON) -> Iterator[Finding]:
    materials = by_name(draft, "materials")
    in_tanks: dict[str, float] = {}
    for path, tank in entries(draft, "tanks"):
        holds = tank.get("holds") or {}
        name, amount = holds.get("material"), holds.get("amount")
        if name not in materials or amount is None:
            continue
        in_tanks[name] = in_tanks.get(name, 0) + amount
        if name not in tank.get("materials", [name]):
            message = f"the tank may not hold {shown(name)}. Add it to the tank's materials."
            yield Finding(f"{path}/holds/material", "not_for_this_tank", message)
        if exceeds(amount, tank.get("capacity")):
            message = f"{number(amount)} does not fit. Lower it, or raise the tank's capacity."
            yield Finding(f"{path}/holds/amount", "above_capacity", message)
        if exceeds(in_tanks[name] * (1 - 1e-12), materials[name].get("initial")):
            message = (
                f"tanks hold {number(in_tanks[name])} of {shown(name)}, but its initial stock, "
                f"which includes them, is {number(materials[name]['initial'])}. Raise initial."
            )
            yield Finding(f"{path}/holds/amount", "above_initial", message)


def _pins(draft: JSON) -> Iterator[Finding]:
    units, tasks = by_name(draft, "units"), by_name(draft, "tasks")
    for path, pin in entries(draft, "pinned"):
        if pin.get("unit") not in units:
            continue
        name, count = pin["unit"], units[pin["unit"]].get("count")
        if exceeds(pin.get("copy"), count):
            message = f"{shown(name)} has no copy {pin['copy']}; its count is {count}."
            yield Finding(f"{path}/copy", "unknown_copy", message)
        modes = tasks.get(pin.get("task", ""), {}).get("runs_on")
        able = [mode.get("unit") for mode in modes or ()]
        if modes is not None and name not in able and None not in able:
            message = (
                f"{shown(pin['task'])} does not run on {shown(name)}. Pin it to a unit in its "
                f"runs_on ({listed(able, 'or')}), or add this one there."
            )
            yield Finding(f"{path}/unit", "not_on_this_unit", message)
