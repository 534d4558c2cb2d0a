"""The population of a memetic algorithm (Moscato, 1989), whose local search is a short annealing.

One long cooling freezes into whichever basin it happens to be in. A population chooses among many.
"""

from __future__ import annotations

from random import Random
from typing import NamedTuple

from batchwright.search.dispatch.core.lots import Lot, PriorityList
from batchwright.search.params import MEMETIC


class Member(NamedTuple):
    """A solution, with its penalty and the rest of its energy."""

    value: tuple[float, float]
    solution: PriorityList


class Population:
    """A child competes with its parent alone, which keeps the members unlike each other."""

    def __init__(self, random: Random) -> None:
        self.members: list[Member] = []
        self._random = random
        self._parent: Member | None = None  # that the next child must beat; None if there is room

    def breed(self, size: int) -> PriorityList:
        """A child of the best so many members."""
        members, random = self.members, self._random
        members.sort(key=lambda member: member.value)
        del members[size:]
        parent, *others = random.sample(members, min(len(members), 2))
        self._parent = parent if len(members) == size else None
        if others and random.random() < MEMETIC.crossover:
            return crossover(parent.solution, others[0].solution, random)
        return parent.solution

    def add(self, child: Member, alike: float) -> None:
        """Of two members whose energies are within `alike`, only the better stays."""
        penalty, energy = child.value
        twins = (
            m for m in self.members if m.value[0] == penalty and abs(m.value[1] - energy) <= alike
        )
        rival, self._parent = next(twins, self._parent), None
        if rival is None:
            self.members.append(child)
        elif child.value < rival.value:
            self.members[self.members.index(rival)] = child


def crossover(mother: PriorityList, father: PriorityList, random: Random) -> PriorityList:
    """The two-point crossover of activity lists (Hartmann, 1998). Lots keep their choices."""
    first, last = sorted(random.randint(0, len(mother.lots)) for _ in range(2))
    if random.random() < 0.5:
        first = 0
    lots: dict[object, Lot] = {}
    for parent, length in ((mother, first), (father, last), (mother, len(mother.lots))):
        for lot in parent.lots:
            if len(lots) < length:
                lots.setdefault((lot.piece, lot.advance), lot)
    return PriorityList(list(lots.values()), mother.kept)
