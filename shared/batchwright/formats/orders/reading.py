"""A sheet of orders to the problem's orders, with the cell that each value came from."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

from batchwright.formats.documents.source import JSON
from batchwright.formats.orders.amounts import Amounts
from batchwright.formats.orders.choosing import choose_columns
from batchwright.formats.orders.export import ColumnError, Export, ExportColumn
from batchwright.formats.orders.headings import order_heading_line
from batchwright.formats.orders.lines import LineFinder, OrderLine
from batchwright.formats.orders.naming import order_names, report_repeats
from batchwright.formats.orders.notation import notation_of
from batchwright.formats.orders.prices import Prices
from batchwright.formats.orders.roles import Roles
from batchwright.formats.orders.statuses import says_closed, says_held
from batchwright.formats.orders.terms import TERMS, is_stated, read_term
from batchwright.formats.orders.times import Times
from batchwright.formats.tables.assembling import Assembly
from batchwright.formats.tables.cells import Habits, read_cell
from batchwright.formats.tables.layout import ORDERS
from batchwright.formats.tables.plant_facts import plant_facts, unknown_material
from batchwright.formats.tables.records import (
    Findings,
    report_lost_date,
    report_no_headings,
    within_rows,
)
from batchwright.formats.tables.sheets import CellError, Sheet
from batchwright.problem.clock import plain
from batchwright.problem.order_import import OrderImport, SkippedRow
from batchwright.problem.schemas import EXPORT_COLUMNS
from batchwright.problem.wording import listed, shown, unknown_name


class ReadOrders(NamedTuple):
    """The orders of one table, and how they were read."""

    orders: list[JSON]
    places: dict[str, str]  # by JSON Pointer
    summary: OrderImport


def add_orders(assembly: Assembly, sheet: Sheet) -> None:
    """Read a sheet of orders into the document.

    The orders come last, since reading them takes the materials, clock and order_table.
    """
    assembly.places["/orders"] = str(sheet)
    habits = assembly.habits.get(sheet.delimiter, Habits())
    if read := read_orders(sheet, assembly.document, habits, assembly):
        assembly.places.update(read.places)
        if read.orders:
            assembly.document["orders"] = read.orders
        if read.orders or read.summary.skipped or "orders" in assembly.document:
            assembly.order_import = read.summary


def read_orders(
    sheet: Sheet, document: JSON, habits: Habits, findings: Findings
) -> ReadOrders | None:
    """The orders of a sheet, or None if an error in `findings` or in the document prevents it."""
    plant = plant_facts(document)
    if plant is None:
        return None
    top = order_heading_line(sheet, plant.table.columns.values())
    if top is None:
        if not sheet.rows and not sheet.file:
            return ReadOrders([], {}, OrderImport(str(sheet)))
        report_no_headings(
            sheet, ORDERS, findings, " order_table.columns gives them other headings."
        )
        return None
    within_rows(sheet, ORDERS)
    export = Export(sheet, top, findings)
    roles = Roles(export, plant, notation_of(export, plant.table, habits), findings)
    choose_columns(roles)
    return None if roles.failed else OrderReader(roles).read()


class OrderReader:
    """Turns the rows of an export into orders, once its columns have their roles."""

    def __init__(self, roles: Roles) -> None:
        self.roles, self.export, self.findings = roles, roles.export, roles.findings
        self.amounts, self.times = Amounts(roles), Times(roles)
        self.prices = Prices(roles, self.amounts)
        self.orders: list[JSON] = []
        self.places: dict[str, str] = {}
        self.skipped: dict[int, str] = {}
        self.told: set[str] = set()

    def read(self) -> ReadOrders | None:
        self.amounts.check_headings()
        self.prices.check_price_basis()
        self.times.check_headings()
        if self.roles.failed:
            return None
        lines = list(LineFinder(self.roles, self.skipped.__setitem__).lines())
        names = order_names(self.roles, lines)
        for line in lines:
            if reason := self.reason_to_skip(line):
                self.skipped[line.row] = reason
            else:
                self.add(line, names[line])
        report_repeats(self.roles, [line for line in lines if line.row not in self.skipped])
        self.amounts.warn_of_assumed()
        self.warn_of_held([line for line in lines if line.row not in self.skipped])
        summary = self.summary()
        for row in summary.skipped:
            self.findings.warn(row.place, f"this row is skipped: {row.reason}.", "skipped_row")
        return ReadOrders(self.orders, self.places, summary)

    def warn_of_held(self, lines: list[OrderLine]) -> None:
        columns = [] if "status" in self.roles.stated else self.export.having("status", "block")
        for column in columns:
            if rows := [row for line in lines if says_held(column, row := line.row_for(column))]:
                texts = listed(dict.fromkeys(shown(column.text(row)) for row in rows))
                message = (
                    f"rows whose {column} is {texts} are planned like any other. If they are not "
                    "to be made, leave them out of the export."
                )
                self.findings.warn(self.export.place(column, rows[0]), message, "held_order")

    def reason_to_skip(self, line: OrderLine) -> str | None:
        for column in self.roles.statuses:
            if says_closed(column, row := line.row_for(column)):
                return f"its {column} is {shown(column.text(row))}"
        text, amount = self.roles.columns["material"].text(line.row), self.roles.columns["amount"]
        if text and self.roles.plant.skips(text):
            return unknown_material(text)
        if amount.value(line.row) is None:
            is_nil = amount.heading.has("open") and amount.text(line.row) in ("", "-")
            return f"its {amount} is empty" if is_nil else None
        try:
            ordered, left = self.amounts.open_amount(line.row, self.roles.plant.material_in(text))
        except CellError:
            return None  # it is reported when the line is read
        if ordered < 0:
            return "its amount is negative, as a return's is"
        if left <= 0 and not (self.export.is_ours and ordered == left):
            return "nothing of it is open"
        return None

    def add(self, line: OrderLine, name: str) -> None:
        order: JSON = {}
        self.orders.append(order)
        self.places[self.path()] = self.export.place(None, line.row)
        columns = self.roles.columns
        with self.cell("name", columns["name"], line.header):
            if line.header in columns["name"].cells:
                read_cell(columns["name"].cells[line.header], "text", Habits())  # no error, no date
                order["name"] = name
        material = self.add_material(order, line.row)
        with self.cell("amount", columns["amount"], line.row):
            if columns["amount"].value(line.row) is not None:
                order["amount"] = figure(self.amounts.open_amount(line.row, material)[1])
        for key in ("due", "earliest"):
            self.add_time(order, key, line)
        for key in ("price", "late_cost", "short_cost"):
            if material and "amount" in order and key in columns:
                with self.cell(key, columns[key], line.row):
                    if (rate := self.prices.rate(key, line.row, material)) is not None:
                        order[key] = figure(rate)
        self.add_terms(order, line)
        self.add_labels(order, line)

    def add_material(self, order: JSON, row: int) -> str | None:
        column, plant = self.roles.columns["material"], self.roles.plant
        with self.cell("material", column, row):
            if row in column.cells:
                text = read_cell(column.cells[row], "text", Habits())
                order["material"] = plant.material_in(text) or text
                if order["material"] in plant.materials:
                    return str(order["material"])
                hint = " To leave out such rows, set order_table.skip_unknown in the plant."
                message = unknown_name("material", text, plant.materials) + hint
                raise CellError(message, "unknown_name")
        return None

    def add_time(self, order: JSON, key: str, line: OrderLine) -> None:
        if source := self.times.source_of(key, line):
            with self.cell(key, *source):
                order[key] = self.times.read(key, *source, line)
                place, clock = self.export.place(*source), self.roles.plant.clock
                report_lost_date(order[key], clock, place, self.path(key), self.findings)
        elif key == "due" and not self.export.is_ours and (due := self.roles.get(key)):
            message = "this order has no due date, so it is due at the horizon."
            place = self.export.place(due, line.row)
            self.findings.warn(place, message, "no_due_date", self.path(key))

    def add_terms(self, order: JSON, line: OrderLine) -> None:
        for term in TERMS:
            column = self.roles.get(term.name)
            if column is None:
                continue
            row = line.row if is_stated(column, line.row) else line.header
            if is_stated(column, row):
                with self.cell(term.name, column, row):
                    order[term.name] = read_term(self.roles, term, row)

    def add_labels(self, order: JSON, line: OrderLine) -> None:
        labels = {}
        if (own := self.roles.get("labels")) and own.value(line.row) is not None:
            with self.cell("labels", own, line.row):
                labels = read_cell(own.value(line.row), "named_texts", Habits())
        for name, column in self.roles.labels.items():
            if text := column.text(line.row_for(column)):
                labels[name] = text
        if labels:
            order["labels"] = labels

    def path(self, key: str = "") -> str:
        return f"/orders/{len(self.orders) - 1}/{key}".rstrip("/")

    @contextmanager
    def cell(self, key: str, column: ExportColumn, row: int) -> Iterator[None]:
        """Note where a value of the current order stands, and report a fault in reading it."""
        self.places[self.path(key)] = self.export.place(column, row)
        try:
            yield
        except CellError as error:
            if error.code == "unknown_unit" and str(error) in self.told:
                self.orders[-1][key] = 0  # one mistake in the plant is told once, not by the row
                return
            self.told.add(str(error))
            place = self.export.place(
                error.column if isinstance(error, ColumnError) else column, row
            )
            self.findings.error(place, str(error), error.code, self.path(key))

    def summary(self) -> OrderImport:
        roles = self.roles
        keys = (*EXPORT_COLUMNS, *(term.name for term in TERMS))
        headings = {key: c.heading.text for key in keys if (c := roles.get(key))}
        for key, columns, joint in (
            ("due", roles.later_dues, ", or else "),
            ("status", roles.statuses, ", "),
            ("labels", list(filter(None, (roles.get("labels"), *roles.labels.values()))), ", "),
        ):
            if columns:
                texts = (headings.get(key), *(column.heading.text for column in columns))
                headings[key] = joint.join(filter(None, texts))
        skipped = [
            SkippedRow(self.export.place(None, row), why)
            for row, why in sorted(self.skipped.items())
        ]
        return OrderImport(str(self.export.sheet), headings, tuple(skipped))


def figure(value: Fraction) -> float:
    if abs(value) >= 1e300:
        raise CellError("this number is too large.")
    return plain(value) if abs(value) < 2**53 else float(value)
