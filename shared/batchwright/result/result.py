"""The result that users get: its fields, and the parts of its document as attributes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from batchwright.problem.model import JSON
from batchwright.result.document import write_document
from batchwright.result.model import ResultFields


class _Part:
    """A part of the result's document, as an attribute."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: Result | None, owner: type) -> Any:
        return self if result is None else result._document[self.name]


@dataclass(frozen=True, eq=False, repr=False)
class Result(ResultFields):
    """The outcome of a solve: its status, objective and bound, its schedule, and why."""

    batches = _Part()
    cleanings = _Part()
    quality_runs = _Part()
    shipments = _Part()
    purchases = _Part()
    transfers = _Part()
    stock = _Part()
    orders = _Part()
    totals = _Part()
    changes = _Part()
    actuals = _Part()

    def to_dict(self) -> JSON:
        """A fresh copy of the result's document, ready for `json.dump`."""
        return write_document(self)

    @cached_property
    def _document(self) -> JSON:
        return self.to_dict()

    def __repr__(self) -> str:
        batches = len(self.schedule.batches) if self.schedule else 0
        return f"<Result {self.status}: objective {self.objective}, {batches} batches>"
