"""Which format a file is in, by its first bytes, its suffix and its media type."""

from __future__ import annotations

from typing import Any

from batchwright.formats.documents.json_lines import JsonLines
from batchwright.formats.documents.json_text import parse_json_text
from batchwright.formats.documents.source import Places, refusal
from batchwright.problem import limits

PROBLEM_FORMATS = {
    "json": "application/json",
    "yaml": "application/yaml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}
ZIP_MARK = b"PK\x03\x04"
OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def parse_text(text: str, suffix: str, media: str) -> tuple[Any, Places]:
    said_yaml = suffix in (".yaml", ".yml") or media.endswith("yaml")
    said_json = suffix == ".json" or media.endswith("json")
    if not said_yaml and (said_json or text.lstrip().startswith(("{", "["))):
        if text.count(",") + text.count("[") > 2 * limits.VALUES:  # told without parsing
            raise refusal("too_large", f"the document holds more than {limits.VALUES:,} values.")
        return parse_json_text(text), JsonLines(text)
    from batchwright.formats.documents.yaml_text import parse_yaml

    value, lines = parse_yaml(text)
    return value, lines.get


def refuse_old_office(data: bytes, name: str | None) -> None:
    if data.startswith(OLD_OFFICE_MARK):
        message = "this workbook has a password or the old .xls form. Save it as a plain .xlsx."
        raise refusal("unsupported_format", message, name)
