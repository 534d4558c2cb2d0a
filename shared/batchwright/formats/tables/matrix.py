"""Changeovers as the from/to grid that plants keep, turned into rules."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from batchwright.formats.source import JSON, refusal
from batchwright.formats.tables.cells import Habits, read_names
from batchwright.formats.tables.layout import squeeze
from batchwright.formats.tables.matrix_cells import Vocabulary, is_filler, ways_across
from batchwright.formats.tables.records import HEADING_ROWS, Remarks, remark_of, suggestion
from batchwright.formats.tables.sheets import CellError, Row, Sheet
from batchwright.problem import limits
from batchwright.problem.wording import too_many

MOST_RULES = limits.ENTRIES["changeovers"]
TITLE_WORDS = re.compile(
    r"^.*- ?(?=changeover|matrix)|[(\[].*?[)\]]"
    r"|(?<![a-z0-9])(change.?overs?|matrix|costs?|times?|durations?|cleanings?)(?![a-z0-9])",
    re.IGNORECASE,
)


class Rule(NamedTuple):
    rule: JSON
    places: dict[str, str]  # by key; "" is the cell itself


def matrix_rules(
    sheet: Sheet, words: Vocabulary, habits: Habits, remarks: Remarks
) -> Iterator[Rule]:
    top = label_line(sheet, words)
    if top is None:
        if sheet.rows or sheet.file:
            message = (
                "this is neither a list of changeovers, with the headings from and to, "
                "nor a matrix with tasks or families along its top and down its side."
            )
            remarks.error(str(sheet), message)
        return
    if (count := sum(map(len, sheet.rows.values()))) > 2 * MOST_RULES:
        raise refusal("too_large", too_many(count, MOST_RULES), str(sheet))
    side = label_column(sheet, top, words)
    corner = sheet.rows[top].get(side, "")
    units = units_of(sheet, top, habits)
    costs = "cost" in f"{sheet.title} {corner}".lower()
    remark = remark_of(corner) or remark_of(sheet.title)
    # "to \ from" in the corner turns the grid over.
    keys = ("to", "from") if re.match(r"to\W*from", str(corner).lower()) else ("from", "to")

    @cache
    def label_at(line: int, index: int) -> str | None:
        return read_label(sheet, line, index, words, remarks)

    cells = ((line, *cell) for line, row in sheet.rows.items() for cell in row.items())
    for line, index, value in cells:
        if line <= top or index == side or sheet.rows[line] == sheet.rows[top]:
            continue
        pair = label_at(line, side), label_at(top, index)
        if None in pair or (pair[0] == pair[1] and is_filler(value, pair[0] in words.tasks)):
            continue
        try:
            ways = ways_across(value, costs, remark, words, habits)
        except CellError as error:
            remarks.error(sheet.place(line, index), str(error), error.code)
            continue
        if ways:
            ends = dict(zip(keys, pair, strict=True))
            rule = {"from": ends["from"], "to": ends["to"], **units, **ways}
            labels = {keys[0]: sheet.place(line, side), keys[1]: sheet.place(top, index)}
            yield Rule(rule, {"": sheet.place(line, index), "units": str(sheet), **labels})


def read_label(
    sheet: Sheet, line: int, index: int, words: Vocabulary, remarks: Remarks
) -> str | None:
    """A label that is nearly a name is a slip; any other heads notes or totals."""
    value, place = sheet.rows[line].get(index), sheet.place(line, index)
    if value is None:
        remarks.error(place, "name the task or family that this row or column is for.")
    elif label := words.label(value):
        return label
    elif len(remarks.warnings) <= limits.WARNINGS_OF_A_KIND:
        message = f'no task or family is named "{str(value)[:60]}"'
        if hint := suggestion(str(value), words.labels):
            remarks.error(place, f"{message}.{hint}", "unknown_name")
        else:
            remarks.warn(place, f"{message}, so its cells are not read.", "unknown_column")
    else:
        raise refusal(
            "unknown_name", "too many names here are not tasks. Take those rows out.", place
        )
    return None


def label_line(sheet: Sheet, words: Vocabulary) -> int | None:
    for line, row in islice(sheet.rows.items(), HEADING_ROWS):
        labels = sum(words.label(value) is not None for value in row.values())
        if labels and labels >= (len(row) - 1) / 2 and not is_units_row(row):
            return line
    return None


def label_column(sheet: Sheet, top: int, words: Vocabulary) -> int:
    cells = (cell for line, row in sheet.rows.items() if line > top for cell in row.items())
    headed = {index for index, value in sheet.rows[top].items() if words.label(value)}
    counts = Counter(i for i, value in cells if i not in headed and words.label(value))
    return max(sorted(counts), key=lambda index: counts[index], default=1)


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
