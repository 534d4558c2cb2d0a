"""An order line's due date and earliest date, with their time of day and their zone."""

from __future__ import annotations

import re
from datetime import tzinfo
from fractions import Fraction
from typing import Any

from batchwright.formats.tables import dates
from batchwright.formats.tables.cells import read_cell
from batchwright.formats.tables.orders.amounts import ColumnError
from batchwright.formats.tables.orders.export import ExportColumn, text_of
from batchwright.formats.tables.orders.lines import OrderLine
from batchwright.formats.tables.orders.qualifiers import date_order_in, zone_in
from batchwright.formats.tables.orders.roles import Roles
from batchwright.formats.tables.orders.time_columns import WEEK
from batchwright.formats.tables.sheets import Broken, CellError
from batchwright.problem.clock import localise, parse_instant
from batchwright.problem.wording import shown

LIKE_A_ZONE = re.compile(
    r"[A-Z]{1,4}T|[A-Z][a-z]+/[\w/]+|.*[-+]\d.*"
    r"|(?i:.*(time|zeit|zone|eastern|central|mountain|pacific).*)"
)
LOCAL = re.compile(r"local|lokal|plant|orts|werks|date|datum|hh:mm", re.IGNORECASE)
LIKE_A_WEEK = re.compile(
    r"\d\d?[./-]20\d\d|20\d\d[./-]\d\d?"
    r"|(20\d\d[-/ ]?)?(kw|cw|wk?|week|woche)[ .]?\d.*|.*\d\.? ?kw.*",
    re.IGNORECASE,
)
WITHOUT_YEAR = re.compile(r"\d\d?\.\d\d?\.|0\d\.\d\d|\d\d?/\d\d?")


class Times:
    def __init__(self, roles: Roles) -> None:
        self.roles, self.clock = roles, roles.plant.clock
        self.zones: dict[ExportColumn, tzinfo] = {}

    def check_headings(self) -> None:
        """Note the zone that a heading names, and refuse one that is not known."""
        named = map(self.roles.get, ("due", "due_time", "earliest"))
        for column in (*filter(None, named), *self.roles.later_dues):
            for remark in re.split(r", ?|; ?", column.heading.remark):
                if zone := zone_in(remark):
                    self.zones[column] = zone
                elif is_unknown_zone(remark) and column.cells and "zone" not in self.roles.stated:
                    self.roles.refuse(column, unknown_zone(remark))

    def source_of(self, role: str, line: OrderLine) -> tuple[ExportColumn, int] | None:
        """The cell that gives a line's time."""
        first = self.roles.get(role)
        columns = [first, *(self.roles.later_dues if role == "due" else ())] if first else []
        cells = ((column, row) for row in (line.row, line.header) for column in columns)
        return next((cell for cell in cells if cell[0].value(cell[1]) is not None), None)

    def read(self, role: str, column: ExportColumn, row: int, line: OrderLine) -> Any:
        cell = column.value(row)
        if isinstance(cell, Broken):
            raise CellError(cell.why)
        is_clock = dates.clock_seconds(cell) is not None
        instant = None if is_clock else self.roles.notation.instant(cell, column)
        if instant is None:
            return self.read_length(cell, column)
        zone, bare = self.zone_of(column, line), dates.is_bare_date(cell)
        if role == "due" and (bare or instant[11:] in ("00:00", "00:00:00")):
            clocks = self.roles.get("due_time") if column is self.roles.get("due") else None
            if clocks and (clock := self.time_of_day(clocks, line)):
                instant, zone = at(instant, clock), self.zones.get(clocks, zone)
            elif bare and self.roles.plant.table.due_time:
                return at(instant, self.roles.plant.table.due_time)
        try:
            return localise(parse_instant(instant), zone).isoformat() if zone else instant
        except ValueError as error:
            raise CellError(str(error), "invalid_time") from None

    def time_of_day(self, column: ExportColumn, line: OrderLine) -> str | None:
        """None for midnight too, which an ERP writes where no time was entered."""
        cell = column.cells.get(line.row_for(column))
        if column.value(line.row_for(column)) is None or cell in (0, "0"):
            return None
        clock = dates.time_of_day(cell)
        if clock is None:
            raise ColumnError(column, f"{shown(text_of(cell))} is not a time of day such as 16:00.")
        return None if clock == "00:00:00" else clock

    def zone_of(self, column: ExportColumn, line: OrderLine) -> tzinfo | None:
        zones = self.roles.get("zone")
        if zones is None or zones.value(line.row_for(zones)) is None:
            return self.zones.get(column)
        text = zones.text(line.row_for(zones))
        if (zone := zone_in(text)) is None:
            raise ColumnError(zones, unknown_zone(text), "ambiguous")
        return zone

    def read_length(self, cell: Any, column: ExportColumn) -> Any:
        """A time after the start, unless the cell looks like a week or a damaged date."""
        text = text_of(cell)
        if WEEK.search(column.heading.text) or self.looks_like_week(cell, text):
            message = (
                f"{shown(text)} is ambiguous: a calendar week, a month, or a number of "
                f"{self.clock.unit}s after the start? Give the day on which the order is due."
            )
            raise CellError(message, "ambiguous")
        if self.clock.start and WITHOUT_YEAR.fullmatch(text):
            raise CellError(f"{shown(text)} looks like a date with no year. Add it.", "ambiguous")
        value = read_cell(cell, "time", self.roles.notation.habits, column.heading.remark)
        if self.clock.start and isinstance(value, int) and self.is_decades_away(value):
            message = f"{value} looks like a date or a week. Write it like 2027-03-01."
            raise CellError(message, "ambiguous")
        return value

    def is_decades_away(self, value: int) -> bool:
        lost = dates.lost_date(value, self.clock.start)  # which has a message of its own
        return not lost and not self.roles.export.is_ours and self.clock.years(Fraction(value)) > 10

    def looks_like_week(self, cell: Any, text: str) -> bool:
        year = self.clock.start.year if self.clock.start else None
        if isinstance(cell, float) and year:  # a spreadsheet makes 10.203 of 10.2030
            text = f"{cell:.4f}" if round(cell, 4) == cell else text
        if not LIKE_A_WEEK.fullmatch(text):
            return False
        is_decimal = re.fullmatch(r"\d+\.\d+", text)
        near = [str(year + offset) for offset in range(-1, 4)] if year else []
        return not is_decimal or any(part in near for part in text.split("."))


def at(day: str, clock: str) -> str:
    return dates.read_instant(f"{day[:10]} {clock}", None) or day


def is_unknown_zone(remark: str) -> bool:
    harmless = LOCAL.search(remark) or date_order_in(remark)
    return bool(LIKE_A_ZONE.fullmatch(remark)) and not harmless


def unknown_zone(text: str) -> str:
    return (
        f"{shown(text)} is not a zone that can be applied. Write UTC, an offset such as +01:00 or "
        "a name such as America/New_York. For the plant's own clock, set zone to none in "
        "order_table.columns."
    )
