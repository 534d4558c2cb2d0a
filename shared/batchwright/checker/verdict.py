"""The replay, rule by rule."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from batchwright.checker.audit import Audit, Series, Work
from batchwright.checker.batches import check_batches, check_occupancy
from batchwright.checker.changeovers import ChangeoverCheck, QualityRun
from batchwright.checker.exchanges import check_disposals, check_purchases, check_shipments
from batchwright.checker.past import check_past
from batchwright.checker.periodic_cleaning import check_periodic_cleaning
from batchwright.checker.resources import check_resources
from batchwright.checker.shelf_life import check_shelf_life
from batchwright.checker.stock import Draws, check_stock, follow, held_stock, stock_moves
from batchwright.checker.tanks import check_tanks
from batchwright.checker.worth import Totals, add_up
from batchwright.plant.model import Plant
from batchwright.plant.tolerance import Tolerance
from batchwright.problem.clock import Clock
from batchwright.problem.errors import Finding
from batchwright.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Verdict:
    """What the checker found: the rules that a schedule breaks, and what it is worth."""

    violations: tuple[Finding, ...]  # with paths into the result
    objective: float
    totals: Totals
    works: tuple[Work, ...]  # the batches by start, then the cleanings
    quality_runs: tuple[QualityRun, ...]
    stock: Mapping[str, Series]  # by point, with what is held or in tanks
    held: Mapping[str, Series]  # only of materials that some quality run holds
    in_tanks: Mapping[str, Series]  # only of materials that have a tank
    loads: Mapping[str, Series]  # by resource and period

    @property
    def valid(self) -> bool:
        return not self.violations


def replay(
    plant: Plant,
    schedule: Schedule,
    clock: Clock | None = None,
    *,
    tolerance: Tolerance | None = None,
) -> Verdict:
    """Judge any schedule. An entry that the plant has no place for is named, and left out.

    `clock` only words the times in violations. `tolerance` is the plant's own unless given.
    """
    audit = Audit(plant, clock or Clock("time"), tolerance or plant.tolerance)
    batches = check_batches(audit, schedule.batches)
    changeovers = ChangeoverCheck(audit, batches, schedule.cleanings)
    works = (*batches, *changeovers.cleanings)
    check_occupancy(audit, works)
    check_periodic_cleaning(audit, works)
    loads = check_resources(audit, works)
    booked = replace(
        schedule,
        shipments=tuple(check_shipments(audit, schedule.shipments)),
        purchases=tuple(check_purchases(audit, schedule.purchases)),
        disposals=tuple(check_disposals(audit, schedule.disposals)),
    )
    moves = stock_moves(plant, works, booked)
    levels = {n: follow(audit, n, m.initial, moves[n]) for n, m in plant.materials.items()}
    held = held_stock(plant, changeovers.quality_runs)
    in_tanks = check_tanks(audit, schedule.transfers, works)
    check_stock(audit, Draws(audit, works, schedule.shipments), levels, held, in_tanks)
    for name, material in plant.materials.items():
        check_shelf_life(audit, material, levels[name], moves[name])
    if plant.past:
        check_past(audit, schedule, plant.past)
    stock = {name: level.amount for name, level in levels.items()}
    totals = add_up(plant, booked, works, stock, loads)
    return Verdict(
        violations=audit.violations,
        objective=float(totals.objective(plant)),
        totals=totals,
        works=works,
        quality_runs=tuple(changeovers.quality_runs),
        stock=stock,
        held=held,
        in_tanks=in_tanks,
        loads=loads,
    )
