"""The problem as it was written, typed and frozen. Times are exact, in the problem's time unit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from batchwright.problem.clock import Clock
from batchwright.problem.errors import Finding
from batchwright.problem.options import Options
from batchwright.problem.order_import import OrderImport

JSON = dict[str, Any]
Objective = Literal[
    "profit",
    "cost",
    "production",
    "makespan",
    "batches",
    "changeover_cost",
    "changeover_time",
    "lateness",
]
WhenClosed = Literal["never", "pause", "run"]


@dataclass(frozen=True, kw_only=True)
class Time(Clock):
    """The time grid: a clock with a horizon and a step."""

    horizon: Fraction
    step: Fraction  # as given, or chosen
    is_exact: bool = field(default=True, compare=False)  # every time, as written, is on the grid

    @property
    def periods(self) -> int:
        return self.down(self.horizon)

    def down(self, time: Fraction) -> int:
        """The grid point at or before a time."""
        return math.floor(time / self.step)

    def up(self, time: Fraction) -> int:
        return math.ceil(time / self.step)

    def at(self, point: int) -> float:
        """The time of a grid point, whole where it is whole."""
        top, bottom = point * self.step.numerator, self.step.denominator
        return top / bottom if top % bottom else top // bottom


@dataclass(frozen=True)
class AgedStock:
    """A part of a material's initial stock, with its age."""

    amount: float
    age: Fraction


@dataclass(frozen=True)
class Material:
    """A feed, an intermediate or a product, with the rules for its stock."""

    name: str
    initial: float
    capacity: float | None
    minimum: float
    final_min: float | None
    final_max: float | None
    price: float
    holding_cost: float
    purchase_price: float | None
    uom: str | None = None
    conversions: Mapping[str, float] = field(default_factory=dict, hash=False)
    lead_time: Fraction = Fraction(0)
    min_purchase: float = 0.0
    shelf_life: Fraction | None = None
    age: Fraction = Fraction(0)
    ages: tuple[AgedStock, ...] = ()
    waste_cost: float | None = None
    safety_stock: float = 0.0
    safety_cost: float = 0.0
    colour: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Interval:
    """A span of time that includes its start and not its end."""

    from_: Fraction
    to: Fraction


@dataclass(frozen=True)
class Shift:
    """Hours that a calendar is open, week after week."""

    days: tuple[tuple[str, ...], ...]  # each entry as the run of days that it names
    from_: str
    to: str


@dataclass(frozen=True)
class Opening(Interval):
    """An unbroken time for which a calendar is open, with the entries that begin and end it."""

    from_path: str
    to_path: str


@dataclass(frozen=True)
class Calendar:
    """When a unit is attended, or a crew is there."""

    name: str
    open: tuple[Shift, ...]
    closed: tuple[Interval, ...]
    openings: tuple[Opening, ...] = field(repr=False)  # what those come to, around the horizon


@dataclass(frozen=True)
class CleanEvery:
    """A cleaning that a unit needs every so many batches."""

    batches: int
    cleaning: str
    since: int | tuple[int, ...]  # for every copy, or for each


@dataclass(frozen=True)
class Unit:
    """A piece of equipment, in `count` identical copies."""

    name: str
    count: int
    last_task: str | None
    downtime: tuple[Interval, ...]
    calendar: str | None = None
    clean_every: CleanEvery | None = None
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Flow:
    """An input or an output of a task or a cleaning."""

    material: str
    amount: float
    at: Fraction | None
    fraction: float = 0.0
    delay: Fraction = Fraction(0)


@dataclass(frozen=True)
class Use:
    """A need of a crew or a utility."""

    resource: str
    amount: float
    per_size: float = 0.0
    at: Fraction = Fraction(0)
    duration: Fraction | None = None


@dataclass(frozen=True)
class RunsOn:
    """How a task runs on one unit: for how long, how large, and at what cost."""

    unit: str
    duration: Fraction
    max_batch: float
    min_batch: float | None
    fixed_cost: float
    variable_cost: float
    max_wait: Fraction
    duration_per_size: Fraction = Fraction(0)
    batch_multiple: float | None = None
    when_closed: WhenClosed = "never"

    def working_time(self, size: float) -> Fraction:
        """How long a batch of this size works, before any rounding."""
        return self.duration + self.duration_per_size * Fraction(str(size))


@dataclass(frozen=True)
class Task:
    """A step of a recipe, which turns inputs into outputs."""

    name: str
    family: str | None
    inputs: tuple[Flow, ...]
    outputs: tuple[Flow, ...]
    uses: tuple[Use, ...]
    runs_on: tuple[RunsOn, ...]
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class ResourcePeriod:
    """A time in which a resource has another capacity or price."""

    from_: Fraction | None  # None with a calendar
    to: Fraction | None
    capacity: float | None
    price: float | None
    calendar: str | None = None


@dataclass(frozen=True)
class Resource:
    """A crew or a utility that batches and cleanings share."""

    name: str
    capacity: float | None
    price: float
    periods: tuple[ResourcePeriod, ...]
    calendar: str | None = None


@dataclass(frozen=True)
class Cleaning:
    """A named cleaning, with what it draws, puts out and uses."""

    name: str
    duration: Fraction
    cost: float
    inputs: tuple[Flow, ...]
    outputs: tuple[Flow, ...]
    uses: tuple[Use, ...]


@dataclass(frozen=True)
class Quality:
    """The terms of a quality run, which dilutes a residue in place of a cleaning."""

    batches: int | None
    residue: float | None
    limit: float | None
    hold: bool | None


@dataclass(frozen=True)
class Changeover:
    """A rule that lists the ways across from some tasks to others."""

    from_: str
    to: str
    units: tuple[str, ...] | None
    duration: Fraction | None
    cost: float | None
    cleanings: tuple[str, ...]
    quality: Quality | None
    forbidden: bool


@dataclass(frozen=True)
class Order:
    """A demand for an amount of a material by a time."""

    name: str
    material: str
    amount: float
    due: Fraction | None
    earliest: Fraction | None
    price: float
    late_cost: float | None
    short_cost: float | None
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    priority: float = 1.0
    complete: bool = False


@dataclass(frozen=True)
class OrderTable:
    """How the plant's export of orders is read."""

    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    decimal: str | None = None
    dates: str | None = None
    due_time: str | None = None
    skip_unknown: bool = False
    labels: Sequence[str] = ()
    priorities: Mapping[str, float] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Receipt:
    """A delivery that is already on its way."""

    material: str
    amount: float
    at: Fraction


@dataclass(frozen=True)
class Holding:
    """What a tank holds at the outset."""

    material: str
    amount: float


@dataclass(frozen=True)
class Tank:
    """Storage that holds one of several materials at a time."""

    name: str
    capacity: float
    materials: tuple[str, ...]
    fed_by: tuple[str, ...] | None
    feeds: tuple[str, ...] | None
    holds: Holding | None


@dataclass(frozen=True)
class Pin:
    """A batch that must run."""

    unit: str
    task: str
    start: Fraction
    size: float
    copy: int
    end: Fraction | None = None
    yield_: float = 1
    id: str | None = None

    @property
    def is_fact(self) -> bool:
        """Whether it tells how a running batch goes, which need not be by its recipe."""
        return self.end is not None or self.yield_ != 1


@dataclass(frozen=True)
class JobSettings:
    """What a problem tells the server: its priority, its tags and its webhook."""

    priority: str = "normal"
    tags: tuple[str, ...] = ()
    webhook: str | None = None


@dataclass(frozen=True)
class Replan:
    """The old schedule that a replan goes on from, and the time at which it does."""

    now: Fraction
    move_cost: float
    schedule: JSON = field(repr=False)  # its tables, as `ScheduleSchema` loads them
    actuals: JSON | None = field(default=None, repr=False)
    next_id: int = 1


@dataclass(frozen=True, repr=False)
class Problem:
    """A sound problem: the plant, its orders and its options. `document` is what was written."""

    format: int
    name: str
    description: str
    time: Time
    materials: tuple[Material, ...]
    units: tuple[Unit, ...]
    tasks: tuple[Task, ...]
    resources: tuple[Resource, ...]
    cleanings: tuple[Cleaning, ...]
    changeovers: tuple[Changeover, ...]
    orders: tuple[Order, ...]
    receipts: tuple[Receipt, ...]
    tanks: tuple[Tank, ...]
    pinned: tuple[Pin, ...]
    frozen_until: Fraction
    objective: Objective
    options: Options
    job: JobSettings
    replan: Replan | None
    document: JSON = field(compare=False)  # as given
    warnings: tuple[Finding, ...] = field(default=(), compare=False)
    order_import: OrderImport | None = field(default=None, compare=False)  # if from a table or file
    calendars: tuple[Calendar, ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    outset: JSON | None = None  # as `OutsetSchema` loads it

    @property
    def has_facts(self) -> bool:
        """Whether it says what has happened, in actuals, in an outset or in a running pin."""
        actuals = self.replan and self.replan.actuals
        running = (pin for pin in self.pinned if pin.start <= self.now)
        return bool(actuals or self.outset or any(pin.is_fact for pin in running))

    @property
    def now(self) -> Fraction:
        """The time on the grid before which nothing new starts: 0, or that of a replan."""
        return self.time.up(self.replan.now) * self.time.step if self.replan else Fraction(0)

    @property
    def uoms(self) -> dict[str, str]:
        """The unit of measure of each material that has one."""
        return {material.name: material.uom for material in self.materials if material.uom}

    def __repr__(self) -> str:
        return (
            f"<Problem {self.name!r}: {len(self.tasks)} tasks, {len(self.units)} units, "
            f"{self.time.periods} periods>"
        )
