"""What a cell means in a column of each kind, and the cell that means a given value."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import time
from fractions import Fraction
from typing import Any

from batchwright.formats.documents.json_text import parse_json_text, scalar_fault
from batchwright.formats.tables import dates
from batchwright.formats.tables.calendar_cells import read_days, read_time_of_day
from batchwright.formats.tables.columns import Kind
from batchwright.formats.tables.numbers import read_number, readings
from batchwright.formats.tables.qualifiers import read_qualifier, time_unit_in, tokens
from batchwright.formats.tables.sheets import Broken, CellError, Shown, names_total, trimmed

YES = ("true", "yes", "y", "1", "x", "on", "wahr", "ja", "vrai", "oui", "sí", "si", "sim", "✓", "✔")
NO = ("false", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "nee", "não")
NOTHING = ("-", "–", "—", "n/a", "na", "null", "none", "\\n")
WORDED_TIME = re.compile(r"(.{0,40}\d) ?(/|per )? ?([a-z]+)\.?")
RATE_REMARK = re.compile(
    r"(/|per |pro ) ?(h|hr|hour|min|minute|d|day|std|stunde|tag)$", re.IGNORECASE
)
UNWRITABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]|_x[0-9a-fA-F]{4}_")


@dataclass(frozen=True)
class Habits:
    """What the rest of a file shows of the way its author writes."""

    mark: str | None = None  # the decimal mark
    first: str | None = None  # "day" or "month"
    delimiter: str = ""
    names: Collection[str] = ()  # which may hold commas themselves


def agreed(signs: Iterable[str | None]) -> str | None:
    """What the cells show of a habit, if all that show it agree."""
    found = set(signs) - {None}
    return found.pop() if len(found) == 1 else None


def read_cell(value: Any, kind: Kind, habits: Habits, remark: str = "") -> Any:
    """The document's value, or None for none. `remark` is what the heading has in brackets."""
    if isinstance(value, Broken):
        raise CellError(value.why)
    if kind == "text":
        return read_text(value)
    if kind == "names":
        return read_names(read_text(value), habits.names)
    if kind == "json":
        return str(value)
    if isinstance(value, str) and value.lower() in NOTHING:
        return None
    if kind == "word":
        return re.sub(r"[\s-]+", "_", read_text(value).lower())
    if kind in ("named_texts", "named_numbers"):
        return read_pairs(str(value), habits if kind == "named_numbers" else None)
    if kind == "time_of_day":
        return read_time_of_day(value)
    if kind == "days":
        return read_days(read_text(value))
    if kind == "flag":
        return read_flag(value)
    if kind == "number":
        if isinstance(value, str) and re.fullmatch(r"\[\d{1,9}(, ?\d{1,9})*\]", value):
            return [int(count) for count in re.findall(r"\d+", value)]  # one for each copy
        number = read_number(value, habits.mark, habits.delimiter)
        shown = value.text if isinstance(value, Shown) else str(value)
        return number / 100 if remark == "%" and "%" not in shown else number
    return read_moment(value, kind, habits, remark)


def read_text(value: Any) -> str:
    if isinstance(value, str):
        if value.startswith('"'):
            with suppress(ValueError):
                if not scalar_fault(quoted := json.loads(value)):
                    return str(quoted)
        return as_typed(value)
    if isinstance(value, Shown):
        return value.text
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return f"{value:.15g}"
    raise CellError("this name was turned into a date. Format the cell as text and type it again.")


def text_of(cell: Any) -> str:
    """A cell as text, whatever it holds."""
    try:
        return "" if isinstance(cell, Broken) else read_text(cell)
    except CellError:
        return str(cell)


def as_typed(text: str) -> str:
    """Text with its accents composed and its spaces plain.

    macOS may write é as e and an accent, and a web page a space as a no-break one.
    """
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def read_names(text: str, known: Collection[str]) -> list[str]:
    if text.startswith("[") and text.count("[") < 100:
        with suppress(ValueError):
            listed = json.loads(text)
            if all(isinstance(name, str) and not scalar_fault(name) for name in listed):
                return list(listed)
    parts = [text] if text in known else map(trimmed, re.split(r"[;\n]", text))
    names: list[str] = []
    for part in parts:
        names += [part] if part in known else part.split(",")
    return [name for name in map(trimmed, names) if name]


def read_pairs(text: str, numbers: Habits | None) -> dict[str, Any]:
    """Pairs such as "pallet: 800; drum: 200", whose values are texts unless `numbers` is given."""
    if text.startswith("{") and text.count("{") + text.count("[") < 100:
        with suppress(ValueError):
            return dict(parse_json_text(text))
    pairs: dict[str, Any] = {}
    for part in filter(None, map(trimmed, re.split(r"[;\n]|, (?=[^,;:=]+[:=])", as_typed(text)))):
        name, *rest = map(trimmed, re.split("[:=]", part, maxsplit=1))
        if not rest or name in pairs:
            example = "pallet: 800; drum: 200" if numbers else "name: text; other name: text"
            raise CellError(f'"{part[:40]}" does not fit. Give each name once, as in "{example}".')
        pairs[name] = read_number(rest[0], numbers.mark, numbers.delimiter) if numbers else rest[0]
    return pairs


def read_flag(value: Any) -> bool:
    word = read_text(value).lower()
    if word not in YES + NO:
        raise CellError(f'"{word[:40]}" is neither yes nor no.')
    return word in YES


def read_moment(value: Any, kind: Kind, habits: Habits, remark: str) -> Any:
    seconds = dates.clock_seconds(value)
    if seconds is not None:
        if kind == "instant" or (kind == "time" and isinstance(value, str | time)):
            message = (
                f'"{value}" is ambiguous: a time on which day, or a time after the start? '
                "Give the date too, or a plain number."
            )
            raise CellError(message, "ambiguous")
        return dates.iso_duration(seconds)
    if kind != "duration" and (instant := dates.read_instant(value, habits.first)):
        return instant
    if kind == "instant":
        raise CellError(f'"{read_text(value)[:40]}" is not a date such as 2027-03-01 06:00.')
    return read_length(value, kind, habits, remark)


def read_length(value: Any, kind: Kind, habits: Habits, remark: str) -> Any:
    unit = None
    if isinstance(value, str):
        if dates.ISO_DURATION.fullmatch(value):
            return value.upper()
        worded = re.fullmatch(r"(.{0,40}\d)\s?([a-z]+)\.?", value.lower())
        if worded and worded[2] in dates.UNIT_WORDS:
            value, unit = worded[1], dates.UNIT_WORDS[worded[2]]
        if not readings(value):
            forms = "1.5, 90 min or 1:30" if kind == "duration" else "36 or 2027-03-01 06:00"
            raise CellError(f'"{value[:40]}" is not a {kind} such as {forms}.')
    number = read_number(value, habits.mark, habits.delimiter)
    unit = unit or time_unit_in(remark)
    return dates.iso_duration(number * dates.SECONDS[unit]) if unit else number


def read_duration_per_size(value: Any, habits: Habits, remark: str) -> Any:
    """The time for one of batch size, from that time or from a rate such as "4000/h"."""
    said = read_qualifier(tokens(remark))
    is_rate = bool(said.per_seconds and RATE_REMARK.search(remark))
    count, unit = value, time_unit_in(remark)
    if isinstance(value, str) and (worded := WORDED_TIME.fullmatch(value.lower())):
        count, is_rate, unit = worded[1], bool(worded[2]), dates.UNIT_WORDS.get(worded[3])
    if unit is None or (isinstance(count, str) and not readings(count)):
        length = read_cell(value, "duration", habits)
        if said.per == 1 or length is None:
            return length
        if isinstance(length, str):
            raise CellError("under this heading, give a plain number or one such as 20 min.")
        return length / float(said.per)
    number = Fraction(repr(read_number(count, habits.mark, habits.delimiter)))
    if number < 0 or (is_rate and number == 0):
        raise CellError("this must be above 0.")
    seconds = dates.SECONDS[unit] * (1 / (number * said.scale) if is_rate else number / said.per)
    # Cut off, not rounded, or a batch that just fits its hour would take a step more.
    whole, millionths = divmod(int(seconds * 10**6), 10**6)
    return f"PT{whole}.{millionths:06d}".rstrip("0").rstrip(".") + "S"


def write_cell(value: Any, kind: Kind, known: Collection[str] = ()) -> Any:
    """What a cell must hold for `read_cell` to give this value back."""
    if value is None:
        return None
    if kind == "names":
        joined = ", ".join(value)
        simple = joined and write_cell(joined, "text") == joined
        return joined if simple and read_names(joined, known) == value else as_json(value)
    if kind == "days":
        return ", ".join(value) or None
    if kind in ("named_texts", "named_numbers"):
        return write_pairs(value, kind) if value else None
    if kind == "text":
        fragile = not value or value != trimmed(value) or value.startswith(('"', "'", "# "))
        fragile = fragile or value != as_typed(value) or (names_total(value) and value != "*")
        return as_json(value) if fragile or UNWRITABLE.search(value) else value
    return as_json(value) if isinstance(value, list) else value


def write_pairs(pairs: dict[str, Any], kind: Kind) -> str:
    joined = "; ".join(f"{name}: {value}" for name, value in pairs.items())
    with suppress(CellError):  # as 1.125 is, where nothing shows the decimal mark
        if write_cell(joined, "text") == joined and read_cell(joined, kind, Habits()) == pairs:
            return joined
    return as_json(pairs)


def as_json(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    text = text if text == as_typed(text) else json.dumps(value)
    return UNWRITABLE.sub(lambda found: f"\\u{ord(found[0][0]):04x}{found[0][1:]}", text)
