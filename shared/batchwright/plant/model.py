"""The problem on its grid, with every default and changeover rule resolved.

Times are grid points and durations are periods; period t runs from point t to point t + 1.
Every rate is per period. An absent upper limit is `math.inf`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from batchwright.plant.magnitudes import Magnitudes, measure
from batchwright.plant.tolerance import Tolerance, lenient, strict
from batchwright.problem.model import Objective
from batchwright.schedule import Schedule


class Flow(NamedTuple):
    material: str
    fraction: float
    amount: float
    at: int | None  # periods after the start; None, for outputs only, is the end


class Use(NamedTuple):
    resource: str
    amount: float
    per_size: float


@dataclass(frozen=True, eq=False)
class Mode:
    """A task as it runs on one unit."""

    task: str
    unit: str
    duration: int  # at least 1
    max_wait: int
    min_batch: float
    max_batch: float
    fixed_cost: float
    variable_cost: float
    inputs: tuple[Flow, ...]
    outputs: tuple[Flow, ...]
    uses: tuple[Use, ...]


class Cleaning(NamedTuple):
    name: str | None  # None for a rule's plain cleaning
    duration: int  # may be 0
    cost: float
    inputs: tuple[Flow, ...] = ()
    outputs: tuple[Flow, ...] = ()
    uses: tuple[Use, ...] = ()


class Quality(NamedTuple):
    batches: int  # U, resolved for the new task's mode on this unit
    volume: float  # residue / limit, or 0 for a run by count alone
    hold: bool
    residue: float | None


class Change(NamedTuple):
    """The ways across from one task to another. With none, the change is forbidden."""

    cleanings: tuple[Cleaning, ...]
    quality: Quality | None


@dataclass(frozen=True, eq=False)
class Unit:
    name: str
    count: int
    last_task: str | None
    down: frozenset[int]  # periods
    modes: Mapping[str, Mode]  # by task
    # By (from, to), where `from` may be `last_task`. A free change is absent; so is one whose
    # rule offers a plain cleaning of no duration and no cost, unless it also lists named ones.
    changes: Mapping[tuple[str, str], Change]


@dataclass(frozen=True, eq=False)
class Material:
    name: str
    initial: float  # tanks included
    capacity: float  # tanks not included
    minimum: float
    final_min: float
    final_max: float
    price: float
    holding_cost: float  # not negative
    purchase_price: float | None
    receipts: Mapping[int, float]  # by point, those within the horizon


@dataclass(frozen=True, eq=False)
class Resource:
    name: str
    capacity: tuple[float, ...]  # by period
    price: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Order:
    """An order as the plant's objective reads it. It ships at points `earliest` to `latest`."""

    name: str
    material: str
    amount: float
    earliest: int
    due: int  # at most the horizon
    latest: int
    price: float
    late_cost: float  # 0 where lateness is free or impossible; not negative
    short_cost: float  # 0 where the order is required or optional
    required: bool  # it must ship in full
    optional: bool  # due after the horizon: never late or short


@dataclass(frozen=True, eq=False)
class Tank:
    name: str
    capacity: float
    materials: tuple[str, ...]
    fed_by: tuple[str, ...] | None  # None is no restriction
    feeds: tuple[str, ...] | None
    holds: Mapping[str, float]  # at the outset: one material, or none


class Pin(NamedTuple):
    unit: str
    copy: int
    task: str
    start: int  # negative for a batch that is already running
    size: float
    end: int | None = None  # set where even the waiting is settled


@dataclass(frozen=True)
class Past:
    """What a replan starts from.

    The old batches that began before `now` are among the plant's pins, and `frozen_until` is at
    least `now`. Cleanings, shipments, purchases and transfers before `now` are exactly those of
    `schedule`. Each of its batches from `now` on costs `move_cost`, under every objective,
    unless the same task starts on the same unit (any copy) at the same point.
    """

    now: int
    schedule: Schedule
    move_cost: float

    @cached_property
    def shipped_at(self) -> Mapping[str, list[int]]:
        """When each order shipped before `now`. That stands, even before its `earliest`."""
        points: dict[str, list[int]] = {}
        for order, at, _ in self.schedule.shipments:
            if at < self.now:
                points.setdefault(order, []).append(at)
        return points


@dataclass(frozen=True, eq=False)
class Plant:
    periods: int  # the last point
    step: float  # of a period, in the problem's time unit
    objective: Objective
    materials: Mapping[str, Material]
    units: Mapping[str, Unit]
    resources: Mapping[str, Resource]
    orders: Mapping[str, Order]
    tanks: Mapping[str, Tank]
    pins: tuple[Pin, ...]
    frozen_until: int
    past: Past | None = None

    @property
    def maximises(self) -> bool:
        return self.objective in ("profit", "production")

    def cleaning_price(self, cleaning: Cleaning) -> float:
        """What one run of a cleaning adds to the objective, apart from what it draws and uses."""
        if self.objective == "changeover_time":
            return cleaning.duration * self.step
        return cleaning.cost if self.objective in ("profit", "cost", "changeover_cost") else 0.0

    @property
    def modes(self) -> list[Mode]:
        return [mode for unit in self.units.values() for mode in unit.modes.values()]

    @cached_property
    def tank_room(self) -> Mapping[str, float]:
        """How far tanks let each material's stock, which includes them, pass its own capacity."""
        room = dict.fromkeys(self.materials, 0.0)
        for tank in self.tanks.values():
            for name in tank.materials:
                room[name] += tank.capacity
        return room

    @cached_property
    def magnitudes(self) -> Magnitudes:
        return measure(self)

    @cached_property
    def tolerance(self) -> Tolerance:
        """What the checker allows a search: `tolerance.of_material(name)` of each material."""
        # A replan inherits a stored schedule, with its rounding.
        return self.widest_tolerance if self.past else strict(self.magnitudes)

    @cached_property
    def widest_tolerance(self) -> Tolerance:
        """What every result keeps within, and what `check` allows."""
        return lenient(self.magnitudes)

    @property
    def products(self) -> frozenset[str]:
        """The materials that the `production` objective counts."""
        priced = {material.name for material in self.materials.values() if material.price > 0}
        return frozenset(priced | {order.material for order in self.orders.values()})
