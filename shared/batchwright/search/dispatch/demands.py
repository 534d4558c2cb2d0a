"""What is to be made, and its cutting into the pieces that the annealing puts in order."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from batchwright.plant.model import Order
from batchwright.search.dispatch.core.lots import Advance, Demand, Piece
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.trail import Cell
from batchwright.search.dispatch.network import Network, batch_of
from batchwright.search.dispatch.records import filled
from batchwright.search.dispatch.workshop import Workshop
from batchwright.search.params import DISPATCH


def order_demands(workshop: Workshop, network: Network) -> dict[str, Demand]:
    orders = workshop.plant.orders
    demands = {name: _order(workshop, network, order) for name, order in orders.items()}
    siblings: dict[Stock, list[Demand]] = defaultdict(list)
    for demand in sorted(demands.values(), key=lambda demand: demand.due):
        demand.siblings = siblings[demand.stock]
        demand.siblings.append(demand)
    return demands


def _order(workshop: Workshop, network: Network, order: Order) -> Demand:
    stock = workshop.stocks[order.material]
    gain = order.short_cost + order.price * workshop.plant.weights.revenue
    workshop.trail.cost += order.short_cost * order.amount
    worthwhile = order.latest
    if order.late_cost:
        margin = max(gain - network.estimates[stock].money, 0.0)
        worthwhile = int(min(order.due + margin / order.late_cost, order.latest))
    return filled(
        _demand(workshop, stock, order.amount),
        order=order.name,
        required=order.required,
        complete=order.complete,
        earliest=order.earliest,
        due=order.due,
        latest=order.latest,
        worth_making_until=worthwhile,
        gain=gain,
        late_cost=order.late_cost,
    )


def _demand(workshop: Workshop, stock: Stock, amount: float) -> Demand:
    last = workshop.plant.periods
    return filled(
        Demand(),
        order=None,
        stock=stock,
        amount=amount,
        required=False,
        complete=False,
        surplus=False,
        earliest=last,
        due=last,
        latest=last,
        worth_making_until=last,
        gain=0.0,
        late_cost=0.0,
        open=Cell(workshop.trail, amount),
        pieces_left=Cell(workshop.trail, 0.0),
        shipped=workshop.supplies.profile(stock),
    )


def stock_demands(
    workshop: Workshop, network: Network, mix: Mapping[str, float]
) -> Iterator[Demand]:
    """Safety stocks, required final stocks, a product mix, and more to fill the units."""
    plant, gains = workshop.plant, {}
    for name, stock in workshop.stocks.items():
        if stock.final_min > stock.minimum:
            yield filled(_demand(workshop, stock, stock.final_min - stock.minimum), required=True)
        safety = min(stock.safety_stock, stock.room) - max(stock.minimum, stock.final_min)
        if safety > 0 and stock.safety_cost:
            yield filled(_demand(workshop, stock, safety), earliest=0, due=0)
        produced = plant.weights.production and name in plant.products
        gain = 1.0 if produced else stock.price - network.estimates[stock].money / 2
        if gain > 0 and stock.makeable and min(stock.room, stock.final_max) > 0:
            gains[stock] = gain
    loads = {stock: _loads(network, stock) for stock in gains}
    time_left: dict[str, float] = defaultdict(lambda: DISPATCH.oversupply * plant.periods)
    for stock in gains:
        amount = mix.get(stock.name, 0.0) - max(stock.final_min, stock.stored.final)
        if amount > stock.magnitude / 10:
            for unit, periods in loads[stock].items():
                time_left[unit] -= amount * periods * DISPATCH.mix_load
            yield filled(_demand(workshop, stock, amount), surplus=True, gain=gains[stock])
    for stock in sorted(gains, key=lambda s: -gains[s] / max(loads[s].values(), default=1.0)):
        load, batch = loads[stock], batch_of(network.node(stock).makers[0])
        reach = [min(time_left[unit], 1.3 * plant.periods) / x for unit, x in load.items()]
        amount = min(max(min(reach, default=0.0), 3 * batch), stock.room, stock.final_max)
        for unit, periods in load.items():
            time_left[unit] -= amount * periods
        yield filled(_demand(workshop, stock, amount), surplus=True)


def _loads(network: Network, product: Stock) -> dict[str, float]:
    """The periods that one unit of a product takes on each unit, if all that can help do."""
    loads: dict[str, float] = defaultdict(float)
    for stock, amount in network.explode({product: 1.0}, netted=False).items():
        makers = [link for link in network.node(stock).makers if link.usual]
        rate = sum(len(k.recipe.machines) * batch_of(k) / k.recipe.duration for k in makers)
        if amount and not network.is_bought(stock):
            for link in makers:
                loads[link.recipe.machines[0].unit] += amount / rate
    return loads


def cut_pieces(workshop: Workshop, network: Network, demands: list[Demand]) -> list[Piece]:
    """Pieces of one final batch on a small plant, and of several on a large one."""
    demands = [demand for demand in demands if demand.open.value > demand.stock.tolerance]
    gross: dict[Stock, float] = defaultdict(float)
    for demand in demands:
        gross[demand.stock] += demand.open.value
    for stock, amount in network.explode(gross, netted=True).items():
        stock.wanted = amount + stock.made.value
        if stock.makeable and (cost := network.estimates[stock].money) < math.inf:
            stock.making_cost = max(cost - stock.price, 0.0)
    _mark_staples(network, demands)
    batches = {demand: _final_batches(network, demand) for demand in demands}
    total = sum(batches.values())
    per_piece = min(math.ceil(total / DISPATCH.fine_pieces), DISPATCH.batches_per_piece)
    per_piece = max(per_piece, math.ceil(total / DISPATCH.most_pieces), 1)
    pieces = []
    for demand, count in batches.items():
        share = per_piece / count if count > per_piece and not demand.complete else 1.0
        number, amount = math.ceil(1 / share - 1e-9), demand.open.value * share
        demand.pieces_left.add(number)
        route = network.route(demand.stock)
        pieces += [
            filled(Piece(), demand=demand, stock=demand.stock, amount=amount, route=route)
            for _ in range(number)
        ]
    # Where sizes are chosen, a stage made ahead mostly repeats what a larger batch does.
    shop = all(recipe.min_batch == recipe.max_batch for recipe in workshop.recipes.values())
    most = DISPATCH.most_advances if shop else DISPATCH.most_sized_advances
    fine = sum(piece.route.leading for piece in pieces) <= most
    for piece in pieces:
        piece.advances = _advances(workshop, network, piece) if fine else []
    return pieces


def _mark_staples(network: Network, demands: list[Demand]) -> None:
    dates: dict[Stock, list[int]] = defaultdict(lambda: [0])
    for demand in sorted(demands, key=lambda demand: demand.due):
        for stock in network.route(demand.stock).perishables:
            dates[stock].append(demand.due)
    for stock, needed in dates.items():
        stock.staple = max(b - a for a, b in pairwise(needed)) < stock.shelf_life


def _final_batches(network: Network, demand: Demand) -> float:
    makers = [link for link in network.node(demand.stock).makers if link.usual]
    if not makers or network.is_bought(demand.stock):
        return 0.0
    return min(demand.open.value / max(map(batch_of, makers)), DISPATCH.most_pieces)


def _advances(workshop: Workshop, network: Network, piece: Piece) -> list[Advance]:
    """One for each task on the piece's route whose output can be stored, upstream first."""
    advances: dict[Stock, Advance] = {}
    tasks: set[str] = set()
    needs = network.explode({piece.stock: piece.amount}, netted=False)
    for stock, amount in reversed(needs.items()):
        makers = network.node(stock).makers
        if stock is piece.stock or stock.perishable or not (makers and amount and stock.buffer):
            continue
        if not network.is_bought(stock) and makers[0].recipe.task not in tasks:
            tasks.add(makers[0].recipe.task)
            earlier = {
                network.node(s).makers[0].recipe.task
                for s in network.upstream([stock])
                if s.makeable
            }
            advances[stock] = filled(
                Advance(),
                stock=stock,
                amount=amount,
                upstream=[
                    a
                    for s, a in advances.items()
                    if network.node(s).makers[0].recipe.task in earlier
                ],
                held=Cell(workshop.trail, 0.0),
            )
    return list(advances.values())


def repair_piece(network: Network, stock: Stock) -> Piece:
    route = network.route(stock)
    return filled(Piece(), demand=None, stock=stock, amount=0.0, route=route, advances=[])
