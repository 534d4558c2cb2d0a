"""A mixed-integer program as plain lists, which any of the solvers can load.

A column is its index. The search builds hundreds of small models a minute, and python-mip's
expression objects would cost more than solving some of them. Every program minimises.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

Column = int
Term = tuple[Column, float]
Terms = list[Term]
Values = Sequence[float]

_NOISE = 1e-6
_ORDINARY = (0.1, 1e5)  # magnitudes that a solver handles as they are


class Constraint(NamedTuple):
    terms: Terms
    sense: Literal["<", ">", "="]
    rhs: float

    def violation(self, values: Values) -> float:
        excess = value_of(self.terms, values) - self.rhs
        return {"<": excess, ">": -excess, "=": abs(excess)}[self.sense]


def ones(columns: Iterable[Column]) -> Terms:
    return [(column, 1.0) for column in columns]


def scaled(terms: Iterable[Term], factor: float) -> Terms:
    return [(column, weight * factor) for column, weight in terms]


def minus(terms: Iterable[Term]) -> Terms:
    return scaled(terms, -1.0)


def value_of(terms: Iterable[Term], values: Values) -> float:
    return sum(values[column] * weight for column, weight in terms)


def unit_for(magnitude: float) -> float:
    """The power of ten in which a solver should count amounts of this magnitude."""
    least, most = _ORDINARY
    if least <= magnitude < most:
        return 1.0
    # A large one may only stand for "no limit", so it is brought down no further than need be.
    return 10.0 ** (math.floor(math.log10(magnitude)) - (1 if magnitude < least else 3))


class Program:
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

    def continuous(self, lower: float = 0.0, upper: float = math.inf) -> Column:
        if lower > upper:
            self.contradicted |= lower > upper + _NOISE * 10
            lower = upper
        self.lower.append(lower)
        self.upper.append(upper)
        self.costs.append(0.0)
        self.is_integer.append(False)
        return len(self.costs) - 1

    def amount(self, magnitude: float, lower: float = 0.0, upper: float = math.inf) -> Column:
        """A continuous column in the user's own unit, in which `magnitude` is much."""
        if lower > upper:
            self.contradicted |= lower > upper + _NOISE * 10 * unit_for(magnitude)
            lower = upper
        column = self.continuous(lower, upper)
        self.magnitudes[column] = magnitude
        return column

    def integer(self, lower: float = 0, upper: float = math.inf) -> Column:
        # HiGHS refuses a fractional bound on an integer column.
        upper = upper if math.isinf(upper) else math.floor(upper + _NOISE)
        column = self.continuous(math.ceil(lower - _NOISE), upper)
        self.is_integer[column] = True
        return column

    def binary(self) -> Column:
        return self.integer(0, 1)

    def add(self, row: Constraint) -> None:
        if row.terms:
            self.rows.append(row)
        elif row.violation(()) > _NOISE * 10:
            self.contradicted = True

    def at_most(self, terms: Terms, side: float) -> None:
        self.add(Constraint(terms, "<", side))

    def at_least(self, terms: Terms, side: float) -> None:
        self.add(Constraint(terms, ">", side))

    def equal(self, terms: Terms, side: float) -> None:
        self.add(Constraint(terms, "=", side))

    def charge(self, terms: Iterable[Term], rate: float) -> None:
        if rate:
            for column, weight in terms:
                self.costs[column] += weight * rate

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
