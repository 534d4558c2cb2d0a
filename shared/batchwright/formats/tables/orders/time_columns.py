"""Choosing the columns that say when an order is due."""

from __future__ import annotations

import re
from contextlib import suppress

from batchwright.formats.tables.dates import time_of_day
from batchwright.formats.tables.orders.export import ExportColumn, is_date
from batchwright.formats.tables.orders.qualifiers import zone_in
from batchwright.formats.tables.orders.roles import Roles
from batchwright.formats.tables.sheets import CellError

WEEK = re.compile(r"week|woche|\b(kw|cw|wk)\b", re.IGNORECASE)
HINTS_AT_DUE = re.compile(r"due|deliv|ship|liefer|termin|^(kw|cw|week|woche)$|kalender|calendar")


def choose_times(roles: Roles) -> None:
    dues = [column for column in roles.free("due") if is_usable(roles, column)]
    if len(dues) > 1:  # "Due time" is the whole time where it stands alone
        dues = [
            column
            for column in dues
            if not (column.heading.has("due_time") and holds_clocks(column))
        ]
    if due := roles.choose("due", dues):
        choose_clock(roles, due)
        roles.choose("zone", [c for c in roles.free("zone") if holds_zones(c)])
        if "due" not in roles.stated:
            choose_later_dues(roles, due, dues)
    if not (due and due.cells) and "due" not in roles.stated:
        refuse_unknown_dates(roles)
    roles.choose("earliest")


def is_usable(roles: Roles, column: ExportColumn) -> bool:
    """An ERP's heading is left unread if it holds no times, or dates in a plant that has none."""
    if (column.heading.rank("due") or 0) < 2 or not column.cells:
        return True
    if column.holds_dates and roles.plant.clock.start is None:
        why = "it holds dates, and the problem does not say when time 0 is. Set time.start."
    elif not any(re.search(r"\d", column.text(line)) for line in column.cells):
        why = f'"{column.text(min(column.cells))[:40]}" is not a time.'
    else:
        return True
    roles.explained.add(column)
    place = roles.export.place(column, min(column.cells))
    roles.remarks.warn(place, f"the column {column} is not read, since {why}", "unknown_column")
    return False


def holds_zones(column: ExportColumn) -> bool:
    """A bare "Zone" may be a region that is delivered to."""
    texts = set(map(column.text, column.cells))
    return column.heading.text.lower() != "zone" or any(map(zone_in, texts))


def holds_clocks(column: ExportColumn) -> bool:
    return any(time_of_day(cell) for cell in column.cells.values())


def choose_clock(roles: Roles, due: ExportColumn) -> None:
    """A time of day belongs to the date with the same first word, or else to the one before it."""

    def stem(column: ExportColumn) -> str:
        return column.heading.text.lower()[:4]

    def belongs(clock: ExportColumn) -> bool:
        dates = [column for column in roles.export.columns if column.holds_dates]
        before = [column for column in dates if column.index < clock.index]
        owners = [column for column in dates if stem(column) == stem(clock)] or before[-1:]
        return due in owners or not owners or stem(clock).strip() == "due"

    clocks = [
        column
        for column in roles.free("due_time")
        if holds_clocks(column) or stem(column).strip() == "due"
    ]
    if due.holds_dates:
        roles.choose("due_time", filter(belongs, clocks))


def choose_later_dues(roles: Roles, due: ExportColumn, dues: list[ExportColumn]) -> None:
    """A line that has no confirmed date yet is due when it was requested."""
    material = roles.get("material")
    blank = {line for line in (material.cells if material else ()) if due.value(line) is None}
    for column in sorted(dues, key=lambda column: column.heading.rank("due") or 0):
        if column is not due and (filled := {n for n in blank if column.value(n) is not None}):
            roles.later_dues.append(column)
            blank -= filled


def refuse_unknown_dates(roles: Roles) -> None:
    """With no due dates read, dates that lie ahead under an unknown heading may well be them."""
    for column in roles.export.columns:
        if column.heading.meanings or column in roles.taken() or not column.cells:
            continue
        text = column.heading.text.lower()
        if lies_ahead(roles, column) or (WEEK.search(text) and HINTS_AT_DUE.search(text)):
            message = (
                f"no column is known to give the due date, but {column} may. Say so in the plant's "
                f"order_table, as in columns: {{due: {column}}}; or {{due: none}} if every order "
                "is due at the horizon."
            )
            roles.refuse(column, message)
            return


def lies_ahead(roles: Roles, column: ExportColumn) -> bool:
    start = roles.plant.clock.start
    if start is None or not column.holds_dates:
        return False
    cells = list(column.cells.values())[:1000]
    if sum(map(is_date, cells)) < len(cells) / 2:
        return False
    for cell in cells:
        with suppress(CellError):
            if (roles.notation.instant(cell, column) or "")[:10] <= start.date().isoformat():
                continue
        return True
    return False
