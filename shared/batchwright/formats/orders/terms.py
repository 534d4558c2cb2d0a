"""An order's other terms: its priority, whether it ships complete, and any further key."""

from __future__ import annotations

from typing import Any

from batchwright.formats.orders.export import ExportColumn
from batchwright.formats.orders.roles import Roles
from batchwright.formats.tables.cells import NO, YES, read_cell
from batchwright.formats.tables.columns import Column
from batchwright.formats.tables.layout import ORDERS, squeeze
from batchwright.formats.tables.plant_facts import loosely
from batchwright.formats.tables.sheets import CellError
from batchwright.problem.clock import plain
from batchwright.problem.wording import shown

READ_ELSEWHERE = (
    *("name", "material", "amount", "due", "earliest"),
    *("price", "late_cost", "short_cost", "labels"),
)
TERMS = [column for column in ORDERS.columns if column.name not in READ_ELSEWHERE]
WHOLE = ("complete", "vollständig", "komplett")
IN_PARTS = ("partial", "teillieferung", "teil")


def choose_terms(roles: Roles) -> None:
    choose_priority(roles)
    choose_complete(roles)
    for term in TERMS:
        if term.name not in ("priority", "complete"):
            named = (
                c for c in roles.export.columns if squeeze(c.heading.text) == squeeze(term.name)
            )
            roles.choose(term.name, named)


def choose_priority(roles: Roles) -> None:
    """Choose the column of priorities.

    Ours is a weight. An ERP's is mostly a rank, in which 1 matters most.
    """
    if roles.plant.table.priorities or not roles.is_open("priority"):
        roles.choose("priority")
        return
    column = roles.best("priority", roles.free("priority"), lambda c: c.heading.rank("priority"))
    if column is None:
        return
    numbers = roles.notation.numbers(column)
    filled = [line for line in column.cells if column.value(line) is not None]
    is_plain = column.heading.rank("priority") == 0 and not column.heading.remark
    counts = roles.plant.weighs_priorities and len(set(map(column.text, filled))) > 1
    if is_plain and all(numbers.get(line, -1) >= 0 for line in filled):
        roles.choose("priority", [column])
        if counts and not roles.export.is_ours:
            message = (
                f"{column} is read as a weight, so the highest number matters most. If 1 does, "
                "give each its weight in the plant's order_table, as in priorities: {1: 5, 2: 1}. "
                "If this is right, name the column for priority in order_table.columns."
            )
            roles.findings.warn(roles.export.place(column), message, "priority_as_weight")
    elif counts:
        message = (
            f"{column} does not say how much more one order matters than another. Give each of "
            "its values a weight in the plant's order_table, as in "
            "priorities: {High: 5, Low: 1}; or set priority to none in its columns."
        )
        roles.refuse(column, message)


def choose_complete(roles: Roles) -> None:
    """Choose the column that says whether an order ships complete.

    A bare "Complete" is ours for "ship in one go", and may be an ERP's for "done".
    """
    found = [column for column in roles.free("complete", "partial") if holds_terms(column)]
    bare = [] if roles.export.is_ours else [c for c in found if c.heading.has("finished")]
    ticked = [c for c in bare if any(c.text(line).lower() in YES for line in c.cells)]
    if ticked and roles.is_open("complete"):
        message = (
            f"does {ticked[0]} say that an order must ship complete, or that it is done? Name it "
            "as complete or as status in the plant's order_table.columns."
        )
        roles.refuse(ticked[0], message)
    roles.choose("complete", [column for column in found if column not in bare])


def holds_terms(column: ExportColumn) -> bool:
    words = {column.text(line).lower() for line in column.cells if column.value(line) is not None}
    return words <= {*YES, *NO, *WHOLE, *IN_PARTS}


def is_stated(column: ExportColumn, row: int) -> bool:
    """Whether a term's cell has a value. Odoo's FALSE is a blank elsewhere, but here a no."""
    return column.value(row) is not None or column.text(row).lower() in NO


def read_term(roles: Roles, term: Column, row: int) -> Any:
    """The value of a term in a row whose cell is not blank."""
    column = roles.columns[term.name]
    cell, text = column.cells[row], column.text(row)
    if term.name == "priority" and (weights := roles.plant.table.priorities):
        for name, weight in weights.items():
            if loosely(name) == loosely(text):
                return weight
        raise CellError(f"{shown(text)} has no weight. Add it to order_table.priorities.")
    if term.name == "complete" and text.lower() in WHOLE + IN_PARTS:
        return text.lower() in WHOLE
    if term.kind == "number":
        return plain(roles.notation.number(cell))
    value = read_cell(cell, term.kind, roles.notation.habits, column.heading.remark)
    return not value if column.heading.has("partial") else value
