"""A solution of the annealing: lots in order, each with its choices for every stage."""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import Machine, Operation, Recipe, Stream
from batchwright.search.dispatch.core.profiles import Profile
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.core.trail import Cell


class Link:
    """A recipe that makes a material, or takes it."""

    recipe: Recipe
    stream: Stream
    ceiling: float  # the largest size that one batch of each input, and its storage, can feed
    usual: bool  # about as cheap as any other way to make the material


class Node:
    """A material in the network of recipes."""

    stock: Stock
    makers: list[Link]  # the cheapest first
    takers: list[Link]
    least_batch: float  # the least amount that one batch makes of it
    least_draw: float  # and the least that one takes
    sizable: bool  # some recipe on either side has a choice of size, or leaves some over
    buffered: bool  # it is an intermediate of which several batches can be stored
    runnable: bool  # some maker has a quality run


class Demand:
    """Something to be made: an order, a final stock, or stock that is worth its price."""

    order: str | None
    stock: Stock
    amount: float
    required: bool
    complete: bool  # it ships at one point and in full
    surplus: bool  # it is made on top of whatever is in stock
    earliest: int
    due: int
    latest: int
    worth_making_until: int  # after this, lateness eats the margin
    gain: float  # per unit shipped
    late_cost: float
    siblings: list[Demand]  # all orders for its material, the earliest due first
    open: Cell  # neither shipped nor given up
    pieces_left: Cell
    shipped: Profile


class Route:
    """The materials on the way to one product, and their by-products. Each is a stage."""

    stocks: list[Stock]
    stage_of: list[int]  # by the stock's index; -1 for one that is not on the route
    perishables: list[Stock]  # among these, and among the feeds
    leading: int  # so many of the first stages lead to the product, and the rest are by-products
    key: Recipe | None  # the recipe whose changeovers matter most
    lead_time: int


class Advance:
    """An intermediate of a piece that may be made ahead of its later stages."""

    stock: Stock
    amount: float
    upstream: list[Advance]
    held: Cell  # what is reserved; -1 once a later stage has taken over


class Piece:
    """A part of a demand, or with no demand the repair of one material's limits."""

    demand: Demand | None
    stock: Stock
    amount: float
    route: Route
    advances: list[Advance]


class Choices:
    """How one stage of a lot is made. It is never altered once a lot has it."""

    maker: int  # an index into the material's makers, or -1 for the one that is free first
    taker: int  # likewise, for what is pushed on
    roam: bool  # a batch may go to another unit than it was sized for, if it ends sooner there
    reach: int  # what a batch is sized for: 0 its consumer, 1 the lot, 2 the order, 3 all demand
    campaign: bool  # all the batches within that reach are made before the next stage has one
    even: bool  # batches of one size, in place of full ones and a rest
    share: float  # of the largest batch; above 1, it counts on several batches of an input at once
    run: int  # a quality run is taken: 0 if it must be, 1 if the amount fills it, 2 if it can be
    thrift: float  # periods of delay accepted for each period's worth of cost saved
    delay: int
    rope: float  # in its own durations: how long before its use it may reach a tank; 0 for any
    wait: bool  # a batch may wait in its unit
    buy: bool
    fresh: int  # stock is waited for: 0 while it is in time, 1 if it comes soon, 2 never
    outlast: bool  # the last batch is made so late that its rest need not spoil
    use_up: bool  # what is left over is pushed on
    # What would spoil is left to later lots: 0 never, 1 if they are likely to use it, 2 always.
    leave: int  # With 2, what overflows is thrown away too, if it may be.

    def copy(self) -> Choices:
        return self.changed_like(self, self)

    def changed_like(self, old: Choices, new: Choices) -> Choices:
        """A copy that takes from `new` whatever differs between `old` and `new`."""
        other = Choices()
        other.maker = new.maker if new.maker != old.maker else self.maker
        other.taker = new.taker if new.taker != old.taker else self.taker
        other.roam = new.roam if new.roam != old.roam else self.roam
        other.reach = new.reach if new.reach != old.reach else self.reach
        other.campaign = new.campaign if new.campaign != old.campaign else self.campaign
        other.even = new.even if new.even != old.even else self.even
        other.share = new.share if new.share != old.share else self.share
        other.run = new.run if new.run != old.run else self.run
        other.thrift = new.thrift if new.thrift != old.thrift else self.thrift
        other.delay = new.delay if new.delay != old.delay else self.delay
        other.rope = new.rope if new.rope != old.rope else self.rope
        other.wait = new.wait if new.wait != old.wait else self.wait
        other.buy = new.buy if new.buy != old.buy else self.buy
        other.fresh = new.fresh if new.fresh != old.fresh else self.fresh
        other.outlast = new.outlast if new.outlast != old.outlast else self.outlast
        other.use_up = new.use_up if new.use_up != old.use_up else self.use_up
        other.leave = new.leave if new.leave != old.leave else self.leave
        return other


class Lot:
    """One entry of the priority list: a piece, or one of its intermediates made ahead.

    It is never altered once it is in a solution, so solutions share their lots.
    """

    piece: Piece
    advance: Advance | None
    choices: list[Choices]  # by stage, and one more for any material off the route
    usual: list[Choices]  # those that it started with
    scale: float  # of the piece's amount
    release: int  # nothing of it starts sooner
    skipped: bool

    def copy(self) -> Lot:
        other = Lot()
        other.piece = self.piece
        other.advance = self.advance
        other.choices = self.choices
        other.usual = self.usual
        other.scale = self.scale
        other.release = self.release
        other.skipped = self.skipped
        return other

    def deep_copy(self) -> Lot:
        """A copy whose choices are its own, and so may be altered until it is in a solution."""
        other = self.copy()
        other.choices = [choices.copy() for choices in self.choices]
        return other

    def choices_for(self, stock: Stock) -> Choices:
        stage: int = self.piece.route.stage_of[stock.index]
        return self.choices[stage if stage >= 0 else len(self.choices) - 1]


class OldBatch:
    """A batch of the old plan, which a replan may keep where it is."""

    machine: Machine
    operation: Operation
    chain: list[int]  # the old batches that feed it or that it feeds, itself included


class PriorityList:
    """A priority list of lots, and which old batches are kept."""

    lots: list[Lot]
    kept: list[bool]

    def __init__(self, lots: list[Lot], kept: list[bool]) -> None:
        self.lots = lots
        self.kept = kept
