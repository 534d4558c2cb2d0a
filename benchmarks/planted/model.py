"""A rolled plant and its planted schedule. Times are whole periods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from benchmarks.planted.shape import Shape

JSON = dict[str, Any]
PERIODS = 6000  # how far calendars reach; no planted schedule comes near it


class Flow(NamedTuple):
    material: str
    fraction: float = 0
    amount: float = 0
    at: int | None = None
    delay: int = 0

    def of(self, size: float) -> float:
        return self.fraction * size + self.amount


class Use(NamedTuple):
    resource: str
    amount: float = 0
    per_size: float = 0
    at: int = 0
    duration: int = 0  # 0 is to the end


class Cleaning(NamedTuple):
    name: str | None  # None for a plain one
    duration: int
    cost: float
    inputs: tuple[Flow, ...] = ()
    uses: tuple[Use, ...] = ()


class Quality(NamedTuple):
    batches: int
    volume: float  # 0 where only the number of batches counts
    hold: bool


class Rule(NamedTuple):
    cleanings: tuple[Cleaning, ...]
    quality: Quality | None


class Periodic(NamedTuple):
    batches: int
    cleaning: Cleaning
    since: list[int]  # by copy


class Slot(NamedTuple):
    """The time for which a batch or a cleaning holds its unit."""

    start: int
    end: int
    paused: frozenset[int] = frozenset()

    def periods(self) -> Sequence[int]:
        """Those in which it is not paused."""
        held = range(self.start, self.end)
        return [period for period in held if period not in self.paused] if self.paused else held

    def after(self, worked: int) -> int:
        return self.periods()[worked - 1] + 1 if worked else self.start

    def taking(self, use: Use) -> Sequence[int]:
        return self.periods()[use.at : use.at + use.duration if use.duration else None]


@dataclass(eq=False)
class Unit:
    name: str
    size: float
    count: int = 1
    down: set[int] = field(default_factory=set)
    shut: set[int] = field(default_factory=set)  # by its calendar
    periodic: Periodic | None = None
    rules: dict[tuple[str, str], Rule] = field(default_factory=dict)  # by families, or "*"
    # The dispatcher avoids this change of families, and it is forbidden if that succeeds.
    avoids: tuple[str, str] | None = None
    last_task: "Task | None" = None

    def rule(self, before: "Task | None", after: "Task") -> Rule | None:
        if before is None or before is after:
            return None
        return self.rules.get((before.family, after.family)) or self.rules.get(("*", "*"))


@dataclass(eq=False)
class Mode:
    unit: Unit
    duration: int
    min_batch: float
    max_batch: float
    fixed_cost: float
    variable_cost: float = 0
    max_wait: int = 0
    when_closed: str = "never"
    fixed_time: int = 0  # with `per_size`; `duration` is then a full batch's
    per_size: float = 0
    multiple: float = 0

    def periods(self, size: float) -> int:
        if not self.per_size:
            return self.duration
        return max(1, math.ceil(self.fixed_time + self.per_size * size - 1e-9))

    def slot(self, start: int, size: float) -> Slot | None:
        """A batch that does not wait, if the calendar allows it."""
        shut, end = self.unit.shut, start + self.periods(size)
        if start in shut or (
            self.when_closed == "never" and not shut.isdisjoint(range(start, end))
        ):
            return None
        paused, period = set(), start
        while self.when_closed == "pause" and period < end:
            if period in shut:
                paused.add(period)
                end += 1
            period += 1
        return Slot(start, end, frozenset(paused))


@dataclass(eq=False)
class Task:
    name: str
    family: str
    inputs: list[Flow]  # the previous stage's material comes first
    outputs: list[Flow]  # what the task is run for comes first
    modes: list[Mode]
    uses: list[Use] = field(default_factory=list)


class Resource(NamedTuple):
    capacity: list[float]  # by period
    price: list[float]


@dataclass
class Plant:
    shape: Shape
    stages: list[list[Unit]] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)
    intermediates: list[list[str]] = field(default_factory=list)  # what each stage makes
    tasks: list[Task] = field(default_factory=list)
    makers: dict[str, Task] = field(default_factory=dict)  # of intermediates and products
    storage: dict[str, str] = field(default_factory=dict)  # the policy, unless it is unlimited
    values: dict[str, float] = field(default_factory=dict)  # of one unit of each product
    resources: dict[str, Resource] = field(default_factory=dict)
    recovery: Task | None = None  # turns spent solvent back into solvent
    working_days: int = 7

    def cleanings(self) -> list[Cleaning]:
        rules = (rule for unit in self.units for rule in unit.rules.values())
        periodic = (unit.periodic.cleaning for unit in self.units if unit.periodic)
        return list(dict.fromkeys([*(way for rule in rules for way in rule.cleanings), *periodic]))


class Changeover(NamedTuple):
    before: Task
    cleaning: Cleaning
    start: int


@dataclass(eq=False)
class Batch:
    task: Task
    mode: Mode
    copy: int
    start: int
    end: int
    size: float
    changeover: Changeover | None = None  # the cleaning that comes before it
    paused: frozenset[int] = frozenset()
    cleaned_at: int | None = None  # the start of the periodic cleaning that comes before it
    held_until: int = 0  # by a quality run

    def after(self, worked: int | None) -> int:
        return Slot(self.start, self.end, self.paused).after(worked or 0)

    def arrival(self, output: Flow) -> int:
        return (self.end if output.at is None else self.after(output.at)) + output.delay

    @property
    def delivered(self) -> int:
        """When it is over, and its last output has arrived."""
        return max(self.end, *map(self.arrival, self.task.outputs))

    def moves(self) -> list[tuple[str, int, float]]:
        """Material, point and signed amount of each flow, its cleaning's included."""
        moves = [(f.material, self.after(f.at), -f.of(self.size)) for f in self.task.inputs]
        moves += [(f.material, self.arrival(f), f.of(self.size)) for f in self.task.outputs]
        if change := self.changeover:
            moves += [(f.material, change.start, -f.amount) for f in change.cleaning.inputs]
        return moves


class Move(NamedTuple):
    at: int
    amount: float  # negative for a draw
    unit: str


class Campaign(NamedTuple):
    """What consecutive batches of a task put out, and the draws on it."""

    material: str
    moves: list[Move]


class Lot(NamedTuple):
    """An amount of a product that the planted schedule has to sell."""

    material: str
    amount: float
    ready: int


@dataclass
class Schedule:
    batches: list[Batch] = field(default_factory=list)
    campaigns: list[Campaign] = field(default_factory=list)
    lots: list[Lot] = field(default_factory=list)
    opening_stock: dict[str, float] = field(default_factory=dict)
    changes: set[tuple[Unit, str, str]] = field(default_factory=set)  # of families
    now: int = 0  # the period that becomes time 0 of the problem
    horizon: int = 0
