"""The interface of a constructor."""

from __future__ import annotations

from abc import ABC, abstractmethod

from batchwright.schedule import Schedule
from batchwright.search.context import SearchContext
from batchwright.search.features import Feature

# What may be wrong with a draft: the violations that a sub-MIP can weigh, and so repair.
REPAIRABLE = frozenset(
    {"order_short", "final_stock", "stock_too_low", "stock_too_high", "expired", "not_for_disposal"}
)


class Constructor(ABC):
    """A construction heuristic, which makes a whole schedule from nothing."""

    name: str
    supports: frozenset[Feature]  # it is skipped on a plant that uses any other
    specialist = True  # for one shape of plant, on which general constructors seldom beat it
    anytime = False  # it fits a call into whatever time is left

    def __init__(self, context: SearchContext) -> None:
        self.context = context

    def obstacle(self) -> str | None:
        """Why it does not suit this plant, although it supports the plant's features."""
        return None

    @abstractmethod
    def build(self, effort: int) -> Schedule | None:
        """A draft, whose amounts may still need repair, or None if the heuristic fails.

        `effort` counts from 0, and each degree takes about three times as long.
        """
