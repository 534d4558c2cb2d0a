"""Linear expressions and constraints, written with Python's operators.

They stand in for python-mip's, which belong to a live solver and are slower to build:
`benchmarks/modelling.py` measures both.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

Column = int  # a variable's position in its program
Term = tuple[Column, float]
Values = Sequence[float]  # a solution, by column


class Constraint(NamedTuple):
    """A linear constraint: its terms, their sense, and the right-hand side."""

    terms: list[Term]
    sense: Literal["<", ">", "="]
    rhs: float

    def violation(self, values: Values) -> float:
        """By how much the values violate it. Not positive if they satisfy it."""
        excess = sum(values[column] * weight for column, weight in self.terms) - self.rhs
        return excess if self.sense == "<" else -excess if self.sense == ">" else abs(excess)

    def weights(self) -> dict[Column, float]:
        """The weight of each column, with the terms of one column added up."""
        weights = dict(self.terms)
        if len(weights) == len(self.terms):
            return weights
        weights = dict.fromkeys(weights, 0.0)
        for column, weight in self.terms:
            weights[column] += weight
        return {column: weight for column, weight in weights.items() if weight}

    def __bool__(self) -> bool:
        raise TypeError("a constraint is neither true nor false: add it to a program")


class Expression:
    """A linear expression. A column may stand in several of its terms."""

    __slots__ = ("constant", "terms")
    __array_ufunc__ = None  # so that a NumPy number leaves the arithmetic to this class

    def __init__(self, terms: list[Term], constant: float = 0.0) -> None:
        self.terms, self.constant = terms, constant

    def value(self, values: Values) -> float:
        return self.constant + sum(values[column] * weight for column, weight in self.terms)

    def __bool__(self) -> bool:
        """Whether it is anything but a plain zero."""
        return bool(self.terms or self.constant)

    def __add__(self, other: Expression | float) -> Expression:
        if isinstance(other, Expression):
            return Expression(self.terms + other.terms, self.constant + other.constant)
        return Expression(self.terms[:], self.constant + other)

    __radd__ = __add__

    def __sub__(self, other: Expression | float) -> Expression:
        if isinstance(other, Expression):
            terms = self.terms[:]
            for column, weight in other.terms:
                terms.append((column, -weight))
            return Expression(terms, self.constant - other.constant)
        return Expression(self.terms[:], self.constant - other)

    def __rsub__(self, other: float) -> Expression:
        return self * -1.0 + other

    def __neg__(self) -> Expression:
        return self * -1.0

    def __mul__(self, factor: float) -> Expression:
        if not factor:
            return Expression([])
        terms = [(column, weight * factor) for column, weight in self.terms]
        return Expression(terms, self.constant * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Expression:
        return self * (1 / divisor)

    def __le__(self, other: Expression | float) -> Constraint:
        return self._compare("<", other)

    def __ge__(self, other: Expression | float) -> Constraint:
        return self._compare(">", other)

    def __eq__(self, other: Expression | float) -> Constraint:  # type: ignore[override]
        return self._compare("=", other)

    __hash__ = None  # type: ignore[assignment]

    def _compare(self, sense: str, other: Expression | float) -> Constraint:
        terms = self.terms[:]
        if isinstance(other, Expression):
            for column, weight in other.terms:
                terms.append((column, -weight))
            other = other.constant
        # A model has hundreds of thousands, and this takes half the time of `Constraint(...)`.
        return tuple.__new__(Constraint, (terms, sense, other - self.constant))


class Variable(Expression):
    """One column of a program. As an index it gives that column: `program.upper[w]`."""

    __slots__ = ("column",)

    def __init__(self, column: Column) -> None:
        self.column, self.terms, self.constant = column, [(column, 1.0)], 0.0

    def value(self, values: Values) -> float:
        return values[self.column]

    def __index__(self) -> Column:
        return self.column

    def __mul__(self, factor: float) -> Expression:
        return Expression([(self.column, factor)] if factor else [])

    __rmul__ = __mul__


class Sum(Expression):
    """An expression that grows in place by `+=` and `-=`. It begins at zero."""

    __slots__ = ()

    def __init__(self) -> None:
        self.terms, self.constant = [], 0.0

    def __iadd__(self, other: Expression) -> Sum:  # type: ignore[misc,override]
        self.terms += other.terms
        self.constant += other.constant
        return self

    def __isub__(self, other: Expression) -> Sum:  # type: ignore[misc,override]
        for column, weight in other.terms:
            self.terms.append((column, -weight))
        self.constant -= other.constant
        return self


ZERO = Expression([])


def total(expressions: Iterable[Expression]) -> Expression:
    """The sum of any number of expressions, in time that is linear in their terms."""
    terms: list[Term] = []
    constant = 0.0
    for expression in expressions:
        terms += expression.terms
        constant += expression.constant
    return Expression(terms, constant)
