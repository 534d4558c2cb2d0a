"""How large a model would be, without building it."""

from __future__ import annotations

from importlib import import_module

from batchwright.plant.model import Mode, Plant, Unit

# Measured on the scale instances: our rows, python-mip's and the solver's working copies.
_BYTES_PER_TERM = 450
_IDLE_PROCESS = 70.0  # MB


def terms(plant: Plant, framework: str, *, lazy: bool) -> int:
    """Roughly how many non-zeros."""
    module = import_module(f"batchwright.formulations.{framework}.estimate")
    count: int = module.estimate(plant, lazy=lazy)
    return count


def megabytes(plant: Plant, framework: str, *, lazy: bool) -> float:
    return megabytes_for(terms(plant, framework, lazy=lazy))


def megabytes_for(count: int) -> float:
    return _IDLE_PROCESS + count * _BYTES_PER_TERM / 1e6


def shared_terms(plant: Plant) -> int:
    """Those of batches, stock, orders, resources and tanks, which every framework has."""
    batches = sum(
        unit.count * _batch_terms(mode)
        for unit in plant.units.values()
        for mode in unit.modes.values()
    )
    tanks = sum(
        len(tank.materials) * (10 + 2 * len((*(tank.fed_by or ()), *(tank.feeds or ()))))
        for tank in plant.tanks.values()
    )
    orders = sum(2 * (order.latest - order.earliest + 1) for order in plant.orders.values())
    return plant.periods * (batches + tanks + 2 * len(plant.materials)) + orders


def quality_terms(unit: Unit) -> int:
    """For each period and copy."""
    kinds = {(after, c.quality) for (_, after), c in unit.changes.items() if c.quality}
    return sum(run.batches * (3 + run.batches * run.hold) for _, run in kinds)


def _batch_terms(mode: Mode) -> int:
    length = mode.duration + mode.max_wait // 2
    return (1 + mode.max_wait) * (6 + len(mode.inputs + mode.outputs) + length * len(mode.uses))
