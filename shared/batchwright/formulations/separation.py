"""The changeover rows of the STN and the UOPSS: all up front, or once solutions violate them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import product, zip_longest
from typing import Generic, Protocol, TypeVar

from batchwright.formulations.model import Model
from batchwright.solvers.algebra import Constraint, Values
from batchwright.solvers.program import Name

Pair = tuple[str, str]  # of tasks, from and to
VIOLATED = 1e-4  # a row that is off by less holds
Family = TypeVar("Family", bound=Hashable)


class ChangeoverRows(Hashable, Protocol[Family]):
    """A framework's rows for one copy of a unit. Those of a family differ by a shift in time."""

    def families(self) -> Iterable[Family]:
        """The likeliest to be violated first."""

    def rows(self, family: Family) -> Iterator[tuple[Constraint, Name]]: ...

    def violated(self, values: Values) -> Iterator[tuple[Family, Constraint]]: ...


def add_changeover_rows(
    model: Model, copies: Sequence[ChangeoverRows[Family]], *, lazy: bool
) -> None:
    """Add every row to the model or, if `lazy`, give the model the means to separate them."""
    if lazy and copies:
        model.lazy = _Separator(copies)
        return
    for copy in copies:
        for family in copy.families():
            for row, name in copy.rows(family):
                model.add(row, name)


class _Separator(Generic[Family]):
    def __init__(self, copies: Sequence[ChangeoverRows[Family]]) -> None:
        self._copies = copies

    def violated(self, values: Values) -> list[Constraint]:
        return [row for copy in self._copies for _, row in copy.violated(values)]

    def separate(self, solutions: Sequence[Values], written: set[Hashable]) -> list[Constraint]:
        rows: list[Constraint] = []
        for copy, values in product(self._copies, solutions):
            for family, _ in copy.violated(values):
                rows += _unwritten(copy, family, written)
        return rows

    def likeliest(self, terms: int, written: set[Hashable]) -> list[Constraint]:
        rows: list[Constraint] = []
        for families in zip_longest(*(copy.families() for copy in self._copies)):
            for copy, family in zip(self._copies, families, strict=True):
                if terms <= 0:
                    return rows
                if family is not None:
                    rows += (more := _unwritten(copy, family, written))
                    terms -= sum(len(row.terms) for row in more)
        return rows


def _unwritten(
    copy: ChangeoverRows[Family], family: Family, written: set[Hashable]
) -> list[Constraint]:
    """A family's rows, the first time that it is asked for."""
    if (copy, family) in written:
        return []
    written.add((copy, family))
    return [row for row, _ in copy.rows(family)]
