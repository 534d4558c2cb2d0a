"""What the ways of searching have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod

from batchwright.schedule import Schedule
from batchwright.search.context import SearchContext


class Constructor(ABC):
    """A way to make a whole schedule afresh."""

    name: str
    specialist = True  # to some structure, where the general ways seldom beat it

    def __init__(self, context: SearchContext) -> None:
        self.context = context

    @abstractmethod
    def build(self, effort: int) -> Schedule | None:
        """A draft, which may fall short of what is required, or nothing if the way fails.

        `care` counts from 0, and each degree takes about three times as long.
        """
