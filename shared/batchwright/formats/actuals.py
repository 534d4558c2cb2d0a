"""Actuals from a document, from tables, or from the filled-in columns of a result's workbook."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import Any

from batchwright.formats.documents.detection import ZIP_MARK, parse_text, refuse_old_office
from batchwright.formats.documents.source import (
    JSON,
    MAX_FILE_BYTES,
    Places,
    Source,
    nowhere,
    refusal,
    within,
    within_file,
    within_size,
)
from batchwright.formats.documents.text import decode
from batchwright.formats.tables.assembling import Assembly
from batchwright.formats.tables.columns import Column, Table
from batchwright.formats.tables.csv_files import csv_sheet, csv_sheets, read_folder
from batchwright.formats.tables.layout import squeeze
from batchwright.formats.tables.records import (
    Findings,
    TableRow,
    heading_line,
    spellings,
    table_records,
)
from batchwright.formats.tables.sheets import Sheet
from batchwright.problem.errors import Finding, ProblemError, refuse

TO_FILL_IN = ("actual start", "actual end", "actual size", "yield", "skipped")
COUNT_SHEET = "Stock count"
_IN_A_REPLAN = "/replan/actuals"

_ID = Column("id", "text", "", also=("batch", "batch id", "batch no", "batch number"))
_OUTCOME = (
    Column("yield", "number", "", also=("actual yield",)),
    Column("skipped", "flag", "", also=("skip", "not run")),
)
_MEASURES = (
    Column("start", "time", "", also=("started", "start time")),
    Column("end", "time", "", also=("ended", "end time", "finish", "finished", "expected end")),
    Column("size", "number", "", also=("batch size", "quantity", "qty")),
)
_BATCHES = Table("Batches", "batches", "", (_ID, *_MEASURES, *_OUTCOME), needs=("id",))
# Beside a column headed "actual end", one headed "end" is the plan.
_BESIDE_THE_PLAN = replace(
    _BATCHES,
    columns=(
        _ID,
        *(
            Column(
                f"actual {c.name}",
                c.kind,
                "",
                f"actual/{c.name}",
                tuple(f"actual {a}" for a in c.also),
            )
            for c in _MEASURES
        ),
        *_OUTCOME,
    ),
)
_COUNTS = Table(
    COUNT_SHEET,
    "stock",
    "",
    (
        Column("material", "text", "", also=("material name", "item")),
        Column("amount", "number", "", also=("count", "counted", "stock", "quantity", "qty")),
        Column("at", "time", "", also=("counted at",)),
    ),
    needs=("material", "amount"),
)


@dataclass(frozen=True)
class ActualsSource:
    """A document of actuals, and where in its file each part of it stands."""

    document: Any
    warnings: tuple[Finding, ...] = ()
    places: Places = nowhere

    def locate(self, finding: Finding) -> Finding:
        """A finding about a replan, with its place if it is about these actuals."""
        if finding.place or not within(finding.path, _IN_A_REPLAN):
            return finding
        place = Source({}, places=self.places).place_of(finding.path.removeprefix(_IN_A_REPLAN))
        return replace(finding, place=place)

    @contextmanager
    def locating(self) -> Iterator[None]:
        try:
            yield
        except ProblemError as error:
            raise ProblemError(map(self.locate, error.errors)) from None


def load_actuals(path: Path, plant: JSON) -> ActualsSource:
    """`plant` is the problem's document, whose clock and units of measure tables are read by."""
    if path.is_dir():
        return actuals_in(*csv_sheets(read_folder(path)), plant, str(path))
    with path.open("rb") as file:
        return read_actuals(file.read(MAX_FILE_BYTES + 1), path.name, plant)


def read_actuals(data: bytes, name: str | None, plant: JSON) -> ActualsSource:
    name = name or "actuals"
    within_size(len(data), name)
    refuse_old_office(data, name)
    if data.startswith(ZIP_MARK):
        return actuals_in(*_archive(data), plant, name)
    suffix = PurePath(name).suffix.lower()
    if suffix not in (".json", ".yaml", ".yml") and not data.lstrip().startswith(b"{"):
        sheet, warnings = csv_sheet(name, data)
        return actuals_in([sheet], warnings, plant, name)
    text, warnings = decode(data, name)
    with within_file(name):
        document, lines = parse_text(text, suffix, "")
    if not isinstance(document, dict):
        raise refusal("invalid", "actuals are an object with the lists batches and stock.", name)
    return ActualsSource(document, warnings, lambda path: _in_file(name, lines(path), path))


def _in_file(name: str, line: str | None, path: str) -> str | None:
    return f"{name}, {line}" if line else None if path else name


def _archive(data: bytes) -> tuple[list[Sheet], list[Finding]]:
    """Of a result's workbook only two sheets are read: its purchases look like counts."""
    from batchwright.formats.tables.archives import archive_sheets

    sheets, warnings = archive_sheets(data, holds_actuals)
    if {"summary", "batches", "changeovers"} <= {squeeze(sheet.title) for sheet in sheets}:
        return sheets_to_fill_in(sheets), warnings
    return archive_sheets(data, lambda title: True)


def holds_actuals(title: str) -> bool:
    return squeeze(title) in ("batches", squeeze(COUNT_SHEET))


def sheets_to_fill_in(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Those of a result's workbook. An earlier release wrote no columns for actuals."""
    return [
        sheet
        for sheet in sheets
        if holds_actuals(sheet.title) and set(_tables_of(sheet)) - {_BATCHES}
    ]


def actuals_in(
    sheets: Sequence[Sheet], warnings: Sequence[Finding], plant: JSON, name: str
) -> ActualsSource:
    tables = [(table, sheet) for sheet in sheets for table in _tables_of(sheet)]
    if not tables:
        message = (
            "no table of actuals was found. Head one with id and any of start, end, size, yield "
            "and skipped; or, for a stock count, with material and amount."
        )
        raise refusal("missing_table", message, name)
    plant = plant if isinstance(plant, dict) else {}
    assembly = Assembly({**plant, "batches": [], "stock": []}, warnings)
    records = [list(_rows(sheet, table, assembly)) for table, sheet in tables]
    assembly.observe(((sheet, rows) for (_, sheet), rows in zip(tables, records, strict=True)), [])
    _take_stated_habits(assembly, plant.get("order_table"))
    for (table, sheet), rows in zip(tables, records, strict=True):
        assembly.add(table, sheet, rows)
    assembly.apply_remarks()
    refuse(assembly.errors)
    document = {key: assembly.document[key] for key in ("batches", "stock")}
    for row in document["batches"]:
        row |= row.pop("actual", {})
    places = {path.replace("/actual/", "/"): place for path, place in assembly.places.items()}
    return ActualsSource(document, tuple(assembly.warnings), places.get)


def _headings(sheet: Sheet, table: Table) -> set[str]:
    """The table's columns that the sheet has."""
    top, known = heading_line(sheet, table), spellings(table)
    words = (squeeze(str(cell)) for cell in sheet.rows.get(top or 0, {}).values())
    return {known[word].name for word in words if word in known}


def _tables_of(sheet: Sheet) -> list[Table]:
    """A sheet with both an id and a material has counts in the rows that have no id."""
    beside = any(name.startswith("actual") for name in _headings(sheet, _BESIDE_THE_PLAN))
    batches = _BESIDE_THE_PLAN if beside else _BATCHES
    tables = [batches] if {"id"} < _headings(sheet, batches) else []
    return tables + ([_COUNTS] if {"material", "amount"} <= _headings(sheet, _COUNTS) else [])


def _rows(sheet: Sheet, table: Table, assembly: Assembly) -> Iterator[TableRow]:
    """The rows in which something is filled in."""
    found, both = Findings(), len(_tables_of(sheet)) > 1
    rows = list(table_records(sheet, table, found))
    with_id = set()
    if both and table is _COUNTS:
        batches = table_records(sheet, _tables_of(sheet)[0], Findings())
        with_id = {_line(row) for row in batches if "id" in _filled(row)}
    for row in rows:
        filled = _filled(row)
        if table is _COUNTS:
            if "amount" in filled and _line(row) not in with_id:
                yield row
        elif filled - {"id"} and ("id" in filled or not both):
            yield row
    assembly.errors += found.errors
    for warning in found.warnings:
        if warning.code != "unknown_column":
            assembly.warnings.append(warning)
        elif "Did you mean" in warning.message and table is not _BESIDE_THE_PLAN:
            assembly.errors.append(warning)  # unread, a fact would be lost
        elif table is not _BESIDE_THE_PLAN and not both and squeeze(sheet.title) != "stockcount":
            assembly.warnings.append(warning)


def _filled(row: TableRow) -> set[str]:
    return {entry.column.name for entry in row.entries if entry.value is not None}


def _line(row: TableRow) -> str:
    found = re.search(r"(\d+)$", row.place)
    return found[1] if found else row.place


def _take_stated_habits(assembly: Assembly, stated: object) -> None:
    """What the file does not show of its numbers and dates, the plant's order_table may say."""
    if not isinstance(stated, dict):
        return
    first = {"dmy": "day", "mdy": "month"}.get(str(stated.get("dates")))
    for key, habits in assembly.habits.items():
        mark = habits.mark or stated.get("decimal")
        assembly.habits[key] = replace(habits, mark=mark, first=habits.first or first)
