"""Numbers as people type them: 1,5 and 1 250.00 and 12 % and (40)."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from typing import Any

from batchwright.formats.tables.sheets import CellError, Shown

CURRENCY = re.compile(r"[€$£¥₹]|\b(EUR|USD|GBP|CHF)\b")
GROUPED_BY_SPACE = re.compile(r"[0-9]{1,3}([ '’][0-9]{3})+([.,][0-9]*)?")
# Under each decimal mark, the other one may group thousands, or lakhs.
SHAPES = {
    mark: re.compile(
        rf"([0-9]+|[1-9][0-9]{{0,2}}(\{group}[0-9]{{3}})+|[1-9][0-9]?(,[0-9]{{2}})+,[0-9]{{3}})?"
        rf"(\{mark}[0-9]*)?([eE][-+]?[0-9]{{1,3}})?"
    )
    for mark, group in ((".", ","), (",", "."))
}


def readings(text: str) -> dict[str, Decimal]:
    """What the text is worth under each decimal mark with which it is a number."""
    if len(text) > 100:
        return {}
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = CURRENCY.sub("", text.removeprefix("'")).strip()
    scale = Decimal(1)
    if text.endswith("%"):
        text, scale = text[:-1].strip(), Decimal("0.01")
    if negative := re.fullmatch(r"\((.*)\)|-(.*)|(.*)-", text):
        text, scale = next(part for part in negative.groups() if part is not None).strip(), -scale
    text = text.removeprefix("+")
    if GROUPED_BY_SPACE.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    if not re.match(r"[.,]?[0-9]", text):
        return {}
    return {
        mark: Decimal(text.replace("," if mark == "." else ".", "").replace(",", ".")) * scale
        for mark, shape in SHAPES.items()
        if shape.fullmatch(text) and text.count(mark) < 2
    }


def mark_shown_by(value: Any) -> str | None:
    """The decimal mark that a cell proves its file to use."""
    if not isinstance(value, str) or not ("," in value or "." in value):
        return None
    found = readings(value.rstrip("abcdefghijklmnopqrstuvwxyz "))
    return next(iter(found)) if len(found) == 1 else None


def read_number(value: Any, mark: str | None, delimiter: str = "") -> float:
    """The number in a cell. `mark` is the decimal mark that the file's other cells agree on."""
    if isinstance(value, Shown):
        value = value.number
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        what = "TRUE or FALSE" if isinstance(value, bool) else "a date or a time"
        raise CellError(f"this cell holds {what}. Format it as a number and type it again.")
    number = float(from_text(value, mark, delimiter) if isinstance(value, str) else value)
    if not abs(number) < 1e308:
        raise CellError("this number is too large. For no limit, leave the cell empty.")
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def from_text(text: str, mark: str | None, delimiter: str) -> Decimal:
    found = readings(text)
    if not found:
        raise CellError(f'"{text[:40]}" is not a number. Type one, or leave the cell empty.')
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if mark is None and delimiter == "," and "." in text:
        mark = "."  # where commas part the cells, a point is a decimal point
    if mark is None:
        small, large = sorted(found.values(), key=abs)
        message = (
            f'"{text}" is ambiguous: {small} or {large}? '
            f"Write {large} with no separator, or {small}0 with one more decimal."
        )
        raise CellError(message, "ambiguous")
    return found[mark]
