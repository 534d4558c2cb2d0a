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
from batchwright.plant.tolerance import COARSEST, Tolerance, lenient, strict
from batchwright.plant.weights import WEIGHTS, Weights
from batchwright.problem.model import Objective, WhenClosed
from batchwright.schedule import Schedule


class Flow(NamedTuple):
    """An input or an output. It moves `fraction * size + amount` of a material."""

    material: str
    fraction: float
    amount: float
    at: int | None  # periods after the start; None, for outputs only, is the end
    delay: int = 0  # periods that an output then takes to reach stock, open or closed


class Use(NamedTuple):
    """A recipe's need of a crew or utility. It takes `amount + per_size * size`."""

    resource: str
    amount: float
    per_size: float
    at: int = 0  # periods after the start
    duration: int | None = None  # None is to the end, waiting included


@dataclass(frozen=True, eq=False)
class Mode:
    """A task as it runs on one unit."""

    task: str
    unit: str
    duration: int  # the shortest working time, at least 1
    max_wait: int
    min_batch: float
    max_batch: float
    fixed_cost: float
    variable_cost: float
    inputs: tuple[Flow, ...]
    outputs: tuple[Flow, ...]
    uses: tuple[Use, ...]
    when_closed: WhenClosed = "never"
    # Every working time from `duration` to a full batch's, with the largest size that it makes.
    # Empty where all sizes take the same time.
    lengths: tuple[tuple[int, float], ...] = ()
    batch_multiple: float = 0.0  # 0 is any size. Every limit on the size is a multiple of it

    @property
    def longest(self) -> int:
        """The working time of a full batch."""
        return self.lengths[-1][0] if self.lengths else self.duration

    def periods_for(self, size: float) -> int:
        """The least working time of a batch of this size."""
        fitting = (periods for periods, most in self.lengths if size <= most * (1 + COARSEST))
        return next(fitting, self.longest)


class Cleaning(NamedTuple):
    """Work that holds a unit between batches."""

    name: str | None  # None for a rule's plain cleaning
    duration: int  # may be 0
    cost: float
    inputs: tuple[Flow, ...] = ()
    outputs: tuple[Flow, ...] = ()
    uses: tuple[Use, ...] = ()


class Quality(NamedTuple):
    """A run of batches of the new task that dilutes the old one's residue."""

    batches: int  # U, resolved for the new task's mode on this unit
    volume: float  # residue / limit, or 0 for a run by count alone
    hold: bool
    residue: float | None


class Change(NamedTuple):
    """The ways across from one task to another. With none, the change is forbidden."""

    cleanings: tuple[Cleaning, ...]
    quality: Quality | None


class CleanEvery(NamedTuple):
    """A periodic cleaning: on each copy, at most `batches` run between two runs of `cleaning`."""

    batches: int
    cleaning: Cleaning
    since: tuple[int, ...]  # by copy, at most `batches`; a batch that is running comes on top


class Outset(NamedTuple):
    """The state in which one copy of a unit enters the schedule."""

    last_task: str | None
    free_from: int = 0  # no batch or cleaning starts on it before this point
    since: int = 0  # batches since its periodic cleaning


@dataclass(frozen=True, eq=False)
class Unit:
    """A piece of equipment, in `count` identical copies."""

    name: str
    count: int
    last_task: str | None
    down: frozenset[int]  # periods
    modes: Mapping[str, Mode]  # by task
    # By (from, to), where `from` may be `last_task`. A free change is absent; so is one whose
    # rule offers a plain cleaning of no duration and no cost, unless it also lists named ones.
    changes: Mapping[tuple[str, str], Change]
    # Periods in which nobody attends it, from the start of the earliest running batch on.
    closed: frozenset[int] = frozenset()
    calendar: str | None = None  # the name of what closes it
    clean_every: CleanEvery | None = None
    outsets: tuple[Outset, ...] = ()  # by copy, where `last_task` and `since` do not say it all

    def outset(self, copy: int) -> Outset:
        """The state of a copy, counted from 1."""
        if self.outsets:
            return self.outsets[copy - 1]
        since = self.clean_every.since[copy - 1] if self.clean_every else 0
        return Outset(self.last_task, 0, since)

    @property
    def cleanings(self) -> list[Cleaning]:
        """Every cleaning that can run on the unit, once each."""
        ways = [way for change in self.changes.values() for way in change.cleanings]
        if self.clean_every:
            ways.append(self.clean_every.cleaning)
        return list(dict.fromkeys(ways))


@dataclass(frozen=True, eq=False)
class Material:
    """A feed, an intermediate or a product, with the rules for its stock."""

    name: str
    initial: float  # tanks included
    capacity: float  # tanks not included
    minimum: float
    final_min: float
    final_max: float
    price: float
    holding_cost: float  # not negative
    purchase_price: float | None
    receipts: Mapping[int, float]  # by point, within the horizon; work under way may draw too
    # First in, first out: at every point p but the last, the stock is at most what arrived at
    # points p - shelf_life + 1 to p, plus `fresh_initial(p)`.
    shelf_life: int | None = None
    expiring: tuple[tuple[int, float], ...] = ()  # `initial` in lots: last point of use, amount
    waste_cost: float | None = None  # None where nothing may be thrown away
    safety_stock: float = 0.0
    safety_cost: float = 0.0  # for each unit lacking, at every point but the last
    # Before this point, the purchases are exactly those of a replan's old schedule, or none.
    purchases_from: int = 0
    lead_time: int = 0  # already counted in `purchases_from`
    min_purchase: float = 0.0  # at one point, if anything is bought there

    def fresh_initial(self, point: int) -> float:
        """How much of the initial stock may still be in stock after a point."""
        return sum(amount for last, amount in self.expiring if last > point)


@dataclass(frozen=True, eq=False)
class Resource:
    """A crew or a utility."""

    name: str
    capacity: tuple[float, ...]  # by period
    price: tuple[float, ...]
    calendar: str | None = None  # the name of what closes it; already counted in `capacity`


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
    complete: bool = False  # it ships at one point and in full, or not at all


@dataclass(frozen=True, eq=False)
class Tank:
    """Storage that holds one of several materials at a time."""

    name: str
    capacity: float
    materials: tuple[str, ...]
    fed_by: tuple[str, ...] | None  # None is no restriction
    feeds: tuple[str, ...] | None
    holds: Mapping[str, float]  # at the outset: one material, or none


class Pin(NamedTuple):
    """A batch that must run."""

    unit: str
    copy: int
    task: str
    start: int  # negative for a batch that is already running
    size: float
    end: int | None = None  # set where even the waiting is settled


class FixedFlow(NamedTuple):
    """What work that is under way draws or delivers. The material's `receipts` count it already.

    It passes the unit's pipes to and from tanks as a batch's flow does.
    """

    unit: str
    material: str
    at: int
    amount: float  # negative if drawn
    release: int = 0  # a quality run holds it from `at` until this point


@dataclass(frozen=True)
class Past:
    """What a replan starts from.

    The old batches that began before `now` are among the plant's pins, and `frozen_until` is at
    least `now`. Cleanings, shipments, purchases, disposals and transfers before `now` are exactly
    those of `schedule`. Each of its batches from `now` on costs `move_cost`, under every objective,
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
    """A whole problem on its grid."""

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
    under_way: tuple[FixedFlow, ...] = ()

    @property
    def weights(self) -> Weights:
        return WEIGHTS[self.objective]

    @property
    def maximises(self) -> bool:
        return self.weights.maximises

    def cleaning_price(self, cleaning: Cleaning) -> float:
        """What one run of a cleaning adds to the objective, apart from what it draws and uses."""
        weights, time = self.weights, cleaning.duration * self.step
        return weights.cleaning_cost * cleaning.cost + weights.cleaning_time * time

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
