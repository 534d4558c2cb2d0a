"""The names of an export's orders: the number, and the line where a number has several."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from batchwright.formats.orders.export import ExportColumn
from batchwright.formats.orders.lines import OrderLine
from batchwright.formats.orders.roles import Roles


def order_names(roles: Roles, lines: Sequence[OrderLine]) -> dict[OrderLine, str]:
    """The name of each order line.

    Lines that are skipped count too, so that a line keeps its name as its neighbours ship.
    """
    names = {line: roles.columns["name"].identifier(line.header) for line in lines}
    numbered = [column for role in ("line", "schedule_line") if (column := roles.get(role))]
    for column in (*numbered, None):
        for name, group in sharing_a_name(names).items():
            if column and not all(column.text(line.row) for line in group):
                continue
            for count, line in enumerate(group, 1):
                names[line] = f"{name}/{line_number(column, line) if column else count}"
    return names


def sharing_a_name(names: dict[OrderLine, str]) -> dict[str, list[OrderLine]]:
    groups = defaultdict(list)
    for line, name in names.items():
        groups[name].append(line)
    return {name: group for name, group in groups.items() if name and len(group) > 1}


def line_number(column: ExportColumn, line: OrderLine) -> str:
    text = column.identifier(line.row)
    return text.lstrip("0") or "0" if text.isdecimal() else text


def report_repeats(roles: Roles, lines: Sequence[OrderLine]) -> None:
    """Report rows that seem to repeat one line's quantity.

    A list with a row for each delivery may repeat the line's whole quantity in every one.
    """
    export, numbered = roles.export, roles.get("line")
    amount, schedule = roles.columns["amount"], roles.get("schedule_line")
    confirmed = [column for column in roles.free("amount") if column.heading.rank("amount") == 1]
    first: dict[tuple[str, ...], int] = {}
    for line in lines:
        has_number = numbered is not None and line.row in numbered.cells
        telling = [roles.columns["material"], amount, numbered if has_number else None]
        is_split = any(column.text(line.row) != amount.text(line.row) for column in confirmed)
        if not has_number or "amount" in roles.stated:
            telling += [roles.get("due"), roles.get("due_time"), schedule]
        elif not is_split:
            telling.append(schedule)
        cells = (column.text(line.row) for column in telling if column)
        earlier = first.setdefault((roles.columns["name"].text(line.header), *cells), line.row)
        if earlier == line.row:
            continue
        place, other = export.place(None, line.row), export.place(None, earlier)
        if has_number or export.is_ours:
            message = (
                f"this repeats the order line and the amount of {other}. Remove one. If each row "
                "is a delivery, name the column with its own quantity as amount in the plant's "
                "order_table.columns."
            )
            roles.findings.error(place, message, "duplicate_name")
        else:
            message = f"this row repeats {other}, and both are planned. Is one of them a copy?"
            roles.findings.warn(place, message, "repeated_row")
