"""The feasibility relaxation of a draft's stock: material may appear or vanish, at a penalty."""

from __future__ import annotations

from batchwright.formulations.model import Model


def add(model: Model) -> None:
    """Two slack variables at each point, for the materials that the scope lets give way."""
    for material in model.stocked:
        if (k := material.name) in model.scope.elastic_stocks:
            magnitude = model.plant.magnitudes.materials[k]
            for t in model.stock[k]:
                lacking = model.amount_of(k, name=("lacking", k, t))
                excess = model.amount_of(k, name=("excess", k, t))
                model.exchanged[k][t] += lacking - excess
                model.fall_short(k, t, (lacking + excess) / magnitude)
