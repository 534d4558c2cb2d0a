"""A mixed-integer program that belongs to no solver yet. Every program minimises."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping

from batchwright.solvers.algebra import Column, Constraint, Expression, Values, Variable

__all__ = ["Column", "Constraint", "Name", "NamedProgram", "Program", "Values", "unit_for"]

# A symbol and its subscripts, as in `("w", unit, task, t)`. Only `naming` turns it into text.
Name = tuple[object, ...]

_NOISE = 1e-6
_ORDINARY = (0.1, 1e5)  # magnitudes that a solver handles as they are


def unit_for(magnitude: float) -> float:
    """The power of ten in which a solver should count amounts of this magnitude."""
    least, most = _ORDINARY
    if least <= magnitude < most:
        return 1.0
    # A large one may only stand for "no limit", so it is brought down no further than need be.
    return 10.0 ** (math.floor(math.log10(magnitude)) - (1 if magnitude < least else 3))


class Program:
    """Columns, rows and costs as plain lists. It forgets names, which only an export needs."""

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.costs: list[float] = []
        self.is_integer: list[bool] = []
        self.rows: list[Constraint] = []
        self.constant = 0.0
        self.magnitudes: dict[Column, float] = {}  # of the columns that are amounts
        # A row with no terms can fail by itself, and solvers differ on whether they notice.
        self.contradicted = False

    def continuous(
        self, lower: float = 0.0, upper: float = math.inf, *, name: Name = ()
    ) -> Variable:
        if lower > upper:
            self.contradicted |= lower > upper + _NOISE * 10
            lower = upper
        self.lower.append(lower)
        self.upper.append(upper)
        self.costs.append(0.0)
        self.is_integer.append(False)
        return Variable(len(self.costs) - 1)

    def amount(
        self, magnitude: float, lower: float = 0.0, upper: float = math.inf, *, name: Name = ()
    ) -> Variable:
        """A continuous variable in the user's own unit, in which `magnitude` is much."""
        if lower > upper:
            self.contradicted |= lower > upper + _NOISE * 10 * unit_for(magnitude)
            lower = upper
        variable = self.continuous(lower, upper, name=name)
        self.magnitudes[variable.column] = magnitude
        return variable

    def integer(self, lower: float = 0, upper: float = math.inf, *, name: Name = ()) -> Variable:
        # HiGHS refuses a fractional bound on an integer column.
        upper = upper if math.isinf(upper) else math.floor(upper + _NOISE)
        variable = self.continuous(math.ceil(lower - _NOISE), upper, name=name)
        self.is_integer[-1] = True
        return variable

    def binary(self, *, name: Name = ()) -> Variable:
        return self.integer(0, 1, name=name)

    def add(self, constraint: Constraint, name: Name = ()) -> None:
        if constraint.terms:
            self.rows.append(constraint)
        elif constraint.violation(()) > _NOISE * 10:
            self.contradicted = True

    def add_objective_term(self, term: Expression) -> None:
        """Add to the cost that is minimised."""
        self.constant += term.constant
        for column, weight in term.terms:
            self.costs[column] += weight

    @property
    def objective(self) -> Expression:
        return Expression([term for term in enumerate(self.costs) if term[1]], self.constant)

    def cost_of(self, values: Values) -> float:
        return self.constant + sum(c * x for c, x in zip(self.costs, values, strict=True) if c)

    def admits(self, values: Values) -> bool:
        """Whether every limit and row holds, give or take far more than a solver's tolerance."""
        limits = zip(self.lower, values, self.upper, strict=True)
        if any(max(low - x, x - high) > 1e-4 + 1e-5 * abs(x) for low, x, high in limits):
            return False
        return all(
            (excess := row.violation(values)) < 1e-4
            or excess < 1e-5 * max(abs(values[column] * weight) for column, weight in row.terms)
            for row in self.rows
        )

    def fixing(self, values: Mapping[Column, float]) -> Program:
        """A copy in which the given columns are constants."""
        fixed = copy.copy(self)
        fixed.lower, fixed.upper, fixed.is_integer = (
            self.lower[:],
            self.upper[:],
            self.is_integer[:],
        )
        fixed.rows = self.rows[:]
        for column, value in values.items():
            fixed.lower[column] = fixed.upper[column] = value
            fixed.is_integer[column] = False
        return fixed

    def relaxed(self) -> Program:
        relaxed = copy.copy(self)
        relaxed.is_integer = [False] * len(self.is_integer)
        return relaxed


class NamedProgram(Program):
    """A program that keeps the name of each column and row."""

    def __init__(self) -> None:
        super().__init__()
        self.column_names: list[Name] = []
        self.row_names: list[Name] = []

    def continuous(
        self, lower: float = 0.0, upper: float = math.inf, *, name: Name = ()
    ) -> Variable:
        self.column_names.append(name)
        return super().continuous(lower, upper)

    def add(self, constraint: Constraint, name: Name = ()) -> None:
        super().add(constraint)
        if constraint.terms:
            self.row_names.append(name)
