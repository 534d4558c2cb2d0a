"""Priority rules: each puts the pieces into a priority list, for the annealing to start from."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from batchwright.search.dispatch.core.lots import Choices, Demand, Lot, Piece, Route
from batchwright.search.dispatch.core.moves import changeover_toll
from batchwright.search.dispatch.network import Network
from batchwright.search.dispatch.records import filled


@dataclass(frozen=True)
class Policy:
    """A dispatching rule, and the choices that every lot starts with."""

    bucket: float = 0.0  # due dates within this share of the horizon count as one
    interleaved: bool = False  # demands take turns, piece by piece
    firm_first: bool = False
    merit: float = 0.0  # of the horizon: how far the least rewarding order is put back
    roam: bool = True
    reach: int = 2
    campaign: bool = False
    even: bool = False
    share: float = 1.0
    run: int = 1
    thrift: float = 1.0
    rope: float = 8.0
    wait: bool = True
    fresh: int = 1
    outlast: bool = True
    use_up: bool = False
    leave: int = 1
    safety: bool = True  # safety stocks are made
    leads: float = 0.0  # a lot is released so many lead times before it can ship; 0 for at once
    ahead: bool = False  # each stage of a piece is made for all of it before the next


# Each stage makes just what an order needs, so no rest can spoil. These fields help only together.
LOT_FOR_LOT = Policy(even=True, leave=2, rope=0.0)


def alternatives(pieces: list[Piece], network: Network) -> dict[str, Sequence[Any]]:
    """The values to try for each field that can matter to a plant, the most telling first."""
    demands = [piece.demand for piece in pieces if piece.demand]
    stocks = [node.stock for node in network.nodes]
    perishes = any(stock.perishable for stock in stocks)
    sized = any(node.sizable for node in network.nodes)
    optional = any(not demand.required for demand in demands)
    recipes = [link.recipe for node in network.nodes for link in node.makers]
    fields: list[tuple[str, Sequence[Any], bool]] = [
        ("bucket", (0.0, 0.04, 0.08, 0.15, 0.25, 0.5, 1.1), True),
        ("leave", (1, 0, 2), perishes or any(stock.disposable for stock in stocks)),
        ("reach", (2, 3, 0), sized),
        ("merit", (0.0, 0.1, 0.3, 0.8), optional),
        ("run", (1, 0, 2), any(node.runnable for node in network.nodes)),
        ("thrift", (1.0, 0.0, 4.0, 16.0, 128.0), True),
        ("rope", (8.0, 0.0, 3.0), perishes or any(stock.compartments for stock in stocks)),
        ("roam", (True, False), True),
        ("campaign", (False, True), any(node.buffered for node in network.nodes)),
        ("even", (False, True), sized),
        ("interleaved", (False, True), True),
        ("firm_first", (False, True), optional and any(demand.required for demand in demands)),
        ("use_up", (False, True), True),
        ("safety", (True, False), any(stock.safety_cost for stock in stocks)),
        ("leads", (0.0, 2.0, 4.0, 8.0), any(demand.earliest for demand in demands)),
        ("share", (1.0, 2.0), sized and any(stock.limited for stock in stocks)),
        ("wait", (True, False), any(recipe.max_wait for recipe in recipes)),
        ("fresh", (1, 0, 2), True),
        ("outlast", (True, False), perishes),
        ("ahead", (False, True), any(piece.advances for piece in pieces)),
    ]
    return {name: values for name, values, matters in fields if matters}


class LotMaker:
    """Makes the lots of a plant's pieces by a policy."""

    def __init__(self, network: Network, pieces: list[Piece], horizon: int) -> None:
        self._network, self._pieces, self._horizon = network, pieces, horizon
        self._choices: dict[tuple[object, ...], list[Choices]] = {}
        self._bought = {node.stock for node in network.nodes if network.is_bought(node.stock)}
        counts, seen = Counter(piece.demand for piece in pieces), Counter[object]()
        self._progress = {}  # how far into its demand each piece begins
        for piece in pieces:
            self._progress[piece] = seen[piece.demand] / counts[piece.demand]
            seen[piece.demand] += 1
        self._demerit = _demerits(network, [demand for demand in counts if demand])
        self._tolls: dict[tuple[object, object], float] = {}

    def lots(self, policy: Policy) -> list[Lot]:
        lots = []
        for piece in self._ordered(policy):
            lot = self.lot(piece, policy)
            advances = [filled(lot.copy(), advance=advance) for advance in piece.advances]
            lots += [*advances, lot] if policy.ahead else [lot, *advances]
        return lots

    def lot(self, piece: Piece, policy: Policy) -> Lot:
        lot, demand = Lot(), piece.demand
        lot.piece, lot.advance, lot.scale, lot.release, lot.skipped = piece, None, 1.0, 0, False
        lot.choices = lot.usual = self._choices_for(piece.route, policy)
        if demand and not (policy.safety or demand.order or demand.required or demand.surplus):
            lot.skipped = True
        if demand and policy.leads and not demand.surplus:
            ahead = policy.leads * piece.route.lead_time * (2 - self._progress[piece])
            lot.release = max(int(demand.earliest - ahead), 0)
        return lot

    def _choices_for(self, route: Route, policy: Policy) -> list[Choices]:
        names = (
            "roam",
            "reach",
            "campaign",
            "even",
            "share",
            "run",
            "thrift",
            "rope",
            "wait",
            "fresh",
            "outlast",
            "use_up",
            "leave",
        )
        shared = {name: getattr(policy, name) for name in names}
        key = (route, *shared.values())
        if key not in self._choices:
            made = filled(Choices(), maker=-1, taker=-1, delay=0, buy=False, **shared)
            bought = filled(made.copy(), buy=True)
            stages = [bought if stock in self._bought else made for stock in route.stocks]
            self._choices[key] = [*stages, bought]
        return self._choices[key]

    def _ordered(self, policy: Policy) -> list[Piece]:
        """Repairs first. Then by buckets of due dates, and within each by campaigns."""
        width = max(policy.bucket * self._horizon, 1.0)
        buckets: dict[tuple[float, ...], list[Piece]] = defaultdict(list)
        for piece in self._pieces:
            demand = piece.demand
            if demand is None:
                buckets[-1,].append(piece)
                continue
            rank = int(policy.firm_first and not demand.required)
            if demand.surplus:  # the product mix, and then what only fills the units
                rank = 2 if demand.gain else 3
            turn = self._progress[piece] * self._horizon // width if policy.interleaved else 0
            date = demand.due + policy.merit * self._horizon * self._demerit.get(demand, 0.0)
            # A final stock that perishes can only be made late.
            stock = demand.stock
            life = stock.shelf_life if stock.perishable and not demand.order else self._horizon
            buckets[rank, date // width, -(life // width), turn].append(piece)
        ordered = buckets.pop((-1,), [])
        for key in sorted(buckets):
            ordered += self._campaigns(buckets[key], ordered[-1] if ordered else None)
        return ordered

    def _campaigns(self, pieces: list[Piece], last: Piece | None) -> list[Piece]:
        """Pieces of one key recipe together, and next the one that is cheapest to change to."""
        groups: dict[object, list[Piece]] = defaultdict(list)
        for piece in sorted(pieces, key=lambda piece: piece.demand.due if piece.demand else 0):
            groups[piece.route.key].append(piece)
        waiting, ordered = list(groups.values()), []
        while waiting:
            nearest = min(waiting[:20], key=lambda group: self._toll(last, group[0]))
            waiting.remove(nearest)
            ordered += sorted(nearest, key=lambda piece: piece.stock.index)
            last = nearest[0]
        return ordered

    def _toll(self, before: Piece | None, after: Piece) -> float:
        if before is None:
            return 0.0
        key = (before.route.key, after.route.key)
        if key not in self._tolls:
            self._tolls[key] = changeover_toll(before, after)
        return self._tolls[key]


def _demerits(network: Network, demands: list[Demand]) -> dict[Demand, float]:
    """For each order that may fall short, its rank by reward for its cost, from 0 to 1."""
    rewards = {
        demand: demand.gain / (network.estimates[demand.stock].total or 1.0)
        for demand in demands
        if demand.order is not None and not demand.required
    }
    ranked = sorted(rewards.values())
    return {demand: 1 - bisect_right(ranked, x) / len(ranked) for demand, x in rewards.items()}
