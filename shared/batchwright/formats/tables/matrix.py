"""Changeovers as the from/to grid that plants keep, turned into rules."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any, NamedTuple

from batchwright.formats.source import JSON
from batchwright.formats.tables.cells import NOTHING, Habits, read_cell, read_names, read_text
from batchwright.formats.tables.layout import squeeze
from batchwright.formats.tables.records import HEADING_ROWS, Remarks, remark_of
from batchwright.formats.tables.sheets import CellError, Row, Sheet

FORBIDDEN = ("x", "forbidden", "never", "not allowed")
TITLE_WORDS = re.compile(
    r"^.* - (?=changeover|matrix)|[(\[].*?[)\]]"
    r"|(?<![a-z0-9])(change.?overs?|matrix|costs?|times?|durations?|cleanings?)(?![a-z0-9])",
    re.IGNORECASE,
)
QUALITY = re.compile(r"(?:q|quality) ?(\d{1,6})", re.IGNORECASE)
COST = re.compile(r"cost:? ?(.+)", re.IGNORECASE)


class Rule(NamedTuple):
    rule: JSON
    places: dict[str, str]  # by key; "" is the cell itself


class Vocabulary(NamedTuple):
    tasks: Collection[str]
    families: Collection[str]
    cleanings: Collection[str]


def matrix_rules(
    sheet: Sheet, words: Vocabulary, habits: Habits, remarks: Remarks
) -> Iterator[Rule]:
    top = label_line(sheet, words)
    if top is None:
        if sheet.rows:
            message = (
                "this is neither a list of changeovers, with the headings from and to, "
                "nor a matrix with tasks or families along its top and down its side."
            )
            remarks.error(str(sheet), message)
        return
    below = {line: row for line, row in sheet.rows.items() if line > top}
    side = label_column(below, words)
    corner = sheet.rows[top].get(side, "")
    units = units_of(sheet, top, habits)
    costs = "cost" in f"{sheet.title} {corner}".lower()
    remark = remark_of(corner) or remark_of(sheet.title)
    # "to \ from" in the corner turns the grid over.
    keys = ("to", "from") if re.match(r"to\W*from", str(corner).lower()) else ("from", "to")
    for line, row in below.items():
        for index in (index for index in row if index > side):
            place = sheet.place(line, index)
            try:
                if side not in row or index not in sheet.rows[top]:
                    raise CellError("this cell has no task or family at its side or its top.")
                pair = [read_cell(v, "text", habits) for v in (row[side], sheet.rows[top][index])]
                if pair[0] == pair[1] and is_filler(row[index], pair[0] in words.tasks):
                    continue
                ways = ways_across(row[index], costs, remark, words, habits)
            except CellError as error:
                remarks.error(place, str(error), error.code)
                continue
            if ways:
                ends = dict(zip(keys, pair, strict=True))
                rule = {"from": ends["from"], "to": ends["to"], **units, **ways}
                labels = {keys[0]: sheet.place(line, side), keys[1]: sheet.place(top, index)}
                yield Rule(rule, {"": place, "units": str(sheet), **labels})


def is_label(value: Any, words: Vocabulary) -> bool:
    try:
        text = read_text(value)
    except CellError:
        return False
    return text == "*" or text in words.tasks or text in words.families


def label_line(sheet: Sheet, words: Vocabulary) -> int | None:
    for line, row in islice(sheet.rows.items(), HEADING_ROWS):
        labels = sum(is_label(value, words) for value in row.values())
        if labels and labels >= (len(row) - 1) / 2 and not is_units_row(row):
            return line
    return None


def label_column(rows: dict[int, Row], words: Vocabulary) -> int:
    cells = (cell for row in rows.values() for cell in row.items())
    return min((index for index, value in cells if is_label(value, words)), default=1)


def is_units_row(row: Row) -> bool:
    return len(row) > 1 and squeeze(str(row[min(row)])) in ("unit", "units")


def units_of(sheet: Sheet, top: int, habits: Habits) -> JSON:
    """From a row "units" above the grid, or else from what the sheet's name adds to "matrix"."""
    for line, row in sheet.rows.items():
        if line < top and is_units_row(row):
            cells = (f"{value:g}" if isinstance(value, float) else value for value in row.values())
            listed = ";".join(map(str, list(cells)[1:]))
            return {"units": read_names(listed, habits.names)}
    rest = TITLE_WORDS.sub("", sheet.title).strip(" -_:")
    bare = not rest or squeeze(rest) == "changeovermatrix"
    return {} if bare else {"units": read_names(rest, habits.names)}


def is_filler(value: Any, task: bool) -> bool:
    """What people put on the diagonal for "nothing to say"."""
    return str(value).lower() == "x" or (task and str(value) in ("0", "0.0"))


def ways_across(value: Any, costs: bool, remark: str, words: Vocabulary, habits: Habits) -> JSON:
    parts = re.split(r";|\n| or ", value) if isinstance(value, str) else [value]
    ways: JSON = {}
    for part in [value] if value in words.cleanings else parts:
        text = part.strip() if isinstance(part, str) else None
        if text in words.cleanings:
            ways.setdefault("cleanings", []).append(text)
        elif text is None or (text and text.lower() not in NOTHING):
            key, way = one_way(text or part, costs, remark, habits)
            if key in ways:
                raise CellError(f'this cell gives "{key}" twice.')
            ways[key] = way
    return ways


def one_way(part: Any, costs: bool, remark: str, habits: Habits) -> tuple[str, Any]:
    if isinstance(part, str):
        if part.lower() in FORBIDDEN:
            return "forbidden", True
        if match := QUALITY.fullmatch(part):
            return "quality", {"batches": int(match[1])}
        if match := COST.fullmatch(part):
            return "cost", read_cell(match[1], "number", habits)
        if not re.search(r"\d", part):
            raise CellError(
                f'"{part[:40]}" is not a way across. Write a number, "cost 200", the name of a '
                'cleaning, "Q3" for a quality run of 3 batches, or "x" for forbidden.'
            )
    if costs:
        return "cost", read_cell(part, "number", habits)
    return "duration", read_cell(part, "duration", habits, remark)


def merged(rules: list[Rule], remarks: Remarks) -> list[Rule]:
    """One rule for each change, where one grid gives its time and another its cost."""
    by_change: dict[tuple[str, ...], Rule] = {}
    for new in rules:
        change = (new.rule["from"], new.rule["to"], *sorted(new.rule.get("units", ())))
        old = by_change.setdefault(change, new)
        if any(old.rule.get(key, way) != way for key, way in new.rule.items() if key != "units"):
            remarks.error(new.places[""], f"{old.places['']} says otherwise of the same change.")
        old.rule.update(new.rule)
    return list(by_change.values())
