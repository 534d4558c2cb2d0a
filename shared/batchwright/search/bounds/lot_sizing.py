"""The lot-sizing relaxation: the aggregate relaxation with whole batches and setups.

Demand is tied to setups by the facility-location formulation (Krarup and Bilde, 1977) on echelon
demand, and to whole batches by mixed-integer rounding. Pochet and Wolsey, "Production Planning by
Mixed Integer Programming" (2006), cover both.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from batchwright.formulations.model import Model
from batchwright.plant.model import Mode, Plant
from batchwright.search.bounds.aggregate import aggregate_relaxation
from batchwright.search.bounds.buckets import Buckets
from batchwright.search.bounds.echelons import Echelon, echelons
from batchwright.search.bounds.holding import price_holding_between_checkpoints
from batchwright.search.bounds.packing import pack_resources, pack_shifts
from batchwright.search.bounds.recipes import MaterialGraph, output_offset, quantity
from batchwright.search.bounds.setups import Setups, add_setups
from batchwright.search.bounds.tariffs import price_dear_periods
from batchwright.solvers.algebra import ZERO, Expression, Sum, Variable, total
from batchwright.solvers.garbage import collector_paused
from batchwright.solvers.program import Program

_LEAST_REMAINDER = 0.01  # of a batch; rounding up a smaller one could rest on noise


class _Demand(NamedTuple):
    """The part of an echelon's demand that is due in one bucket."""

    due: int  # the bucket
    amount: float
    final: float  # the part of `amount` that stays in stock
    shipments: list[tuple[int, Variable, float]]  # each point and shipment, with its content


@collector_paused()
def lot_sizing_relaxation(
    plant: Plant, checkpoints: Iterable[int], boundaries: Iterable[int] = ()
) -> Model:
    """The model whose buckets end at `boundaries`. With none, the horizon is one bucket."""
    boundaries = set(boundaries)
    model = aggregate_relaxation(plant, {*checkpoints, *boundaries}, counted=True)
    buckets, graph = Buckets(model, boundaries), MaterialGraph(plant)
    pack_shifts(model)
    pack_resources(model)
    price_dear_periods(model)
    price_holding_between_checkpoints(model)
    setups = add_setups(model, buckets)
    shipments = defaultdict(list)
    for (order, point), shipment in model.shipments.items():
        shipments[order].append((point, shipment))
    for echelon in echelons(graph):
        item = _Item(model.program, buckets, graph, echelon, shipments)
        item.round_up_batches()
        item.force_setups(setups)
    for mode in plant.modes:
        runs = total(buckets.runs(mode, bucket) for bucket in range(len(buckets)))
        model.add(runs == model.integer(), name=("batch_count", mode.unit, mode.task))
        if mode in setups:
            made = total(setups[mode].made)
            model.add(made == model.integer(), name=("setup_count", mode.unit, mode.task))
    return model


class _Item:
    """The rows for one material's echelon."""

    def __init__(
        self,
        program: Program,
        buckets: Buckets,
        graph: MaterialGraph,
        echelon: Echelon,
        shipments: Mapping[str, list[tuple[int, Variable]]],
    ) -> None:
        self._program, self._buckets, self._echelon = program, buckets, echelon
        name, last = echelon.material, len(buckets) - 1
        self._yields = {m: quantity(m.outputs, name, m.max_batch) for m in graph.makers[name]}
        self._magnitude = graph.plant.magnitudes.materials[name]
        self._lead = min(output_offset(mode, name) for mode in self._yields)
        demands = {last: _Demand(last, echelon.final, echelon.final, [])}
        for order, content in echelon.orders:
            due = buckets.containing(order.due - 1)
            demand = demands.setdefault(due, _Demand(due, 0.0, 0.0, []))
            demand.shipments.extend((*shipment, content) for shipment in shipments[order.name])
            demands[due] = demand._replace(amount=demand.amount + content * order.amount)
        self._demands = [demands[due] for due in sorted(demands) if demands[due].amount > 0]

    def round_up_batches(self) -> None:
        """What is due by the end of a bucket takes a whole number of batches, or falls short."""
        for bucket in {len(self._buckets) - 1, *(demand.due for demand in self._demands)}:
            due = [demand for demand in self._demands if demand.due <= bucket]
            net = sum(demand.amount for demand in due) - self._echelon.given
            if net <= 0:
                continue
            shipped = total(self._shipped(demand, bucket) for demand in due)
            ordered = sum(demand.amount - demand.final for demand in due)
            for divisor in set(self._yields.values()):
                remainder = net % divisor
                if remainder > _LEAST_REMAINDER * divisor:
                    made = self._rounded_output(bucket, divisor, remainder)
                    least = remainder * (net // divisor + 1)
                    self._at_least(made, least - ordered + shipped, "whole_batches", bucket)

    def _rounded_output(self, last: int, divisor: float, remainder: float) -> Expression:
        rounded = Sum()
        for mode in self._yields:
            for bucket in range(last + 1):
                for batch in self._buckets.batches(mode, bucket):
                    most = quantity(mode.outputs, self._echelon.material, batch.timing.max_batch)
                    weight = remainder * (most // divisor) + min(most % divisor, remainder)
                    rounded += weight * batch.runs
        return rounded

    def force_setups(self, setups: Mapping[Mode, Setups]) -> None:
        """Each demand is served by given stock, or by some mode in some bucket that is set up."""
        if setups.keys().isdisjoint(self._yields):
            return
        program, material, from_stock = self._program, self._echelon.material, Sum()
        allotted: defaultdict[tuple[Mode, int], Sum] = defaultdict(Sum)
        for demand in self._demands:
            # What ships later still is left free: its lateness costs more than a setup would.
            span = range(min(demand.due + 2, len(self._buckets)))
            shares = {mode: [program.continuous(0, 1) for _ in span] for mode in self._yields}
            served = Sum()
            served += (given := program.amount(self._magnitude, 0, self._echelon.given))
            from_stock += given
            for bucket in span:
                for mode, share in shares.items():
                    served += (amount := demand.amount * share[bucket])
                    allotted[mode, bucket] += amount
                final = demand.final if bucket == len(self._buckets) - 1 else 0.0
                if needed := self._shipped(demand, bucket) + final:
                    self._at_least(served, needed, "served", demand.due, bucket)
            for mode, share in shares.items():
                if mode in setups:
                    self._need_setups(share, setups[mode])
        program.add(from_stock <= self._echelon.given, name=("given_once", material))
        for (mode, bucket), amounts in allotted.items():
            made = self._buckets.output(mode, bucket, material)
            self._at_least(made, amounts, "allotted", mode.unit, mode.task, bucket)

    def _need_setups(self, shares: list[Variable], setups: Setups) -> None:
        """One setup serves a demand once, however many buckets it is carried through.

        Without that, a tenth of a setup carried through ten buckets would serve all of it.
        """
        program = self._program
        unused: Expression = setups.carried[0]
        for bucket, share in enumerate(shares):
            available, unused = unused + setups.made[bucket], ZERO
            if bucket + 1 < len(shares):
                unused = program.continuous(0, 1)
                program.add(unused <= setups.carried[bucket + 1], name=("carried_unused", bucket))
            program.add(share + unused <= available, name=("needs_setup", bucket))
        program.add(total(shares) <= setups.family_entries, name=("no_subtour_in_family",))

    def _at_least(self, have: Expression, need: Expression, symbol: str, *where: object) -> None:
        """A row in amounts of the material. Its surplus variable tells the solver their scale."""
        surplus = self._program.amount(self._magnitude)
        self._program.add(have == need + surplus, name=(symbol, self._echelon.material, where))

    def _shipped(self, demand: _Demand, bucket: int) -> Expression:
        """The shipments that no batch of a later bucket can have served."""
        is_last = bucket == len(self._buckets) - 1
        before = math.inf if is_last else self._buckets.points[bucket + 1] + self._lead
        return total(content * part for point, part, content in demand.shipments if point < before)
