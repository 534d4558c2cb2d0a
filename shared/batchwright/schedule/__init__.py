"""A schedule on the plant's grid. Every time is a grid point, counted from 0."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Batch(NamedTuple):
    unit: str
    copy: int  # from 1
    task: str
    start: int
    end: int  # waiting included
    size: float


class CleaningRun(NamedTuple):
    unit: str
    copy: int
    from_task: str
    to_task: str
    cleaning: str | None  # None for a rule's plain cleaning
    start: int
    end: int


class Shipment(NamedTuple):
    order: str
    at: int
    amount: float


class Purchase(NamedTuple):
    material: str
    at: int
    amount: float


class Transfer(NamedTuple):
    tank: str
    material: str
    at: int
    amount: float  # positive into the tank
    unit: str | None  # None where the tank is unrestricted in that direction


@dataclass(frozen=True)
class Schedule:
    """Quality runs are not listed: a ruled change with no cleaning is one."""

    batches: tuple[Batch, ...] = ()
    cleanings: tuple[CleaningRun, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    purchases: tuple[Purchase, ...] = ()
    transfers: tuple[Transfer, ...] = ()
