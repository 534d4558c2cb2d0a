"""Cells that say a line is not to be shipped: closed, cancelled, a return or only a quote."""

from __future__ import annotations

import re

from batchwright.formats.orders.export import ExportColumn
from batchwright.formats.orders.languages import unaccented
from batchwright.formats.tables.cells import NO, YES

# All without accents.
CANCELLED = (
    r"cancell?ed|storniert|annule|annulee|anulad[oa]|cancelad[oa]|annullat[oa]|geannuleerd"
    r"|rejected|deleted|voided|abgebrochen|abgesagt|geloscht"
)
NO_SALE = (
    r"(sales )?(returns?|quote|quotation|credit (memo|note))( order| sent| authori[sz]ation)?"
    r"|returned order|retoure?|reklamation|rucksendung|gutschrift|angebot( gesendet)?"
    r"|devis|avoir|presupuesto|devolucion|devolucao|preventivo|reso|offerte"
)
WITHDRAWN = re.compile(f"{CANCELLED}|{NO_SALE}")
CLOSED = re.compile(
    r"(fully |completely |vollstandig |voll |komplett )?"
    r"(cancel|closed|completed?|delivered|shipped|despatched|dispatched|fulfilled"
    r"|invoiced|billed|void|processed|storno|abgeschlossen|erledigt|(aus)?geliefert|beliefert"
    r"|fakturiert|geschlossen|(livre|solde|cloture|expedie|facture)e?|(entregad|servid|cerrad"
    r"|facturad|fechad|evas|chius|consegnat)[oa]|entregue|geleverd|afgesloten|afgehandeld)"
    rf"|(fully |completely )?({CANCELLED})\b(?!.*(part|teil)).*|closed (short|manually|by .*)"
    rf"|pending billing|everything rejected|re|{NO_SALE}"
)
CODE = re.compile(r"^\w{0,2}\d\w? ?[-:=]? ?(?=\D)|^\w{1,3} ?[-:=] | \(\w{1,3}\)$")  # "90 - Closed"
# In Odoo, "done" only locks an order.
HELD = re.compile(
    r"\b(hold|held|blocked|draft|parked|done|finished)\b|sperr|entwurf|bloqu|bloccat|geblok"
)
SAP_STATUS = re.compile(r"(overall|delivery|gesamt|liefer).*status", re.IGNORECASE)


def status_word(text: str) -> str:
    return CODE.sub("", unaccented(text[:100]).lower().replace("_", " "))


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
    return CLOSED.fullmatch(status_word(word)) is not None


def says_withdrawn(column: ExportColumn) -> bool:
    """Whether a cell says "cancelled" or "return", which may count under any heading."""
    texts = {cell for cell in column.cells.values() if isinstance(cell, str)}
    return any(WITHDRAWN.fullmatch(status_word(text)) for text in texts)


def says_held(column: ExportColumn, line: int) -> bool:
    """Whether a line is a draft or blocked. It may yet have to ship, so it is planned."""
    if column.heading.has("block"):
        word = column.text(line).lower()
        return column.value(line) is not None and bool(word.strip("0")) and word not in NO
    return HELD.search(status_word(column.text(line))) is not None


def closes_section(text: str) -> bool:
    """Whether a subheading, such as "Cancelled orders", says that what follows is not to ship."""
    word = re.sub(
        r"^status:? |\b(sales )?(orders|lines|items)\b|e auftrage$|:", "", status_word(text)
    )
    return len(word.strip()) > 2 and CLOSED.fullmatch(word.strip()) is not None


def is_yes_or_no(column: ExportColumn) -> bool:
    """Whether a column says yes or no in words or ticks. 1 and 0 may be quantities."""
    return holds_flags(column) and not any(column.text(line).isdecimal() for line in column.cells)


def holds_flags(column: ExportColumn) -> bool:
    return all(column.text(line).lower() in YES + NO for line in column.cells)
