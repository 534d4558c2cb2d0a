"""The interface of a constructor."""

from __future__ import annotations

from abc import ABC, abstractmethod

from batchwright.schedule import Schedule
from batchwright.search.context import SearchContext


class Constructor(ABC):
    """A construction heuristic, which makes a whole schedule from nothing."""

    name: str
    specialist = True  # for one shape of plant, on which general constructors seldom beat it

    def __init__(self, context: SearchContext) -> None:
        self.context = context

    @abstractmethod
    def build(self, effort: int) -> Schedule | None:
        """A draft, which may fall short of what is required, or None if the heuristic fails.

        `effort` counts from 0, and each degree takes about three times as long.
        """
