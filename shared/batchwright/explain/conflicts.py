"""Why a problem has no schedule, and the least changes that give it one.

The requirements are taken on one by one, the firmest first. The one that no longer fits gets its
least change, and the rest go on from there. So a schedule stands behind the changes as a whole.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from batchwright.explain.alternatives import later_due, longer_horizon, more_feed, more_resource
from batchwright.explain.assurance import tried, unqualified, untried
from batchwright.explain.case import Case, conflict, in_patch_order
from batchwright.explain.culprits import Culprit, cause_of, tell
from batchwright.explain.downtime import less_downtime
from batchwright.explain.patches import patched
from batchwright.explain.pins import Board
from batchwright.explain.probes import Prober, Undecided, priceless
from batchwright.explain.remedies import elastic, least_change, order_mend
from batchwright.explain.requirements import Requirement, fewest_that_clash, requirements, waive
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.result.parts import Conflict, Remedy
from batchwright.result.summary import deliveries

_DETAIL_SECONDS = 15.0  # for rivals and alternatives, once the changes are known
_MORE_OF = {"material": more_feed, "resource": more_resource}


def find_conflicts(
    case: Case, prober: Prober, obvious: tuple[Conflict, ...]
) -> Iterator[tuple[Conflict, ...]]:
    """Ever better accounts. Each stands by itself, should the next never come."""
    yield (plainest := obvious or (_unexplained(),))
    past = [entry for entry in obvious if entry.code in ("breakdown", "past_changed")]
    if any(entry.change is None for entry in past):
        return
    inquiry = Inquiry(case, prober, [entry.change for entry in past if entry.change])

    def account() -> tuple[Conflict, ...]:
        return in_patch_order((*past, *tell(case, inquiry.culprits, unqualified(obvious))))

    try:
        if not inquiry.find_culprits():
            yield (*past, _stuck_past(case))
            return
    except Undecided:
        yield obvious or untried(account()) or plainest
        return
    yield tried(account()) or plainest
    with suppress(Undecided):
        inquiry.add_detail()
    yield tried(account()) or plainest


class Inquiry:
    def __init__(self, case: Case, prober: Prober, given: list[Remedy]) -> None:
        self.case, self.prober, self.given = case, prober, given
        self.requirements = requirements(case)
        self.culprits: list[Culprit] = []

    def find_culprits(self) -> bool:
        """False if there is no schedule even with every requirement waived."""
        orders = [entry for entry in self.requirements if entry.kind == "order"]
        rest = [entry for entry in self.requirements if entry.kind != "order"]
        while True:
            plant = self._plant()
            loose = elastic(plant, [entry.name for entry in orders])
            if witness := None if self._pins_clash(loose) else self.prober.solve(loose):
                break
            plant = waive(plant, orders)
            index = self._first_misfit(plant, rest)
            later = waive(plant, rest[index + 1 :])
            mend = least_change(self.case, self.prober, later, rest[index]) if rest else None
            if mend is None:
                return False
            self.culprits.append(Culprit(rest[index], mend))
            rest = rest[index + 1 :]
        short = {entry.order.name for entry in deliveries(plant, witness.schedule) if entry.short}
        for entry in orders:
            if entry.name in short:
                mend = order_mend(self.case, plant.orders[entry.name], witness)
                self.culprits.append(Culprit(entry, mend))
        return True

    def add_detail(self) -> None:
        """Each culprit is put back alone, with the changes to the others made."""
        self.prober = prober = self.prober.within(_DETAIL_SECONDS)
        for culprit in self.culprits:
            plant, cause = self._plant(but=culprit), cause_of(self.case, culprit)
            if culprit.requirement.kind == "order":
                order = plant.orders[culprit.requirement.name]
                culprit.alternatives += filter(None, [later_due(self.case, prober, plant, order)])
                if not culprit.alternatives:
                    shorter = less_downtime(self.case, prober, plant, order.material)
                    culprit.alternatives += filter(None, [shorter])
            if cause and cause.name and (more_of := _MORE_OF.get(cause.kind)):
                more = more_of(self.case, prober, plant, cause.name)
                culprit.alternatives += filter(None, [more])
        for culprit in self.culprits:
            self._find_rivals(culprit)
        if self.culprits and not self.given and not any(c.alternatives for c in self.culprits):
            self.culprits[0].alternatives += filter(None, [longer_horizon(self.case, prober)])

    def _plant(self, but: Culprit | None = None) -> Plant:
        changes = [*self.given, *(c.mend.remedy for c in self.culprits if c is not but)]
        plant = build_plant(patched(self.case.problem, changes)) if changes else self.case.plant
        return priceless(plant)

    def _pins_clash(self, plant: Plant) -> bool:
        board = Board(self.case, (pin for pin in plant.pins if pin.end is not None))
        for pin in (pin for pin in plant.pins if pin.end is None):
            if board.fault(pin):
                return True
            board.place(pin)
        return False

    def _holds(self, plant: Plant) -> bool:
        return not self._pins_clash(plant) and self.prober.solve(plant) is not None

    def _first_misfit(self, plant: Plant, rest: list[Requirement]) -> int:
        """The first of `rest` that cannot hold with those before it. Together they cannot."""
        low, high = 0, len(rest) - 1
        while low < high:
            middle = (low + high) // 2
            holds = self._holds(waive(plant, rest[middle + 1 :]))
            low, high = (middle + 1, high) if holds else (low, middle)
        return low

    def _find_rivals(self, culprit: Culprit) -> None:
        plant, changed = self._plant(but=culprit), {c.requirement for c in self.culprits}
        unproven = culprit.requirement.kind == "order" and not culprit.mend.witness.best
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

        culprit.rivals = dict.fromkeys(fewest_that_clash(others, holds))
        for rival in culprit.rivals:
            if not self._pins_clash(waive(plant, [rival])):
                mend = least_change(self.case, self.prober, plant, rival)
                culprit.rivals[rival] = mend.remedy if mend else None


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
