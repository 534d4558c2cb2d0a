"""`holding_cost`: the stock pays at every point but the last."""

from __future__ import annotations

import numpy as np

from batchwright.formulations.model import Model
from batchwright.formulations.stock import periods_held


def add(model: Model) -> None:
    """Each stock variable pays until the next, and so does what the fixed part adds meanwhile."""
    periods = periods_held(model)
    for k, s in model.stock.items():
        if cost := model.plant.weights.running_cost * model.plant.materials[k].holding_cost:
            points, fixed = list(s), model.fixed.stock[k]
            lasting = np.add.reduceat(periods, points)
            for level, length in zip(s.values(), lasting.tolist(), strict=True):
                model.add_objective_term(cost * length * level)
            model.program.constant += cost * float(periods @ fixed - lasting @ fixed[points])
