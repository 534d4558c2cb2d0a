"""Which column has which role, and the rule for choosing among several that could."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from batchwright.formats.orders.export import Export, ExportColumn
from batchwright.formats.orders.headings import same_heading
from batchwright.formats.orders.notation import ExportNotation
from batchwright.formats.tables.plant_facts import PlantFacts
from batchwright.formats.tables.records import Findings
from batchwright.formats.tables.sheets import letters
from batchwright.problem.wording import listed, shown, suggestion

ABSENT = "none"  # in order_table.columns


class Roles:
    """The columns taken so far. Those that order_table names are taken first, and stand."""

    def __init__(
        self, export: Export, plant: PlantFacts, notation: ExportNotation, findings: Findings
    ) -> None:
        self.export, self.plant, self.notation, self.findings = export, plant, notation, findings
        self.columns: dict[str, ExportColumn] = {}
        self.stated: set[str] = set()
        self.failed = False
        self.later_dues: list[ExportColumn] = []  # for rows whose due date is blank
        self.statuses: list[ExportColumn] = []
        self.explained: set[ExportColumn] = set()  # left unread, with a warning that says why
        self.labels: dict[str, ExportColumn] = {}
        for role, heading in plant.table.columns.items():
            self.take_stated(role, heading)
        for heading in plant.table.labels:
            if column := self.headed(heading, "order_table.labels"):
                self.labels[heading] = column

    def get(self, role: str) -> ExportColumn | None:
        return self.columns.get(role)

    def take_stated(self, role: str, heading: str) -> None:
        if heading.lower() == ABSENT:
            if not (
                self.export.is_ours and any(c.heading.text == role for c in self.export.columns)
            ):
                self.stated.add(role)
        elif column := self.headed(heading, f"order_table.columns.{role}"):
            self.columns[role] = column
            self.stated.add(role)

    def headed(self, heading: str, setting: str) -> ExportColumn | None:
        """The column with this heading, or the one that "column D" points at."""
        columns = self.export.columns
        found = [c for c in columns if c.heading.text == heading]
        found = found or [c for c in columns if same_heading(c.heading.text, heading)]
        if not found and not self.export.is_ours:
            found = [c for c in columns if f"column {letters(c.index)}".lower() == heading.lower()]
        if len(found) > 1 and differ(found):
            letter = f'"column {letters(found[0].index)}"'
            message = f"two columns are headed {found[0]}. In {setting}, name one as {letter}."
            self.refuse(found[1], message)
        elif not found and not self.export.is_ours:
            hint = suggestion(heading, [c.heading.text for c in columns])
            message = f"{setting} names {shown(heading)}, but no column is headed so. {hint}"
            self.refuse(None, message, "missing_column")
        return found[0] if found else None

    def is_open(self, role: str) -> bool:
        return role not in self.columns and role not in self.stated

    def free(self, *roles: str) -> list[ExportColumn]:
        """The columns whose headings offer one of these roles, and that have none yet."""
        return [c for c in self.export.having(*roles) if c not in self.columns.values()]

    def choose(
        self,
        role: str,
        candidates: Iterable[ExportColumn] | None = None,
        rank: Callable[[ExportColumn], object] | None = None,
    ) -> ExportColumn | None:
        """Give a role to the best candidate, unless it is settled."""
        if self.is_open(role):
            found = self.free(role) if candidates is None else list(candidates)
            if best := self.best(role, found, rank or (lambda c: c.heading.rank(role) or 0)):
                self.columns[role] = best
        return self.get(role)

    def best(
        self, role: str, candidates: Sequence[ExportColumn], rank: Callable[[ExportColumn], object]
    ) -> ExportColumn | None:
        """The candidate of the lowest rank.

        A column with values beats an empty one. Equals that disagree are an error.
        """
        ranks = {column: (not column.cells, rank(column)) for column in candidates}
        least = min(ranks.values(), default=None)
        equals = [column for column in candidates if ranks[column] == least]
        if differ(equals):
            self.doubt(role, equals)
        return equals[0] if equals else None

    def doubt(self, role: str, columns: Sequence[ExportColumn], why: str = "") -> None:
        first = columns[0]
        twins = first.heading.text == columns[1].heading.text
        example = f'"column {letters(first.index)}"' if twins else str(first)
        message = (
            f"two columns could give the {role}: {listed(map(str, columns), 'or')}.{why} "
            f"Say which in the plant's order_table, as in columns: {{{role}: {example}}}."
        )
        self.refuse(max(columns, key=lambda column: column.index), message)

    def refuse(self, column: ExportColumn | None, message: str, code: str = "ambiguous") -> None:
        self.failed = True
        self.findings.error(self.export.place(column), message, code)

    def taken(self) -> set[ExportColumn]:
        return {*self.columns.values(), *self.later_dues, *self.statuses, *self.labels.values()}


def differ(columns: Sequence[ExportColumn]) -> bool:
    return any(column.cells != columns[0].cells for column in columns[1:])
