"""What an export's titles and footnotes say of its columns: a unit, a scale or a zone.

Each is added to the headings that it holds for, as a remark in brackets.
"""

from __future__ import annotations

import re
from itertools import islice

from batchwright.formats.orders.headings import NUMBERS, QUANTITIES, TIMES, read_heading
from batchwright.formats.tables.cells import text_of
from batchwright.formats.tables.qualifiers import read_qualifier, tokens, zone_in
from batchwright.formats.tables.sheets import Cells, Sheet
from batchwright.problem.measures import is_common

NOTE = re.compile(
    r"\b(quantit|qty|amount|menge|figures|angaben|price|preis)\w* (?:are |sind )?"
    r"((?:in|per|je|pro) [^,;:()]+)",
    re.IGNORECASE,
)
UNIT_IN_TITLE = re.compile(
    r"[(\[](?:in )?([\w ]+)[)\]]|\b(?:in|(?:units?|uom|einheit):) (\w+)\.?$", re.IGNORECASE
)
ZONE_NOTE = re.compile(
    r"\b(?i:(?:times?|dates|zeiten|zeitangaben)(?: are| sind)? in|(?:time ?zone|zeitzone):?)"
    r" ([\w/+:-]+)"
)


def take_units_above(sheet: Sheet, headings: dict[int, str], titles: list[Cells]) -> None:
    """Add a unit right above a heading to it, and a unit in a title to the quantities."""
    for index, cell in (titles[-1] if titles else {}).items():
        if index in headings and changes_numbers(text := text_of(cell).strip("()[]")):
            headings[index] = with_remark(headings[index], text, NUMBERS)
    if any(read_heading(text).has("uom", "base_uom") for text in headings.values()):
        return
    texts = [" ".join(map(text_of, islice(row.values(), 20)))[:400] for row in titles]
    if not sheet.file:
        texts.append(sheet.title)
    for title in texts:
        if NOTE.search(title):
            continue
        for words in map("".join, UNIT_IN_TITLE.findall(title)):
            if is_common(words):
                add_remark(headings, words, QUANTITIES)


def take_notes(sheet: Sheet, headings: dict[int, str]) -> None:
    """Apply a title or a footnote such as "All quantities in tonnes" to those headings."""
    notes = (cell for row in sheet.rows.values() if len(row) < 3 for cell in row.values())
    for note in dict.fromkeys(str(note)[:200] for note in notes):
        for subject, words in NOTE.findall(note):
            if changes_numbers(words):
                is_price = subject.lower().startswith("pr")
                add_remark(headings, words.strip(), ("price",) if is_price else QUANTITIES)
        if (footnote := re.fullmatch(r"(\*+)\)? ?(\w.*)", note)) and changes_numbers(footnote[2]):
            for index, text in headings.items():
                if text.removeprefix(text.rstrip("*")) == footnote[1]:
                    headings[index] = with_remark(text, footnote[2], NUMBERS)
        for zone in ZONE_NOTE.findall(note):
            if zone_in(zone) or re.fullmatch("[A-Z]{1,4}T", zone):
                add_remark(headings, zone, TIMES)


def changes_numbers(text: str) -> bool:
    said = read_qualifier(tokens(text))
    return not said.unknown and bool(said.unit or said.per_unit or said.scale * said.per != 1)


def with_remark(text: str, remark: str, roles: tuple[str, ...]) -> str:
    """The heading with a remark added, if it has one of these roles and no remark of its own."""
    heading = read_heading(text)
    return f"{text} ({remark})" if heading.has(*roles) and not heading.qualifying_words else text


def add_remark(headings: dict[int, str], remark: str, roles: tuple[str, ...]) -> None:
    headings.update({index: with_remark(text, remark, roles) for index, text in headings.items()})
