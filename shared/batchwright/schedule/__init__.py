"""A schedule on the plant's grid. Every time is a grid point, counted from 0."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import NamedTuple


class Batch(NamedTuple):
    """One run of a task on a copy of a unit."""

    unit: str
    copy: int  # from 1
    task: str
    start: int
    end: int  # pauses and waiting included
    size: float


class CleaningRun(NamedTuple):
    """One run of a cleaning, for a change of task or as the unit's periodic cleaning."""

    unit: str
    copy: int
    from_task: str  # a periodic cleaning may have "" for either task
    to_task: str
    cleaning: str | None  # None for a rule's plain cleaning
    start: int
    end: int


class Shipment(NamedTuple):
    """An amount that leaves stock for an order."""

    order: str
    at: int
    amount: float


class Purchase(NamedTuple):
    """An amount that is bought, at the point where it arrives."""

    material: str
    at: int
    amount: float


class Disposal(NamedTuple):
    """An amount that is thrown away."""

    material: str
    at: int
    amount: float


class Transfer(NamedTuple):
    """An amount that goes into or out of a tank."""

    tank: str
    material: str
    at: int
    amount: float  # positive into the tank
    unit: str | None  # None where the tank is unrestricted in that direction


@dataclass(frozen=True)
class Schedule:
    """All that is decided. Quality runs are not listed: a ruled change with no cleaning is one."""

    batches: tuple[Batch, ...] = ()
    cleanings: tuple[CleaningRun, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    purchases: tuple[Purchase, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    disposals: tuple[Disposal, ...] = ()

    def __add__(self, other: Schedule) -> Schedule:
        return Schedule(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))
