"""A unit's cleaning every so many batches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from batchwright.checker.audit import Audit, Work
from batchwright.plant.model import CleanEvery, Cleaning
from batchwright.problem.wording import counted


def check_periodic_cleaning(audit: Audit, works: Iterable[Work]) -> None:
    rules = {name: unit.clean_every for name, unit in audit.plant.units.items() if unit.clean_every}
    by_copy = defaultdict(list)
    for work in works:
        if work.unit in rules:
            by_copy[work.unit, work.copy].append(work)
    for (name, copy), sequence in by_copy.items():
        sequence.sort(key=lambda work: (work.start, work.end))
        _count(audit, rules[name], audit.plant.units[name].outset(copy).since, sequence)


def _count(audit: Audit, rule: CleanEvery, since: int, sequence: list[Work]) -> None:
    cleaned_at, is_told = None, False
    for work in sequence:
        if not isinstance(work.recipe, Cleaning):
            since += 1
            if since > rule.batches and not is_told:
                message = (
                    f"{audit.name(work)} is batch {since} since the last {rule.cleaning.name}, "
                    f"which the unit needs every {counted(rule.batches, 'batch', 'batches')}."
                )
                audit.flag(work.path, "cleaning_overdue", message)
                is_told = True
        elif work.recipe.name == rule.cleaning.name:
            if work.end == work.start == cleaned_at:
                audit.flag(work.path, "needless_cleaning", f"{audit.name(work)} is listed twice.")
            since, is_told = 0, False
            cleaned_at = work.start if work.end == work.start else None
