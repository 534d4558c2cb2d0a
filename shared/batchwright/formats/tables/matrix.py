"""Changeovers as the from/to grid that plants keep, turned into rules."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from batchwright.formats.documents.source import JSON, refusal
from batchwright.formats.tables.cells import NOTHING, Habits, read_cell, read_names, read_text
from batchwright.formats.tables.layout import squeeze
from batchwright.formats.tables.records import HEADING_ROWS, Findings, remark_of, suggestion
from batchwright.formats.tables.sheets import CellError, Cells, Sheet
from batchwright.problem import limits
from batchwright.problem.wording import too_many

FORBIDDEN = ("x", "forbidden", "never", "not allowed")
QUALITY = re.compile(r"(?:q|quality) ?(\d{1,6})", re.IGNORECASE)
COST = re.compile(r"cost:? ?(.+)", re.IGNORECASE)
MOST_RULES = limits.ENTRIES["changeovers"]
TITLE_WORDS = re.compile(
    r"^.*- ?(?=changeover|matrix)|[(\[].*?[)\]]"
    r"|(?<![a-z0-9])(change.?overs?|matrix|costs?|times?|durations?|cleanings?)(?![a-z0-9])",
    re.IGNORECASE,
)


class MatrixNames:
    """The tasks, families and cleanings that a matrix may name."""

    def __init__(
        self, tasks: Collection[str], families: Collection[str], cleanings: Collection[str]
    ) -> None:
        self.tasks, self.cleanings = tasks, cleanings
        self.labels = {"*", *tasks, *families}
        self.alike: dict[str, list[str]] = {}
        for label in self.labels:
            self.alike.setdefault(loosely(label), []).append(label)

    def label(self, value: Any) -> str | None:
        """The task or family that a heading names. As in any heading, case does not count."""
        try:
            text = read_text(value)
        except CellError:
            return None
        alike = self.alike.get(loosely(text), [])
        return text if text in self.labels else alike[0] if len(alike) == 1 else None


def loosely(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())


def is_filler(value: Any, task: bool) -> bool:
    """What people put on the diagonal for "nothing to say"."""
    return str(value).lower() == "x" or (task and str(value) in ("0", "0.0"))


def ways_across(value: Any, costs: bool, remark: str, words: MatrixNames, habits: Habits) -> JSON:
    parts = [value]
    if isinstance(value, str) and value not in words.cleanings:
        parts = re.split(r";|\n| or ", value)
    ways: JSON = {}
    for part in parts:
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


class MatrixRule(NamedTuple):
    """A changeover rule from one cell of a matrix."""

    rule: JSON
    places: dict[str, str]  # by key; "" is the cell itself


def matrix_rules(
    sheet: Sheet, words: MatrixNames, habits: Habits, findings: Findings
) -> Iterator[MatrixRule]:
    top = label_line(sheet, words)
    if top is None:
        if sheet.rows or sheet.file:
            message = (
                "this is neither a list of changeovers, with the headings from and to, "
                "nor a matrix with tasks or families along its top and down its side."
            )
            findings.error(str(sheet), message)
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
        return read_label(sheet, line, index, words, findings)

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
            findings.error(sheet.place(line, index), str(error), error.code)
            continue
        if ways:
            ends = dict(zip(keys, pair, strict=True))
            rule = {"from": ends["from"], "to": ends["to"], **units, **ways}
            labels = {keys[0]: sheet.place(line, side), keys[1]: sheet.place(top, index)}
            yield MatrixRule(rule, {"": sheet.place(line, index), "units": str(sheet), **labels})


def read_label(
    sheet: Sheet, line: int, index: int, words: MatrixNames, findings: Findings
) -> str | None:
    """The task or family that heads a row or a column of the matrix.

    A label that is nearly a name is a slip; any other heads notes or totals.
    """
    value, place = sheet.rows[line].get(index), sheet.place(line, index)
    if value is None:
        findings.error(place, "name the task or family that this row or column is for.")
    elif label := words.label(value):
        return label
    elif len(findings.warnings) <= limits.WARNINGS_OF_A_KIND:
        message = f'no task or family is named "{str(value)[:60]}"'
        if hint := suggestion(str(value), words.labels):
            findings.error(place, f"{message}.{hint}", "unknown_name")
        else:
            findings.warn(place, f"{message}, so its cells are not read.", "unknown_column")
    else:
        raise refusal(
            "unknown_name", "too many names here are not tasks. Take those rows out.", place
        )
    return None


def label_line(sheet: Sheet, words: MatrixNames) -> int | None:
    for line, row in islice(sheet.rows.items(), HEADING_ROWS):
        labels = sum(words.label(value) is not None for value in row.values())
        if labels and labels >= (len(row) - 1) / 2 and not is_units_row(row):
            return line
    return None


def label_column(sheet: Sheet, top: int, words: MatrixNames) -> int:
    cells = (cell for line, row in sheet.rows.items() if line > top for cell in row.items())
    headed = {index for index, value in sheet.rows[top].items() if words.label(value)}
    counts = Counter(i for i, value in cells if i not in headed and words.label(value))
    return max(sorted(counts), key=lambda index: counts[index], default=1)


def is_units_row(row: Cells) -> bool:
    return len(row) > 1 and squeeze(str(row[min(row)])) in ("unit", "units")


def units_of(sheet: Sheet, top: int, habits: Habits) -> JSON:
    """The units of a matrix, from a row "units" above it or else from the sheet's name."""
    for line, row in sheet.rows.items():
        if line < top and is_units_row(row):
            cells = (f"{value:g}" if isinstance(value, float) else value for value in row.values())
            listed = ";".join(map(str, list(cells)[1:]))
            return {"units": read_names(listed, habits.names)}
    rest = TITLE_WORDS.sub("", sheet.title).strip(" -_:")
    bare = not rest or squeeze(rest) == "changeovermatrix"
    return {} if bare else {"units": read_names(rest, habits.names)}


def merged(rules: list[MatrixRule], findings: Findings) -> list[MatrixRule]:
    """One rule for each change, where one grid gives its time and another its cost."""
    by_change: dict[tuple[str, ...], MatrixRule] = {}
    for new in rules:
        change = (new.rule["from"], new.rule["to"], *sorted(new.rule.get("units", ())))
        old = by_change.setdefault(change, new)
        if any(old.rule.get(key, way) != way for key, way in new.rule.items() if key != "units"):
            findings.error(new.places[""], f"{old.places['']} says otherwise of the same change.")
        old.rule.update(new.rule)
    return list(by_change.values())
