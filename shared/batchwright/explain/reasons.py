"""Why an order is late or short: first from the schedule, then from probes while time lasts."""

from __future__ import annotations

import math
import time
from contextlib import suppress
from dataclasses import replace

from batchwright.explain.case import Case
from batchwright.explain.causes import FULL, STRONG, CandidateCause, Evidence
from batchwright.explain.oracle import FeasibilityOracle, Undecided, amended, without_prices
from batchwright.explain.recipe_graph import UnitCosts
from batchwright.plant.model import Order, Plant
from batchwright.problem.wording import number
from batchwright.result import Result
from batchwright.result.parts import Reason
from batchwright.result.summary import Delivery, deliveries

_READING_SECONDS = 0.5  # for reading the schedule, when the solve has used all its time
_PROBE_SECONDS = 5.0
_CAUSES_PROBED = 8
_NEAR_BEST = 0.001  # a gap within which what is missed is not put down to the search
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
        self._is_near_best = result.gap is not None and result.gap <= _NEAR_BEST

    def read(self, oracle: FeasibilityOracle) -> dict[str, Reason]:
        until = time.monotonic() + min(max(oracle.seconds_left, _READING_SECONDS), _PROBE_SECONDS)
        unread = Reason("The solve ended before the cause was found.", "search")
        return {o.name: self._read(o) if time.monotonic() < until else unread for o in self.missed}

    def probe(self, oracle: FeasibilityOracle, reasons: dict[str, Reason]) -> dict[str, Reason]:
        oracle, reasons = oracle.within(_PROBE_SECONDS), dict(reasons)
        with suppress(Undecided):
            for order in self.missed:
                if not reasons[order.name].proven and oracle.seconds_left > 0:
                    reasons[order.name] = self._probe(oracle, order) or reasons[order.name]
        return reasons

    def _read(self, order: Order) -> Reason:
        if past := self._decided_before_now(order):
            return past
        if proof := self.evidence.proof(order.material, order.due, order.amount):
            return proof
        if loss := self._loss(order):
            return loss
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
            mode.duration if flow.at is None else flow.at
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

    def _loss(self, order: Order) -> Reason | None:
        if order.required:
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
        if self.plant.weights.order_cost:
            return "it does not pay"
        return f"it gains nothing: lateness is free under the objective {self.plant.objective}"

    def _probe(self, oracle: FeasibilityOracle, order: Order) -> Reason | None:
        plant = self._insisting_on(order)
        if oracle.solve(plant):
            could = "It could ship in full and on time, with no other order later or shorter"
            if self.result.status == "optimal":
                return Reason(f"{could}, but {self._no_gain()}.", "price", None, True)
            if loss := self._loss(order):
                return loss
            if self._is_near_best or not self.plant.weights.order_cost:
                return Reason(f"{could}, so it is likely that {self._no_gain()}.", "price")
            return Reason(f"{could}, so a longer search may fit it in, if it pays.", "search")
        causes = self.evidence.causes(order.material, order.due)[:_CAUSES_PROBED]
        # One more unit would also hide a changeover, so it is tried last.
        for cause in sorted(causes, key=lambda cause: cause.kind == "unit"):
            if oracle.solve(_relieved(plant, cause)):
                relief = _RELIEFS[cause.kind].format(cause.name)
                held = f"It is held back: {cause.evidence}."
                words = f"{held} It could ship in full and on time {relief}."
                return Reason(words, cause.kind, cause.name, True)
        # It cannot fit in without harm to other orders, so something does hold it back.
        is_open = self._is_near_best and not self._decided_before_now(order)
        return causes[0].reason() if causes and is_open else None

    def _insisting_on(self, order: Order) -> Plant:
        """The plant in which this order ships on time, and every other as well as it does now."""

        def no_worse(entry: Delivery) -> Order:
            if entry.order is order:
                return replace(order, required=True, latest=order.due)
            if entry.order.optional:
                return entry.order
            amount = entry.shipped if entry.short else entry.order.amount
            latest = max(entry.order.due + entry.late_by, entry.order.earliest)
            return replace(entry.order, amount=amount, required=True, latest=latest)

        orders = {entry.order.name: no_worse(entry) for entry in self.deliveries}
        return without_prices(replace(self.plant, orders=orders))


def _relieved(plant: Plant, cause: CandidateCause) -> Plant:
    name = cause.name
    match cause.kind:
        case "material":
            return amended(plant, "materials", name, purchase_price=0.0)
        case "storage":
            return amended(plant, "materials", name, capacity=math.inf)
        case "resource":
            return amended(plant, "resources", name, capacity=(math.inf,) * plant.periods)
        case "unit":
            return amended(plant, "units", name, count=plant.units[name].count + 1)
    past = plant.past
    if past:
        cleanings = tuple(run for run in past.schedule.cleanings if run.unit != name)
        past = replace(past, schedule=replace(past.schedule, cleanings=cleanings))
    return replace(amended(plant, "units", name, changes={}), past=past)
