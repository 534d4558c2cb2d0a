"""Orders, final stocks and pins that ask for more of a material than there can be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from batchwright.checker.audit import slack
from batchwright.explain.case import Case, conflict
from batchwright.explain.patches import at_most, remedy, retimed, setting
from batchwright.explain.pins import unpinning
from batchwright.plant.model import Material, Mode, Order
from batchwright.problem.wording import listed, number, sentence
from batchwright.result.parts import Conflict, Reason, Remedy


def demand_conflicts(case: Case) -> Iterator[Conflict]:
    required = defaultdict(list)
    for order in case.plant.orders.values():
        if order.required and order.amount:
            required[order.material].append(order)
    for name, material in case.plant.materials.items():
        if required[name] or material.final_min or material.minimum:
            yield from _share_out(case, material, sorted(required[name], key=lambda o: o.latest))
    yield from _unfed_pins(case)


def shortage(case: Case, material: str, point: int) -> tuple[str, Reason]:
    """The code and the words for what limits a material at a point."""
    kind, names, barrier = case.supply.limit(material, point)
    name = names[0]
    if barrier:
        code = "too_little_time" if case.supply.soonest(name) else "no_route"
        return code, Reason(barrier.words, barrier.kind, barrier.name, True)
    if kind == "no_route":
        words = f"nothing makes {name}, and it is neither in stock nor bought"
        return kind, Reason(words, "material", name, True)
    if kind == "feed":
        there = number(at_most(case.supply.most(name)[point]))
        words = f"the plant has only {there} of {name} by then, and cannot buy it"
        return "too_little_feed", Reason(words, "material", name, True)
    if kind == "unit":
        words = f"{listed(names)} cannot make more in that time"
        if any(min(case.plant.units[unit].down, default=point) < point for unit in names):
            words += ", given the downtime"
        return "too_little_time", Reason(words, "unit", name, True)
    most = case.supply.most(material)
    later = np.flatnonzero(most > most[point])
    first = f"before {case.time(int(later[0]))}" if later.size else "within the horizon"
    words = f"no batch can put out {material} {first}"
    if soonest := case.supply.soonest(material):
        mode, start = soonest
        words += f", as {mode.task} takes {case.length(mode.duration)} on {mode.unit}"
        words += f" and cannot start before {case.time(start)}" if start else ""
        words += _downtime_in_the_way(case, mode, start)
    return kind, Reason(words, "time", None, True)


def _downtime_in_the_way(case: Case, mode: Mode, start: int | None) -> str:
    """Words to add, if downtime is why a batch cannot start sooner than `start`, or at all."""
    plant = case.plant
    down = plant.units[mode.unit].down
    if start is not None:
        return ", when its downtime ends" if start - 1 in down else ""
    if not down or plant.frozen_until + mode.duration > plant.periods:
        return ""
    windows = case.supply.leeways.of_the_unit(mode).windows
    longest = max([0, *(w.stop - max(w.start, plant.frozen_until) for w in windows)])
    if longest >= mode.duration:
        return ""
    return f", whose downtime leaves no more than {case.length(longest)} at a stretch"


def at_best(amount: float) -> str:
    return f"at most {number(at_most(amount))}" if at_most(amount) else "none"


def order_words(case: Case, order: Order) -> str:
    needs = f"{number(order.amount)} of {order.material}"
    return f"order {order.name} needs {needs} by {case.time(order.latest)}"


def smaller_order(case: Case, order: Order, amount: float) -> Remedy:
    words = (
        f"lower order {order.name} to {number(amount)}" if amount else f"drop order {order.name}"
    )
    return remedy(words, setting(f"{case.path('orders', order.name)}/amount", amount))


def later_order(case: Case, order: Order, point: int) -> Remedy:
    path, time = case.path("orders", order.name), case.problem.time
    edits = [setting(f"{path}/due", time.at(point))]
    words = f"let order {order.name} ship until {case.time(point)}"
    # Without an earliest of its own, it would move with the due date.
    return retimed(
        case.problem, words, *edits, setting(f"{path}/earliest", time.at(order.earliest))
    )


def other_level(case: Case, material: str, key: str, value: float) -> Remedy:
    verb = "lower" if key in ("minimum", "final_min") else "raise"
    edit = setting(f"{case.path('materials', material)}/{key}", value)
    return remedy(f"{verb} the {key} of {material} to {number(value)}", edit)


def _share_out(case: Case, material: Material, orders: list[Order]) -> Iterator[Conflict]:
    name, most = material.name, case.supply.most(material.name)
    path, kept = case.path("materials", name), min(material.minimum, float(most[0]))
    if material.minimum > kept + slack(kept):
        facts = f"The stock of {name} may not fall below {number(material.minimum)}, but starts at "
        change = other_level(case, name, "minimum", at_most(kept))
        yield conflict(f"{path}/minimum", "below_minimum", f"{facts}{number(kept)}.", change)
    promised = 0.0
    for order in orders:
        free = max(float(most[order.latest]) - kept - promised, 0)
        if order.amount > free + slack(order.amount + promised + kept):
            code, why = shortage(case, name, order.latest)
            rest = " for it" if promised or kept else ""
            facts = sentence(
                f"{order_words(case, order)}, but {at_best(free)} can be "
                f"there{rest} by then: {why.message}"
            )
            enough = np.flatnonzero(most >= kept + promised + order.amount)[:1].tolist()
            later = [later_order(case, order, point) for point in enough]
            change = smaller_order(case, order, at_most(free))
            yield conflict(case.path("orders", order.name), code, facts, change, *later)
        promised += min(order.amount, free)
    left = max(float(most[-1]) - promised, 0)
    if material.final_min > left + slack(material.final_min + promised):
        code, why = shortage(case, name, case.plant.periods)
        facts = (
            f"The plant must end with {number(material.final_min)} of {name}, but "
            f"{at_best(left)} can be left by then: {why.message}."
        )
        change = other_level(case, name, "final_min", at_most(left))
        yield conflict(f"{path}/final_min", code, facts, change)


def _unfed_pins(case: Case) -> Iterator[Conflict]:
    plant = case.plant
    drawn: dict[str, list[tuple[int, float, int]]] = defaultdict(list)
    for index, (_, pin) in enumerate(case.pins):
        for flow in plant.units[pin.unit].modes[pin.task].inputs:
            if 0 <= (point := pin.start + (flow.at or 0)) <= plant.periods:
                drawn[flow.material].append((point, flow.amount + flow.fraction * pin.size, index))
    for material, draws in drawn.items():
        most, taken = case.supply.most(material), 0.0
        for point, amount, index in sorted(draws):
            if taken + amount <= most[point] + slack(taken + amount):
                taken += amount
                continue
            (path, pin), (code, why) = case.pins[index], shortage(case, material, point)
            facts = (
                f"The pinned {case.pin(pin)} draws {number(amount)} of {material}, but "
                f"{at_best(most[point] - taken)} can be there for it: {why.message}."
            )
            yield conflict(path, code, facts, unpinning(case, path))
