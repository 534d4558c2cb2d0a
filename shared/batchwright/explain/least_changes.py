"""The least change to one requirement that lets it hold with the rest of a plant."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from batchwright.explain.case import Case
from batchwright.explain.demands import at_best, other_level, smaller_order
from batchwright.explain.oracle import FeasibilityOracle, Undecided, Witness, amended
from batchwright.explain.patches import at_least, at_most
from batchwright.explain.pins import PinBoard, repinning, unpinning
from batchwright.explain.requirements import Requirement, waive
from batchwright.plant.model import Order, Pin, Plant
from batchwright.plant.tolerance import COARSEST
from batchwright.problem.wording import number
from batchwright.result.parts import Remedy

_HALVINGS = 8
_OTHER_STARTS = 4
_ROUNDED_OFF = 0.002  # from one amount, at most
_WEIGHT = 1000.0  # of a whole order; well above a solver's tolerances


class LeastChange(NamedTuple):
    """The smallest remedy found for a requirement, and the schedule that shows it to work."""

    remedy: Remedy
    finding: str  # what can be had instead, as words that follow "but"
    witness: Witness


def least_change(
    case: Case, oracle: FeasibilityOracle, plant: Plant, wanted: Requirement
) -> LeastChange | None:
    """The least change to a requirement, or None if there is no schedule even without it."""
    free, (kind, name, *_) = waive(plant, [wanted]), wanted
    if kind == "order":
        witness = oracle.solve(elastic(plant, [name]))
        return witness and order_change(case, plant.orders[name], witness)
    if kind in ("final_min", "final_max"):
        priced = amended(free, "materials", name, price=1.0 if kind == "final_min" else -1.0)
        if kind == "final_min":  # no schedule reaches it, but a relaxation could buy without end
            most = min(plant.materials[name].final_max, plant.materials[name].final_min)
            priced = amended(priced, "materials", name, final_max=most)
        witness = oracle.solve(replace(priced, objective="profit"))
        return witness and _final_change(case, wanted, witness)
    if (witness := oracle.solve(free)) is None:
        return None
    if wanted.pin:
        return _pin_change(case, oracle, free, wanted.path, wanted.pin, witness)
    return _level_change(case, oracle, plant, wanted, witness)


def elastic(plant: Plant, names: list[str]) -> Plant:
    """The plant in which these orders may fall short, at a cost by the share that is missing."""
    orders = dict(plant.orders)
    for name in names:
        orders[name] = replace(
            orders[name], required=False, short_cost=_WEIGHT / orders[name].amount
        )
    return replace(plant, orders=orders)


def order_change(case: Case, order: Order, witness: Witness) -> LeastChange:
    parts = witness.schedule.shipments
    total = sum(part.amount for part in parts if part.order == order.name)
    tight = not _has_room_for_a_rest(case.plant, order.material, witness)
    shipped = at_most(total, case.magnitude(order.material), tight=tight)
    finding = f"the best schedule found ships {number(shipped)}"
    if witness.best:
        finding = f"{at_best(shipped)} can ship by then"
    return LeastChange(smaller_order(case, order, shipped), finding, witness)


def complete_order_change(
    case: Case, oracle: FeasibilityOracle, plant: Plant, order: Order, without: Witness
) -> LeastChange:
    """The largest amount found for an order that ships complete. `without` ships none of it."""
    name, magnitude = order.name, case.magnitude(order.material)

    def attempt(amount: float) -> tuple[Witness, float] | None:
        amount = at_most(amount, magnitude)
        found = oracle.solve(amended(plant, "orders", name, amount=amount))
        return found and (found, amount)

    best = without, 0.0
    with suppress(Undecided):
        # It is seldom less than what could ship in parts.
        if parts := oracle.solve(elastic(amended(plant, "orders", name, complete=False), [name])):
            most = sum(part.amount for part in parts.schedule.shipments if part.order == name)
            if not at_most(most, magnitude):
                return order_change(case, order, without._replace(best=parts.best))
            best = attempt(most) or bisect(most, best, attempt, magnitude)
    witness, amount = best
    finding = f"the most found to fit in one shipment is {number(amount)}"
    finding = finding if amount else "no amount was found to fit in one shipment"
    return LeastChange(smaller_order(case, order, amount), finding, witness)


def _has_room_for_a_rest(plant: Plant, name: str, witness: Witness) -> bool:
    """Whether what is rounded off the orders can stay in stock."""
    material, stock = plant.materials[name], witness.verdict.stock[name]
    if material.shelf_life is not None and material.waste_cost is None:
        return False
    room = min(material.capacity - stock.max(), material.final_max - stock[-1])
    return bool(room > _ROUNDED_OFF * min(plant.magnitudes.materials[name], 1) * len(plant.orders))


def _final_change(case: Case, wanted: Requirement, witness: Witness) -> LeastChange:
    left, lower = float(witness.verdict.stock[wanted.name][-1]), wanted.kind == "final_min"
    value = (at_most if lower else at_least)(left, case.magnitude(wanted.name))
    proven = f"{at_best(value)} can be" if lower else f"at least {number(value)} is"
    finding = (
        f"{proven} left" if witness.best else f"the best schedule found leaves {number(value)}"
    )
    return LeastChange(other_level(case, wanted.name, wanted.kind, value), finding, witness)


def _level_change(
    case: Case, oracle: FeasibilityOracle, plant: Plant, wanted: Requirement, witness: Witness
) -> LeastChange:
    key, name, magnitude = wanted.kind, wanted.name, case.magnitude(wanted.name)

    def reached(witness: Witness) -> float:
        verdict = witness.verdict
        if key == "minimum":
            return at_most(
                float((verdict.stock[name] - verdict.held.get(name, 0)).min()), magnitude
            )
        return at_least(
            float((verdict.stock[name] - verdict.in_tanks.get(name, 0)).max()), magnitude
        )

    def attempt(value: float) -> tuple[Witness, float] | None:
        found = oracle.solve(amended(plant, "materials", name, **{key: value}))
        return found and (found, reached(found))

    asked = getattr(plant.materials[name], key)
    witness, value = bisect(asked, (witness, reached(witness)), attempt, magnitude)
    finding = f"the stock {'falls' if key == 'minimum' else 'rises'} past that in every schedule"
    return LeastChange(other_level(case, name, key, value), finding, witness)


def _pin_change(
    case: Case, oracle: FeasibilityOracle, free: Plant, path: str, pin: Pin, without: Witness
) -> LeastChange:
    board, finding = PinBoard(case, free, free.pins), "no schedule has it"
    mode, magnitude = free.units[pin.unit].modes[pin.task], free.magnitudes.sizes[pin.task]

    def runs(other: Pin) -> Witness | None:
        return None if board.fault(other) else oracle.solve(replace(free, pins=(*free.pins, other)))

    def with_size(size: float) -> tuple[Witness, float] | None:
        if multiple := mode.batch_multiple:
            size = multiple * max(round(size / multiple), 1)
        found = runs(pin._replace(size=at_most(size, magnitude)))
        return found and (found, at_most(size, magnitude))

    with suppress(Undecided):
        for other in islice(board.variants(pin), _OTHER_STARTS):
            if witness := runs(other):
                return LeastChange(repinning(case, path, pin, other), finding, witness)
        least = max(mode.min_batch, pin.size / 100)
        if least < pin.size and (smallest := with_size(at_least(least, magnitude))):
            witness, size = bisect(pin.size, smallest, with_size, magnitude)
            return LeastChange(
                repinning(case, path, pin, pin._replace(size=size)), finding, witness
            )
    return LeastChange(unpinning(case, path), finding, without)


def bisect(
    fails: float,
    works: tuple[Witness, float],
    attempt: Callable[[float], tuple[Witness, float] | None],
    magnitude: float = 1.0,
) -> tuple[Witness, float]:
    """Halve the distance between a value that fails and one that works, in round numbers."""
    with suppress(Undecided):
        for _ in range(_HALVINGS):
            middle = _round_between(fails, works[1])
            if abs(works[1] - fails) <= 10 * COARSEST * (min(magnitude, 1) + abs(fails)):
                break
            if found := attempt(middle):
                works = found
            else:
                fails = middle
    return works


def _round_between(one: float, other: float) -> float:
    middle, reach = (one + other) / 2, abs(one - other) / 4
    return next(
        (near for d in range(-12, 16) if abs((near := round(middle, d)) - middle) <= reach), middle
    )
