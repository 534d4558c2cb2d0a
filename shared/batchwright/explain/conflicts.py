"""Why a problem has no schedule, and the least changes that give it one.

The requirements are taken on one by one, the firmest first. The one that no longer fits gets its
least change, and the rest go on from there. So a schedule stands behind the changes as a whole.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from batchwright.explain.alternatives import (
    later_due,
    less_downtime,
    longer_horizon,
    more_feed,
    more_resource,
)
from batchwright.explain.case import Case
from batchwright.explain.cures import Trial, find_cures, nearest_first
from batchwright.explain.iis import find_iis
from batchwright.explain.least_changes import (
    LeastChange,
    complete_order_change,
    elastic,
    least_change,
    order_change,
)
from batchwright.explain.messages import conflict, in_patch_order, tried, unqualified, untried
from batchwright.explain.oracle import FeasibilityOracle, Undecided, Witness, without_prices
from batchwright.explain.patches import patched
from batchwright.explain.pins import PinBoard
from batchwright.explain.relaxed import RelaxedRequirement, as_conflicts, cause_of
from batchwright.explain.requirements import Requirement, requirements, waive
from batchwright.explain.restrictions import restrictions
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.problem.errors import ProblemError
from batchwright.result.parts import Conflict, Remedy
from batchwright.result.summary import deliveries

_DETAIL_SECONDS = 15.0  # for each IIS and the alternatives, once the changes are known
_MOST_CURES = 3  # for one requirement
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
        self._rules = restrictions(case)
        self.changed: list[RelaxedRequirement] = []

    def relax_until_feasible(self) -> bool:
        """Find the changes. False if there is no schedule even with every requirement waived."""
        orders = [entry for entry in self.requirements if entry.kind == "order"]
        rest = [entry for entry in self.requirements if entry.kind != "order"]
        while True:
            plant = self._plant()
            loose = elastic(plant, [entry.name for entry in orders])
            if witness := self._witness(loose):
                break
            index = self._first_misfit(waive(plant, orders), rest)
            least = (
                self._least_change(plant, rest[index], [*orders, *rest[index + 1 :]])
                if rest
                else None
            )
            if least is None:
                return False
            self.changed.append(RelaxedRequirement(rest[index], least))
            rest = rest[index + 1 :]
        short = {entry.order.name for entry in deliveries(plant, witness.schedule) if entry.short}
        for entry in orders:
            if entry.name in short:
                least = order_change(self.case, plant.orders[entry.name], witness)
                self.changed.append(RelaxedRequirement(entry, least))
        for relaxed in self.changed:
            kind, name, *_ = relaxed.requirement
            if kind == "order" and (order := plant.orders[name]).complete:
                rest_changed = self._plant(but=relaxed)
                witness = relaxed.least.witness
                relaxed.least = complete_order_change(
                    self.case, self.oracle, rest_changed, order, witness
                )
        return True

    def add_detail(self) -> None:
        """Find each relaxed requirement's alternatives and IIS, with the other changes made."""
        self.oracle = self.oracle.within(_DETAIL_SECONDS)
        for relaxed in self.changed:
            self._find_alternatives(relaxed)
        for relaxed in self.changed:
            if self._is_ruled_out(relaxed):
                self._find_cures(relaxed)
                self._find_iis(relaxed)
        if self.changed and not self.given and not any(c.alternatives for c in self.changed):
            self.changed[0].alternatives += filter(None, [longer_horizon(self.case, self.oracle)])

    def _least_change(
        self, plant: Plant, wanted: Requirement, waived: list[Requirement]
    ) -> LeastChange | None:
        if wanted.kind != "shelf_life":
            return least_change(self.case, self.oracle, waive(plant, waived), wanted)

        def trial(remedies: Sequence[Remedy]) -> Witness | None:
            return self._witness(waive(self._plant(more=remedies), waived))

        own = [
            rule for rule in self._rules if (rule.kind, rule.name) == ("shelf_life", wanted.name)
        ]
        if cure := next(find_cures(own, trial), None):
            finding = "no schedule uses or ships all of it in that time"
            return LeastChange(cure.remedy, finding, cure.witness)
        return None

    def _trial(self, but: RelaxedRequirement) -> Trial:
        """Tries remedies in place of this requirement's own change."""
        return lambda remedies: self._witness(self._plant(but, remedies))

    def _find_alternatives(self, relaxed: RelaxedRequirement) -> None:
        case, oracle, found = self.case, self.oracle, relaxed.alternatives
        plant, cause = self._plant(but=relaxed), cause_of(case, relaxed)
        if relaxed.requirement.kind == "order":
            order = plant.orders[relaxed.requirement.name]
            way = later_due(case, oracle, plant, order)
            found += filter(None, [way or less_downtime(case, oracle, plant, order.material)])
        if cause and cause.name and (more_of := _MORE_OF.get(cause.kind)):
            with suppress(ProblemError):
                if (way := more_of(case, oracle, plant, cause.name)) and self._trial(relaxed)(
                    [way]
                ):
                    found.append(way)

    def _is_ruled_out(self, relaxed: RelaxedRequirement) -> bool:
        """False for an order that the search only failed to fit in."""
        unproven = relaxed.requirement.kind == "order" and not relaxed.least.witness.best
        return not (unproven and self._witness(self._plant(but=relaxed)))

    def _find_cures(self, relaxed: RelaxedRequirement) -> None:
        kind, name, *_ = relaxed.requirement
        material = self.case.plant.orders[name].material if kind == "order" else name
        upstream = [] if kind == "pin" else self.case.supply.graph.upstream(material)
        cures = find_cures(nearest_first(self._rules, upstream), self._trial(relaxed))
        for cure in islice(cures, _MOST_CURES):
            relaxed.held_by += cure.causes
            if cure.remedy.patch != relaxed.least.remedy.patch:
                relaxed.alternatives.append(cure.remedy)

    def _plant(self, but: RelaxedRequirement | None = None, more: Sequence[Remedy] = ()) -> Plant:
        """The plant with the changes found so far, less one requirement's, and with `more`."""
        changes = [*self.given, *(c.least.remedy for c in self.changed if c is not but), *more]
        plant = build_plant(patched(self.case.problem, changes)) if changes else self.case.plant
        return without_prices(plant)

    def _pins_clash(self, plant: Plant) -> bool:
        board = PinBoard(self.case, plant, (pin for pin in plant.pins if pin.end is not None))
        for pin in (pin for pin in plant.pins if pin.end is None):
            if board.fault(pin):
                return True
            board.place(pin)
        return False

    def _witness(self, plant: Plant) -> Witness | None:
        return None if self._pins_clash(plant) else self.oracle.solve(plant)

    def _first_misfit(self, plant: Plant, rest: list[Requirement]) -> int:
        """The first of `rest` that cannot hold with those before it. Together they cannot."""
        low, high = 0, len(rest) - 1
        while low < high:
            middle = (low + high) // 2
            holds = self._witness(waive(plant, rest[middle + 1 :]))
            low, high = (middle + 1, high) if holds else (low, middle)
        return low

    def _find_iis(self, relaxed: RelaxedRequirement) -> None:
        plant, changed = self._plant(but=relaxed), {c.requirement for c in self.changed}
        # Waiving a frozen pin would forbid its batch, and a shelf life is among the cures.
        others = [
            entry
            for entry in self.requirements
            if entry not in changed
            and entry.kind != "shelf_life"
            and not (entry.pin and entry.pin.start < plant.frozen_until)
        ]

        def holds(kept: list[Requirement]) -> bool:
            waived = [entry for entry in others if entry not in kept]
            return self._witness(waive(plant, waived)) is not None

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
