"""A program in units that suit a solver.

A solver's tolerances are absolute: it takes a millionth for nothing, drops a coefficient of a
billionth, and cannot hold a billion to a millionth. So a column or row whose magnitude is far from
1 is counted in another power of ten, and so is a faint objective.
"""

from __future__ import annotations

import copy
from dataclasses import replace

from batchwright.solvers.program import Constraint, Program, Values, unit_for
from batchwright.solvers.request import Answer, Request, SeparationOracle

_FAINT = 0.01  # a solver takes a cost below its tolerance for none


class Scaling:
    """Translates one program, and what is asked and answered about it."""

    def __init__(self, program: Program) -> None:
        self._magnitudes = program.magnitudes
        units = {magnitude: unit_for(magnitude) for magnitude in set(program.magnitudes.values())}
        self._units = {c: units[m] for c, m in program.magnitudes.items() if units[m] != 1}
        costs = self._per_unit(program.costs)
        largest = max(map(abs, costs), default=0.0)
        self._cost_unit = largest if 0 < largest < _FAINT else 1.0
        self._needed = bool(self._units) or self._cost_unit != 1
        self.program = program
        if self._needed:
            self.program = scaled = copy.copy(program)
            scaled.lower, scaled.upper = self._scale(program.lower), self._scale(program.upper)
            scaled.costs = [cost / self._cost_unit for cost in costs]
            scaled.constant /= self._cost_unit
            scaled.rows = self.scale_rows(program.rows)
            scaled.magnitudes = {}

    def request(self, request: Request) -> Request:
        if not self._needed:
            return request
        start, on_solution, on_bound = request.start, request.on_solution, request.on_bound
        return replace(
            request,
            absolute_gap=request.absolute_gap / self._cost_unit,
            start={c: x / self._units.get(c, 1.0) for c, x in start.items()} if start else None,
            on_solution=(lambda values: on_solution(self.restore(values))) if on_solution else None,
            on_bound=(lambda bound: on_bound(bound * self._cost_unit)) if on_bound else None,
        )

    def lazy(self, lazy: SeparationOracle | None) -> SeparationOracle | None:
        return _ScaledOracle(lazy, self) if lazy and self._units else lazy

    def answer(self, answer: Answer) -> Answer:
        values = self.restore(answer.values) if answer.values else answer.values
        return Answer(answer.status, values, answer.bound * self._cost_unit)

    def restore(self, values: Values) -> Values:
        """A solver's values in the program's own units."""
        return self._per_unit(values)

    def scale_rows(self, rows: list[Constraint]) -> list[Constraint]:
        return [self._scale_row(row) for row in rows] if self._units else rows

    def _scale_row(self, row: Constraint) -> Constraint:
        """A row is measured by the smallest amount that matters in it."""
        known, units = self._magnitudes, self._units
        amounts = [abs(weight) * known[c] for c, weight in row.terms if weight and c in known]
        if not amounts:
            return row
        unit = unit_for(min(amounts))
        terms = [(c, weight * units.get(c, 1.0) / unit) for c, weight in row.terms]
        return row._replace(terms=terms, rhs=row.rhs / unit)

    def _scale(self, values: Values) -> list[float]:
        scaled = list(values)
        for column, unit in self._units.items():
            scaled[column] /= unit
        return scaled

    def _per_unit(self, values: Values) -> list[float]:
        scaled = list(values)
        for column, unit in self._units.items():
            scaled[column] *= unit
        return scaled


class _ScaledOracle:
    def __init__(self, lazy: SeparationOracle, scaling: Scaling) -> None:
        self._lazy, self._scaling = lazy, scaling

    def violated(self, values: Values) -> list[Constraint]:
        return self._scaling.scale_rows(self._lazy.violated(self._scaling.restore(values)))
