"""Giving each column its role, from all the headings and the values together."""

from __future__ import annotations

from itertools import islice

from batchwright.formats.orders.export import ExportColumn
from batchwright.formats.orders.prices import choose_price
from batchwright.formats.orders.quantity_columns import choose_amount, choose_uom
from batchwright.formats.orders.roles import Roles
from batchwright.formats.orders.statuses import is_yes_or_no, says_closed, says_withdrawn
from batchwright.formats.orders.terms import choose_terms
from batchwright.formats.orders.times import choose_times
from batchwright.formats.orders.vocabulary import keys
from batchwright.formats.tables.layout import ORDERS
from batchwright.formats.tables.qualifiers import tokens
from batchwright.formats.tables.records import suggestion
from batchwright.formats.tables.sheets import names_total


def choose_columns(roles: Roles) -> None:
    if roles.failed:
        return
    if roles.export.is_ours:
        for role in ("name", "material", "labels"):
            roles.choose(role, [c for c in roles.export.columns if c.heading.text == role])
    choose_material(roles)
    roles.choose("name", list(filter(may_name, roles.free("name"))) or roles.free("name"))
    choose_line(roles)
    roles.choose("schedule_line")
    choose_amount(roles)
    choose_price(roles)
    choose_uom(roles)
    choose_times(roles)
    choose_terms(roles)
    choose_statuses(roles)
    if roles.failed:
        return
    if absent := [role for role in ORDERS.needs if not roles.get(role)]:
        seen = ", ".join(c.heading.text[:40] for c in islice(roles.export.columns, 20))
        message = (
            f"no column is headed {' or '.join(absent)}. Add one, or say in the plant's "
            f"order_table.columns which of these it is: {seen}."
        )
        roles.refuse(None, message, "missing_column")
    else:
        warn_of_unread(roles)


def choose_material(roles: Roles) -> None:
    """Choose the column of materials.

    A column that names the plant's materials beats one that is only headed as if it did.
    """

    def matches(column: ExportColumn) -> int:
        known = {
            text: roles.plant.material_in(text) for text in set(map(column.text, column.cells))
        }
        return sum(known[column.text(line)] is not None for line in column.cells)

    if not roles.is_open("material"):
        return
    counts = {column: matches(column) for column in roles.free("material")}
    if not any(counts.values()):
        unknown = [c for c in roles.export.columns if not c.heading.meanings]
        worded = [c for c in unknown if not all(c.text(line).isdecimal() for line in c.cells)]
        counts |= {c: count for c in worded if (count := matches(c)) > len(c.cells) / 2}

    def rank(column: ExportColumn) -> object:
        return not counts[column], column.heading.rank("material") or 0, -counts[column]

    roles.choose("material", counts, rank)


def may_name(column: ExportColumn) -> bool:
    """Whether a column may hold the orders' names.

    A bare "No." or "ID" may only count the rows, or be Odoo's key to the record.
    """
    if keys(tokens(column.heading.text))[0] not in ("no", "id"):
        return True
    texts = [column.text(line) for line in column.cells]
    is_key = any(text.startswith("__export__.") for text in texts)
    return not is_key and texts != [str(count + 1) for count in range(len(texts))]


def choose_line(roles: Roles) -> None:
    """Choose the column of line numbers.

    SAP heads the line "Item". A "Line" that holds words is a production line.
    """

    def counts(column: ExportColumn) -> bool:
        texts = [text for text in map(column.text, column.cells) if not names_total(text)]
        return sum(text.replace(".", "").isdecimal() for text in texts) > len(texts) / 2

    items = [c for c in roles.free("material") if c.heading.rank("material") in (1, 2)]
    if not roles.choose("line", filter(counts, roles.free("line"))):
        roles.choose("line", filter(counts, items))


def choose_statuses(roles: Roles) -> None:
    """Take every column that may close a line as a status column."""
    if "status" in roles.stated:
        roles.statuses = [column] if (column := roles.columns.pop("status", None)) else []
        return
    roles.statuses = [
        column
        for column in roles.free("status", "rejection", "finished", "delivered", "open")
        if not column.heading.has("delivered", "open") or is_yes_or_no(column)
        if not column.heading.has("complete")
        if any(says_closed(column, line) for line in column.cells)
    ]
    for column in roles.export.columns:
        if not column.heading.meanings and column not in roles.taken() and says_withdrawn(column):
            message = (
                f"{column} may say that rows are not to ship. Say so in the plant's order_table, "
                f"as in columns: {{status: {column}}}; or name another status there, or none."
            )
            roles.refuse(column, message)


def warn_of_unread(roles: Roles) -> None:
    """Warn of columns that are not read, unless order_table has set out the columns."""
    if roles.stated:
        return
    taken = roles.taken() | roles.explained
    unused = [column.name for column in ORDERS.columns if not roles.get(column.name)]
    for column in roles.export.columns:
        if column not in taken:
            hint = "" if column.heading.meanings else suggestion(column.heading.text, unused)
            message = f"the column {column} is not read.{hint}"
            roles.findings.warn(roles.export.place(column), message, "unknown_column")
