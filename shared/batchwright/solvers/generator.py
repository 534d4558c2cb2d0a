"""Lazy constraints as a python-mip `ConstrsGenerator`.

Gurobi calls it from its lazy callback, and CBC's cutting-plane loop after each linear program.
"""

from __future__ import annotations

import mip

from batchwright.solvers.loading import expression
from batchwright.solvers.request import SeparationOracle


class RowGenerator(mip.ConstrsGenerator):  # type: ignore[misc]
    """Adds to a model the lazy constraints that its current solution violates."""

    def __init__(self, lazy: SeparationOracle) -> None:
        self._lazy = lazy
        self.added = 0  # by the latest call

    def generate_constrs(self, model: mip.Model, depth: int = 0, npass: int = 0) -> None:
        variables = list(model.vars)
        violated = self._lazy.violated([variable.x for variable in variables])
        rows = [row for row in violated if row.terms]
        for row in rows:
            model += expression(row, variables)
        self.added = len(rows)
