"""A model under construction: the few things that a framework exposes and the rules attach to."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from batchwright.formulations.activities import Activity, BatchStart, CleaningStart
from batchwright.formulations.feeds import bought_as_drawn
from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.scope import Scope
from batchwright.plant.model import Flow, Material, Plant
from batchwright.plant.timing import Timing
from batchwright.schedule import Batch, CleaningRun
from batchwright.solvers.algebra import Column, Expression, Sum, Values, Variable
from batchwright.solvers.program import Name, Program
from batchwright.solvers.request import LazyConstraints

Timeline = defaultdict[int, Sum]  # by point
Ledger = defaultdict[str, Timeline]  # by material or resource
Sequences = tuple[list[Batch], list[CleaningRun]]


def new_timeline() -> Timeline:
    return defaultdict(Sum)


def new_ledger() -> Ledger:
    return defaultdict(new_timeline)


class HeldOutput(NamedTuple):
    """Output of a quality run that is in stock from `start` and released at `end`."""

    material: str
    start: int
    end: int
    amount: Expression


class Breach(NamedTuple):
    """Where a draft breaks a requirement."""

    material: str
    point: int


class Model:
    """A program, and what its variables mean in the plant."""

    def __init__(self, plant: Plant, scope: Scope, program: Program) -> None:
        self.plant, self.scope, self.program = plant, scope, program
        self.add, self.add_objective_term = program.add, program.add_objective_term
        self.binary, self.integer = program.binary, program.integer
        self.continuous = program.continuous

        # A framework fills these in.
        self.batches: list[BatchStart] = []
        self.cleanings: list[CleaningStart] = []
        self.aggregated: list[Activity] = []  # those of the aggregate relaxation
        self.held: list[HeldOutput] = []
        # By material and point, tanks included. Between its points only the fixed part moves.
        self.stock: dict[str, dict[int, Variable]] = {}
        self.lazy: LazyConstraints | None = None
        # For a framework that pools copies: the batches and cleanings of a solution.
        self.deal_out: Callable[[Values], Sequences] | None = None

        # The rules fill these in.
        self.shipments: dict[tuple[str, int], Variable] = {}  # by order and point
        self.purchases: dict[tuple[str, int], Variable] = {}  # by material and point
        self.disposals: dict[tuple[str, int], Variable] = {}  # by material and point
        self.exchanged = new_ledger()  # what those three add to the stock
        # By tank, material, point and unit; positive into the tank.
        self.transfers: defaultdict[tuple[str, str, int, str | None], Sum] = defaultdict(Sum)
        self.shortfall = Sum()  # in shares of what is required
        self.shortfalls: list[tuple[Breach, Expression]] = []  # its terms
        # The values that a local scope's reference gives to the rules' own integer variables.
        self.warm_start: dict[Column, float] = {}

    def amount_of(
        self, material: str, lower: float = 0.0, upper: float = math.inf, *, name: Name
    ) -> Variable:
        """A variable for an amount of `material`, which the solver sees at its own scale."""
        magnitude = self.plant.magnitudes.materials[material]
        return self.program.amount(magnitude, lower, upper, name=name)

    def fall_short(self, material: str, point: int, share: Expression) -> None:
        """Count a share of a requirement as not met."""
        self.shortfall += share
        self.shortfalls.append((Breach(material, point), share))

    @property
    def activities(self) -> list[Activity]:
        return [*self.batches, *self.cleanings, *self.aggregated]

    @property
    def all_batches(self) -> list[BatchStart]:
        """The batches, with those of the aggregate relaxation."""
        return [*self.batches, *(run for run in self.aggregated if isinstance(run, BatchStart))]

    @cached_property
    def fixed(self) -> FixedPart:
        return FixedPart(self.plant, self.scope.fixed, self.scope.reference)

    @cached_property
    def stocked(self) -> list[Material]:
        """The materials that need a balance."""
        spared = bought_as_drawn(self.plant)
        return [m for m in self.plant.materials.values() if m.name not in spared]

    @cached_property
    def produced(self) -> Ledger:
        """What reaches stock from batches and cleanings. Ask only once they are all there."""
        return self._ledger(Timing.deliveries)

    @cached_property
    def consumed(self) -> Ledger:
        """What batches and cleanings draw from stock. Ask only once they are all there."""
        return self._ledger(Timing.draws)

    def _ledger(self, flows_of: Callable[[Timing], list[tuple[Flow, int]]]) -> Ledger:
        ledger, snap = new_ledger(), self.scope.grid.snap
        stocked = {material.name for material in self.stocked}
        for activity in self.activities:
            recipe = activity.timing.recipe
            if not (recipe.inputs or recipe.outputs):
                continue
            for flow, point in flows_of(activity.timing):
                # What moved before time 0 is in the initial stock.
                if point >= 0 and flow.material in stocked:
                    moved = activity.quantity(flow.amount, flow.fraction)
                    ledger[flow.material][snap(point)] += moved
        return ledger
