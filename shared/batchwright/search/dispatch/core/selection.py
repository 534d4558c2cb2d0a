"""Dispatching rules that select the recipe by which a material is made, or taken on."""

from __future__ import annotations

from batchwright.search.dispatch.core.equipment import Machine, Transition
from batchwright.search.dispatch.core.lots import Choices, Link, Lot
from batchwright.search.dispatch.core.sizing import batches_for

_WIDEST = 60  # makers or takers of one material that a bit mask tells apart


class Selector:
    """Ranks a material's recipes. Large terms of a score set classes apart, and times decide."""

    busy: list[bool]  # by task: it is being planned, so it cannot feed itself
    machine: Machine  # on which the maker last selected would be soonest,
    transition: Transition | None  # and the way across to it there
    _period_cost: float
    _lot: Lot
    _caution: int

    def __init__(self, tasks: int, period_cost: float) -> None:
        self.busy = [False] * tasks
        self._period_cost = period_cost

    def begin(self, lot: Lot, caution: int) -> None:
        self._lot = lot
        self._caution = caution

    def struck_off(self, tried: int, index: int) -> int:
        """A bit mask of the recipes that were tried, with one more."""
        return tried | 1 << (index % _WIDEST)

    def maker(
        self, makers: list[Link], choices: Choices, need: float, amount: float, tried: int
    ) -> int:
        """The maker that the lot prefers, or else the one that would have the amount soonest."""
        best: int = -1
        best_score: float = 1e300
        for index in range(len(makers)):
            link = makers[index]
            recipe = link.recipe
            if tried >> (index % _WIDEST) & 1 or self.busy[recipe.task_index]:
                continue
            batch = link.stream.total(link.ceiling)
            work: float = recipe.duration * batches_for(amount, batch)
            # Without storage, one batch should give just what its consumer draws.
            stock = link.stream.stock
            misfit: bool = stock.limited and (
                link.stream.total(recipe.min_batch) > need + stock.buffer + stock.tolerance
                or batch < need - stock.buffer - stock.tolerance
            )
            for machine in recipe.machines:
                place = machine.open_end()
                transition = machine.transition_to(recipe, place)
                score: float = machine.free_from(place) + machine.planned + work
                if transition is not None and transition.setups:
                    setup = transition.setups[0]
                    toll: float = setup.duration + setup.cost / self._period_cost
                    score += setup.duration + choices.thrift * (0.0 if machine.planned else toll)
                elif transition is not None and not transition.run_batches:
                    score += 1e9
                if self._caution == 2:
                    score = -score if score < 1e9 else score
                if misfit:
                    score += 1e8
                if not link.usual:
                    score += 1e10
                if index == choices.maker and self._caution < 2:
                    score -= 1e11
                if score < best_score:
                    best = index
                    best_score = score
                    self.machine = machine
                    self.transition = transition
        return best

    def taker(self, takers: list[Link], choices: Choices, amount: float, tried: int) -> int:
        """The taker that the lot prefers, or else one whose output the lot or the plant wants."""
        route = self._lot.piece.route
        best: int = -1
        best_score: float = 1e300
        for index in range(len(takers)):
            link = takers[index]
            recipe = link.recipe
            if tried >> (index % _WIDEST) & 1 or self.busy[recipe.task_index]:
                continue
            machine = recipe.machines[0]
            score: float = machine.free_from(machine.open_end()) + recipe.duration
            if self._caution == 2:
                score = -score
            wish: float = 0.0
            for stream in recipe.outputs:
                stock = stream.stock
                if 0 <= route.stage_of[stock.index] < route.leading:
                    wish = 2e9
                elif stock.wanted - stock.made.value > stock.tolerance:
                    wish = max(wish, 1e9)
            least = link.stream.total(recipe.min_batch)
            most = link.stream.total(recipe.max_batch)
            if least > amount * (1 + 1e-9):
                score += 1e8
            elif most < amount * (1 - 1e-9):
                score += recipe.duration
            score -= 1e11 if index == choices.taker else wish
            if score < best_score:
                best = index
                best_score = score
        return best
