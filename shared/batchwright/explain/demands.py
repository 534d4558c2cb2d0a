"""Orders, final stocks and pins that ask for more of a material than there can be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from batchwright.explain.barriers import longest_stretch
from batchwright.explain.case import Case
from batchwright.explain.messages import conflict
from batchwright.explain.patches import at_most, remedy, retimed, setting
from batchwright.explain.pins import unpinning
from batchwright.explain.supply import pin_timing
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
    if kind == "purchase":
        bought = case.plant.materials[name]
        words = f"{name} has a lead time of {case.length(bought.lead_time)}, so nothing that is "
        words += f"ordered now arrives before {case.time(bought.purchases_from)}"
        return "purchase_lead_time", Reason(words, "lead_time", name, True)
    if kind == "feed":
        there = number(at_most(case.supply.most(name)[point], case.magnitude(name)))
        words = f"the plant has only {there} of {name} by then, and cannot buy it"
        return "too_little_feed", Reason(words, "material", name, True)
    if kind == "unit":
        code, words = "too_little_time", f"{listed(names)} cannot make more in that time"
        if any(min(case.plant.units[unit].down, default=point) < point for unit in names):
            words += ", given the downtime"
        reason = Reason(words, "unit", name, True)
    else:
        code, reason = kind, _too_soon(case, material, point)
    if calendars := _calendars_in_the_way(case, material, point):
        which = "calendar" if len(calendars) == 1 else "calendars"
        given = " and" if reason.message.endswith("given the downtime") else ", given"
        words = f"{reason.message}{given} the closed time of the {which} {listed(calendars)}"
        return code, Reason(words, "calendar", calendars[0], True)
    return code, reason


def _too_soon(case: Case, material: str, point: int) -> Reason:
    """Why no batch can have put out the material by then."""
    most = case.supply.most(material)
    later = np.flatnonzero(most > most[point])
    first = f"before {case.time(int(later[0]))}" if later.size else "within the horizon"
    words = f"no batch can put out {material} {first}"
    if soonest := case.supply.soonest(material):
        mode, start = soonest
        at_least = "at least " if mode.lengths else ""
        words += f", as {mode.task} takes {at_least}{case.length(mode.duration)} on {mode.unit}"
        words += f" and cannot start before {case.time(start)}" if start else ""
        words += _stops_in_the_way(case, mode, start)
        if delay := min(flow.delay for flow in mode.outputs if flow.material == material):
            words += f", and {material} then has a delay of {case.length(delay)}"
            if later.size and later[0] - delay <= point:
                return Reason(words, "delay", material, True)
    return Reason(words, "time", None, True)


def _stops_in_the_way(case: Case, mode: Mode, start: int | None) -> str:
    """Words to add, if the unit's stops are why a batch cannot start before `start`, or at all."""
    plant, unit = case.plant, case.plant.units[mode.unit]
    if start is not None:
        return ", when its downtime ends" if start - 1 in unit.down else ""
    if plant.frozen_until + mode.duration > plant.periods:
        return ""
    if (up := longest_stretch(plant, unit.down, plant.frozen_until)) < mode.duration:
        return f", whose downtime leaves no more than {case.length(up)} at a stretch"
    attended = longest_stretch(plant, unit.closed, plant.frozen_until)
    if not attended:
        return ", which is never open"
    if mode.when_closed == "never" and attended < mode.duration:
        return f", which is open for no more than {case.length(attended)} at a stretch"
    return ""


def _calendars_in_the_way(case: Case, material: str, point: int) -> list[str]:
    """The calendars of the units upstream, if the bound would be higher without them."""
    graph = case.supply.graph
    units = [case.plant.units[m.unit] for n in graph.upstream(material) for m in graph.makers[n]]
    names = [u.calendar for u in units if u.calendar and min(u.closed, default=point) < point]
    if not names:
        return []
    most = float(case.supply.most(material)[point])
    if case.supply_if_open.most(material)[point] <= most + case.tolerance(material, most):
        return []
    return list(dict.fromkeys(names))


def at_best(amount: float) -> str:
    return f"at most {number(amount)}" if amount else "none"


def order_words(case: Case, order: Order) -> str:
    more = " more" if case.shipped_already(order.name) else ""
    needs = f"{number(order.amount)}{more} of {order.material}"
    return f"order {order.name} needs {needs} by {case.time(order.latest)}"


def smaller_order(case: Case, order: Order, amount: float) -> Remedy:
    """The remedy that leaves `amount` of an order still to ship."""
    if shipped := case.shipped_already(order.name):
        amount = at_most(amount + shipped, case.magnitude(order.material), tight=True)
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
    """Give the supply to the minimum, then to the orders in turn, and last to the final stock."""
    name, most = material.name, case.supply.most(material.name)
    path, kept = case.path("materials", name), min(material.minimum, float(most[0]))
    magnitude = case.magnitude(name)
    if material.minimum > kept + case.tolerance(name, kept):
        facts = f"The stock of {name} may not fall below {number(material.minimum)}, but starts at "
        facts += number(kept)
        if material.purchase_price is not None:
            facts += f": {shortage(case, name, 0)[1].message}"
        change = other_level(case, name, "minimum", at_most(kept, magnitude))
        yield conflict(f"{path}/minimum", "below_minimum", f"{facts}.", change)
    promised = 0.0
    for order in orders:
        free = max(float(most[order.latest]) - kept - promised, 0)
        if order.amount > free + case.tolerance(name, order.amount + promised + kept):
            code, why = shortage(case, name, order.latest)
            rest = " for it" if promised or kept else ""
            facts = sentence(
                f"{order_words(case, order)}, but {at_best(at_most(free, magnitude))} can be "
                f"there{rest} by then: {why.message}"
            )
            enough = np.flatnonzero(most >= kept + promised + order.amount)[:1].tolist()
            later = [later_order(case, order, point) for point in enough]
            change = smaller_order(case, order, at_most(free, magnitude))
            yield conflict(case.path("orders", order.name), code, facts, change, *later)
        promised += min(order.amount, free)
    left = max(float(most[-1]) - promised, 0)
    if material.final_min > left + case.tolerance(name, material.final_min + promised):
        code, why = shortage(case, name, case.plant.periods)
        left = at_most(left, magnitude)
        facts = (
            f"The plant must end with {number(material.final_min)} of {name}, but "
            f"{at_best(left)} can be left by then: {why.message}."
        )
        yield conflict(f"{path}/final_min", code, facts, other_level(case, name, "final_min", left))


def _unfed_pins(case: Case) -> Iterator[Conflict]:
    drawn: dict[str, list[tuple[int, float, int]]] = defaultdict(list)
    for index, (_, pin) in enumerate(case.pins):
        for flow, point in pin_timing(case.plant, pin).draws():
            if 0 <= point <= case.plant.periods:
                drawn[flow.material].append((point, flow.amount + flow.fraction * pin.size, index))
    for material, draws in drawn.items():
        most, taken = case.supply.most(material), 0.0
        for point, amount, index in sorted(draws):
            if taken + amount <= most[point] + case.tolerance(material, taken + amount):
                taken += amount
                continue
            (path, pin), (code, why) = case.pins[index], shortage(case, material, point)
            left = at_most(most[point] - taken, case.magnitude(material))
            facts = (
                f"The pinned {case.pin(pin)} draws {number(amount)} of {material}, but "
                f"{at_best(left)} can be there for it: {why.message}."
            )
            yield conflict(path, code, facts, unpinning(case, path))
