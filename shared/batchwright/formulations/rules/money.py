"""Cost and revenue: equations 1, 9 and 14, with orders, resources and holding added."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np

from batchwright.formulations.fixed import Series
from batchwright.formulations.model import CleaningStart, Model
from batchwright.formulations.rules.exchanges import bought_as_drawn
from batchwright.formulations.rules.resources import resource_loads
from batchwright.formulations.rules.stock import Stock


def charge_costs(model: Model, stock: Stock) -> None:
    _charge_batches(model)
    charge_cleanings(model)
    _charge_purchases(model)
    _charge_resources(model)
    _charge_late_and_short(model)
    _charge_holding(model, stock)


def credit_revenue(model: Model, stock: Stock) -> None:
    plant, program = model.plant, model.program
    for name, level in stock.items():
        program.charge([(level.columns[plant.periods], -1)], plant.materials[name].price)
    for (order, _), column in model.shipments.items():
        program.charge([(column, -1)], plant.orders[order].price)


def charge_cleanings(model: Model) -> None:
    for run in model.activities:
        if isinstance(run, CleaningStart):
            model.program.charge([(run.runs, 1)], model.plant.cleaning_price(run.cleaning))


def _charge_batches(model: Model) -> None:
    for batch in model.all_batches:
        if batch.start >= 0:  # a running batch is paid for
            cost = batch.quantity(batch.mode.fixed_cost, batch.mode.variable_cost)
            model.program.charge(cost, 1)


def _charge_purchases(model: Model) -> None:
    program, materials = model.program, model.plant.materials
    for (material, _), column in model.purchases.items():
        program.charge([(column, 1)], materials[material].purchase_price or 0)
    prices = {name: materials[name].purchase_price for name in bought_as_drawn(model.plant)}
    for activity in model.activities if any(prices.values()) else ():
        for flow in activity.recipe.inputs:
            if activity.start + (flow.at or 0) >= 0 and (price := prices.get(flow.material)):
                program.charge(activity.quantity(flow.amount, flow.fraction), price)


def _charge_resources(model: Model) -> None:
    resources, intervals = model.plant.resources, model.scope.clock.intervals
    if any(any(resource.price) for resource in resources.values()):
        for (name, interval), load in resource_loads(model).items():
            model.program.charge(load, min(resources[name].price[slice(*intervals[interval])]))


def _charge_late_and_short(model: Model) -> None:
    program, orders, scope = model.program, model.plant.orders, model.scope
    program.constant += sum(order.short_cost * order.amount for order in orders.values())
    points = scope.clock.points
    for (name, point), column in model.shipments.items():
        order = orders[name]
        # What is seen to have shipped by a checkpoint may have left just after the one before.
        soonest = max(points[bisect_left(points, point) - 1] + 1 if point else 0, order.earliest)
        shipped = (soonest + point) / 2 if scope.guided else soonest
        late_by = max(0, shipped - order.due) if soonest > order.due else 0
        program.charge([(column, 1)], order.late_cost * late_by - order.short_cost)


def _charge_holding(model: Model, stock: Stock) -> None:
    periods = _periods_held(model)
    for name, level in stock.items():
        if cost := model.plant.materials[name].holding_cost:
            points = list(level.columns)
            weights = np.add.reduceat(periods, points)
            model.program.charge(zip(level.columns.values(), weights.tolist(), strict=True), cost)
            between = float(periods @ level.fixed - weights @ level.fixed[points])
            model.program.constant += cost * between


def _periods_held(model: Model) -> Series:
    """For how many periods the stock at each point is paid.

    A bound can count only the checkpoints. A guided model lets each stand for its surroundings.
    """
    periods = np.zeros(model.plant.periods + 1)
    for start, end in model.scope.clock.intervals:
        unseen = (end - start - 1) / 2 if model.scope.guided else 0
        periods[start] += 1 + unseen
        periods[end] += unseen
    return periods
