"""A time that is typed on a command line or in a form, with the dates that tables take."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from batchwright.formats.documents.source import refusal
from batchwright.formats.tables.dates import read_instant
from batchwright.formats.tables.sheets import CellError


def read_now(now: Any, document: Any) -> Any:
    """A date as ISO 8601. Anything else is left for the problem's reader to judge."""
    if not isinstance(now, str | int | float):
        return now
    table = document.get("order_table") if isinstance(document, Mapping) else None
    stated = table.get("dates") if isinstance(table, Mapping) else None
    try:
        return read_instant(now.strip() if isinstance(now, str) else now, None, stated) or now
    except CellError as error:
        code = "ambiguous" if error.code == "ambiguous" else "invalid_time"
        raise refusal(code, str(error), path="/replan/now") from None
