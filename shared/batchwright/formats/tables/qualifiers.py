"""What a heading says of its values: "(t)", "per 100 kg", "EUR/day", "(UTC)", "(DD/MM/YYYY)"."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, timedelta, timezone, tzinfo
from fractions import Fraction
from zoneinfo import ZoneInfo

from batchwright.formats.tables.dates import SECONDS, UNIT_WORDS
from batchwright.formats.tables.numbers import readings
from batchwright.formats.tables.sheets import CellError
from batchwright.problem.measures import is_common

# fmt: off
PER = ("/", "per", "pro", "je", "for", "für")
CURRENCIES = (
    "€", "$", "£", "¥", "eur", "euro", "euros", "usd", "gbp", "chf", "cad", "aud", "nzd", "sek",
    "nok", "dkk", "pln", "czk", "huf", "jpy", "cny", "inr", "brl", "mxn", "zar", "lcy", "mw",
)
BASE = ("base", "basis", "bme", "bun", "buom")
NEUTRAL = (
    "in", "and", "und", "of", "x", "s", "net", "netto", "gross", "brutto", "excl", "exkl", "ex",
    "incl", "inkl", "ohne", "vat", "tax", "mwst", "ust", "total", "gesamt", "item", "line", "uom",
    "unit", "units", "einheit", "me", "su", "vme", "sales", "late", "short", "optional",
    "list", "standard", "agreed", "actual", "each", "bisher",
)
SCALES: dict[str, Fraction | int] = {
    **dict.fromkeys(("000", "k", "thousand", "thousands", "tsd", "tausend", "x1000"), 1000),
    **dict.fromkeys(("teur", "keur", "kusd"), 1000),
    **dict.fromkeys(("hundred", "hundreds", "hundert", "x100"), 100),
    **dict.fromkeys(("mio", "million", "millions"), 10**6),
    **dict.fromkeys(("ct", "cent", "cents", "pence", "rappen"), Fraction(1, 100)),
}
# fmt: on
PERIODS = {word: SECONDS[unit] for word, unit in UNIT_WORDS.items() if word != "s"}
PERIODS |= dict.fromkeys(("wk", "weekly", "wöchentlich"), SECONDS["week"])
PERIODS |= dict.fromkeys(("daily", "täglich"), SECONDS["day"])
PERIODS |= dict.fromkeys(("hourly", "stündlich"), SECONDS["hour"])
UNEVEN_PERIOD = re.compile(
    "months?|years?|monate?n?|jahre?n?|shifts|schichten|(work|business)(ing)?(days)?"
)
OFFSET = re.compile(r"(?:utc|gmt)? ?([-+−])(\d\d?)(?::?([0-5]\d))?", re.IGNORECASE)
ZONE_WORDS = {
    **dict.fromkeys(("utc", "gmt", "z", "zulu"), "UTC"),
    **dict.fromkeys(("cet", "mez", "cet/cest", "mez/mesz"), "Europe/Berlin"),
    **dict.fromkeys(("cest", "mesz"), "Etc/GMT-2"),
}
DATE_FORMAT = re.compile(r"\b(?:[dt]{1,2}|m{1,2}|[yj]{2,4})(?:[-./]?(?:[dt]+|m+|[yj]+)){2}\b")
LIKE_A_ZONE = re.compile(
    r"[A-Z]{1,4}T|[A-Z][a-z]+/[\w/]+|.*[-+]\d.*"
    r"|(?i:.*(time|zeit|zone|eastern|central|mountain|pacific).*)"
)
LOCAL = re.compile(r"local|lokal|plant|orts|werks|date|datum|hh:mm", re.IGNORECASE)
ENDINGS = (
    ("number|nummer|nr$", "no"),
    ("qty", "quantity"),
    ("unitsofmeasure|unitofmeasure", "uom"),
)
UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def standard(word: str) -> str:
    word = word.translate(UMLAUTS)
    for pattern, replacement in ENDINGS:
        word = re.sub(pattern, replacement, word)
    return word


def tokens(text: str) -> list[str]:
    """The words, numbers and signs of a heading, in lower case. OrderQty is two words."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).casefold()
    return re.findall(r"\d(?:[\d.,']|\s(?=000))*(?<=\d)|[^\W\d_][^\W_]*|[#%/€$£¥]", text)


@dataclass
class Qualifier:
    """What stands beside the name of a column of numbers."""

    scale: Fraction = Fraction(1)
    unit: str | None = None
    per: Fraction = Fraction(1)  # as the 100 of "per 100 kg"
    per_unit: str | None = None
    per_seconds: int | None = None
    money: bool = False
    percent: bool = False
    base: bool = False  # in the material's base unit, not the row's
    unknown: list[str] = field(default_factory=list)


def read_qualifier(words: Sequence[str]) -> Qualifier:
    found, after_per, previous = Qualifier(), False, ""
    for word in words:
        if word in PER:
            after_per = True
        elif word in CURRENCIES:
            found.money = True
        elif word in ("%", "percent", "prozent"):
            found.percent = True
        elif word in BASE:
            found.base = True
        elif standard(word) in NEUTRAL:
            pass
        elif size := SCALES.get(word) or round_number(word):
            found.per *= size if after_per else 1
            found.scale *= 1 if after_per else size
        elif word in PERIODS and not found.per_seconds:
            found.per_seconds = PERIODS[word]
        elif after_per and not found.per_unit and not word[0].isdigit():
            found.per_unit = word
        elif (is_common(word) or previous == "in") and not (after_per or found.unit):
            found.unit = word
        else:
            found.unknown.append(word)
        previous = word
    return found


def time_unit_in(remark: str) -> str | None:
    """The unit that a heading's "(min)" or "(days per batch)" gives to its plain numbers."""
    words = tokens(remark)
    if vague := [word for word in words if UNEVEN_PERIOD.fullmatch(word)]:
        raise CellError(f'"{vague[0]}" in the heading has no fixed length. Use days or hours.')
    units = {UNIT_WORDS[word] for word in words if word in UNIT_WORDS}
    is_plain = len(words) == 1 or not {"d", "s"} & set(words) or "/" in words or "per" in words
    return units.pop() if len(units) == 1 and is_plain else None


def round_number(word: str) -> Fraction | None:
    """10, 100 or 1,000. Another number in a heading is more likely a year or a counter."""
    digits = re.sub(r"[.,' ](?=000)", "", word)
    return Fraction(digits) if re.fullmatch("10{1,6}", digits) and readings(word) else None


def zone_in(text: str) -> tzinfo | None:
    """The zone that a text is: UTC, an offset, Central European time or an IANA name."""
    text = re.sub(r"^in | time$|-zeit$", "", text.strip(), flags=re.IGNORECASE)
    if (offset := OFFSET.fullmatch(text)) and int(offset[2]) < 15:
        length = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(length if offset[1] == "+" else -length)
    name = ZONE_WORDS.get(text.lower()) or (text if "/" in text else "")
    with suppress(KeyError, ValueError, OSError, RecursionError):
        return UTC if name == "UTC" else ZoneInfo(name)
    return None


def is_unknown_zone(remark: str) -> bool:
    harmless = LOCAL.search(remark) or date_order_in(remark)
    return bool(LIKE_A_ZONE.fullmatch(remark)) and not harmless


def date_order_in(text: str) -> str | None:
    """ "dmy" for a text that holds DD/MM/YYYY or TT.MM.JJ, and so on."""
    found = DATE_FORMAT.search(text.lower())
    letters = found[0].translate(str.maketrans("tj", "dy", "-./")) if found else ""
    order = "".join(dict.fromkeys(letters))
    return order if order in ("dmy", "mdy", "ymd") else None
