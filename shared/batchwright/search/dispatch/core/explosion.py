"""Material requirements planning for one batch: which batches feed it, and which relieve it.

This settles recipes and sizes from the stock that is left in the end. It knows nothing of times.
"""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import Machine, Recipe, Stream
from batchwright.search.dispatch.core.lots import Choices, Lot, Node
from batchwright.search.dispatch.core.selection import Selector
from batchwright.search.dispatch.core.sizing import Sizer, in_batches, leaving_a_batch
from batchwright.search.dispatch.core.stocks import Stock

_MOST_STEPS = 400  # tried in one explosion, which ends cycles of pushing and pulling
_MOST_TOP_UPS = 4  # of rests that are too small to push on; each may leave another rest
_FRESH_STEPS = 30  # beyond so many, using up what would spoil only makes more of it


class PlannedStep:
    """A planned batch, or several that run back to back as a quality run."""

    recipe: Recipe
    count: int
    size: float
    choices: Choices
    any_unit: bool
    likely: Machine
    # The rest belongs to its placement.
    earliest_start: int
    earliest_end: int
    mark: int
    placed: Recipe
    machine: Machine
    length: int  # the working time of each batch
    start: int
    end: int

    def start_of(self, batch: int) -> int:
        """When a batch starts, which is when the one before it ends."""
        if batch == self.count:
            return self.end
        return self.placed.calendar.after(self.start, batch * self.length)

    def moment(self, stream: Stream, batch: int) -> int:
        """When a batch draws an input, or its output reaches stock."""
        return stream.moment(self.placed.calendar, self.start_of(batch), self.start_of(batch + 1))


class Explosion:
    """The steps of one transaction, each after those that feed it."""

    steps: list[PlannedStep]  # only the first `count` are in use
    count: int
    enlarged: bool  # some step makes more than is needed at once
    ruled: bool  # some step may find no place unless it is a quality run
    deadline: int  # of a repair: stock that arrives later is of no use to it
    soon: int  # about when the lot could have made anything anew
    sizer: Sizer
    _selector: Selector
    _nodes: list[Node]
    _lot: Lot
    _caution: int
    _budget: int
    _top_ups: int
    _first_start: int

    def __init__(self, nodes: list[Node], tasks: int, first_start: int, period_cost: float) -> None:
        self.steps = []
        self.count = 0
        self.deadline = self.soon = 1 << 40
        self.sizer = Sizer(nodes)
        self._selector = Selector(tasks, period_cost)
        self._nodes = nodes
        self._first_start = first_start

    def begin(self, lot: Lot, caution: int) -> None:
        """With caution 1, nothing is made ahead. With 2, batches are small and on other units."""
        self.count = 0
        self.enlarged = self.ruled = False
        self.sizer.begin(lot, caution)
        self._selector.begin(lot, caution)
        self._lot = lot
        self._caution = caution
        self._budget = _MOST_STEPS
        self._top_ups = 0

    def finish(self) -> None:
        """Take the steps out of the stocks' plans, before they are booked in earnest."""
        for index in range(self.count):
            recipe = self.steps[index].recipe
            self.steps[index].likely.planned = 0
            for stream in recipe.inputs:
                stream.stock.planned = 0.0
            for stream in recipe.outputs:
                stream.stock.planned = 0.0

    def pull(self, stock: Stock, need: float, for_lot: float, for_order: float) -> bool:
        """Plan one step that makes a material. So much more is needed after `need`."""
        makers = self._nodes[stock.index].makers
        choices = self._lot.choices_for(stock)
        reach = choices.reach if not self._caution else 0
        if stock.perishable and not stock.disposable and choices.leave < 2:
            reach = min(reach, 2)
        ahead: float = 0.0
        if reach == 1:
            ahead = for_lot
        elif reach == 2:
            ahead = for_order
        elif reach == 3:
            ahead = max(for_order, stock.wanted - stock.made.value - need)
        tried: int = 0
        while self._budget > 0:
            index = self._selector.maker(makers, choices, need, need + ahead, tried)
            if index < 0:
                return False
            tried = self._selector.struck_off(tried, index)
            link = makers[index]
            stream = link.stream
            machine = self._selector.machine
            count = self.sizer.run_length(link, self._selector.transition, choices, need + ahead)
            amount = need + (ahead if count > 1 else min(ahead, stock.spare_buffer()))
            size = self.sizer.size(link, choices, count, amount)
            if count == 1:
                size = leaving_a_batch(link, size, need, need + ahead)
            size = self.sizer.within_by_products(link.recipe, count, link.recipe.round_up(size))
            beyond = need - count * stream.total(size)
            self.enlarged = self.enlarged or count > 1 or beyond < -stock.tolerance
            # In terms of this recipe's size, what the lot and the order still need after this.
            per_unit = 1 / max(stream.total_fraction, 1e-12) if stream.total_fraction else 0.0
            lot_size = in_batches(link.recipe, (beyond + for_lot) * per_unit)
            order_size = in_batches(link.recipe, (beyond + for_order) * per_unit)
            if self._add(link.recipe, machine, count, size, choices, lot_size, order_size):
                roams: bool = self._caution == 1 or (choices.roam and not self._caution)
                self.steps[self.count - 1].any_unit = roams and index != choices.maker
                return True
            if stock.by_product:
                break
        return False

    def push(self, stock: Stock, amount: float) -> bool:
        """Plan one step that takes up to an amount of a material, or its least batch."""
        takers = self._nodes[stock.index].takers
        choices = self._lot.choices_for(stock)
        tried: int = 0
        while self._budget > 0 and self._top_ups < _MOST_TOP_UPS:
            index = self._selector.taker(takers, choices, amount, tried)
            if index < 0:
                return False
            tried = self._selector.struck_off(tried, index)
            link = takers[index]
            recipe = link.recipe
            stream = link.stream
            count: int = 1
            if recipe.needs_run and recipe.usual_run is not None and self._caution:
                count = recipe.usual_run.run_batches
            size: float = recipe.min_batch
            if stream.total_fraction > 0:
                size = (amount / count - stream.total_amount) / stream.total_fraction
                if size < recipe.min_batch * (1 - 1e-9) and stock.makeable:
                    # It must be topped up, so take all of the least batch that can do that.
                    size += self._nodes[stock.index].least_batch / count / stream.total_fraction
                    size = recipe.round_up(size)
                    self._top_ups += 1
                elif recipe.max_batch < size < recipe.max_batch + recipe.min_batch:
                    size -= recipe.min_batch  # so that the rest is a batch too
                size = recipe.round_down(max(min(size, recipe.max_batch), recipe.min_batch))
            if self._add(recipe, recipe.machines[0], count, size, choices, 0.0, 0.0):
                self.steps[self.count - 1].any_unit = index != choices.taker
                return True
        return False

    def relieve(self, shipping: Stock | None, shipped: float) -> bool:
        """Push on what the steps leave, after a shipment, above a store's limit or to spoil."""
        index: int = 0
        while index < self.count:
            for stream in self.steps[index].recipe.outputs:
                stock = stream.stock
                leaving = shipped if stock is shipping else 0.0
                while (
                    stock.limited
                    and stock.stored.final + stock.planned - leaving > stock.room + stock.tolerance
                    and stock.planned - leaving > stock.tolerance
                ):
                    if stock.disposable and self._lot.choices_for(stock).leave == 2:
                        break
                    if not self.push(stock, max(stock.free() - leaving, 0.0)):
                        if not stock.disposable:
                            return False
                        break
                if stock.perishable and not stock.disposable and stock is not shipping:
                    self._use_fresh(stock)
            index += 1
        return True

    def renew(self) -> bool:
        """Allow as many tries again, for one more batch of the same transaction."""
        self._budget = _MOST_STEPS
        return self.count < 5 * _MOST_STEPS

    def _must_go(self, stock: Stock) -> bool:
        """Whether a rest should be used at once, since it may not be left to spoil."""
        if not stock.perishable or stock.disposable or self._caution == 2:
            return False
        leave = self._lot.choices_for(stock).leave
        return not leave or (leave == 1 and not stock.has_later_use())

    def _use_fresh(self, stock: Stock) -> None:
        """Push on whole batches only, since topping one up would leave more to spoil."""
        least = max(self._nodes[stock.index].least_draw, 3 * stock.tolerance) - stock.tolerance
        while (
            min(stock.planned, stock.free()) >= least
            and self._budget > _MOST_STEPS - _FRESH_STEPS
            and self._must_go(stock)
            and self.push(stock, min(stock.planned, stock.free()))
        ):
            self.enlarged = True

    def _add(
        self,
        recipe: Recipe,
        machine: Machine,
        count: int,
        size: float,
        choices: Choices,
        lot_size: float,
        order_size: float,
    ) -> bool:
        """Plan a step after those that feed it. It shrinks once, if an input runs out."""
        self._budget -= 1
        self._selector.busy[recipe.task_index] = True
        first = self.count
        fed = self._feed(recipe, count, size, lot_size, order_size)
        if fed < size:
            self._withdraw(recipe, count, size, first)
            fed = recipe.round_down(fed)
            if fed >= recipe.min_batch and fed > 1e-6 * recipe.max_batch:
                size = fed
                fed = self._feed(recipe, count, size, 0.0, 0.0)
                if fed < size:
                    self._withdraw(recipe, count, size, first)
        if fed >= size:
            size = fed = self._absorb(recipe, count, size)
        self._selector.busy[recipe.task_index] = False
        if fed < size:
            return False
        for stream in recipe.outputs:
            stream.stock.planned += count * stream.quantity(size)
        if self.count == len(self.steps):
            self.steps.append(PlannedStep())
        step = self.steps[self.count]
        self.ruled = self.ruled or recipe.needs_run
        step.recipe = recipe
        step.likely = machine
        machine.planned += count * recipe.duration
        step.count = count
        step.size = size
        step.choices = choices
        self.count += 1
        return True

    def _absorb(self, recipe: Recipe, count: int, size: float) -> float:
        """Enlarge a step that is fed, if it then takes all of an input that cannot be kept."""
        larger: float = size
        for stream in recipe.inputs:
            stock = stream.stock
            if stream.total_fraction > 0 and stock.planned > stock.tolerance:
                kept: float = stock.room
                if stock.compartments and self._caution:
                    kept = stock.capacity
                excess = stock.stored.final + stock.planned - kept
                if self._must_go(stock):
                    excess = stock.planned
                wanted = size + min(excess, stock.free()) / (count * stream.total_fraction)
                if excess > stock.tolerance and wanted <= recipe.max_batch * (1 + 1e-12):
                    larger = max(larger, min(wanted, recipe.max_batch))
        if larger == size or not recipe.admits(larger):
            return size
        first = self.count
        lacks = False
        for stream in recipe.inputs:
            stock = stream.stock
            if stock.tracked:
                lacking = self._supply(
                    stock, count * stream.fraction * (larger - size), 0.0, 0.0, True
                )
                lacks = lacks or (lacking > stock.tolerance and not stock.buyable)
        if not lacks:
            return larger
        for stream in recipe.inputs:
            if stream.stock.tracked:
                stream.stock.planned += count * stream.fraction * (larger - size)
        self._drop_steps(first)
        return size

    def _feed(
        self, recipe: Recipe, count: int, size: float, lot_size: float, order_size: float
    ) -> float:
        """Draw a step's inputs, and make what is lacking. The result is the size that is fed."""
        fed: float = size
        for batch in range(count):
            for stream in recipe.inputs:
                stock = stream.stock
                if not stock.tracked:
                    continue
                # The step's own later draws are needed first.
                rest = (count - batch) * stream.total(size)
                rest -= stream.fraction_so_far * size + stream.amount_so_far
                lacking = self._supply(
                    stock,
                    stream.quantity(size),
                    rest + lot_size * stream.total_fraction,
                    rest + order_size * stream.total_fraction,
                    fed == size,
                )
                if lacking > stock.tolerance and not stock.buyable:
                    short = (
                        lacking / (count * stream.total_fraction)
                        if stream.total_fraction
                        else 1e300
                    )
                    fed = min(fed, size - short)
        return fed

    def _supply(
        self, stock: Stock, amount: float, for_lot: float, for_order: float, making: bool
    ) -> float:
        """Draw an amount, and make what the stock lacks. The result is what it lacks still."""
        ignored: float = 0.0
        ahead: float = 0.0
        if stock.makeable and making:
            choices = self._lot.choices_for(stock)
            demand = self._lot.piece.demand
            by: int = demand.latest if demand is not None else self.deadline
            if choices.fresh == 1 and demand is not None:
                by = min(by, self.soon)
            elif choices.fresh == 2:
                by = max(self._lot.release, self._first_start)
            if by < stock.horizon and stock.stored.final > stock.minimum + stock.tolerance:
                there = stock.available(by)
                ignored = max(stock.stored.final - stock.minimum - max(there, 0.0), 0.0)
                ignored = min(ignored, max(stock.free(), 0.0))
            making = not (stock.buyable and choices.buy)
            if choices.campaign and choices.reach and not (self._caution or ignored):
                ahead = min(for_lot if choices.reach == 1 else for_order, stock.spare_buffer())
        stock.planned -= amount
        wanted = ignored  # free, after the draw
        if ahead > stock.tolerance and -stock.free() > stock.tolerance:
            self.enlarged = self.sizer.ambitious = True
            wanted = ahead
            for_lot = max(for_lot - ahead, 0.0)
            for_order -= ahead
        while making and stock.makeable:
            lacking = wanted - stock.free()
            if lacking <= stock.tolerance or not self.pull(stock, lacking, for_lot, for_order):
                break
        return -stock.free()

    def _withdraw(self, recipe: Recipe, count: int, size: float, first: int) -> None:
        """Undo `_feed`."""
        for stream in recipe.inputs:
            if stream.stock.tracked:
                stream.stock.planned += count * stream.quantity(size)
        self._drop_steps(first)

    def _drop_steps(self, first: int) -> None:
        while self.count > first:
            self.count -= 1
            step = self.steps[self.count]
            step.likely.planned -= step.count * step.recipe.duration
            for stream in step.recipe.inputs:
                if stream.stock.tracked:
                    stream.stock.planned += step.count * stream.quantity(step.size)
            for stream in step.recipe.outputs:
                stream.stock.planned -= step.count * stream.quantity(step.size)
