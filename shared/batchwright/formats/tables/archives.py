"""Zip files, which hold a workbook or CSV tables, opened within limits."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath

from batchwright.formats.documents.source import refusal, within_size
from batchwright.formats.tables.csv_files import csv_sheets, is_table_file
from batchwright.formats.tables.layout import NOTES, table_named
from batchwright.formats.tables.sheets import Sheet
from batchwright.problem.errors import Finding

MAX_UNPACKED_BYTES = 50 * 2**20
MAX_PARTS = 1_000
MAX_TAGS = 3_000_000  # in a whole workbook
MAX_OTHER_TAGS = 100_000  # in its styles and the like, which cost far more to read than cells
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError)


def holds_table(title: str) -> bool:
    return table_named(title) not in (None, NOTES)


def archive_sheets(
    data: bytes, wanted: Callable[[str], bool] = holds_table
) -> tuple[list[Sheet], list[Finding]]:
    """The sheets in a workbook or a zip of CSV files. Those not wanted come back empty."""
    parts = unpack(data)
    if "[Content_Types].xml" in parts:
        from batchwright.formats.tables.workbook_reading import workbook_sheets

        check_markup(parts)
        return workbook_sheets(data, wanted), []
    if "content.xml" in parts or any(name.endswith(".iwa") for name in parts):
        message = "this spreadsheet is not an Excel workbook. Save or export it as .xlsx."
        raise refusal("unsupported_format", message)
    files: dict[str, bytes] = {}
    for name, content in parts.items():
        path = PurePosixPath(name.replace("\\", "/"))
        if is_table_file(path.name) and "__MACOSX" not in path.parts:
            if path.name in files:
                raise refusal("duplicate_key", "the zip holds two files of this name.", path.name)
            files[path.name] = content if wanted(path.stem) else b""
    within_size(sum(map(len, files.values())))
    return csv_sheets(files)


def unpack(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_directory(archive.infolist())
            parts = {}
            for part in archive.infolist():
                # Asking for the stated size, not for all, bounds a part that lies about it.
                with archive.open(part) as stream:
                    parts[part.filename] = stream.read(part.file_size + 1)
            return parts
    except (*DAMAGE, UnicodeDecodeError):
        raise refusal("syntax", "the file is damaged or cut short. Save it again.") from None


def check_directory(parts: list[zipfile.ZipInfo]) -> None:
    if len(parts) > MAX_PARTS:
        raise refusal("too_large", f"the file holds more than {MAX_PARTS:,} parts.")
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 2**20
        raise refusal("too_large", f"the file unpacks to more than the limit of {limit} MB.")
    for part in parts:
        if part.flag_bits & 1:
            raise refusal("unsupported_format", "the zip has a password. Save it with none.")
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            message = "the zip is packed by an unusual method. Use the standard one, Deflate."
            raise refusal("unsupported_format", message)


def check_markup(parts: dict[str, bytes]) -> None:
    """Refuse a workbook whose XML declares entities or is past a limit.

    openpyxl refuses entities too, through defusedxml; this says so in plain words.
    """
    tags = {name: part.count(b"<") for name, part in parts.items() if "/media/" not in name}
    if any(b"<!ENTITY" in parts[name] for name in tags):
        raise refusal("syntax", "the workbook declares XML entities, which no spreadsheet does.")
    settings = ("styles.xml", "workbook.xml", ".rels", "Types].xml")
    others = sum(count for name, count in tags.items() if name.endswith(settings))
    if sum(tags.values()) > MAX_TAGS or others > MAX_OTHER_TAGS:
        message = "the workbook is too large to read. Copy the problem's sheets into a new one."
        raise refusal("too_large", message)
