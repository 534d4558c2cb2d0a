"""A result in each of its forms."""

from __future__ import annotations

from batchwright.formats.documents.detection import PROBLEM_FORMATS
from batchwright.formats.documents.json_text import write_json
from batchwright.formats.documents.source import JSON, refusal
from batchwright.problem.model import Problem

RESULT_FORMATS = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": PROBLEM_FORMATS["xlsx"],
    "xml": "application/xml",
    "svg": "image/svg+xml",
    "html": "text/html",
}


def render_result(problem: Problem, result: JSON, format: str) -> bytes:
    match format:
        case "json":
            return write_json(result)
        case "csv":
            from batchwright.formats.result_tables import result_csv

            return result_csv(result)
        case "xlsx":
            from batchwright.formats.result_tables import result_workbook

            return result_workbook(problem, result)
        case "xml":
            from batchwright.formats.b2mml import operations_schedule

            return operations_schedule(problem, result)
        case "svg":
            from batchwright.pictures.gantt import gantt_svg

            return gantt_svg(problem, result).encode()
        case "html":
            from batchwright.page import render_page

            return render_page(problem, result).encode()
    known = ", ".join(RESULT_FORMATS)
    raise refusal("unsupported_format", f'a result has no form "{format}". Use one of {known}.')
