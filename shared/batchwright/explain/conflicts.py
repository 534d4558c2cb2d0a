"""Why a problem has no schedule, and the least changes that give it one.

The requirements are taken on one by one, the firmest first. The one that no longer fits gets its
least change, and the rest go on from there. So a schedule stands behind the changes as a whole.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from batchwright.explain.alternatives import (
    later_due,
    less_downtime,
    longer_horizon,
    more_feed,
    more_resource,
)
from batchwright.explain.case import Case
from batchwright.explain.iis import find_iis
from batchwright.explain.least_changes import elastic, least_change, order_change
from batchwright.explain.messages import conflict, in_patch_order, tried, unqualified, untried
from batchwright.explain.oracle import FeasibilityOracle, Undecided, without_prices
from batchwright.explain.patches import patched
from batchwright.explain.pins import PinBoard
from batchwright.explain.relaxed import RelaxedRequirement, as_conflicts, cause_of
from batchwright.explain.requirements import Requirement, requirements, waive
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.result.parts import Conflict, Remedy
from batchwright.result.summary import deliveries

_DETAIL_SECONDS = 15.0  # for each IIS and the alternatives, once the changes are known
_MORE_OF = {"material": more_feed, "resource": more_resource}


def find_conflicts(
    case: Case, oracle: FeasibilityOracle, obvious: tuple[Conflict, ...]
) -> Iterator[tuple[Conflict, ...]]:
    """Yield ever better lists of conflicts. Each stands by itself, should the next never come."""
    yield (plainest := obvious or (_unexplained(),))
    past = [entry for entry in obvious if entry.code in ("breakdown", "past_changed")]
    if any(entry.change is None for entry in past):
        return
    search = ConflictSearch(case, oracle, [entry.change for entry in past if entry.change])

    def account() -> tuple[Conflict, ...]:
        return in_patch_order((*past, *as_conflicts(case, search.changed, unqualified(obvious))))

    try:
        if not search.relax_until_feasible():
            yield (*past, _stuck_past(case))
            return
    except Undecided:
        yield obvious or untried(account()) or plainest
        return
    yield tried(account()) or plainest
    with suppress(Undecided):
        search.add_detail()
    yield tried(account()) or plainest


class ConflictSearch:
    """Relaxes requirements until there is a schedule, then finds an IIS around each."""

    def __init__(self, case: Case, oracle: FeasibilityOracle, given: list[Remedy]) -> None:
        self.case, self.oracle, self.given = case, oracle, given
        self.requirements = requirements(case)
        self.changed: list[RelaxedRequirement] = []

    def relax_until_feasible(self) -> bool:
        """Find the changes. False if there is no schedule even with every requirement waived."""
        orders = [entry for entry in self.requirements if entry.kind == "order"]
        rest = [entry for entry in self.requirements if entry.kind != "order"]
        while True:
            plant = self._plant()
            loose = elastic(plant, [entry.name for entry in orders])
            if witness := None if self._pins_clash(loose) else self.oracle.solve(loose):
                break
            plant = waive(plant, orders)
            index = self._first_misfit(plant, rest)
            later = waive(plant, rest[index + 1 :])
            least = least_change(self.case, self.oracle, later, rest[index]) if rest else None
            if least is None:
                return False
            self.changed.append(RelaxedRequirement(rest[index], least))
            rest = rest[index + 1 :]
        short = {entry.order.name for entry in deliveries(plant, witness.schedule) if entry.short}
        for entry in orders:
            if entry.name in short:
                least = order_change(self.case, plant.orders[entry.name], witness)
                self.changed.append(RelaxedRequirement(entry, least))
        return True

    def add_detail(self) -> None:
        """Find each relaxed requirement's alternatives and IIS, with the other changes made."""
        self.oracle = oracle = self.oracle.within(_DETAIL_SECONDS)
        for relaxed in self.changed:
            plant, cause = self._plant(but=relaxed), cause_of(self.case, relaxed)
            if relaxed.requirement.kind == "order":
                order = plant.orders[relaxed.requirement.name]
                relaxed.alternatives += filter(None, [later_due(self.case, oracle, plant, order)])
                if not relaxed.alternatives:
                    shorter = less_downtime(self.case, oracle, plant, order.material)
                    relaxed.alternatives += filter(None, [shorter])
            if cause and cause.name and (more_of := _MORE_OF.get(cause.kind)):
                more = more_of(self.case, oracle, plant, cause.name)
                relaxed.alternatives += filter(None, [more])
        for relaxed in self.changed:
            self._find_iis(relaxed)
        if self.changed and not self.given and not any(c.alternatives for c in self.changed):
            self.changed[0].alternatives += filter(None, [longer_horizon(self.case, oracle)])

    def _plant(self, but: RelaxedRequirement | None = None) -> Plant:
        changes = [*self.given, *(c.least.remedy for c in self.changed if c is not but)]
        plant = build_plant(patched(self.case.problem, changes)) if changes else self.case.plant
        return without_prices(plant)

    def _pins_clash(self, plant: Plant) -> bool:
        board = PinBoard(self.case, (pin for pin in plant.pins if pin.end is not None))
        for pin in (pin for pin in plant.pins if pin.end is None):
            if board.fault(pin):
                return True
            board.place(pin)
        return False

    def _holds(self, plant: Plant) -> bool:
        return not self._pins_clash(plant) and self.oracle.solve(plant) is not None

    def _first_misfit(self, plant: Plant, rest: list[Requirement]) -> int:
        """The first of `rest` that cannot hold with those before it. Together they cannot."""
        low, high = 0, len(rest) - 1
        while low < high:
            middle = (low + high) // 2
            holds = self._holds(waive(plant, rest[middle + 1 :]))
            low, high = (middle + 1, high) if holds else (low, middle)
        return low

    def _find_iis(self, relaxed: RelaxedRequirement) -> None:
        plant, changed = self._plant(but=relaxed), {c.requirement for c in self.changed}
        unproven = relaxed.requirement.kind == "order" and not relaxed.least.witness.best
        if unproven and self._holds(plant):
            return  # the search only failed to fit it in
        # Waiving a frozen pin would forbid its batch, which is no relief.
        others = [
            entry
            for entry in self.requirements
            if entry not in changed and not (entry.pin and entry.pin.start < plant.frozen_until)
        ]

        def holds(kept: list[Requirement]) -> bool:
            return self._holds(waive(plant, [entry for entry in others if entry not in kept]))

        relaxed.iis = dict.fromkeys(find_iis(others, holds))
        for member in relaxed.iis:
            if not self._pins_clash(waive(plant, [member])):
                least = least_change(self.case, self.oracle, plant, member)
                relaxed.iis[member] = least.remedy if least else None


def _stuck_past(case: Case) -> Conflict:
    facts = (
        f"No schedule can go on from what began before {case.time(case.now or 0)}. A cleaning "
        "must be followed by the change it was for, a quality run must be finished, and begun "
        "batches must get their feed. Undo the change that prevents it, or correct the old result."
    )
    return conflict("/replan/now", "past_changed", facts) if case.plant.past else _unexplained()


def _unexplained() -> Conflict:
    facts = (
        "The orders, stock limits and pins cannot all hold, and the solve ended before it found "
        "which. Raise time_limit, or give the orders a short_cost to see which fall short."
    )
    return conflict("", "unexplained", facts)
