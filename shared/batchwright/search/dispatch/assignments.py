"""The Lamarckian step: the units that a decoding chose are written back into its lots.

A lot with no preference takes the unit that is free first, so a small move ahead of it can send it
and all its successors elsewhere. With preferences, a move changes little but the units it touches.
"""

from __future__ import annotations

from collections import defaultdict

from batchwright.search.dispatch.core.equipment import Recipe
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.records import filled


def with_assignments(solution: PriorityList, encoding: Encoding) -> PriorityList:
    """The solution last decoded, in which each stage that had one maker prefers it."""
    used: dict[int, set[Recipe]] = defaultdict(set)
    for machine in encoding.decoder.timetable.machines:
        for operation in machine.operations:
            if not operation.fixed:
                used[operation.lot].add(operation.recipe)
    lots = list(solution.lots)
    for position, lot in enumerate(solution.lots):
        choices = list(lot.choices)
        for stage, stock in enumerate(lot.piece.route.stocks):
            makers = encoding.network.node(stock).makers
            taken = [n for n, link in enumerate(makers) if link.recipe in used[position]]
            if len(makers) > 1 and len(taken) == 1 and choices[stage].maker != taken[0]:
                choices[stage] = filled(choices[stage].copy(), maker=taken[0])
        if choices != lot.choices:
            lots[position] = filled(lot.copy(), choices=choices)
    return PriorityList(lots, solution.kept)
