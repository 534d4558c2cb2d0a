"""Why an order is late or short: first from the schedule, then from probes while time lasts."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from batchwright.explain.case import Case
from batchwright.explain.causes import FULL, STRONG, CandidateCause, Evidence
from batchwright.explain.cures import Cure, find_cures, nearest_first
from batchwright.explain.feed_graph import UnitCosts
from batchwright.explain.oracle import (
    FeasibilityOracle,
    Undecided,
    Witness,
    amended,
    at_least_when_there,
    without_prices,
)
from batchwright.explain.patches import patched
from batchwright.explain.restrictions import restrictions
from batchwright.plant.build import build_plant
from batchwright.plant.model import Order, Outset, Plant, Unit
from batchwright.problem.wording import listed, number
from batchwright.result import Result
from batchwright.result.parts import Reason, Remedy
from batchwright.result.summary import Delivery, deliveries

_READING_SECONDS = 0.5  # for reading the schedule, when the solve has used all its time
_PROBE_SECONDS = 5.0
_CAUSES_PROBED = 8
_WORTH_NAMING = 0.5  # the weight below which a candidate cause is a mere guess
_NEAR_BEST = 0.001  # a gap within which what is missed is not put down to the search
_COULD = "It could ship in full and on time"
_RELIEFS = {
    "material": "with more {}",
    "storage": "with more storage for {}",
    "resource": "with more {}",
    "changeover": "if changes on {} were free",
    "unit": "with one more {}",
}


class Reasons:
    """Finds a reason for each order that a result ships late or short."""

    def __init__(self, case: Case, result: Result) -> None:
        assert result.schedule is not None and result.verdict is not None
        self.case, self.plant, self.result = case, case.plant, result
        self.evidence, self.costs = Evidence(case, result.verdict), UnitCosts(case.supply.graph)
        self.deliveries = deliveries(case.plant, result.schedule)
        self.missed = [entry.order for entry in self.deliveries if entry.short or entry.late_by]
        self._rules = restrictions(case)
        self._is_near_best = result.gap is not None and result.gap <= _NEAR_BEST

    def read(self, oracle: FeasibilityOracle) -> dict[str, Reason]:
        """By order, what the supply bounds prove or the schedule suggests. It solves nothing."""
        until = time.monotonic() + min(max(oracle.seconds_left, _READING_SECONDS), _PROBE_SECONDS)
        unread = Reason("The solve ended before the cause was found.", "search")
        return {o.name: self._read(o) if time.monotonic() < until else unread for o in self.missed}

    def probe(self, oracle: FeasibilityOracle, reasons: dict[str, Reason]) -> dict[str, Reason]:
        """The reasons again, each proven and given its cure where the oracle has the time."""
        oracle, reasons = oracle.within(_PROBE_SECONDS), dict(reasons)
        # No change to a rule brings back an order that was due before the plan begins.
        now = self.case.now or 0
        proven = [o for o in self.missed if reasons[o.name].proven and o.due >= now]
        with suppress(Undecided):
            for order in self.missed:
                if not reasons[order.name].proven and oracle.seconds_left > 0:
                    reasons[order.name] = self._probe(oracle, order) or reasons[order.name]
            for order in proven:
                if oracle.seconds_left > 0 and (cure := self._cure(oracle, order)):
                    reasons[order.name] = _with_cure(reasons[order.name], cure)
        return reasons

    def _read(self, order: Order) -> Reason:
        if past := self._decided_before_now(order):
            return past
        if order.due < 0:
            return Reason("It was overdue already when this plan begins.", "time", None, True)
        if proof := self.evidence.proof(order.material, order.due, order.amount):
            return proof
        if loss := self._loss(order):
            return loss
        if whole := self._only_a_part(order):
            return whole
        causes = self.evidence.causes(order.material, order.due)
        if causes and causes[0].weight >= (STRONG if self._is_near_best else FULL):
            return causes[0].reason()
        if self._is_near_best:
            return Reason(
                f"Nothing is plainly full, so it is likely that {self._no_gain()}.", "price"
            )
        return Reason("Nothing is plainly full, so a longer search may fit it in.", "search")

    def _decided_before_now(self, order: Order) -> Reason | None:
        """In a replan, the cause of missing an order that no new batch can be ready for."""
        past, makers = self.plant.past, self.case.supply.graph.makers[order.material]
        if past is None or not past.now:
            return None
        lead_times = [
            (mode.duration if flow.at is None else flow.at) + flow.delay
            for mode in makers
            for flow in mode.outputs
            if flow.material == order.material
        ]
        if order.due >= past.now + min(lead_times, default=0):
            return None
        # What happened says nothing of an order that has only just come in.
        if any(shipment.order == order.name for shipment in past.schedule.shipments):
            causes = self.evidence.causes(order.material, order.due, since=0)
            if causes and causes[0].weight >= STRONG:
                return causes[0].reason()
        due = self.case.time(order.due)
        if order.due < past.now:
            return Reason(f"It was due at {due}, before this plan begins.", "time", None, True)
        words = f"It is due at {due}, sooner than any new batch of {order.material} can be ready."
        proof = self.evidence.proof(order.material, order.due, order.amount)
        return proof or self._loss(order) or Reason(words, "time")

    def _only_a_part(self, order: Order) -> Reason | None:
        """A reason, if the order must ship complete and is more than the plant can gather."""
        stock = self.evidence.verdict.stock[order.material]
        room = self.plant.materials[order.material].capacity + self.plant.tank_room[order.material]
        makers = self.case.supply.graph.makers[order.material]
        at_once = sum(
            self.plant.units[mode.unit].count * (flow.amount + flow.fraction * mode.max_batch)
            for mode in makers
            for flow in mode.outputs
            if flow.material == order.material
        )
        if not order.complete or not makers or order.amount <= max(room + at_once, stock.max()):
            return None
        words = f"it must ship complete, and there is storage for only {number(room)} of it"
        return Reason(f"The likely cause: {words}.", "complete", order.name)

    def _loss(self, order: Order) -> Reason | None:
        """A reason, if the order seems to bring less than it costs."""
        if order.required or not self.plant.weights.running_cost:
            return None
        for_profit = self.plant.weights.revenue
        gain = order.short_cost + (order.price if for_profit else 0)
        kept = self.plant.materials[order.material].price if for_profit else 0
        cost = self.costs.of(order.material)
        if gain >= max(cost, kept):
            return None
        other = "costs about {} to make" if cost >= kept else "is worth {} in stock"
        words = (
            f"It likely does not pay: a unit shipped brings {number(gain)}, short_cost included, "
            f"and {other.format(number(round(max(cost, kept), 2)))}."
        )
        return Reason(words, "price")

    def _no_gain(self) -> str:
        if self.plant.weights.running_cost:
            return "it does not pay"
        if self.plant.weights.order_cost:
            return f"it would not lower the {self.plant.objective} in all"
        return f"it gains nothing: lateness is free under the objective {self.plant.objective}"

    def _probe(self, oracle: FeasibilityOracle, order: Order) -> Reason | None:
        plant = self._insisting_on(order, self.plant)
        if oracle.solve(plant):
            could = f"{_COULD}, with no other order later or shorter"
            if self.result.status == "optimal":
                return Reason(f"{could}, but {self._no_gain()}.", "price", None, True)
            if loss := self._loss(order):
                return loss
            if self._is_near_best or not self.plant.weights.order_cost:
                return Reason(f"{could}, so it is likely that {self._no_gain()}.", "price")
            pays = ", if it pays" if self.plant.weights.running_cost else ""
            return Reason(f"{could}, so a longer search may fit it in{pays}.", "search")
        causes = self.evidence.causes(order.material, order.due)[:_CAUSES_PROBED]
        liftable = [cause for cause in causes if cause.kind in _RELIEFS]
        # One more unit would hide any other cause, so it is tried last.
        likely = [cause for cause in liftable if cause.weight >= STRONG and cause.kind != "unit"]
        rest = [cause for cause in liftable if cause not in likely]
        if reason := self._relief(oracle, plant, likely):
            return reason
        if cure := self._cure(oracle, order):
            words = f"It is held back: {listed(rule.words for rule in cure.causes)}. {_if(cure)}"
            return Reason(words, cure.causes[0].kind, cure.causes[0].name, True)
        if reason := self._relief(oracle, plant, sorted(rest, key=lambda c: c.kind == "unit")):
            return reason
        # It cannot fit in without harm to other orders, so something does hold it back.
        if not self._is_near_best or self._decided_before_now(order):
            return None
        if causes and causes[0].weight >= _WORTH_NAMING:
            return causes[0].reason()
        words = "It cannot ship in full and on time unless another order fares worse"
        return Reason(f"{words}, but no one limit was found to be the cause.", "search")

    def _relief(
        self, oracle: FeasibilityOracle, plant: Plant, causes: list[CandidateCause]
    ) -> Reason | None:
        """The first of these causes without which the plant has a schedule."""
        for cause in causes:
            if oracle.solve(_relieved(plant, cause)):
                relief = _RELIEFS[cause.kind].format(cause.name)
                words = f"It is held back: {cause.evidence}. {_COULD} {relief}."
                return Reason(words, cause.kind, cause.name, True)
        return None

    def _cure(self, oracle: FeasibilityOracle, order: Order) -> Cure | None:
        def trial(remedies: Sequence[Remedy]) -> Witness | None:
            eased = build_plant(patched(self.case.problem, remedies))
            return oracle.solve(self._insisting_on(order, eased))

        upstream = self.case.supply.graph.upstream(order.material)
        return next(find_cures(nearest_first(self._rules, upstream), trial), None)

    def _insisting_on(self, order: Order, plant: Plant) -> Plant:
        """The plant in which this order ships on time, and every other as well as it does now."""

        def no_worse(entry: Delivery) -> Order:
            own = plant.orders[entry.order.name]
            if own.name == order.name:
                return replace(own, required=True, latest=own.due)
            if own.optional:
                return own
            amount = entry.shipped if entry.short else own.amount
            latest = max(own.due + entry.late_by, own.earliest)
            return replace(own, amount=amount, required=True, latest=latest)

        orders = {entry.order.name: no_worse(entry) for entry in self.deliveries}
        return without_prices(replace(plant, orders=orders))


def _with_cure(reason: Reason, cure: Cure) -> Reason:
    """A reason that a supply bound proves, with the rules that set that bound and their cure."""
    unsaid = [rule for rule in cure.causes if (rule.kind, rule.name) != (reason.kind, reason.name)]
    also = f" Also, {listed(rule.words for rule in unsaid)}." if unsaid else ""
    cause = cure.causes[0] if len(unsaid) == len(cure.causes) else reason
    return Reason(f"{reason.message}{also} {_if(cure)}", cause.kind, cause.name, True)


def _if(cure: Cure) -> str:
    return f"{_COULD} if you {cure.remedy.message}."


def _with_one_more(plant: Plant, unit: Unit) -> Plant:
    """The plant with one more copy of a unit, free from the start."""
    every = unit.clean_every and unit.clean_every._replace(since=(*unit.clean_every.since, 0))
    outsets = (*unit.outsets, Outset(unit.last_task)) if unit.outsets else ()
    return amended(
        plant, "units", unit.name, count=unit.count + 1, clean_every=every, outsets=outsets
    )


def _relieved(plant: Plant, cause: CandidateCause) -> Plant:
    name = cause.name
    match cause.kind:
        case "material":
            return amended(plant, "materials", name, purchase_price=0.0)
        case "storage":
            return amended(plant, "materials", name, capacity=math.inf)
        case "resource":
            return amended(
                plant,
                "resources",
                name,
                capacity=at_least_when_there(plant.resources[name], math.inf),
            )
        case "unit":
            return _with_one_more(plant, plant.units[name])
    past = plant.past
    if past:
        cleanings = tuple(run for run in past.schedule.cleanings if run.unit != name)
        past = replace(past, schedule=replace(past.schedule, cleanings=cleanings))
    return replace(amended(plant, "units", name, changes={}), past=past)
