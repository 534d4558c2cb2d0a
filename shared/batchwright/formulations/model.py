"""The few things that every framework exposes, and the shared rules attach to."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from batchwright.formulations.scope import Lane, Scope
from batchwright.plant.model import Cleaning, Flow, Mode, Plant, Quality
from batchwright.schedule import Batch, CleaningRun
from batchwright.solvers.program import Column, Program, Term, Terms, Values
from batchwright.solvers.request import LazyConstraints


class BatchStart(NamedTuple):
    lane: Lane
    mode: Mode
    start: int
    end: int
    runs: Column  # how many batches start
    size: Term  # their sizes together
    forced: bool = False

    @property
    def recipe(self) -> Mode:
        return self.mode

    def quantity(self, amount: float, per_size: float) -> Terms:
        """`amount + per_size * size`, over the batches that start."""
        terms = [(self.runs, amount)] if amount else []
        return [*terms, (self.size[0], self.size[1] * per_size)] if per_size else terms


class CleaningStart(NamedTuple):
    lane: Lane
    cleaning: Cleaning
    start: int
    end: int
    runs: Column

    @property
    def recipe(self) -> Cleaning:
        return self.cleaning

    def quantity(self, amount: float, per_size: float) -> Terms:
        return [(self.runs, amount)] if amount else []


Activity = BatchStart | CleaningStart


class Held(NamedTuple):
    """Output of a quality run that is in stock from `start` and released at `end`."""

    material: str
    start: int
    end: int
    amount: Terms


class QualityStart(NamedTuple):
    """A quality run over batches that have columns of their own."""

    quality: Quality
    batches: list[BatchStart]
    runs: Column


# Stock or its movement: by material, then by point.
Ledger = defaultdict[str, defaultdict[int, Terms]]


def new_ledger() -> Ledger:
    return defaultdict(lambda: defaultdict(list))


def timed_flows(recipe: Mode | Cleaning, start: int, end: int) -> Iterator[tuple[Flow, int, int]]:
    """Each flow with its point and its sign. Those before time 0 are in the initial stock."""
    for flow in recipe.inputs:
        if (point := start + (flow.at or 0)) >= 0:
            yield flow, point, -1
    for flow in recipe.outputs:
        if (point := end if flow.at is None else start + flow.at) >= 0:
            yield flow, point, 1


Sequences = tuple[list[Batch], list[CleaningRun]]


@dataclass
class Model:
    """A model under construction. A framework fills in the first part, and the rules the rest."""

    plant: Plant
    scope: Scope
    program: Program = field(default_factory=Program)
    batches: list[BatchStart] = field(default_factory=list)
    cleanings: list[CleaningStart] = field(default_factory=list)
    held: list[Held] = field(default_factory=list)
    lazy: LazyConstraints | None = None
    # For a framework whose lanes pool several copies: the batches and cleanings of a solution.
    deal_out: Callable[[Values], Sequences] | None = None

    aggregated: list[Activity] = field(default_factory=list)  # those of the aggregate relaxation
    # By material and point: the column of the stock, and the terms that changed it to that.
    levels: dict[str, dict[int, tuple[Column, Terms]]] = field(default_factory=dict)
    shipments: dict[tuple[str, int], Column] = field(default_factory=dict)  # by order and point
    purchases: dict[tuple[str, int], Column] = field(default_factory=dict)  # by material and point
    # By tank, material, point and unit; positive into the tank.
    transfers: dict[tuple[str, str, int, str | None], Terms] = field(default_factory=dict)
    shortfalls: Terms = field(default_factory=list)  # as shares of what is required

    def amount_of(self, material: str, lower: float = 0.0, upper: float = math.inf) -> Column:
        """A column for an amount of `material`, which the solver sees at its own scale."""
        return self.program.amount(self.plant.magnitudes.materials[material], lower, upper)

    @property
    def activities(self) -> list[Activity]:
        return [*self.batches, *self.cleanings, *self.aggregated]

    @property
    def all_batches(self) -> list[BatchStart]:
        """The batches, with those of the aggregate relaxation."""
        return [*self.batches, *(run for run in self.aggregated if isinstance(run, BatchStart))]
