"""What a quality run holds cannot be drawn, shipped or counted toward the minimum."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.model import Model
from batchwright.solvers.algebra import Sum


def add(model: Model) -> None:
    """s[k,t] >= Cmin[k] + held[k,t]."""
    held: defaultdict[tuple[str, int], Sum] = defaultdict(Sum)
    for output in model.held:
        for t in range(output.start, output.end):
            held[output.material, t] += output.amount
    for (k, t), amount in held.items():
        if t in model.stock[k]:  # a coarse grid sees only its checkpoints
            least = model.plant.materials[k].minimum + float(model.fixed.held[k][t])
            model.add(model.stock[k][t] >= least + amount, name=("held_output", k, t))
