"""Cost and revenue: equations 1, 9 and 14, with orders, resources and holding added."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np

from batchwright.formulations.decisions import CleaningStart, Decisions
from batchwright.formulations.fixed import Series
from batchwright.formulations.rules.exchanges import bought_as_drawn
from batchwright.formulations.rules.resources import resource_loads
from batchwright.formulations.rules.stock import Stock


def charge_costs(decisions: Decisions, stock: Stock) -> None:
    _charge_batches(decisions)
    charge_cleanings(decisions)
    _charge_purchases(decisions)
    _charge_resources(decisions)
    _charge_late_and_short(decisions)
    _charge_holding(decisions, stock)


def credit_revenue(decisions: Decisions, stock: Stock) -> None:
    plant, program = decisions.plant, decisions.program
    for name, level in stock.items():
        program.charge([(level.columns[plant.periods], -1)], plant.materials[name].price)
    for (order, _), column in decisions.shipments.items():
        program.charge([(column, -1)], plant.orders[order].price)


def charge_cleanings(decisions: Decisions) -> None:
    for run in decisions.activities:
        if isinstance(run, CleaningStart):
            decisions.program.charge([(run.runs, 1)], decisions.plant.cleaning_price(run.cleaning))


def _charge_batches(decisions: Decisions) -> None:
    for batch in decisions.all_batches:
        if batch.start >= 0:  # a running batch is paid for
            cost = batch.quantity(batch.mode.fixed_cost, batch.mode.variable_cost)
            decisions.program.charge(cost, 1)


def _charge_purchases(decisions: Decisions) -> None:
    program, materials = decisions.program, decisions.plant.materials
    for (material, _), column in decisions.purchases.items():
        program.charge([(column, 1)], materials[material].purchase_price or 0)
    prices = {name: materials[name].purchase_price for name in bought_as_drawn(decisions.plant)}
    for activity in decisions.activities if any(prices.values()) else ():
        for flow in activity.recipe.inputs:
            if activity.start + (flow.at or 0) >= 0 and (price := prices.get(flow.material)):
                program.charge(activity.quantity(flow.amount, flow.fraction), price)


def _charge_resources(decisions: Decisions) -> None:
    resources, intervals = decisions.plant.resources, decisions.scope.clock.intervals
    if any(any(resource.price) for resource in resources.values()):
        for (name, interval), load in resource_loads(decisions).items():
            decisions.program.charge(load, min(resources[name].price[slice(*intervals[interval])]))


def _charge_late_and_short(decisions: Decisions) -> None:
    program, orders, scope = decisions.program, decisions.plant.orders, decisions.scope
    program.constant += sum(order.short_cost * order.amount for order in orders.values())
    points = scope.clock.points
    for (name, point), column in decisions.shipments.items():
        order = orders[name]
        # What is seen to have shipped by a checkpoint may have left just after the one before.
        soonest = max(points[bisect_left(points, point) - 1] + 1 if point else 0, order.earliest)
        shipped = (soonest + point) / 2 if scope.guided else soonest
        late_by = max(0, shipped - order.due) if soonest > order.due else 0
        program.charge([(column, 1)], order.late_cost * late_by - order.short_cost)


def _charge_holding(decisions: Decisions, stock: Stock) -> None:
    periods = _periods_held(decisions)
    for name, level in stock.items():
        if cost := decisions.plant.materials[name].holding_cost:
            points = list(level.columns)
            weights = np.add.reduceat(periods, points)
            decisions.program.charge(
                zip(level.columns.values(), weights.tolist(), strict=True), cost
            )
            between = float(periods @ level.fixed - weights @ level.fixed[points])
            decisions.program.constant += cost * between


def _periods_held(decisions: Decisions) -> Series:
    """For how many periods the stock at each point is paid.

    A bound can count only the checkpoints. A guided model lets each stand for its surroundings.
    """
    periods = np.zeros(decisions.plant.periods + 1)
    for start, end in decisions.scope.clock.intervals:
        unseen = (end - start - 1) / 2 if decisions.scope.guided else 0
        periods[start] += 1 + unseen
        periods[end] += unseen
    return periods
