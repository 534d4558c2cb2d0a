"""One heading of an export: the roles that it may have, and what else it says."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from batchwright.formats.orders.languages import in_english
from batchwright.formats.orders.vocabulary import Meaning, meanings
from batchwright.formats.tables.qualifiers import read_qualifier, standard, tokens, zone_in
from batchwright.formats.tables.records import best_headings
from batchwright.formats.tables.sheets import Sheet
from batchwright.problem.measures import is_common

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
CHILD = re.compile(
    r"^(order[ _]lines?|auftrags(positionen|zeilen)|lines|orderregels"
    r"|(lignes|l[ií]neas|righe|linhas)[\w ']*) ?/ ?",
    re.IGNORECASE,
)
ZONE_AT_END = re.compile(r"[ _](?:in )?((?:utc|gmt) ?[-+][\d:]+|[a-z]{3,4})$", re.IGNORECASE)
US_ZONE = re.compile("[ECMP][SD]T")
QUANTITIES = ("open", "amount", "amount_or_value", "delivered", "cancelled", "delivery")
NUMBERS = (*QUANTITIES, "invoiced", "other_quantity", "price", "value", "late_cost", "short_cost")
TIMES = ("due", "earliest", "due_time")
UNCLEAR = 10  # added to the rank of a quantity with words that are not known


@dataclass(frozen=True)
class Heading:
    """A column's heading, taken apart."""

    text: str
    meanings: tuple[Meaning, ...] = ()
    remark: str = ""  # in brackets
    rest: tuple[str, ...] = ()  # words outside the brackets that do not name the column
    of_child: bool = False  # as in "Order Lines/Product"

    def rank(self, role: str) -> int | None:
        return min((each.rank for each in self.meanings if each.role == role), default=None)

    def has(self, *roles: str) -> bool:
        return any(each.role in roles for each in self.meanings)

    @property
    def plain(self) -> str:
        """Its words in lower case, spelled one way, and in English or German."""
        return " ".join(map(standard, in_english(tokens(self.text))))

    @property
    def qualifying_words(self) -> list[str]:
        return [*self.rest, *tokens(self.remark)]


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    text = " ".join(text[:200].split())
    own = CHILD.sub("", text)
    plain = Heading(text, of_child=own != text)
    if whole := meanings(tokens(own)):
        return replace(plain, meanings=tuple(whole))
    bare, remark = BRACKETS.sub(" ", own).strip(), ", ".join(BRACKETS.findall(own))
    if (zone := ZONE_AT_END.search(bare)) and (zone_in(zone[1]) or US_ZONE.fullmatch(zone[1])):
        bare, remark = bare[: zone.start()], ", ".join(filter(None, (zone[1], remark)))
    found, rest = name_within(tokens(bare))
    if not found or read_qualifier(rest).unknown:
        found, rest = min((found, rest), name_within(in_english(tokens(bare))), key=unknown_part)
    if not found and is_price_for_a_unit(tokens(own)):
        return replace(plain, meanings=(Meaning("price", UNCLEAR),), rest=tuple(tokens(own)))
    return replace(plain, meanings=tuple(found), remark=remark, rest=tuple(rest))


def unknown_part(reading: tuple[list[Meaning], list[str]]) -> tuple[bool, int]:
    return not reading[0], len(read_qualifier(reading[1]).unknown) if reading[0] else 0


def is_price_for_a_unit(words: list[str]) -> bool:
    """Whether a heading says no more than a currency for a unit, such as "EUR/t"."""
    said = read_qualifier(words)
    return said.money and is_common(said.per_unit or "-") and not (said.unknown or said.per_seconds)


def name_within(words: list[str]) -> tuple[list[Meaning], list[str]]:
    """The meanings of the longest run of words that names a column, and the words around it."""
    if found := meanings(words):
        return found, []
    if len(words) >= 12:  # a sentence, and no heading
        return [], words
    unclear: tuple[list[Meaning], list[str]] | None = None
    for length in range(len(words) - 1, 0, -1):
        for at in range(len(words) - length + 1):
            run, rest = words[at : at + length], words[:at] + words[at + length :]
            found = [each for each in meanings(run) if each.role in NUMBERS]
            if not found or "/" in (run[0], run[-1]):
                continue
            if not read_qualifier(rest).unknown:
                return found, rest
            if not unclear and re.search("quantity|menge", standard("".join(run))):
                unclear = [Meaning(each.role, each.rank + UNCLEAR) for each in found], rest
    return unclear or ([], words)


def is_ours(headings: Iterable[object]) -> bool:
    """Whether a table is headed as `convert` writes it, and so is no export."""
    return {"name", "material", "amount"} <= set(map(str, headings))


def same_heading(one: str, other: str) -> bool:
    return tokens(one[:200]) == tokens(other[:200])


def order_heading_line(sheet: Sheet, stated: Iterable[str] = ()) -> int | None:
    """The line of an export's headings. Those `stated` in order_table count like known ones."""
    named = {tuple(tokens(heading)) for heading in stated}

    def meaning(cell: str) -> object:
        words = tuple(tokens(cell[:200]))
        return words if words in named else read_heading(cell).meanings or None

    return best_headings(sheet, meaning)


def is_headed_as_orders(sheet: Sheet, stated: Collection[str]) -> bool:
    """Whether a sheet has the headings that order_table states, or an order's usual ones."""
    top = order_heading_line(sheet, stated)
    texts = [str(cell) for cell in sheet.rows[top].values()] if top else []
    if any(same_heading(text, heading) for text in texts for heading in stated):
        return True
    needed = (("name",), ("material",), QUANTITIES)
    return all(any(read_heading(text).has(*roles) for text in texts) for roles in needed)
