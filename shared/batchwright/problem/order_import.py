"""What was understood of a table of orders, for the planner to hold against the ERP."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class SkippedRow:
    """A row of a table of orders that was not read as an order, and why."""

    place: str
    reason: str


@dataclass(frozen=True)
class MaterialTotal:
    """The orders of one material, counted and added up."""

    material: str
    orders: int
    amount: float
    uom: str | None


@dataclass(frozen=True)
class OrderImport:
    """The heading that each column was read from, the rows left out, and the totals."""

    source: str  # the file or the sheet
    columns: Mapping[str, str] = field(default_factory=dict)
    skipped: tuple[SkippedRow, ...] = ()
    totals: tuple[MaterialTotal, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "orders": sum(total.orders for total in self.totals),
            "columns": dict(self.columns),
            "skipped": [asdict(row) for row in self.skipped],
            "totals": [asdict(total) for total in self.totals],
        }
