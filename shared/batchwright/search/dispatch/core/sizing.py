"""Lot sizing for one step: how many batches it has, and how large each is."""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import Recipe, Transition
from batchwright.search.dispatch.core.lots import Choices, Link, Lot, Node


class Sizer:
    """Sizes the steps of a lot by its choices, its storage and its quality runs."""

    ambitious: bool  # there is a campaign, or a quality run that could be a cleaning
    _nodes: list[Node]
    _lot: Lot
    _caution: int
    _run: Transition | None  # the quality run of the step in hand

    def __init__(self, nodes: list[Node]) -> None:
        self._nodes = nodes

    def begin(self, lot: Lot, caution: int) -> None:
        self._lot = lot
        self._caution = caution
        self.ambitious = False

    def run_length(
        self, link: Link, run: Transition | None, choices: Choices, amount: float
    ) -> int:
        """How many batches to plan as one step, after a transition. `size` then heeds their run."""
        recipe = link.recipe
        self._run = None
        if recipe.usual_run is None:
            return 1
        forced: bool = run is not None and run.run_batches > 0 and not run.setups
        if (run is None or not run.run_batches) and recipe.needs_run and self._caution:
            run = recipe.usual_run
            forced = True
        elif run is not None and not run.run_batches and choices.run == 2:
            run = recipe.usual_run
        if run is None or not run.run_batches:
            return 1
        if not forced:
            if self._caution or not choices.run:
                return 1
            stream = link.stream
            full = stream.total(link.ceiling)
            fills = max((run.run_batches - 1) * full, stream.total_fraction * run.run_volume)
            if choices.run == 1 and amount <= fills * (1 + 1e-9):
                return 1
            # The run's first batches must be stored while it goes on, and held ones until it ends.
            stored = (run.run_batches - 1 if run.hold else 2 - choices.run) * full / 2
            if run.run_batches > 1 and stream.stock.buffer < stored:
                return 1
            self.ambitious = True
        self._run = run
        return run.run_batches

    def size(self, link: Link, choices: Choices, count: int, amount: float) -> float:
        """The size of each of `count` batches, on the way to an amount of the link's material."""
        recipe = link.recipe
        stream = link.stream
        least: float = max(recipe.floor, recipe.clean_floor) if self._caution else recipe.floor
        most: float = recipe.max_batch
        if choices.share <= 1:
            most = self._ceiling(link) * choices.share
        if self._caution == 2:
            most *= 0.5
        most = max(recipe.round_down(most), recipe.multiple)
        run = self._run
        if run is not None:
            least = max(least, run.run_volume / count * (1 + 1e-12))
            if run.hold and count > 1 and stream.stock.limited and stream.total_fraction > 0:
                most = min(most, stream.stock.buffer / (count - 1) / stream.total_fraction)
        size: float = least
        if stream.total_fraction > 0 and most > 0:
            full = stream.total(most)
            batches: float = max(batches_for(amount, full), count)
            size = most
            if choices.even or batches == count:
                size = (amount / batches - stream.total_amount) / stream.total_fraction
        return min(max(size, least), recipe.max_batch)

    def within_by_products(self, recipe: Recipe, count: int, size: float) -> float:
        """A smaller batch is better than making a by-product for its own sake."""
        for stream in recipe.inputs:
            stock = stream.stock
            if stock.by_product and not stock.buyable and stream.total_fraction > 0:
                there = (stock.free() / count - stream.total_amount) / stream.total_fraction
                there = recipe.round_down(there)
                if there >= max(recipe.floor, 0.1 * size):
                    size = min(size, there)
        return size

    def _ceiling(self, link: Link) -> float:
        """The link's ceiling, lowered to what the lot's preferred makers can feed."""
        ceiling: float = link.ceiling
        for stream in link.recipe.inputs:
            stock = stream.stock
            if stock.limited and stock.makeable and not stock.buyable and stream.fraction > 0:
                preferred = self._lot.choices_for(stock).maker
                makers = self._nodes[stock.index].makers
                if 0 <= preferred < len(makers):
                    maker = makers[preferred]
                    supply = stock.buffer + maker.stream.total(maker.ceiling)
                    ceiling = min(ceiling, (supply - stream.amount) / stream.fraction)
        return ceiling


def leaving_a_batch(link: Link, size: float, need: float, total: float) -> float:
    """A size, or a smaller one if the rest of a total would be too little for another batch."""
    stream = link.stream
    if not stream.total_fraction:
        return size
    made = stream.total(size)
    lacking = stream.total(link.recipe.floor) - (total - made)
    if total - made <= stream.stock.tolerance or lacking <= 0 or made >= need > made - lacking:
        return size
    smaller = size - lacking / stream.total_fraction
    return smaller if smaller >= link.recipe.floor else size


def in_batches(recipe: Recipe, total: float) -> float:
    """The least that batches of a recipe add up to, if they must make a total."""
    if total <= 1e-9 * recipe.max_batch:
        return 0.0
    return max(total, batches_for(total, recipe.max_batch) * recipe.min_batch)


def batches_for(amount: float, batch: float) -> int:
    """The number of batches that hold an amount."""
    whole: int = int(min(amount / batch + 1 - 1e-9, 1e9))
    return whole
