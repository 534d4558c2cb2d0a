"""The changeover rows of the STN and the UOPSS: all up front, or each once a solution breaks it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Protocol

from batchwright.formulations.decisions import Decisions
from batchwright.solvers.program import Row, Values

Pair = tuple[str, str]  # of tasks, from and to
BROKEN = 1e-4  # a row that is off by less holds


class LaneRows(Protocol):
    """A framework's rows for one copy of a unit. The last two are as in `LazyRows`."""

    def every_row(self) -> Iterator[Row]: ...

    def broken(self, values: Values) -> Iterator[Row]: ...

    def broken_and_shifted(self, values: Values) -> Iterator[Row]: ...


def rule_changes(decisions: Decisions, lanes: Sequence[LaneRows], *, lazy: bool) -> None:
    if lazy and lanes:
        decisions.lazy = _OnDemand(lanes)
        return
    for lane in lanes:
        for row in lane.every_row():
            decisions.program.add(row)


class _OnDemand:
    def __init__(self, lanes: Sequence[LaneRows]) -> None:
        self._lanes = lanes

    def broken(self, values: Values) -> list[Row]:
        return [row for lane in self._lanes for row in lane.broken(values)]

    def broken_and_shifted(self, values: Values) -> list[Row]:
        return [row for lane in self._lanes for row in lane.broken_and_shifted(values)]
