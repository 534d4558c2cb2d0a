"""The cells of an Excel workbook."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from batchwright.formats.documents.source import refusal
from batchwright.formats.tables.sheets import Broken, Sheet, Shown, trimmed, within_cells
from batchwright.problem.errors import ProblemError

UNWORKED = "this formula was never worked out. Open the workbook in a spreadsheet and save it."
UNIT_IN_FORMAT = re.compile(r"(?:General|[#0][#0,. ]*)\s*([^\W\d_][^\W_]*[. ]*)")


class CellParser(WorkSheetParser):
    """Reads a sheet's cells, and marks those that have no usable value.

    openpyxl's public readers either hide merged cells or fill in every cell of a range, and
    give a formula with no saved value as a blank.
    """

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        formula = element.find(FORMULA_TAG) is not None
        if formula and cell["value"] is None and element.get("t") != "str":
            cell["value"] = Broken(UNWORKED)
        elif cell["data_type"] == "e":
            cell["value"] = Broken(f"this cell shows {cell['value']}. Mend its formula.")
        return cell


def workbook_sheets(data: bytes, wanted: Callable[[str], bool]) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of features that would be lost on saving
            book = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            sheets, cells = [], 0
            for page in book.worksheets:
                sheets.append(Sheet(page.title))
                if wanted(page.title):
                    cells = fill(sheets[-1], page, cells)
            return sheets
    except ProblemError:
        raise
    except Exception as error:  # a damaged part can fail anywhere in openpyxl, with any error
        message = "this is not a workbook that can be read. Open it and save it again as .xlsx."
        raise refusal("syntax", message) from error


def fill(sheet: Sheet, page: Any, cells: int) -> int:
    book = page.parent
    with page._get_source() as source:
        markup = source.read()
        # An empty cell that was only formatted costs as much to read as a full one.
        count = max(markup.count(b"<c") - markup.count(b"<col"), markup.count(b"<row"))
        within_cells(cells + count, sheet.title)
        parser = CellParser(
            io.BytesIO(markup),
            page._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        for line, found in parser.parse():
            row = {c["column"]: value for c in found if (value := value_of(page, c)) != ""}
            if row:
                sheet.rows[line] = row
                within_cells(cells := cells + len(row), sheet.title)
    if not parser.merged_cells:
        return cells
    # A value merged down several rows holds for each of them.
    for span in parser.merged_cells.mergeCell:
        value = sheet.rows.get(span.min_row, {}).get(span.min_col)
        if value is not None:
            within_cells(cells := cells + span.max_row - span.min_row, sheet.title)
            for line in sheet.rows.keys() & range(span.min_row, span.max_row + 1):
                sheet.rows[line][span.min_col] = value
    return cells


def value_of(page: Any, cell: dict[str, Any]) -> Any:
    value = cell["value"]
    if value is None or isinstance(value, str):
        return trimmed(unescape(value or "").replace("\r\n", "\n"))
    if type(value) in (int, float) and cell["style_id"]:
        style = ReadOnlyCell(page, **cell).number_format or ""
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return Shown(value, f"{value * 100:g}%")
        if re.fullmatch("00+", style) and value == int(value):
            return Shown(value, f"{int(value):0{len(style)}d}")
        if unit := UNIT_IN_FORMAT.fullmatch(re.sub(r'["\\]|_.', "", style.partition(";")[0])):
            return Shown(value, f"{value:.15g}", unit[1].strip())
    return value
