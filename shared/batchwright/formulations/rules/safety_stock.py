"""`safety_stock`: stock below it is allowed, and pays for each period."""

from __future__ import annotations

import numpy as np

from batchwright.formulations.model import Model
from batchwright.formulations.stock import periods_held


def add(model: Model) -> None:
    """lacking[k,t] >= safety_stock - s[k,t], at `safety_cost` a period."""
    for material in model.stocked:
        k, cost = material.name, model.plant.weights.running_cost * material.safety_cost
        if cost and material.safety_stock:
            s = model.stock[k]
            for t, periods in zip(s, np.add.reduceat(periods_held(model), list(s)), strict=True):
                lacking = model.amount_of(k, name=("lacking", k, t))
                model.add(s[t] + lacking >= material.safety_stock, name=("safety_stock", k, t))
                model.add_objective_term(cost * float(periods) * lacking)
