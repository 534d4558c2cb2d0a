"""Find an irreducible infeasible subset (IIS) by QuickXplain (Junker, 2004)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def find_iis(candidates: Sequence[Item], holds: Callable[[list[Item]], bool]) -> list[Item]:
    """A subset of the candidates that cannot hold, and would hold without any one of its items.

    All the candidates together must not hold. Earlier ones are preferred.
    """

    def narrow(kept: list[Item], tried: bool, rest: list[Item]) -> list[Item]:
        if not rest or (not tried and not holds(kept)):
            return []
        if len(rest) == 1:
            return rest
        first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        of_second = narrow(kept + first, False, second)
        return narrow(kept + of_second, not of_second, first) + of_second

    return narrow([], False, list(candidates))
