"""A problem from bytes, a file or a folder, in whichever format it comes."""

from __future__ import annotations

import re
from pathlib import Path, PurePath

from batchwright.formats.documents.detection import ZIP_MARK, parse_text, refuse_old_office
from batchwright.formats.documents.json_text import parse_json
from batchwright.formats.documents.source import (
    JSON,
    MAX_FILE_BYTES,
    Source,
    refusal,
    within_file,
    within_size,
)
from batchwright.formats.documents.text import decode
from batchwright.formats.orders import with_orders
from batchwright.formats.problem_tables import assemble
from batchwright.formats.result_source import ResultSource
from batchwright.formats.tables.csv_files import csv_sheets, read_folder, table_files
from batchwright.formats.tables.layout import table_named
from batchwright.problem.model import Problem

PROBLEM_SUFFIXES = (".json", ".yaml", ".yml", ".xlsx", ".xlsm", ".zip")
WHAT_IS_READ = (
    "A problem is JSON, YAML, an Excel workbook (.xlsx), or a folder or zip of CSV files."
)
FOREIGN_TYPE = re.compile(r"(image|audio|video)/.*|.*[/+](xml|html|pdf|csv)")


def load_problem(path: Path | str, orders: Path | str | None = None) -> Problem:
    return load_source(path, orders).problem()


def parse_problem(
    data: bytes, *, name: str | None = None, content_type: str | None = None
) -> Problem:
    return read_document(data, name=name, content_type=content_type).problem()


def load_source(path: Path | str, orders: Path | str | None = None) -> Source:
    path = Path(path)
    if path.is_dir():
        source = assemble(*csv_sheets(read_folder(path)))
    else:
        source = read_document(read_file(path), name=path.name)
    if orders is None:
        return source
    return with_orders(source, read_file(Path(orders)), Path(orders).name)


def load_result(path: Path | str) -> JSON:
    """The document of a result in JSON, or the schedule of one in a workbook."""
    return load_result_source(path).document


def load_result_source(path: Path | str) -> ResultSource:
    path = Path(path)
    data, result = path.read_bytes(), None
    if data.startswith(ZIP_MARK):
        from batchwright.formats.result_reading import workbook_source

        return workbook_source(data, path.name)
    if path.suffix.lower() not in (".csv", ".xlsx", ".xml", ".svg", ".html"):
        with within_file(path.name):
            result = parse_json(data)
    if not isinstance(result, dict):
        message = "a result is read from .json or .xlsx, as `solve --out` writes them."
        raise refusal("unsupported_format", message, path.name)
    time = result.get("time")
    return ResultSource(result, time=time if isinstance(time, dict) else {})


def is_table_folder(path: Path) -> bool:
    """Whether a folder is one problem in CSV files, rather than a folder of problems."""
    tables = {table_named(file.stem) for file in table_files(path)} if path.is_dir() else set()
    return table_named("tasks") in tables


def read_file(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


def read_document(
    data: bytes, *, name: str | None = None, content_type: str | None = None
) -> Source:
    """The document in a file's bytes, not yet validated. Its name or type hints at the format."""
    within_size(len(data), name)
    refuse_old_office(data, name)
    if data.startswith(ZIP_MARK):
        from batchwright.formats.tables.archives import archive_sheets

        return assemble(*archive_sheets(data))
    suffix = PurePath(name or "").suffix.lower()
    media = (content_type or "").partition(";")[0].strip().lower()
    refuse_foreign(suffix, media, name)
    text, warnings = decode(data)
    document, places = parse_text(text, suffix, media)
    if not isinstance(document, dict):
        raise refusal("invalid", f"this is not an object with keys such as time. {WHAT_IS_READ}")
    return Source(document, warnings, places)


def refuse_foreign(suffix: str, media: str, name: str | None) -> None:
    if suffix in (".xlsx", ".xlsm", ".zip") or media.endswith(("zip", ".sheet")):
        message = "this is not a workbook or a zip file, whatever it is called. Save it again."
        raise refusal("syntax", message, name)
    if suffix in (".csv", ".tsv") or media == "text/csv":
        message = (
            "one CSV file holds one table. Give the folder or zip that holds them all, "
            "or give a file of orders beside a problem (--orders)."
        )
        raise refusal("unsupported_format", message, name)
    if suffix in (".xml", ".html", ".svg", ".pdf") or FOREIGN_TYPE.fullmatch(media):
        raise refusal("unsupported_format", f"{suffix or media} is not read. {WHAT_IS_READ}", name)
