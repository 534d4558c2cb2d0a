"""The network of recipes: who makes and takes each material, at about what cost and pace."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from batchwright.search.dispatch.core.equipment import Recipe, Stream
from batchwright.search.dispatch.core.lots import Link, Node, Route
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.records import filled
from batchwright.search.dispatch.workshop import Workshop
from batchwright.search.params import DISPATCH


class Estimate(NamedTuple):
    """What one unit of a material takes, through all its stages, in full batches."""

    total: float  # money and time together
    money: float


def batch_of(link: Link) -> float:
    """What one full batch moves of the link's material."""
    return link.stream.total(link.ceiling)


class Network:
    """The nodes of a workshop's materials, with a usual way to make each."""

    def __init__(self, workshop: Workshop) -> None:
        self._recipes = list(workshop.recipes.values())
        self._horizon = workshop.plant.periods
        self.nodes = [
            filled(Node(), stock=stock, makers=[], takers=[]) for stock in workshop.timetable.stocks
        ]
        self.period_cost = self._period_cost(workshop)
        for recipe in self._recipes:
            if recipe.shortest <= self._horizon and recipe.max_batch > 0:
                for stream in _first_of_each(recipe.outputs):
                    self.node(stream.stock).makers.append(_link(recipe, stream))
                for stream in _first_of_each(recipe.inputs):
                    self.node(stream.stock).takers.append(_link(recipe, stream))
        self.estimates = {node.stock: Estimate(math.inf, math.inf) for node in self.nodes}
        self._estimate()
        for node in self.nodes:
            self._rank_makers(node)
        self._fit_sizes()
        self._routes: dict[Stock, Route] = {}

    def node(self, stock: Stock) -> Node:
        return self.nodes[stock.index]

    def is_bought(self, stock: Stock) -> bool:
        """Whether buying it is the usual way."""
        makers = self.node(stock).makers
        return stock.buyable and (not makers or stock.purchase_price <= self._by(makers[0]).money)

    def upstream(self, products: list[Stock], *, every_way: bool = False) -> list[Stock]:
        """The products and what they are made from, each before the materials that it needs."""
        ordered: list[Stock] = []
        seen: set[Stock] = set()
        stack = [(stock, False) for stock in reversed(products)]
        while stack:
            stock, expanded = stack.pop()
            if expanded:
                ordered.append(stock)
            elif stock not in seen:
                seen.add(stock)
                stack.append((stock, True))
                makers = [] if self.is_bought(stock) else self.node(stock).makers
                for link in makers if every_way else makers[:1]:
                    stack += [(stream.stock, False) for stream in link.recipe.inputs]
        return ordered[::-1]

    def explode(self, gross: Mapping[Stock, float], *, netted: bool) -> dict[Stock, float]:
        """How much of each material it takes to have these amounts, the usual way."""
        needs: dict[Stock, float] = defaultdict(float, gross)
        batches: dict[int, float] = defaultdict(float)  # by task, which may serve several outputs
        net = {}
        for stock in self.upstream(list(gross)):
            net[stock] = max(needs[stock] - (max(stock.free(), 0) if netted else 0), 0)
            makers = self.node(stock).makers
            if makers and not self.is_bought(stock):
                recipe = makers[0].recipe
                more = max(net[stock] / batch_of(makers[0]) - batches[recipe.task_index], 0)
                batches[recipe.task_index] += more
                for stream in recipe.inputs:
                    needs[stream.stock] += more * stream.quantity(makers[0].ceiling)
        return net

    def route(self, product: Stock) -> Route:
        if product not in self._routes:
            upstream = self.upstream([product], every_way=True)
            leading = [s for s in upstream if s is product or self.node(s).makers]
            links = [link for s in leading for link in self.node(s).makers if link.usual]
            others = [stream.stock for link in links for stream in link.recipe.outputs]
            stocks = list(dict.fromkeys([*leading, *others]))
            stage_of = [-1] * len(self.nodes)
            for stage, stock in enumerate(stocks):
                stage_of[stock.index] = stage
            self._routes[product] = filled(
                Route(),
                stocks=stocks,
                stage_of=stage_of,
                perishables=[s for s in dict.fromkeys([*upstream, *others]) if s.perishable],
                leading=len(leading),
                key=self._key_recipe(product),
                lead_time=self._lead_time(product),
            )
        return self._routes[product]

    def _key_recipe(self, product: Stock) -> Recipe | None:
        """Of the recipes that few products share, the one whose cleanings weigh most."""
        best, weight = None, 0.0
        for stock in self.upstream([product]):
            for link in self.node(stock).makers[:1]:
                ways = [t.setups[0] for t in link.recipe.transitions if t and t.setups]
                toll = sum(way.cost + self.period_cost * way.duration for way in ways)
                sharing = len({taker.recipe.task for taker in self.node(stock).takers})
                toll /= len(link.recipe.transitions) * max(sharing / 3, 1)
                if best is None or toll > weight * 1.001:
                    best, weight = link.recipe, toll
        return best

    def _lead_time(self, product: Stock) -> int:
        ready: dict[Stock, int] = defaultdict(int)
        for stock in reversed(self.upstream([product])):
            for link in self.node(stock).makers[:1]:
                inputs = [ready[stream.stock] for stream in link.recipe.inputs]
                ready[stock] = link.recipe.duration + max(inputs, default=0)
        return ready[product]

    def _period_cost(self, workshop: Workshop) -> float:
        """About what a period of one machine costs, at work or being cleaned."""
        rates = [r.fixed_cost / r.duration for r in self._recipes]
        rates += [s.cost / s.duration for s in workshop.changeovers.parts if s.duration]
        rates = [rate for rate in rates if rate > 0]
        rates = rates or [s.cost for s in workshop.changeovers.parts if s.cost > 0]
        rates = rates or [r.variable_cost * r.max_batch / r.duration for r in self._recipes]
        return (math.fsum(rates) / len(rates) if rates else 0.0) or 1.0

    def _estimate(self) -> None:
        """Relax the estimates until none improves. A recycle starts from its opening stock."""
        for opening_stock_counts in (False, True):
            for node in self.nodes:
                stock = node.stock
                there = stock.stored.final > 0 and (opening_stock_counts or not node.makers)
                if (stock.buyable or there) and self.estimates[stock].total == math.inf:
                    price = stock.purchase_price if stock.buyable else max(stock.price, 0.0)
                    self.estimates[stock] = Estimate(price, price)
            waiting = [node for node in self.nodes if node.makers]
            for _ in range(len(self.nodes)):
                improved = [node for node in waiting if self._improves(node)]
                recipes = [link.recipe for node in improved for link in node.takers]
                waiting = [*{self.node(s.stock): None for r in recipes for s in r.outputs}]
                if not waiting:
                    break

    def _improves(self, node: Node) -> bool:
        best = min(map(self._by, node.makers), default=Estimate(math.inf, math.inf))
        if best.total < self.estimates[node.stock].total * 0.999:
            self.estimates[node.stock] = best
            return True
        return False

    def _by(self, link: Link) -> Estimate:
        recipe, size = link.recipe, link.ceiling
        money = recipe.fixed_cost + recipe.variable_cost * size
        for claim in recipe.claims:
            price = claim.pool.periods[self._horizon].price_before / self._horizon
            periods = recipe.duration if claim.duration < 0 else claim.duration
            money += (claim.amount + claim.per_size * size) * price * periods
        total = money + self.period_cost * recipe.duration
        for stream in recipe.inputs:
            estimate = self.estimates[stream.stock]
            total += estimate.total * stream.quantity(size)
            money += estimate.money * stream.quantity(size)
        return Estimate(total / batch_of(link), money / batch_of(link))

    def _rank_makers(self, node: Node) -> None:
        totals = {link: self._by(link).total for link in node.makers}
        node.makers.sort(key=totals.__getitem__)
        cheapest = min(totals.values(), default=0.0)
        usual = {k.recipe.task for k, x in totals.items() if x <= cheapest * DISPATCH.usual_cost}
        for link in node.makers:
            link.usual = link.recipe.task in usual
        node.stock.makeable = bool(node.makers)
        node.stock.by_product = bool(node.makers) and all(map(_is_minor, node.makers))
        recipes = [link.recipe for link in (*node.makers, *node.takers)]
        amounts = {batch_of(link) for link in (*node.makers, *node.takers)}
        node.sizable = len(amounts) > 1 or any(r.min_batch < r.max_batch for r in recipes)
        node.least_batch = min(
            (k.stream.quantity(k.recipe.min_batch) for k in node.makers), default=0.0
        )
        node.buffered = bool(node.makers and node.takers) and node.stock.buffer > node.least_batch
        node.least_draw = min(
            (k.stream.total(k.recipe.min_batch) for k in node.takers), default=0.0
        )
        node.runnable = any(link.recipe.usual_run for link in node.makers)

    def _fit_sizes(self) -> None:
        """Narrow each recipe's sizes to what its inputs' storage and single batches can feed."""
        ceilings = {recipe: recipe.max_batch for recipe in self._recipes}
        unmatched: set[Recipe] = set()
        stocks = self.upstream([node.stock for node in self.nodes])
        for stock in reversed(stocks):
            node = self.node(stock)
            for link in node.makers:
                link.ceiling = ceilings[link.recipe]
            if not (stock.limited and node.makers) or stock.buyable:
                continue
            largest = stock.buffer - stock.minimum + max(map(batch_of, node.makers))
            smallest = min(link.stream.quantity(link.recipe.floor) for link in node.makers)
            for link in node.takers:
                recipe, stream = link.recipe, link.stream
                if stream.fraction:
                    most = max((largest - stream.amount) / stream.fraction, recipe.min_batch)
                    ceilings[recipe] = min(ceilings[recipe], most if most > 0 else math.inf)
                    draws = stream.quantity(recipe.min_batch), stream.quantity(recipe.max_batch)
                    if not any(_can_hand_over(maker, *draws) for maker in node.makers):
                        unmatched.add(recipe)
                    least = (smallest - stock.room - stream.amount) / stream.fraction
                    if least <= recipe.max_batch:
                        recipe.floor = max(recipe.floor, least)
                    least += (
                        (stock.room - stock.capacity) / stream.fraction if stock.compartments else 0
                    )
                    if least <= recipe.max_batch:
                        recipe.clean_floor = max(recipe.clean_floor, recipe.floor, least)
        for node in self.nodes:
            for link in (*node.makers, *node.takers):
                link.ceiling = ceilings[link.recipe]
            if any(link.usual and link.recipe not in unmatched for link in node.makers):
                for link in node.makers:
                    link.usual = link.usual and link.recipe not in unmatched
                node.makers.sort(key=lambda link: not link.usual)


def _can_hand_over(maker: Link, least: float, most: float) -> bool:
    """Whether one batch, with the storage, can give a draw between two amounts."""
    leeway = maker.stream.stock.buffer + maker.stream.stock.tolerance
    smallest = maker.stream.quantity(maker.recipe.floor)
    return smallest - leeway <= most and least <= batch_of(maker) + leeway


def _first_of_each(streams: list[Stream]) -> list[Stream]:
    return list({stream.stock: stream for stream in reversed(streams)}.values())


def _is_minor(link: Link) -> bool:
    size = link.recipe.max_batch
    return any(other.quantity(size) > 1.5 * batch_of(link) for other in link.recipe.outputs)


def _link(recipe: Recipe, stream: Stream) -> Link:
    return filled(Link(), recipe=recipe, stream=stream, ceiling=recipe.max_batch, usual=True)
