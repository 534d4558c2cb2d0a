"""Cells that say a line is not to be shipped: closed, cancelled, a return or only a quote."""

from __future__ import annotations

import re

from batchwright.formats.orders.export import ExportColumn
from batchwright.formats.tables.cells import NO, YES

CLOSED = re.compile(
    r"(fully |completely |vollständig |voll |komplett )?"
    r"(cancell?ed|cancel|closed|completed?|delivered|shipped|despatched|dispatched|fulfilled"
    r"|invoiced|billed|rejected|deleted|void(ed)?|processed|storniert|storno|abgebrochen|abgesagt"
    r"|abgeschlossen|erledigt|(aus)?geliefert|beliefert|fakturiert|gelöscht|geschlossen)"
    r"|pending billing|everything rejected"
    r"|(sales )?(returns?|quote|quotation|credit (memo|note))( order| sent| authori[sz]ation)?"
    r"|returned order|re|retoure|reklamation|rücksendung|gutschrift|angebot( gesendet)?"
)
SAP_STATUS = re.compile(r"(overall|delivery|gesamt|liefer).*status", re.IGNORECASE)


def says_closed(column: ExportColumn, line: int) -> bool:
    word = column.text(line).lower() if column.value(line) is not None else ""
    if column.heading.has("rejection"):
        return bool(word.strip("0"))
    if column.heading.has("finished", "delivered"):
        return word in (*YES, "t")
    if column.heading.has("open"):
        return column.text(line).lower() in NO
    if word == "c" and SAP_STATUS.search(column.heading.text):  # after A, open, and B, in part
        return True
    return CLOSED.fullmatch(word) is not None


def is_yes_or_no(column: ExportColumn) -> bool:
    """In words or ticks, since 1 and 0 may be quantities."""
    return holds_flags(column) and not any(column.text(line).isdecimal() for line in column.cells)


def holds_flags(column: ExportColumn) -> bool:
    return all(column.text(line).lower() in YES + NO for line in column.cells)
