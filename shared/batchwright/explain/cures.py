"""Find the fewest of a plant's rules that must be eased for a schedule, and by how little.

Every cure is a patch to the document, and a schedule has been found with that very patch.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from batchwright.explain.iis import find_iis
from batchwright.explain.oracle import Undecided, Witness
from batchwright.explain.restrictions import Restriction, WayToEase
from batchwright.problem.errors import ProblemError
from batchwright.problem.wording import listed
from batchwright.result.parts import Remedy

# Finds a schedule for the problem with these remedies applied, or proves that there is none.
Trial = Callable[[Sequence[Remedy]], Witness | None]


class Cure(NamedTuple):
    """Rules that together stand in the way, and the change to them that gives a schedule."""

    causes: tuple[Restriction, ...]
    remedy: Remedy
    witness: Witness


def nearest_first(rules: Sequence[Restriction], materials: Sequence[str]) -> list[Restriction]:
    """The rules, with those that bear on these materials ahead of the others."""
    return sorted(rules, key=lambda rule: rule.bears_on.isdisjoint(materials))


def find_cures(rules: Sequence[Restriction], trial: Trial) -> Iterator[Cure]:
    """Yield cures for a problem with no schedule. No two share a rule, and earlier rules win."""

    @cache
    def lifting(indices: frozenset[int]) -> Witness | None:
        if not indices:
            return None
        return _attempt(trial, [_lifted(rules[index]) for index in sorted(indices)])

    left = list(range(len(rules)))
    while lifting(frozenset(left)):
        needed = find_iis(left, lambda some: not lifting(frozenset(some)))
        # Lifting a rule can also take a way out, as when a delay stood in for storage.
        if (witness := lifting(frozenset(needed))) is None:
            return
        yield _mildest([rules[index] for index in needed], trial, witness)
        left = [index for index in left if index not in needed]


def _attempt(trial: Trial, remedies: Sequence[Remedy]) -> Witness | None:
    try:
        return trial(remedies)
    except ProblemError:  # the change is at odds with something else that the document says
        return None


def _lifted(rule: Restriction) -> Remedy:
    return rule.ways[-1].by(rule.ways[-1].most)


def _mildest(rules: list[Restriction], trial: Trial, witness: Witness) -> Cure:
    """From all these rules lifted, take back what each can spare, for as long as time lasts."""
    remedies = [_lifted(rule) for rule in rules]

    def works(index: int, way: WayToEase, degree: int) -> bool:
        nonlocal witness
        changed = [*remedies[:index], way.by(degree), *remedies[index + 1 :]]
        if changed == remedies:
            return True
        if found := _attempt(trial, changed):
            remedies[:], witness = changed, found
        return found is not None

    with suppress(Undecided):
        for index, rule in enumerate(rules):
            way = next(each for each in rule.ways if works(index, each, each.most))
            fails, enough = 0, way.most
            while enough - fails > 1:
                middle = (fails + enough) // 2
                fails, enough = (fails, middle) if works(index, way, middle) else (middle, enough)
    edits = {edit.path: edit for each in remedies for edit in each.patch}
    together = Remedy(listed(each.message for each in remedies), tuple(edits.values()))
    return Cure(tuple(rules), together, witness)
