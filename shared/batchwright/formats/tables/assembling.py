"""Rows of tables to a document, with the cell that each of its values came from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from batchwright.formats.documents.json_text import parse_json_text
from batchwright.formats.documents.source import JSON, Places, Source, nowhere, within, within_file
from batchwright.formats.tables import matrix
from batchwright.formats.tables.cells import (
    Habits,
    agreed,
    read_cell,
    read_duration_per_size,
    read_text,
)
from batchwright.formats.tables.columns import Table
from batchwright.formats.tables.dates import is_bare_date, is_date, order_shown_by
from batchwright.formats.tables.layout import HOLIDAYS, SETTINGS
from batchwright.formats.tables.matrix import MatrixNames
from batchwright.formats.tables.numbers import mark_shown_by
from batchwright.formats.tables.plant_facts import plant_facts
from batchwright.formats.tables.records import (
    Entry,
    Findings,
    TableRow,
    report_lost_date,
    suggestion,
)
from batchwright.formats.tables.sheets import CellError, Sheet
from batchwright.formats.tables.stated_units import StatedUnits, turn_of, with_remark
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.grid import read_clock
from batchwright.problem.order_import import OrderImport
from batchwright.problem.wording import shown

# These change no plan, and a plant may keep a column of its own under the same heading.
DECORATIONS = {"colour": re.compile("^#"), "labels": re.compile("[:=]")}


class Assembly(Findings):
    """A document that is being filled from tables."""

    def __init__(self, document: JSON, warnings: Sequence[Finding] = ()) -> None:
        super().__init__()
        self.warnings += warnings
        self.order_import: OrderImport | None = None
        self.remarked: list[tuple[JSON, str, Entry]] = []  # by the row and the path they fill
        self.document = document
        self.places: dict[str, str] = {}
        self.habits: dict[str, Habits] = {}  # by delimiter: files saved alike are written alike
        self.owners: dict[str, dict[str, int]] = {}  # rows by table and name

    def observe(
        self,
        tables: Iterable[tuple[Sheet, list[TableRow]]],
        grids: list[Sheet],
        more: Mapping[str, list[Any]] | None = None,
    ) -> None:
        """Learn how numbers and dates are written. `more` has further cells, by delimiter."""
        values = dict(more or {})
        names = set()
        for sheet, records in tables:
            seen = values.setdefault(sheet.delimiter, [])
            for entry in (entry for record in records for entry in record.entries):
                if entry.column.kind in ("number", "time", "duration", "instant"):
                    seen.append(entry.value)
                elif entry.column.name == "name" and entry.value is not None:
                    with suppress(CellError):
                        names.add(read_text(entry.value))
        for sheet in grids:
            cells = (value for row in sheet.rows.values() for value in row.values())
            values.setdefault(sheet.delimiter, []).extend(v for v in cells if v not in names)
        for delimiter, seen in values.items():
            texts = {value for value in seen if isinstance(value, str)}
            mark, first = agreed(map(mark_shown_by, texts)), agreed(map(order_shown_by, texts))
            self.habits[delimiter] = Habits(mark, first, delimiter, names)

    def add(self, table: Table, sheet: Sheet, records: list[TableRow]) -> None:
        habits = self.habits[sheet.delimiter]
        if table is SETTINGS:
            self.places.update(dict.fromkeys(("/time", "/options", "/job"), str(sheet)))
            self.fill(self.document, "", records[0].entries, habits)
            return
        self.places[f"/{table.key}"] = str(sheet)
        for record in records:
            own = [entry for entry in record.entries if entry.column in table.columns]
            for owner, within_owner in self.owners_of(table, record, habits):
                if table.makes_owners and all(entry.value is None for entry in own):
                    continue  # the row only names its owner
                rows = owner.setdefault(table.key, [])
                path = f"{within_owner}/{table.key}/{len(rows)}"
                self.places[path] = record.place
                row: JSON = {}
                rows.append(row)
                self.fill(row, path, own, habits)
                if "name" in row:
                    self.owners.setdefault(table.key, {}).setdefault(row["name"], len(rows) - 1)
            if table is HOLIDAYS:
                self.warn_of_last_day(own)

    def warn_of_last_day(self, entries: list[Entry]) -> None:
        """Warn of a bare date under `to`, which people mean as the last day but is left out."""
        for entry in entries:
            if entry.column.name == "to" and is_date(entry.value) and is_bare_date(entry.value):
                message = (
                    "the holiday ends as this day begins, so the day itself is open. "
                    "To close it too, add 24:00 to the date."
                )
                self.warn(entry.place, message, "open_last_day")

    def owners_of(self, table: Table, record: TableRow, habits: Habits) -> list[tuple[JSON, str]]:
        """The objects that a row belongs in, with their paths."""
        if not table.owners:
            return [(self.document, "")]
        given = [e for e in record.entries if e.column.name in table.owners and e.value is not None]
        if table is HOLIDAYS and not given:
            calendars = enumerate(self.document.get("calendars", ()))
            return [(calendar, f"/calendars/{index}") for index, calendar in calendars]
        if len(given) != 1:
            which = " or the ".join(table.owners) + (", not both" if given else "")
            self.error(record.place, f"say what this row belongs to: fill in the {which}.")
            return []
        noun, name = given[0].column.name, self.value(given[0], "", habits)
        rows = self.owners.setdefault(f"{noun}s", {})
        if table.makes_owners and name not in rows:
            rows[name] = len(rows)
            self.document.setdefault(f"{noun}s", []).append({"name": name})
            self.places.setdefault(f"/{noun}s", given[0].place)
            self.places[f"/{noun}s/{rows[name]}"] = given[0].place
        if name not in rows:
            hint = suggestion(str(name), filter(None, rows))
            message = f'no {noun} is named "{name}".{hint or f" Add it to {noun.title()}s."}'
            self.error(given[0].place, message, "unknown_name")
            return []
        return [(self.document[f"{noun}s"][rows[name]], f"/{noun}s/{rows[name]}")]

    def fill(self, target: JSON, path: str, entries: list[Entry], habits: Habits) -> None:
        for entry in entries:
            *outer, key = entry.column.keys
            pointer = "/".join((path, *outer, key))
            self.places[pointer] = entry.place
            value = self.value(entry, pointer, habits)
            if value is not None:
                row = target.setdefault(outer[0], {}) if outer else target
                row[key] = value
                if entry.remark or entry.unit:
                    self.remarked.append((row, pointer, entry))
                self.places.setdefault(pointer.rpartition("/")[0] or pointer, entry.place)

    def apply_remarks(self) -> None:
        """Apply the units, rates and zones in headings, once the materials are known."""
        plant = plant_facts(self.document) if self.remarked else None
        if plant is None:
            return
        units = StatedUnits(self.document, plant)
        for row, path, entry in sorted(self.remarked, key=lambda each: turn_of(each[1])):
            key = entry.column.keys[-1]
            try:
                if entry.column.kind in ("number", "time", "duration"):
                    row[key] = with_remark(row[key], entry, path, row, units)
            except CellError as error:
                self.error(entry.place, str(error), error.code, path)

    def value(self, entry: Entry, path: str, habits: Habits) -> Any:
        if entry.value is None:
            return None
        if entry.column.name in DECORATIONS and not DECORATIONS[entry.column.name].search(
            str(entry.value)
        ):
            message = (
                f"{shown(entry.value)} is not read as {entry.column.name}. {entry.column.note}"
            )
            self.warn(entry.place, message, "unknown_column")
            return None
        try:
            if entry.column.name == "duration_per_size":
                return read_duration_per_size(entry.value, habits, entry.remark)
            value = read_cell(entry.value, entry.column.kind, habits, entry.remark)
        except CellError as error:
            self.error(entry.place, str(error), error.code, path)
            return None
        if entry.column.kind == "time" and (clock := read_clock(self.document.get("time"))[0]):
            report_lost_date(value, clock, entry.place, path, self)
        if entry.column.kind != "json":
            return value
        with within_file(entry.place):
            return parse_json_text(value)

    def add_matrices(self, grids: list[Sheet]) -> None:
        families = {task["family"] for task in self.document.get("tasks", ()) if "family" in task}
        words = MatrixNames(
            self.owners.get("tasks", {}), families, self.owners.get("cleanings", {})
        )
        rules = [
            rule
            for sheet in grids
            for rule in matrix.matrix_rules(sheet, words, self.habits[sheet.delimiter], self)
        ]
        for rule, places in matrix.merged(rules, self):
            listed = self.document.setdefault("changeovers", [])
            for key, place in places.items():
                self.places[f"/changeovers/{len(listed)}/{key}".rstrip("/")] = place
            listed.append(rule)

    def source(self, elsewhere: Places = nowhere) -> Source:
        """The finished document, with the cell of each of its values.

        `elsewhere` has the places of what the document held before, other than its orders.
        """

        def places(path: str) -> str | None:
            return self.places.get(path) or (None if within(path, "/orders") else elsewhere(path))

        source = Source(self.document, tuple(self.warnings), places, self.order_import)
        if not self.errors:
            return source
        errors = list(self.errors)
        # What else is wrong is told at once, unless a missing row or the clock could be its cause.
        if all(error.path and not within(error.path, "/time") for error in self.errors):
            told = {error.path for error in self.errors}
            try:
                replace(source, warnings=()).problem()
            except ProblemError as more:
                errors += [e for e in more.errors if not any(within(p, e.path) for p in told)]
        raise ProblemError(errors)
