"""A problem or a result to a path, whose suffix picks the format."""

from __future__ import annotations

import os
import secrets
import shutil
from pathlib import Path

from batchwright.formats.documents.json_text import write_json
from batchwright.formats.documents.source import JSON, refusal
from batchwright.formats.results import RESULT_FORMATS, render_result
from batchwright.formats.tables.csv_files import table_files, write_csv_files, write_zip
from batchwright.formats.tables.flattening import flatten
from batchwright.formats.tables.layout import table_named
from batchwright.problem.model import Problem


def render_problem(document: JSON, format: str) -> bytes:
    """A valid document as json, yaml, xlsx, or a zip of CSV files."""
    if format == "json":
        return write_json(document)
    if format == "yaml":
        from batchwright.formats.documents.yaml_text import write_yaml

        return write_yaml(document)
    if format == "xlsx":
        from batchwright.formats.tables.starter import problem_workbook

        return problem_workbook(document)
    if format == "zip":
        return write_zip(write_csv_files(flatten(document)))
    message = f'a problem cannot be written as "{format}". Use .json, .yaml, .xlsx or .zip, '
    raise refusal("unsupported_format", message + "or no suffix for a folder of CSV files.")


def save_problem(document: JSON, path: Path | str) -> None:
    path = Path(path)
    if path.is_dir() or not path.suffix:
        save_tables(document, path)
    else:
        format = path.suffix[1:].lower()
        write_whole(path, render_problem(document, "yaml" if format == "yml" else format))


def save_tables(document: JSON, folder: Path) -> None:
    """Write a folder of CSV files, which no table of an earlier problem may stay in unseen."""
    files = write_csv_files(flatten(document))
    present = table_files(folder) if folder.is_dir() else []
    if others := [f.name for f in present if table_named(f.stem) and f.name not in files]:
        message = (
            f"{', '.join(others)} would be read as part of this problem. "
            "Move that away, or write to a new folder."
        )
        raise refusal("invalid", message, str(folder))
    for name, data in files.items():
        write_whole(folder / name, data)


def result_format(path: Path) -> str:
    format = path.suffix[1:].lower()
    if format not in RESULT_FORMATS:
        known = ", ".join(f".{known}" for known in RESULT_FORMATS)
        message = f"the suffix of a result's file picks its format. Use one of {known}."
        raise refusal("unsupported_format", message, str(path))
    return format


def save_result(problem: Problem, result: JSON, path: Path | str) -> None:
    write_whole(Path(path), render_result(problem, result, result_format(Path(path))))


def write_whole(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that a reader sees the old one or the new, never a part."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        target.write_bytes(data)  # a pipe or a device is not ours to replace
        return
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
