"""Equation 10: one balance for materials, equipment, crews and utilities alike."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from batchwright.formulations.model import Model, new_ledger
from batchwright.solvers.algebra import ZERO, Expression, Variable
from batchwright.solvers.program import Name


class NetworkResource(NamedTuple):
    """Anything that tasks take and give. Each part is by point."""

    name: Name
    levels: Sequence[Variable]  # r
    moves: Mapping[int, Expression]  # Σ (mu * y + nu * b): what tasks give, less what they take
    supply: Mapping[int, float]  # Π, with the initial level at point 0


def balance(model: Model, resource: NetworkResource) -> None:
    """Equation 10: r[k,t] = r[k,t-1] + Σ[i,τ] (mu * y[i,t-τ] + nu * b[i,t-τ]) + Π[k,t]."""
    k, r, moves, supply = resource
    for t in range(len(r)):
        before = r[t - 1] if t else ZERO
        model.add(r[t] == before + moves.get(t, ZERO) + supply.get(t, 0.0), name=("balance", k, t))


def materials(model: Model) -> Iterator[NetworkResource]:
    """Purchases, shipments and disposals are the part of the supply that the model chooses."""
    for material in model.stocked:
        k, supply = material.name, dict(material.receipts)
        supply[0] = supply.get(0, 0.0) + material.initial
        produced, consumed, exchanged = model.produced[k], model.consumed[k], model.exchanged[k]
        moves = {t: produced[t] - consumed[t] + exchanged[t] for t in model.stock[k]}
        yield NetworkResource((k,), list(model.stock[k].values()), moves, supply)


def crews_and_utilities(model: Model) -> Iterator[NetworkResource]:
    """The level is what is spare. A period with no limit has no supply, and may be overdrawn."""
    moves = new_ledger()
    for activity in model.activities:
        for use, periods in activity.timing.loads():
            if periods.stop > 0:
                load = activity.quantity(use.amount, use.per_size)
                moves[use.resource][max(periods.start, 0)] -= load
                moves[use.resource][periods.stop] += load
    for k, moved in moves.items():
        capacity = model.plant.resources[k].capacity
        if any(map(math.isfinite, capacity)):
            levels, supply, supplied = [], {}, 0.0
            for t, limit in enumerate(capacity):
                least, available = (0.0, limit) if math.isfinite(limit) else (-math.inf, 0.0)
                levels.append(model.continuous(least, name=("r", k, "spare", t)))
                supply[t], supplied = available - supplied, available
            yield NetworkResource((k, "spare"), levels, moved, supply)
