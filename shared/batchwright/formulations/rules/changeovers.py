"""The changeover rows of the STN and the UOPSS: all up front, or once solutions break them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Generic, Protocol, TypeVar

from batchwright.formulations.model import Model
from batchwright.solvers.program import Constraint, Values

Pair = tuple[str, str]  # of tasks, from and to
BROKEN = 1e-4  # a row that is off by less holds
Kind = TypeVar("Kind", bound=Hashable)


class LaneRows(Hashable, Protocol[Kind]):
    """A framework's rows for one copy of a unit. Those of a kind differ only by a shift in time."""

    def families(self) -> Iterable[Kind]:
        """The likeliest to be broken first."""

    def rows(self, kind: Kind) -> Iterator[Constraint]: ...

    def violated(self, values: Values) -> Iterator[tuple[Kind, Constraint]]: ...


def rule_changes(model: Model, lanes: Sequence[LaneRows[Kind]], *, lazy: bool) -> None:
    if lazy and lanes:
        model.lazy = _OnDemand(lanes)
        return
    for lane in lanes:
        for kind in lane.families():
            for row in lane.rows(kind):
                model.program.add(row)


class _OnDemand(Generic[Kind]):
    def __init__(self, lanes: Sequence[LaneRows[Kind]]) -> None:
        self._lanes = lanes

    def violated(self, values: Values) -> list[Constraint]:
        return [row for lane in self._lanes for _, row in lane.violated(values)]

    def separate(self, solutions: Sequence[Values], written: set[Hashable]) -> list[Constraint]:
        rows: list[Constraint] = []
        for lane in self._lanes:
            broken = {kind: None for values in solutions for kind, _ in lane.violated(values)}
            for kind in _widened(lane, list(broken), written) if broken else ():
                written.add((lane, kind))
                rows += lane.rows(kind)
        return rows


def _widened(lane: LaneRows[Kind], broken: list[Kind], written: set[Hashable]) -> list[Kind]:
    """A lane that fails again gets as many more kinds as it has, so that the rounds stay few."""
    had = sum((lane, kind) in written for kind in lane.families())
    others = (
        kind for kind in lane.families() if (lane, kind) not in written and kind not in broken
    )
    return [*broken, *islice(others, had)]
