"""A rolled plant and its planted schedule. Times are whole periods."""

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

    def of(self, size: float) -> float:
        return self.fraction * size + self.amount


class Use(NamedTuple):
    resource: str
    amount: float = 0
    per_size: float = 0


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


@dataclass(eq=False)
class Unit:
    name: str
    size: float
    count: int = 1
    closed: set[int] = field(default_factory=set)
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

    def cleanings(self) -> list[Cleaning]:
        rules = (rule for unit in self.units for rule in unit.rules.values())
        return list(dict.fromkeys(cleaning for rule in rules for cleaning in rule.cleanings))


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

    def arrival(self, output: Flow) -> int:
        return self.end if output.at is None else self.start + output.at

    def moves(self) -> list[tuple[str, int, float]]:
        """Material, point and signed amount of each flow, its cleaning's included."""
        moves = [(f.material, self.start + (f.at or 0), -f.of(self.size)) for f in self.task.inputs]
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
