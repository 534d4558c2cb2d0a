"""The least change to one requirement that lets it hold with the rest of a plant."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from batchwright.checker.audit import slack
from batchwright.explain.case import Case
from batchwright.explain.demands import at_best, other_level, smaller_order
from batchwright.explain.patches import at_least, at_most
from batchwright.explain.pins import Board, repinning, unpinning
from batchwright.explain.probes import Prober, Undecided, Witness, amended
from batchwright.explain.requirements import Requirement, waive
from batchwright.plant.model import Order, Pin, Plant
from batchwright.problem.wording import number
from batchwright.result.parts import Remedy

_HALVINGS = 8
_OTHER_STARTS = 4
_ROUNDED_OFF = 0.002  # from one amount, at most
_WEIGHT = 1000.0  # of a whole order; well above a solver's tolerances


class Mend(NamedTuple):
    remedy: Remedy
    finding: str  # what can be had instead, as words that follow "but"
    witness: Witness


def least_change(case: Case, prober: Prober, plant: Plant, wanted: Requirement) -> Mend | None:
    """None if the plant has no schedule even without the requirement."""
    free, (kind, name, *_) = waive(plant, [wanted]), wanted
    if kind == "order":
        witness = prober.solve(elastic(plant, [name]))
        return witness and order_mend(case, plant.orders[name], witness)
    if kind in ("final_min", "final_max"):
        priced = amended(free, "materials", name, price=1.0 if kind == "final_min" else -1.0)
        if kind == "final_min":  # no schedule reaches it, but a relaxation could buy without end
            most = min(plant.materials[name].final_max, plant.materials[name].final_min)
            priced = amended(priced, "materials", name, final_max=most)
        witness = prober.solve(replace(priced, objective="profit"))
        return witness and _final_mend(case, wanted, witness)
    if (witness := prober.solve(free)) is None:
        return None
    if wanted.pin:
        return _pin_mend(case, prober, free, wanted.path, wanted.pin, witness)
    return _level_mend(case, prober, plant, wanted, witness)


def elastic(plant: Plant, names: list[str]) -> Plant:
    """These orders may fall short, each at a cost by the share that is missing."""
    orders = dict(plant.orders)
    for name in names:
        orders[name] = replace(
            orders[name], required=False, short_cost=_WEIGHT / orders[name].amount
        )
    return replace(plant, orders=orders)


def order_mend(case: Case, order: Order, witness: Witness) -> Mend:
    parts = witness.schedule.shipments
    total = sum(part.amount for part in parts if part.order == order.name)
    shipped = at_most(total, tight=not _has_room_for_a_rest(case.plant, order.material, witness))
    finding = f"the best schedule found ships {number(shipped)}"
    if witness.best:
        finding = f"{at_best(shipped)} can ship by then"
    return Mend(smaller_order(case, order, shipped), finding, witness)


def _has_room_for_a_rest(plant: Plant, name: str, witness: Witness) -> bool:
    """What is rounded off the orders stays in stock."""
    material, stock = plant.materials[name], witness.verdict.stock[name]
    room = min(material.capacity - stock.max(), material.final_max - stock[-1])
    return bool(room > _ROUNDED_OFF * len(plant.orders))


def _final_mend(case: Case, wanted: Requirement, witness: Witness) -> Mend:
    left, lower = float(witness.verdict.stock[wanted.name][-1]), wanted.kind == "final_min"
    value = at_most(left) if lower else at_least(left)
    proven = f"{at_best(value)} can be" if lower else f"at least {number(value)} is"
    finding = (
        f"{proven} left" if witness.best else f"the best schedule found leaves {number(value)}"
    )
    return Mend(other_level(case, wanted.name, wanted.kind, value), finding, witness)


def _level_mend(
    case: Case, prober: Prober, plant: Plant, wanted: Requirement, witness: Witness
) -> Mend:
    key, name = wanted.kind, wanted.name

    def reached(witness: Witness) -> float:
        verdict = witness.verdict
        if key == "minimum":
            return at_most(float((verdict.stock[name] - verdict.held.get(name, 0)).min()))
        return at_least(float((verdict.stock[name] - verdict.in_tanks.get(name, 0)).max()))

    def attempt(value: float) -> tuple[Witness, float] | None:
        found = prober.solve(amended(plant, "materials", name, **{key: value}))
        return found and (found, reached(found))

    asked = getattr(plant.materials[name], key)
    witness, value = closest(asked, (witness, reached(witness)), attempt)
    finding = f"the stock {'falls' if key == 'minimum' else 'rises'} past that in every schedule"
    return Mend(other_level(case, name, key, value), finding, witness)


def _pin_mend(
    case: Case, prober: Prober, free: Plant, path: str, pin: Pin, without: Witness
) -> Mend:
    board, finding = Board(case, free.pins), "no schedule has it"

    def runs(other: Pin) -> Witness | None:
        return None if board.fault(other) else prober.solve(replace(free, pins=(*free.pins, other)))

    def with_size(size: float) -> tuple[Witness, float] | None:
        found = runs(pin._replace(size=at_most(size)))
        return found and (found, at_most(size))

    with suppress(Undecided):
        for other in islice(board.mends(pin), _OTHER_STARTS):
            if witness := runs(other):
                return Mend(repinning(case, path, pin, other), finding, witness)
        least = max(free.units[pin.unit].modes[pin.task].min_batch, pin.size / 100)
        if least < pin.size and (smallest := with_size(at_least(least))):
            witness, size = closest(pin.size, smallest, with_size)
            return Mend(repinning(case, path, pin, pin._replace(size=size)), finding, witness)
    return Mend(unpinning(case, path), finding, without)


def closest(
    fails: float,
    works: tuple[Witness, float],
    attempt: Callable[[float], tuple[Witness, float] | None],
) -> tuple[Witness, float]:
    """Halve the distance between a value that fails and one that works, in round numbers."""
    with suppress(Undecided):
        for _ in range(_HALVINGS):
            middle = _round_between(fails, works[1])
            if abs(works[1] - fails) <= 10 * slack(fails):
                break
            if found := attempt(middle):
                works = found
            else:
                fails = middle
    return works


def _round_between(one: float, other: float) -> float:
    middle, reach = (one + other) / 2, abs(one - other) / 4
    return next(
        (near for d in range(-12, 7) if abs((near := round(middle, d)) - middle) <= reach), middle
    )
