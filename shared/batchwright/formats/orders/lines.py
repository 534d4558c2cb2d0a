"""Which rows of an export are order lines, and which are totals, headers or notes."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from batchwright.formats.orders.export import ExportColumn
from batchwright.formats.orders.roles import Roles
from batchwright.formats.orders.statuses import closes_section
from batchwright.formats.tables.dates import is_date
from batchwright.formats.tables.sheets import is_total, names_total
from batchwright.problem.wording import shown

SUBTOTAL = re.compile(r"sub[- ]?total|summe|ergebnis|\btotal (for|of)\b", re.IGNORECASE)


@dataclass(frozen=True)
class OrderLine:
    """A row that orders something."""

    row: int
    header: int  # the row with the order's number, which is another for a child line

    def row_for(self, column: ExportColumn) -> int:
        """The row with this line's value in a column: its own, or else its order's header."""
        return self.row if column.value(self.row) is not None else self.header


class RunningSums:
    """What a subtotal in the next row would come to."""

    def __init__(self) -> None:
        self.sums: dict[object, Fraction] = defaultdict(Fraction)
        self.counts: Counter[object] = Counter()
        self.last = ""

    def add(self, order: str, material: str, amount: Fraction) -> None:
        if material != self.last:
            self.end_run()
        self.last = material
        for key in ("run", ("order", order), ("material", material)):
            self.sums[key] += amount
            self.counts[key] += 1

    def end_run(self) -> None:
        self.sums["run"], self.counts["run"] = Fraction(), 0

    def rows_summed(self, order: str, material: str, amount: Fraction | None) -> int:
        """How many rows above add up to this amount, or 0."""
        keys = [("material", material) if material else ("order", order)]
        keys_here = [*keys, "run"] if material == self.last else keys
        return max((self.counts[key] for key in keys_here if self.sums[key] == amount), default=0)


class LineFinder:
    """Finds the order lines among the rows, and tells `skip` of the others."""

    def __init__(self, roles: Roles, skip: Callable[[int, str], None]) -> None:
        self.roles, self.skip, self.export = roles, skip, roles.export
        self.name, self.material = roles.columns["name"], roles.columns["material"]
        self.amounts, self.sums = roles.notation.numbers(roles.columns["amount"]), RunningSums()
        self.taken = {column.index for column in roles.taken()}

    def lines(self) -> Iterator[OrderLine]:
        header: int | None = None
        childless: int | None = None  # a header that no line has followed yet
        for row, cells in self.export.rows.items():
            if self.taken.isdisjoint(cells):
                continue
            named = row in self.name.cells
            if self.is_total(row):
                self.skip(row, "it is a total")
                self.sums.end_run()
            elif not self.is_line(row):
                if named and childless:
                    self.skip(childless, "it has no material and no amount")
                if named:
                    same = header and self.name.text(header) == self.name.text(row)
                    header, childless = (header if same else row), row
                else:
                    self.skip(row, "it is a total or a note")
            else:
                if named and childless and self.name.text(childless) != self.name.text(row):
                    self.skip(childless, "it has no material and no amount")
                    self.refuse_subheading(childless)
                if named and not (header and self.continues(header, row)):
                    header = row
                childless = None
                line = OrderLine(row, row if self.export.is_ours else header or row)
                amount = self.amounts.get(row, Fraction())
                self.sums.add(self.name.text(line.header), self.material.text(row), amount)
                yield line
        if childless:
            self.skip(childless, "it has no material and no amount")

    def refuse_subheading(self, row: int) -> None:
        """Refuse a line of text over some orders that may give their date or close them."""
        text = self.name.text(row)
        if len(self.export.rows[row]) > 1:
            return
        is_dated = not self.is_filled("due") and "due" not in self.roles.stated
        if is_dated and any(map(is_date, [text, *text.split()[:10]])):
            what = "when the orders below it are due. Give each row its date in a column"
        elif closes_section(text):
            what = "that the orders below it are not to ship. Leave them out, or this row"
        else:
            return
        message = f"{shown(text)} may say {what}."
        self.roles.findings.error(self.export.place(self.name, row), message, "ambiguous")

    def continues(self, header: int, row: int) -> bool:
        """Whether a row repeats the number of a header row, which has no material itself."""
        return self.name.text(header) == self.name.text(row) and header not in self.material.cells

    def has(self, role: str, row: int) -> bool:
        column = self.roles.get(role)
        return column is not None and column.value(row) is not None

    def is_filled(self, role: str) -> bool:
        column = self.roles.get(role)
        return column is not None and bool(column.cells)

    def is_line(self, row: int) -> bool:
        if row in self.material.cells:
            return True
        if row in self.name.cells:
            lead = self.name.cells[row]
            comment = isinstance(lead, str) and lead.startswith("# ")
            return not comment if self.export.is_ours else self.amounts.get(row, 0) != 0
        return self.has("amount", row) and self.has("due", row)

    def is_total(self, row: int) -> bool:
        cells = self.export.rows[row]
        name, material = self.name.text(row), self.material.text(row)
        known = self.roles.plant.material_in(material) is not None
        marks = {
            index: cell
            for index, cell in cells.items()
            if isinstance(cell, str) and names_total(cell)
            if not (known and index == self.material.index)
        }
        dated = self.has("due", row)
        if self.name.index in marks:
            # An order may be called "Total Energies 12". It then has all that the others have.
            is_whole = known and (dated or not self.is_filled("due"))
            return is_total(name) or not is_whole or bool(SUBTOTAL.search(name))
        if self.material.index in marks:
            return is_total(material) or not (name and dated)
        if marks and not material:
            return True
        if any(is_total(mark) for mark in marks.values()) and not (name and dated):
            return not name or min(cells) in marks or "*" in "".join(marks.values())
        return not dated and self.is_unmarked_total(row)

    def is_unmarked_total(self, row: int) -> bool:
        """Whether a row has no date, line or price, and holds the sum of the rows above."""
        name, material = self.name.text(row), self.material.text(row)
        summed = self.sums.rows_summed(name, material, self.amounts.get(row))
        if not summed or self.material.heading.of_child or self.export.is_ours:
            return False
        if any(self.has(role, row) for role in ("line", "price")):
            return False
        if name and material and (summed < 2 or not self.is_filled("due")):
            return False
        is_new_order = name and not self.sums.counts["order", name]
        if material and (is_new_order or not (self.is_filled("line") or self.is_filled("price"))):
            message = (
                "this row has no due date, and its amount is the sum of the rows above: is it a "
                'subtotal, or one more line? Write "Total" as its number, or fill it in.'
            )
            self.roles.findings.error(self.export.place(self.name, row), message, "ambiguous")
        return True
