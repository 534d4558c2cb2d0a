"""The neighbourhood of the annealing: small changes to the order of the lots and their choices."""

from __future__ import annotations

from batchwright.search.dispatch.core.lots import Choices, Lot, Node, OldBatch, Piece, PriorityList
from batchwright.search.dispatch.core.stocks import Stock

_MODULUS = 2147483647
# Which lots a move takes with the one that it is about.
_LOT = 0
_PIECE = 1
_DEMAND = 2
_RUN = 3  # the unbroken run of lots that share its key recipe
_SEGMENT = 4
_MATERIAL = 5
_ALL = 6


class RandomStream:
    """The minimal standard random number generator (Park and Miller), quick when compiled."""

    _state: int

    def __init__(self, seed: int) -> None:
        self._state = seed % (_MODULUS - 1) + 1
        self.uniform()

    def uniform(self) -> float:
        self._state = self._state * 48271 % _MODULUS
        return self._state / 2147483647.0

    def below(self, limit: int) -> int:
        self._state = self._state * 48271 % _MODULUS
        return self._state * limit // _MODULUS

    def spread(self, limit: int) -> int:
        """A number from 1 to a limit, with each order of magnitude as likely as the next."""
        bits: int = 1
        while limit >> bits:
            bits += 1
        return 1 + self.below(max(min(2 << self.below(bits), limit), 1))


class Mover:
    """Makes a neighbour of a solution, by a move of a given kind about a given position."""

    kinds: int
    reorderings: int  # so many of the first kinds change the order, and the rest the choices
    first: int  # the neighbour has the same lots before this position,
    last: int  # and in the same places from this one on
    must_gain: bool  # the neighbour adds a quirk that would only get in the way if it gains nothing
    reach: int  # the farthest that a lot is moved
    _random: RandomStream
    _nodes: list[Node]
    _old_batches: list[OldBatch]
    _horizon: int
    _lots: list[Lot]

    def __init__(
        self, random: RandomStream, nodes: list[Node], old_batches: list[OldBatch], horizon: int
    ) -> None:
        self.kinds = 29
        self.reorderings = 11
        self.reach = _MODULUS
        self._random = random
        self._nodes = nodes
        self._old_batches = old_batches
        self._horizon = horizon

    def neighbour(self, solution: PriorityList, kind: int, at: int) -> PriorityList | None:
        """None if the move does not apply there."""
        self._lots = solution.lots.copy()
        kept = solution.kept
        self.must_gain = False
        if kind < 5:
            self._relocate(at, kind, self._near(at))
        elif kind < 8:
            self._relocate(at, kind - 4, self._beside_like(at))
        elif kind < 10:
            self._swap(at, _LOT if kind == 8 else _RUN)
        elif kind == 10:
            self._reverse(at)
        elif kind < 13:
            self._prefer_maker(at, _PIECE if kind == 11 else _DEMAND + self._random.below(4))
        elif kind < 18:
            self._rechoose(at, kind - 12 if kind < 16 else kind - 11)
        elif kind < 20:
            self._skip(at, kind - 17)
        elif kind == 20:
            self._rescale(at)
        elif kind < 23:
            self._release(at, _PIECE if kind == 21 else _DEMAND + self._random.below(3))
        elif kind == 23:
            self._reset(at, _PIECE + self._random.below(3))
        elif kind < 26:
            scope = _PIECE if kind == 24 else _DEMAND
            self._prefer_maker(at, scope)
            self._relocate(at, _LOT if self._lots[at].piece.advances else scope, self._near(at))
        elif kind < 28:
            self._exchange_makers(at, _PIECE if kind == 26 else _DEMAND)
        elif kept:
            self.first = 0
            self.last = len(self._lots)
            return PriorityList(self._lots, self._toggle_kept(kept))
        self.first = 0
        self.last = len(self._lots)
        while self.first < self.last and self._lots[self.first] is solution.lots[self.first]:
            self.first += 1
        while self.first < self.last and self._lots[self.last - 1] is solution.lots[self.last - 1]:
            self.last -= 1
        return PriorityList(self._lots, kept) if self.first < self.last else None

    def _near(self, at: int) -> int:
        distance = self._random.spread(min(len(self._lots), self.reach))
        target = at + distance + 1 if self._random.below(2) else at - distance
        return max(min(target, len(self._lots)), 0)

    def _beside_like(self, at: int) -> int:
        """A place next to a lot of the same intermediate, or of one with a cheap changeover."""
        lots = self._lots
        route = lots[at].piece.route
        after = self._random.below(2)
        if route.key is not None and self._random.below(3) == 0:
            best: int = at
            least: float = 1e300
            for _ in range(6):
                other = min(self._near(at), len(lots) - 1)
                toll = (
                    changeover_toll(lots[other].piece, lots[at].piece)
                    if after
                    else changeover_toll(lots[at].piece, lots[other].piece)
                )
                if 0 < toll < least:
                    best = other
                    least = toll
            return self._run_stop(best) if after else self._run_start(best)
        stock = route.stocks[self._random.below(route.leading)]
        step = 1 if self._random.below(2) else -1
        passes = self._random.spread(4)
        found: int = at
        inside = True
        index: int = at + step
        while 0 <= index < len(lots) and passes and abs(index - at) <= self.reach:
            alike = lots[index].piece.route.stage_of[stock.index] >= 0
            if alike and not inside:
                found = index
                passes -= 1
            inside = alike
            index += step
        if self._random.below(2):
            return found + after
        return self._run_stop(found) if after else self._run_start(found)

    def _run_start(self, at: int) -> int:
        key = self._lots[at].piece.route.key
        while at and self._lots[at - 1].piece.route.key is key:
            at -= 1
        return at

    def _run_stop(self, at: int) -> int:
        key = self._lots[at].piece.route.key
        while at < len(self._lots) and self._lots[at].piece.route.key is key:
            at += 1
        return at

    def _group(self, at: int, scope: int) -> list[int]:
        """The positions of the lots that go with the one at a position."""
        lots = self._lots
        piece = lots[at].piece
        start: int = at
        stop: int = at + 1
        if scope == _RUN:
            start = self._run_start(at)
            stop = self._run_stop(at)
            if self._random.below(3) == 0:
                start, stop = (start, at + 1) if self._random.below(2) else (at, stop)
        elif scope == _SEGMENT:
            stop = min(at + 1 + self._random.spread(min(len(lots), self.reach) // 3 + 1), len(lots))
        elif scope != _LOT and (scope != _PIECE or piece.advances):
            start = max(at - self.reach, 0)
            stop = min(at + self.reach, len(lots))
        group: list[int] = []
        for index in range(start, stop):
            other = lots[index].piece
            if (
                other is piece
                or scope > _DEMAND
                or (scope == _DEMAND and other.demand is piece.demand)
            ):
                group.append(index)
        return group

    def _relocate(self, at: int, scope: int, target: int) -> None:
        lots = self._lots
        group = self._group(at, scope)
        moved: list[Lot] = []
        for member in range(len(group) - 1, -1, -1):
            index: int = group[member]
            moved.append(lots.pop(index))
            if index < target:
                target -= 1
        for lot in moved:
            lots.insert(target, lot)

    def _swap(self, at: int, scope: int) -> None:
        lots = self._lots
        other = min(self._near(at), len(lots) - 1)
        early = min(at, other)
        late = max(at, other)
        if scope == _LOT:
            lots[early], lots[late] = lots[late], lots[early]
            return
        a = self._run_start(early)
        b = self._run_stop(early)
        c = self._run_start(late)
        d = self._run_stop(late)
        if b <= c:
            lots[a:d] = lots[c:d] + lots[b:c] + lots[a:b]

    def _reverse(self, at: int) -> None:
        stop = min(
            at + 2 + self._random.spread(min(len(self._lots), self.reach) // 3 + 1), len(self._lots)
        )
        segment = self._lots[at:stop]
        segment.reverse()
        self._lots[at:stop] = segment

    def _stage(self, lot: Lot) -> int:
        """One of a lot's stages, for an advance most often its own."""
        route = lot.piece.route
        if lot.advance is not None:
            return route.stage_of[lot.advance.stock.index]
        return self._random.below(
            len(route.stocks) if self._random.below(4) == 0 else route.leading
        )

    def _prefer_maker(self, at: int, scope: int) -> None:
        lot = self._lots[at]
        stage = self._flexible_stage(lot)
        makers = len(self._nodes[lot.piece.route.stocks[stage].index].makers)
        if makers > 1:
            maker: int = (lot.choices[stage].maker + 2 + self._random.below(makers)) % (makers + 1)
            self._set_maker(at, scope, stage, maker - 1)

    def _exchange_makers(self, at: int, scope: int) -> None:
        """Send a lot to another unit, and a lot nearby that could use that unit elsewhere."""
        lot = self._lots[at]
        stage = self._flexible_stage(lot)
        makers = self._nodes[lot.piece.route.stocks[stage].index].makers
        if len(makers) < 2:
            return
        maker = self._random.below(len(makers))
        machine = makers[maker].recipe.machines[0]
        self._set_maker(at, scope, stage, maker)
        for _ in range(8):
            near = min(self._near(at), len(self._lots) - 1)
            other = self._lots[near]
            stage = self._flexible_stage(other)
            rivals = self._nodes[other.piece.route.stocks[stage].index].makers
            for index in range(len(rivals) if other.piece is not lot.piece else 0):
                if len(rivals) > 1 and rivals[index].recipe.machines[0] is machine:
                    maker = (index + 1 + self._random.below(len(rivals) - 1)) % len(rivals)
                    self._set_maker(near, scope, stage, maker)
                    return

    def _flexible_stage(self, lot: Lot) -> int:
        """One of a lot's stages, if possible one with several makers."""
        stage: int = 0
        for _ in range(4):
            stage = self._stage(lot)
            if len(self._nodes[lot.piece.route.stocks[stage].index].makers) > 1:
                break
        return stage

    def _set_maker(self, at: int, scope: int, stage: int, maker: int) -> None:
        lot = self._lots[at]
        choices = lot.choices[stage].copy()
        choices.maker = maker
        if maker != lot.choices[stage].maker:
            self._assign(at, scope, lot.piece.route.stocks[stage], choices, lot.choices[stage])

    def _rechoose(self, at: int, scope: int) -> None:
        """Change one choice of one stage, among those that can matter to its material."""
        lot = self._lots[at]
        stage = self._stage(lot)
        stock = lot.piece.route.stocks[stage]
        node = self._nodes[stock.index]
        old = lot.choices[stage]
        new = old.copy()
        random = self._random
        for _ in range(12):
            field = random.below(16)
            if field < 3 and node.sizable:
                new.reach = (old.reach + 1 + random.below(3)) % 4
            elif field == 3 and node.sizable:
                new.even = not old.even
            elif field == 4 and node.sizable:
                draw = random.below(4)
                new.share = (
                    1.0
                    if draw < 2 and old.share != 1
                    else 2.0
                    if draw == 2
                    else 0.3 + 0.7 * random.uniform()
                )
            elif 5 <= field < 7 and node.runnable:
                new.run = (old.run + 1 + random.below(2)) % 3
            elif field == 7 and node.makers:
                new.thrift = (
                    0.0 if old.thrift and random.below(3) == 0 else (1 << random.below(8)) / 4.0
                )
            elif field == 8 and node.makers:
                duration = node.makers[0].recipe.duration
                new.delay = 0 if old.delay and random.below(2) else random.spread(3 * duration)
            elif field == 9 and node.makers and node.makers[0].recipe.max_wait:
                new.wait = not old.wait
            elif field == 10 and stock.buyable:
                new.buy = not old.buy
            elif field == 11 and stock.makeable and (node.sizable or stock.unsettled):
                new.fresh = not old.fresh
            elif field == 12 and node.takers and (node.sizable or stock.unsettled):
                new.use_up = not old.use_up
            elif field == 13 and len(node.takers) > 1 and (stock.limited or old.use_up):
                new.taker = random.below(len(node.takers) + 1) - 1
            elif field == 14 and stock.perishable != stock.disposable:
                new.leave = not old.leave
            elif field == 15 and len(node.makers) > 1:
                new.roam = not old.roam
            else:
                continue
            self.must_gain = field == 4 or 8 <= field < 15
            self._assign(at, scope, stock, new, old)
            return

    def _reset(self, at: int, scope: int) -> None:
        """Return to the starting choices: for one stage, or for all."""
        lots = self._lots
        stage = self._stage(lots[at])
        if self._random.below(2):
            stock = lots[at].piece.route.stocks[stage]
            self._assign(at, scope, stock, lots[at].usual[stage], lots[at].choices[stage])
            return
        for index in self._group(at, scope):
            lot = lots[index].copy()
            if lot.choices is not lot.usual or lot.scale != 1:
                lot.choices = lot.usual
                lot.scale = 1.0
                lots[index] = lot

    def _assign(self, at: int, scope: int, stock: Stock, new: Choices, old: Choices) -> None:
        """Make the change from `old` to `new` in each lot of a group, at the same material."""
        lots = self._lots
        own = lots[at].piece.route.stage_of[stock.index]
        for index in self._group(at, scope):
            lot = lots[index]
            stage: int = lot.piece.route.stage_of[stock.index]
            if scope == _ALL and stage < 0 and own < len(lot.piece.route.stocks):
                stage = own
            if stage >= 0 and new is not old:
                lot = lot.copy()
                lot.choices = lot.choices.copy()
                lot.choices[stage] = lot.choices[stage].changed_like(old, new)
                lots[index] = lot

    def _skip(self, at: int, scope: int) -> None:
        lots = self._lots
        demand = lots[at].piece.demand
        if demand is not None and not demand.required:
            skipped = not lots[at].skipped
            self.must_gain = skipped
            for index in self._group(at, scope):
                lot = lots[index].copy()
                lot.skipped = skipped
                lots[index] = lot

    def _rescale(self, at: int) -> None:
        lot = self._lots[at].copy()
        demand = lot.piece.demand
        if demand is not None and lot.advance is None and lot.piece.amount < demand.amount:
            lot.scale = (
                1.0 if lot.scale != 1 and self._random.below(2) else 2 * self._random.uniform()
            )
            self.must_gain = lot.scale != 1
            self._lots[at] = lot

    def _release(self, at: int, scope: int) -> None:
        """Shift when lots may begin, or set it back from their shipping date by a lead time."""
        lots = self._lots
        way = self._random.below(4)
        self.must_gain = way > 0
        shift = self._random.spread(self._horizon // 4 + 1) * (2 * self._random.below(2) - 1)
        leads = 0.5 + self._random.spread(32) / 4.0
        for index in self._group(at, scope):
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

    def _toggle_kept(self, kept: list[bool]) -> list[bool]:
        """Drop or restore an old batch: alone, with its chain, or with the chains that follow."""
        number = self._random.below(len(kept))
        for _ in range(self._random.below(2) * 8):  # dropped ones are few, and worth a second look
            if kept[number]:
                number = self._random.below(len(kept))
        keep = not kept[number]
        kept = kept.copy()
        kept[number] = keep
        way = self._random.below(4)
        if way:
            stop = min(number + (self._random.spread(len(kept)) if way == 1 else 1), len(kept))
            machine = self._old_batches[number].machine
            for other in range(number, stop):
                if self._old_batches[other].machine is machine:
                    for member in self._old_batches[other].chain:
                        kept[member] = keep
        return kept


def changeover_toll(before: Piece, after: Piece) -> float:
    """What the change between two pieces' key recipes takes, or 0 if they share no unit."""
    first = before.route.key
    second = after.route.key
    if first is None or second is None or first is second:
        return 0.0
    for recipe in second.siblings:
        for other in first.siblings:
            if recipe.machines[0] is other.machines[0]:
                transition = recipe.transitions[other.kind]
                if transition is None:
                    return 1e-3
                if not transition.setups:
                    return 1e-2 if transition.run_batches else 1e9
                toll = 1 + transition.setups[0].cost + transition.setups[0].duration
                return toll / 2 if transition.run_batches else toll
    return 0.0
