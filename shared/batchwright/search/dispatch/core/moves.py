"""The neighbourhood of the annealing: small changes to the order of the lots and their choices."""

from __future__ import annotations

from batchwright.search.dispatch.core.lots import Lot, Node, OldBatch, Piece, PriorityList
from batchwright.search.dispatch.core.random_stream import RandomStream
from batchwright.search.dispatch.core.rechoosing import Rechooser

# Scopes: which lots a move takes with the one that it is about.
_LOT = 0
_PIECE = 1
_DEMAND = 2
_RUN = 3  # the unbroken run of lots that share its key recipe
_SEGMENT = 4
_MATERIAL = 5
_ALL = 6
# Operators. Those up to _REVERSE only change the order.
_SHIFT = 0
_JOIN = 1  # shift next to a lot that is like it
_SWAP = 2
_REVERSE = 3
_REASSIGN = 4
_REASSIGN_AND_SHIFT = 5
_EXCHANGE = 6
_RECHOOSE = 7
_RESET = 8
_SKIP = 9
_RESCALE = 10
_RELEASE = 11
_TIGHTEN = 12
_KEEP = 13  # drop or restore old batches


class Move:
    """A kind of move: an operator, and the scopes from which one is drawn each time."""

    operator: int
    scope: int
    widest: int
    reorders: bool

    def __init__(self, operator: int, scope: int, widest: int) -> None:
        self.operator = operator
        self.scope = scope
        self.widest = widest
        self.reorders = operator <= _REVERSE


def _every_move() -> list[Move]:
    moves = [Move(_SHIFT, scope, scope) for scope in (_LOT, _PIECE, _DEMAND, _RUN, _SEGMENT)]
    moves += [Move(_JOIN, scope, scope) for scope in (_PIECE, _DEMAND, _RUN)]
    moves += [Move(_SWAP, _LOT, _LOT), Move(_SWAP, _RUN, _RUN), Move(_REVERSE, _LOT, _LOT)]
    moves += [Move(_REASSIGN, _PIECE, _PIECE), Move(_REASSIGN, _DEMAND, _MATERIAL)]
    moves += [Move(_RECHOOSE, scope, scope) for scope in (_PIECE, _DEMAND, _RUN, _MATERIAL, _ALL)]
    for operator in (_REASSIGN_AND_SHIFT, _EXCHANGE, _SKIP, _TIGHTEN):
        moves += [Move(operator, _PIECE, _PIECE), Move(operator, _DEMAND, _DEMAND)]
    moves += [Move(_RELEASE, _PIECE, _PIECE), Move(_RELEASE, _DEMAND, _SEGMENT)]
    moves += [Move(_RESET, _PIECE, _RUN), Move(_RESCALE, _LOT, _LOT), Move(_KEEP, _LOT, _LOT)]
    return moves


class Mover:
    """Makes a neighbour of a solution, by a move of a given kind about a given position."""

    moves: list[Move]
    first: int  # the neighbour has the same lots before this position,
    last: int  # and in the same places from this one on
    must_gain: bool  # the neighbour is worth taking only if it is better
    reach: int  # the farthest that a lot is moved
    _random: RandomStream
    _rechooser: Rechooser
    _nodes: list[Node]
    _old_batches: list[OldBatch]
    _lots: list[Lot]

    def __init__(
        self, random: RandomStream, nodes: list[Node], old_batches: list[OldBatch], horizon: int
    ) -> None:
        self.moves = _every_move()
        self.reach = 1 << 30
        self._random = random
        self._rechooser = Rechooser(random, nodes, horizon)
        self._nodes = nodes
        self._old_batches = old_batches

    def neighbour(self, solution: PriorityList, kind: int, at: int) -> PriorityList | None:
        """None if the move does not apply there."""
        move = self.moves[kind]
        lots = self._lots = solution.lots.copy()
        self.must_gain = False
        self.first = 0
        self.last = len(lots)
        if move.operator == _KEEP:
            return PriorityList(lots, self._toggle_kept(solution.kept)) if solution.kept else None
        scope = move.scope + self._random.below(move.widest - move.scope + 1)
        self._rechooser.lots = lots
        self._rechooser.must_gain = False
        self._rechooser.every_route = scope == _ALL
        if move.reorders:
            if self._random.below(2):  # choices that suited the old place seldom suit the new
                self._rechooser.reset(at, self._group(at, scope))
            self._reorder(move.operator, at, scope)
        else:
            self._rechoose(move.operator, at, scope)
        while self.first < self.last and lots[self.first] is solution.lots[self.first]:
            self.first += 1
        while self.first < self.last and lots[self.last - 1] is solution.lots[self.last - 1]:
            self.last -= 1
        return PriorityList(lots, solution.kept) if self.first < self.last else None

    def _reorder(self, operator: int, at: int, scope: int) -> None:
        if operator == _SHIFT:
            self._relocate(at, scope, self._near(at))
        elif operator == _JOIN:
            self._relocate(at, scope, self._beside_like(at))
        elif operator == _SWAP:
            self._swap(at, scope)
        else:
            self._reverse(at)

    def _rechoose(self, operator: int, at: int, scope: int) -> None:
        rechooser = self._rechooser
        if operator == _REASSIGN:
            rechooser.prefer_maker(at, self._group(at, scope))
        elif operator == _REASSIGN_AND_SHIFT:
            rechooser.prefer_maker(at, self._group(at, scope))
            self._relocate(at, _LOT if self._lots[at].piece.advances else scope, self._near(at))
        elif operator == _EXCHANGE:
            self._exchange_makers(at, scope)
        elif operator == _RECHOOSE:
            rechooser.rechoose(at, self._group(at, scope))
        elif operator == _RESET:
            rechooser.reset(at, self._group(at, scope))
        elif operator == _SKIP:
            rechooser.skip(at, self._group(at, scope))
        elif operator == _TIGHTEN:
            rechooser.tighten(at, self._group(at, scope))
        elif operator == _RESCALE:
            rechooser.rescale(at)
        else:
            rechooser.release(at, self._group(at, scope))
        self.must_gain = rechooser.must_gain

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

    def _exchange_makers(self, at: int, scope: int) -> None:
        """Send a lot to another unit, and a lot nearby that could use that unit elsewhere."""
        lot = self._lots[at]
        stage = self._rechooser.flexible_stage(lot)
        makers = self._nodes[lot.piece.route.stocks[stage].index].makers
        if len(makers) < 2:
            return
        maker = self._random.below(len(makers))
        machine = makers[maker].recipe.machines[0]
        self._rechooser.set_maker(at, self._group(at, scope), stage, maker)
        for _ in range(8):
            near = min(self._near(at), len(self._lots) - 1)
            other = self._lots[near]
            stage = self._rechooser.flexible_stage(other)
            rivals = self._nodes[other.piece.route.stocks[stage].index].makers
            for index in range(len(rivals) if other.piece is not lot.piece else 0):
                if len(rivals) > 1 and rivals[index].recipe.machines[0] is machine:
                    maker = (index + 1 + self._random.below(len(rivals) - 1)) % len(rivals)
                    self._rechooser.set_maker(near, self._group(near, scope), stage, maker)
                    return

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
