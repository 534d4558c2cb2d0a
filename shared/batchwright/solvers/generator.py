"""Lazy rows as python-mip's callback: lazy constraints on Gurobi, cuts on CBC."""

from __future__ import annotations

import logging

import mip

from batchwright.solvers.loading import expression, name_of
from batchwright.solvers.request import LazyConstraints

log = logging.getLogger(__name__)


class RowGenerator(mip.ConstrsGenerator):  # type: ignore[misc]
    def __init__(self, lazy: LazyConstraints, columns: int) -> None:
        self._lazy = lazy
        self._names = [name_of(column) for column in range(columns)]

    def generate_constrs(self, model: mip.Model, depth: int = 0, npass: int = 0) -> None:
        try:
            self._add_broken_rows(model)
        except Exception:
            # The solver would swallow it. The loop around the solve still adds every broken row.
            log.exception("The lazy row callback failed")

    def _add_broken_rows(self, model: mip.Model) -> None:
        # The callback's model may have lost columns; a row that needs one is left to the loop.
        variables = [model.var_by_name(name) for name in self._names]
        values = [0.0 if variable is None else variable.x or 0.0 for variable in variables]
        for row in self._lazy.violated(values):
            if row.terms and all(variables[column] is not None for column, _ in row.terms):
                model += expression(row, variables)
