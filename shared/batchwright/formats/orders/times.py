"""When an order is due: which columns say so, and what their cells mean."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import tzinfo
from fractions import Fraction
from typing import Any

from batchwright.formats.orders.export import ColumnError, ExportColumn
from batchwright.formats.orders.lines import OrderLine
from batchwright.formats.orders.roles import Roles
from batchwright.formats.tables import dates
from batchwright.formats.tables.cells import read_cell, text_of
from batchwright.formats.tables.dates import is_date, time_of_day
from batchwright.formats.tables.qualifiers import is_unknown_zone, zone_in
from batchwright.formats.tables.sheets import Broken, CellError
from batchwright.problem.clock import localise, parse_instant
from batchwright.problem.wording import shown

WEEK = re.compile(r"week|woche|\b(kw|cw|wk)\b", re.IGNORECASE)
HINTS_AT_DUE = re.compile(r"due|deliv|ship|liefer|termin|^(kw|cw|week|woche)$|kalender|calendar")
LIKE_A_WEEK = re.compile(
    r"\d\d?[./-]20\d\d|20\d\d[./-]\d\d?"
    r"|(20\d\d[-/ ]?)?(kw|cw|wk?|week|woche)[ .]?\d.*|.*\d\.? ?kw.*",
    re.IGNORECASE,
)
WITHOUT_YEAR = re.compile(r"\d\d?\.\d\d?\.|0\d\.\d\d|\d\d?/\d\d?")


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
            refuse_grouped_dates(roles, due)
    if not (due and due.cells) and "due" not in roles.stated:
        refuse_unknown_dates(roles)
    roles.choose("earliest")


def is_usable(roles: Roles, column: ExportColumn) -> bool:
    """Whether a column can be read as times.

    An ERP's heading is left unread if it holds no times, or dates in a plant that has none.
    """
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
    roles.findings.warn(place, f"the column {column} is not read, since {why}", "unknown_column")
    return False


def holds_zones(column: ExportColumn) -> bool:
    """Whether a column holds time zones. A bare "Zone" may be a region that is delivered to."""
    texts = set(map(column.text, column.cells))
    return column.heading.text.lower() != "zone" or any(map(zone_in, texts))


def holds_clocks(column: ExportColumn) -> bool:
    return any(time_of_day(cell) for cell in column.cells.values())


def choose_clock(roles: Roles, due: ExportColumn) -> None:
    """Choose the column with the due date's time of day.

    A time of day belongs to the date with the same first word, or else to the one before it.
    """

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
    """Choose columns to fall back on where the due date is blank, such as the requested date."""
    material = roles.get("material")
    if material is None:
        return
    blank = {line for line in material.cells if due.value(line) is None}
    for column in sorted(dues, key=lambda column: column.heading.rank("due") or 0):
        if column is not due and (filled := {n for n in blank if column.value(n) is not None}):
            roles.later_dues.append(column)
            blank -= filled


def refuse_grouped_dates(roles: Roles, due: ExportColumn) -> None:
    """Refuse a list that seems to print each date only once, as a pivot table does."""
    name, material = roles.get("name"), roles.get("material")
    if not (name and material) or due is not roles.export.columns[0] or roles.later_dues:
        return
    lines = [line for line in material.cells if line in name.cells]
    texts = [due.text(line) for line in lines if line in due.cells]
    if 0 < len(set(texts)) == len(texts) < len(lines) and lines[0] in due.cells:
        message = (
            f"does a blank under {due} repeat the date above it? Give each row its date. If it "
            f"means no date, say so in the plant's order_table, as in columns: {{due: {due}}}."
        )
        roles.refuse(due, message)


def refuse_unknown_dates(roles: Roles) -> None:
    """Refuse future dates under an unknown heading, if no due dates were found."""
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


class Times:
    """Reads the due dates and earliest dates of an export's rows."""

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
        """A line's time of day. Midnight counts as none, since an ERP writes it for a blank."""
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


def unknown_zone(text: str) -> str:
    return (
        f"{shown(text)} is not a zone that can be applied. Write UTC, an offset such as +01:00 or "
        "a name such as America/New_York. For the plant's own clock, set zone to none in "
        "order_table.columns."
    )
