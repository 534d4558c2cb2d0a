"""The changeover rows of the STN and the UOPSS: all up front, or once solutions violate them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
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
        for copy in self._copies:
            violated = {family: None for values in solutions for family, _ in copy.violated(values)}
            if violated:
                for family in _widened(copy, list(violated), written):
                    written.add((copy, family))
                    rows += (row for row, _ in copy.rows(family))
        return rows


def _widened(
    copy: ChangeoverRows[Family], violated: list[Family], written: set[Hashable]
) -> list[Family]:
    """A copy that fails again gets as many more families as it has, so that rounds stay few."""
    had = sum((copy, family) in written for family in copy.families())
    others = (f for f in copy.families() if (copy, f) not in written and f not in violated)
    return [*violated, *islice(others, had)]
