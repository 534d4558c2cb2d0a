"""Tanks: one material at a time, filled and emptied only through their pipes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from batchwright.checker.audit import Audit, Series, Work, stretches
from batchwright.checker.exchanges import in_horizon, is_known
from batchwright.checker.stock import Level, Move, follow
from batchwright.plant.model import Tank
from batchwright.problem.wording import listed, number, shown
from batchwright.schedule import Transfer

Port = tuple[str, str, int, bool]  # unit, material, point, and whether it comes out of the unit


def check_tanks(
    audit: Audit, transfers: Sequence[Transfer], works: Iterable[Work]
) -> dict[str, Series]:
    """How much of each material lies in tanks at each point."""
    plant = audit.plant
    moves: dict[tuple[str, str], list[Move]] = defaultdict(list)
    piped: dict[Port, list[tuple[str, float]]] = defaultdict(list)
    for index, transfer in enumerate(transfers):
        path, (name, material, at, amount, unit) = f"/transfers/{index}", transfer
        if not (is_known(audit, path, "tank", name, plant.tanks) and in_horizon(audit, path, at)):
            continue
        tank = plant.tanks[name]
        if material not in tank.materials:
            audit.flag(
                f"{path}/material", "not_for_this_tank", f"{name} may not hold {shown(material)}."
            )
            continue
        moves[name, material].append((at, amount))
        units = tank.fed_by if amount > 0 else tank.feeds
        if units is not None and unit is not None and unit in units:
            piped[unit, material, at, amount > 0].append((path, abs(amount)))
        elif units is not None and abs(amount) > audit.tolerance.of_material(material):
            message = (
                f"{name} is {'filled only from' if amount > 0 else 'emptied only into'} "
                f"{listed(units or ['no unit'], 'or')}, but this names {unit or 'no unit'}."
            )
            audit.flag(f"{path}/unit", "tank_not_connected", message)
    _check_pipes(audit, piped, works)
    inside: dict[str, Series] = {}
    for name, tank in plant.tanks.items():
        levels = {m: follow(audit, m, tank.holds.get(m, 0), moves[name, m]) for m in tank.materials}
        _check_levels(audit, tank, levels)
        for material, level in levels.items():
            inside[material] = level.amount + inside.get(material, 0)
    return inside


def _check_pipes(
    audit: Audit, piped: Mapping[Port, list[tuple[str, float]]], works: Iterable[Work]
) -> None:
    if not piped:
        return
    flowing: dict[Port, float] = defaultdict(float)
    for flow in audit.plant.under_way:
        flowing[flow.unit, flow.material, flow.at, flow.amount > 0] += abs(flow.amount)
    for work in works:
        for material, point, amount in work.flows():
            flowing[work.unit, material, point, amount > 0] += abs(amount)
    for port, transfers in piped.items():
        unit, material, point, fills = port
        amount = sum(amount for _, amount in transfers)
        if amount > flowing[port] + audit.tolerance.of_material(material, amount):
            way = f"from {unit} into tanks" if fills else f"from tanks into {unit}"
            message = (
                f"at {audit.time(point)}, {number(amount)} of {material} goes "
                f"{way}, but the unit "
                f"{'puts out' if fills else 'draws'} {number(flowing[port])} then."
            )
            audit.flag(transfers[0][0], "tank_not_connected", message)


def _check_levels(audit: Audit, tank: Tank, levels: Mapping[str, Level]) -> None:
    for material, (amount, noise) in levels.items():
        for points in stretches(amount < -noise):
            message = (
                f"{audit.during(points)}, {tank.name} has given {number(-amount[points].min())} "
                f"more of {material} than it held."
            )
            audit.flag("/transfers", "tank_overdrawn", message)
        for points in stretches(amount > tank.capacity + noise):
            message = (
                f"{audit.during(points)}, {tank.name} holds {number(amount[points].max())} of "
                f"{material}, above its capacity of {number(tank.capacity)}."
            )
            audit.flag("/transfers", "tank_overfull", message)
    if len(levels) > 1:
        # A solver shuts a material out with a binary times the capacity.
        largest = max(float(level.amount.max()) for level in levels.values())
        most = min(tank.capacity, 10 * largest)
        present = {
            name: amount > np.maximum(noise, audit.tolerance.of_material(name, most))
            for name, (amount, noise) in levels.items()
        }
        for points in stretches(np.sum(list(present.values()), axis=0) > 1):
            mixed = listed(name for name in present if present[name][points].any())
            message = f"{audit.during(points)}, {tank.name} holds {mixed} together."
            audit.flag("/transfers", "tank_mixed", message)
