"""What happened, and the state in which it leaves the plant."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.plant.model import Change, Cleaning, Plant
from batchwright.plant.sequences import Lane
from batchwright.plant.timing import Timing
from batchwright.schedule import Batch, CleaningRun, Schedule, Shipment


@dataclass(frozen=True, eq=False)
class PastWork:
    """A batch or a cleaning of the old plan, as it ran or was to run."""

    row: Batch | CleaningRun
    timing: Timing  # its recipe's outputs count the yield
    id: str | None = None
    yield_: float = 1.0
    reported: bool = False  # the planner says that it ran, so nothing rules it out
    end_reported: bool = False
    listed: bool = True  # false if it ended before time 0, and only its output still matters

    @property
    def lane(self) -> Lane:
        return self.row.unit, self.row.copy

    @property
    def size(self) -> float:
        return self.row.size if isinstance(self.row, Batch) else 0.0

    def flows(self) -> Iterator[tuple[str, int, float]]:
        """Material, point and amount, negative if drawn. What moved before time 0 is left out."""
        for sign, flows in ((-1, self.timing.draws()), (1, self.timing.deliveries())):
            for flow, point in flows:
                if point >= 0 and (amount := flow.fraction * self.size + flow.amount):
                    yield flow.material, point, sign * amount


class RuledOut(NamedTuple):
    """A part of the old plan that did not happen, or the part of a shipment that did not."""

    row: Batch | CleaningRun | Shipment
    reason: str
    id: str | None = None


class BegunRun(NamedTuple):
    """A quality run that has begun, with all of its batches."""

    from_task: str
    change: Change
    batches: tuple[PastWork, ...]

    @property
    def end(self) -> int:
        return self.batches[-1].row.end


@dataclass
class CopyState:
    """One copy of a unit, after all that has begun on it."""

    last_task: str | None
    since: int  # batches since its periodic cleaning
    free_from: int = 0
    cleanings: list[tuple[CleaningRun, Cleaning]] = field(default_factory=list)  # since that task

    def is_clean_for(self, change: Change) -> bool:
        """Whether a cleaning since the last batch is one of the ways across this change."""
        return any(
            done.name == way.name
            and (way.name is not None or (done.duration >= way.duration and done.cost >= way.cost))
            for _, done in self.cleanings
            for way in change.cleanings
        )


class StockState(NamedTuple):
    """One material as `now` is reached, before anything arrives or leaves then."""

    level: float  # negative where a count is less than what arrives at `now`
    lots: tuple[tuple[int, float], ...]  # with a shelf life: the last point of use, and the amount
    levels: NDArray[np.float64]  # after each point before `now`
    corrections: Mapping[int, float]  # by point: counts, and what a fact drew beyond the stock


@dataclass(frozen=True, eq=False)
class History:
    """All that has begun by `now`. It includes the rest of each quality run under way."""

    now: int
    events: tuple[PastWork, ...]
    movements: Schedule  # all before `now`, and the purchases that are ordered
    runs: tuple[BegunRun, ...]
    broken_runs: tuple[BegunRun, ...]  # as planned; they cannot be finished
    ruled_out: tuple[RuledOut, ...]
    rest: Schedule  # the old plan's part that is still open
    rest_ids: Mapping[Batch, str]
    copies: Mapping[Lane, CopyState]
    stock: Mapping[str, StockState]
    tanks: Mapping[str, Mapping[str, float]]
    made_up: Mapping[str, float]  # by material, what was drawn beyond the stock

    @property
    def schedule(self) -> Schedule:
        """What has begun, as a result lists it."""
        rows = [event.row for event in self.events if event.listed]
        return (
            Schedule(
                tuple(row for row in rows if isinstance(row, Batch)),
                tuple(row for row in rows if isinstance(row, CleaningRun)),
            )
            + self.movements
        )

    @property
    def shipped(self) -> dict[str, float]:
        """How much of each order has shipped."""
        totals: dict[str, float] = {}
        for order, _, amount in self.movements.shipments:
            totals[order] = totals.get(order, 0.0) + amount
        return totals

    def broken_into(self, plant: Plant) -> list[PastWork]:
        """The batches that meet downtime, of which the planner has not said what became."""
        return [
            event
            for event in self.events
            if isinstance(row := event.row, Batch)
            and not (event.end_reported or (event.reported and row.end <= self.now))
            and not plant.units[row.unit].down.isdisjoint(range(row.start, row.end))
        ]
