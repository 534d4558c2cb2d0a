"""CSV files, as any spreadsheet or ERP saves them."""

from __future__ import annotations

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path, PurePath
from typing import Any

from batchwright.formats.documents.source import refusal, within_size
from batchwright.formats.documents.text import decode
from batchwright.formats.tables.layout import table_named
from batchwright.formats.tables.sheets import FilledTable, Sheet, trimmed, within_cells
from batchwright.problem.errors import Finding

DELIMITERS = (",", ";", "\t", "|")
MAX_COLUMNS = 16_384  # as in Excel
FENCE = re.compile(r"```\w*")  # comes along with a table that is copied from a Markdown page
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
GUARDS = tuple(f"'{start}" for start in FORMULA_STARTS)


def is_table_file(name: str) -> bool:
    """Whether a file may hold a table. Hidden ones, and those of Office and macOS, do not."""
    path = PurePath(name)
    if path.name.startswith((".", "~")):
        return False
    suffix = path.suffix.lower()
    return suffix in (".csv", ".tsv") or (suffix == ".txt" and table_named(path.stem) is not None)


def table_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if is_table_file(path.name) and path.is_file())


def read_folder(folder: Path) -> dict[str, bytes]:
    paths = table_files(folder)
    wanted = [path for path in paths if table_named(path.stem)]
    within_size(sum(path.stat().st_size for path in wanted), str(folder))
    return {path.name: path.read_bytes() if path in wanted else b"" for path in paths}


def csv_sheets(files: Mapping[str, bytes]) -> tuple[list[Sheet], list[Finding]]:
    sheets, warnings, cells = [], list[Finding](), 0
    for name, data in files.items():
        sheet, more = csv_sheet(name, data, cells)
        cells += sum(map(len, sheet.rows.values()))
        sheets.append(sheet)
        warnings += more
    return sheets, warnings


def csv_sheet(name: str, data: bytes, cells: int = 0) -> tuple[Sheet, tuple[Finding, ...]]:
    text, warnings = decode(data, name)
    declared = re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared and declared[1] in DELIMITERS else delimiter_of(text)
    sheet = Sheet(PurePath(name).stem, file=name, delimiter=delimiter)
    # A spreadsheet may export every empty row down to its last.
    body = text.rstrip(f"\r\n {delimiter}")
    text = body + re.split(r"[\r\n]", text[len(body) :], maxsplit=1)[0][:MAX_COLUMNS]
    within_cells(max(text.count("\n"), text.count("\r")), name)
    # The lone line at the end is swallowed by a quote that is never closed, which shows it.
    reader = read_lines(text + "\n\n", delimiter)
    begun, line, last = 1, 1, []
    try:
        for last in reader:
            if len(last) > MAX_COLUMNS:
                message = f"this line has more than {MAX_COLUMNS:,} cells."
                raise refusal("too_large", message, sheet.place(line))
            row = {i: value for i, cell in enumerate(last, 1) if cell and (value := clean(cell))}
            if row and not (len(row) == 1 and FENCE.fullmatch(row.get(1, ""))):
                sheet.rows[line], sheet.widths[line] = row, len(last)
                within_cells(cells := cells + len(row), name)
            begun, line = line, reader.line_num + 1
    except csv.Error as error:
        raise refusal("syntax", f"this is not CSV: {error}.", sheet.place(line)) from None
    if last:
        raise refusal("syntax", "a quote opens here and never closes.", sheet.place(begun))
    return sheet, warnings


def read_lines(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def delimiter_of(text: str) -> str:
    """The delimiter of a CSV text.

    The one that parts most lines alike. Headings settle it: they hold no decimal commas.
    """

    def score(delimiter: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows += islice(filter(any, read_lines(text[:100_000], delimiter)), 50)
        parted = [row for row in rows if len(row) > 1]
        words = max((sum(map(is_word, row)) for row in parted), default=0)
        alike = max(Counter(map(len, parted)).values(), default=0)
        return alike * min(words, 2), words

    return max(DELIMITERS, key=score)


def is_word(cell: str) -> bool:
    return re.fullmatch(r"[^\d,;\t|\"][^,;\t|\"]*", cell.strip()) is not None


def clean(cell: str) -> str:
    """The value, without the guards that keep a spreadsheet from working it out."""
    cell = trimmed(cell)
    if cell.startswith(GUARDS):
        return cell[1:]
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell


def write_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([written(value) for value in row] for row in rows)
    text = out.getvalue()
    # Excel reads UTF-8 only after a mark, which other programs trip on: add it where it matters.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def written(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    if isinstance(value, str) and value.startswith(FORMULA_STARTS):
        return f"'{value}"
    return value


def write_csv_files(grids: Iterable[FilledTable]) -> dict[str, bytes]:
    return {
        f"{grid.title.lower().replace(' ', '_')}.csv": write_csv([grid.header, *grid.rows])
        for grid in grids
    }


def write_zip(files: Mapping[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()
