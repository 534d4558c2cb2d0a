"""The moves that change how lots are made, and leave their order alone."""

from __future__ import annotations

from batchwright.search.dispatch.core.lots import Choices, Lot, Node
from batchwright.search.dispatch.core.random_stream import RandomStream
from batchwright.search.dispatch.core.stocks import Stock


class Rechooser:
    """Changes the lot at a position, and likewise the others at the positions of its group."""

    lots: list[Lot]
    must_gain: bool  # the change is a quirk that would only get in the way if it gains nothing
    every_route: bool  # a lot without the material is changed at the same stage of its own route
    _random: RandomStream
    _nodes: list[Node]
    _horizon: int

    def __init__(self, random: RandomStream, nodes: list[Node], horizon: int) -> None:
        self._random = random
        self._nodes = nodes
        self._horizon = horizon

    def _stage(self, lot: Lot) -> int:
        """One of a lot's stages, for an advance most often its own."""
        route = lot.piece.route
        if lot.advance is not None:
            return route.stage_of[lot.advance.stock.index]
        return self._random.below(
            len(route.stocks) if self._random.below(4) == 0 else route.leading
        )

    def prefer_maker(self, at: int, group: list[int]) -> None:
        lot = self.lots[at]
        stage = self.flexible_stage(lot)
        makers = len(self._nodes[lot.piece.route.stocks[stage].index].makers)
        if makers > 1:
            maker: int = (lot.choices[stage].maker + 2 + self._random.below(makers)) % (makers + 1)
            self.set_maker(at, group, stage, maker - 1)

    def flexible_stage(self, lot: Lot) -> int:
        """One of a lot's stages, if possible one with several makers."""
        stage: int = 0
        for _ in range(4):
            stage = self._stage(lot)
            if len(self._nodes[lot.piece.route.stocks[stage].index].makers) > 1:
                break
        return stage

    def set_maker(self, at: int, group: list[int], stage: int, maker: int) -> None:
        lot = self.lots[at]
        choices = lot.choices[stage].copy()
        choices.maker = maker
        if maker != lot.choices[stage].maker:
            self._assign(at, group, lot.piece.route.stocks[stage], choices, lot.choices[stage])

    def rechoose(self, at: int, group: list[int]) -> None:
        """Change one choice of one stage, among those that can matter to its material."""
        lot = self.lots[at]
        stage = self._stage(lot)
        stock = lot.piece.route.stocks[stage]
        node = self._nodes[stock.index]
        old = lot.choices[stage]
        new = old.copy()
        for _ in range(12):
            if self._resize(node, new) if self._random.below(2) else self._reroute(node, new):
                self._assign(at, group, stock, new, old)
                return

    def _resize(self, node: Node, choices: Choices) -> bool:
        """Change a choice about the size of batches, if the one that is drawn can matter."""
        random = self._random
        draw = random.below(8)
        if draw < 3 and node.sizable:
            choices.reach = (choices.reach + 1 + random.below(3)) % 4
        elif draw == 3 and node.sizable:
            choices.even = not choices.even
        elif draw == 4 and node.sizable:
            self.must_gain = True
            if choices.share != 1 and random.below(2):
                choices.share = 1.0
            else:
                choices.share = 2.0 if random.below(3) == 0 else 0.3 + 0.7 * random.uniform()
        elif 5 <= draw < 7 and node.runnable:
            choices.run = (choices.run + 1 + random.below(2)) % 3
        elif draw == 7 and len(node.makers) > 1:
            choices.roam = not choices.roam
        else:
            return False
        return True

    def _reroute(self, node: Node, choices: Choices) -> bool:
        """Likewise for a choice about timing, or about where material comes from and goes."""
        random = self._random
        stock = node.stock
        draw = random.below(11)
        if draw == 0 and node.makers:
            dropped: bool = choices.thrift > 0 and random.below(3) == 0
            choices.thrift = 0.0 if dropped else (1 << random.below(10)) / 4.0
        elif draw == 1 and node.makers:
            longest = 3 * node.makers[0].recipe.duration
            choices.delay = 0 if choices.delay and random.below(2) else random.spread(longest)
        elif draw == 2 and node.makers and node.makers[0].recipe.max_wait:
            choices.wait = not choices.wait
        elif draw == 3 and stock.buyable:
            choices.buy = not choices.buy
        elif draw == 4 and stock.makeable and (node.sizable or stock.unsettled):
            choices.fresh = (choices.fresh + 1 + random.below(2)) % 3
        elif draw == 5 and node.takers and (node.sizable or stock.unsettled):
            choices.use_up = not choices.use_up
        elif draw == 6 and len(node.takers) > 1 and (stock.limited or choices.use_up):
            choices.taker = random.below(len(node.takers) + 1) - 1
        elif draw == 7 and stock.perishable != stock.disposable:
            choices.leave = (choices.leave + 1 + random.below(2)) % 3
        elif draw == 8 and (stock.compartments or stock.perishable):
            choices.rope = 0.0 if choices.rope and random.below(3) == 0 else random.spread(16)
        elif draw == 9 and stock.perishable and not stock.disposable:
            choices.outlast = not choices.outlast
        elif draw == 10 and node.buffered:
            choices.campaign = not choices.campaign
        else:
            return False
        self.must_gain = draw > 0
        return True

    def reset(self, at: int, group: list[int]) -> None:
        """Return to the starting choices: for one stage, or for all."""
        lots = self.lots
        stage = self._stage(lots[at])
        if self._random.below(2):
            stock = lots[at].piece.route.stocks[stage]
            self._assign(at, group, stock, lots[at].usual[stage], lots[at].choices[stage])
            return
        for index in group:
            lot = lots[index].copy()
            if lot.choices is not lot.usual or lot.scale != 1:
                lot.choices = lot.usual
                lot.scale = 1.0
                lots[index] = lot

    def _assign(self, at: int, group: list[int], stock: Stock, new: Choices, old: Choices) -> None:
        """Make the change from `old` to `new` in each lot of a group, at the same material."""
        lots = self.lots
        own = lots[at].piece.route.stage_of[stock.index]
        for index in group:
            lot = lots[index]
            stage: int = lot.piece.route.stage_of[stock.index]
            if self.every_route and stage < 0 and own < len(lot.piece.route.stocks):
                stage = own
            if stage >= 0 and new is not old:
                lot = lot.copy()
                lot.choices = lot.choices.copy()
                lot.choices[stage] = lot.choices[stage].changed_like(old, new)
                lots[index] = lot

    def tighten(self, at: int, group: list[int]) -> None:
        """Change what all stages leave to later lots."""
        if self.lots[at].piece.route.perishables:
            leave = self._random.below(3)
            for index in group:
                lot = self.lots[index].deep_copy()
                for choices in lot.choices:
                    choices.leave = leave
                self.lots[index] = lot

    def skip(self, at: int, group: list[int]) -> None:
        lots = self.lots
        demand = lots[at].piece.demand
        if demand is not None and not demand.required:
            skipped = not lots[at].skipped
            self.must_gain = skipped
            for index in group:
                lot = lots[index].copy()
                lot.skipped = skipped
                lots[index] = lot

    def rescale(self, at: int) -> None:
        lot = self.lots[at].copy()
        demand = lot.piece.demand
        if demand is not None and lot.advance is None and lot.piece.amount < demand.amount:
            lot.scale = (
                1.0 if lot.scale != 1 and self._random.below(2) else 2 * self._random.uniform()
            )
            self.must_gain = lot.scale != 1
            self.lots[at] = lot

    def release(self, at: int, group: list[int]) -> None:
        """Shift when lots may begin, or set it back from their shipping date by a lead time."""
        lots = self.lots
        way = self._random.below(4)
        self.must_gain = way > 0
        shift = self._random.spread(self._horizon // 4 + 1) * (2 * self._random.below(2) - 1)
        leads = 0.5 + self._random.spread(32) / 4.0
        for index in group:
            lot = lots[index].copy()
            demand = lot.piece.demand
            release: float = 0.0
            if way > 1 and lot.release:
                release = lot.release + shift
            elif way and demand is not None:
                date = demand.earliest if demand.earliest else demand.due
                release = date - leads * lot.piece.route.lead_time
            if max(int(release), 0) != lot.release:
                lot.release = max(int(release), 0)
                lots[index] = lot
