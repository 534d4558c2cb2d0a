"""A result as one CSV table for programs, or as a workbook for people."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from batchwright.formats.actuals import COUNT_SHEET, TO_FILL_IN
from batchwright.formats.documents.source import JSON, MAX_VALUES
from batchwright.formats.tables.cells import write_cell
from batchwright.formats.tables.csv_files import write_csv
from batchwright.formats.tables.sheets import FilledTable
from batchwright.problem.model import Problem, Time
from batchwright.result.old_plan import now_of
from batchwright.result.outcome import batches_in_runs, outcome

CSV_COLUMNS = (
    *("kind", "unit", "copy", "task", "start", "end", "size"),
    *("start_time", "end_time", "cleaning", "from", "to", "id", "orders"),
)
BATCH = ("unit", "copy", "task", "start", "end", "size", "id")
CHANGEOVER = (
    *("kind", "unit", "copy", "from", "to", "start", "end"),
    *("cleaning", "cost", "batches", "volume", "impurity"),
)
ORDER = ("name", "material", "amount", "due", "shipped", "short", "late_by", "reason")
PEGGING = ("shipped_at", "batches")
MOVEMENTS = {
    "shipments": ("order", "at", "amount"),
    "purchases": ("material", "at", "amount"),
    "transfers": ("tank", "material", "at", "amount", "unit"),
    "disposals": ("material", "at", "amount"),
}
TIMES = ("start", "end", "at", "due")


def work_list(result: JSON) -> list[JSON]:
    """Batches and cleanings by their start. A batch of a quality run says what it changes from."""
    runs = batches_in_runs(result)
    rows = [{**row, "kind": "cleaning"} for row in result["cleanings"]]
    for batch in result["batches"]:
        run = runs.get(id(batch))
        change = {"from": run["from"], "to": run["to"]} if run else {}
        rows.append({**batch, **change, "kind": "batch"})
    return sorted(rows, key=lambda row: row["start"])


def result_csv(result: JSON) -> bytes:
    rows = [in_cells(row) for row in work_list(result)]
    columns = (*CSV_COLUMNS, *label_columns(rows))
    return write_csv([columns, *(map(row.get, columns) for row in rows)])


def in_cells(row: JSON) -> JSON:
    """A batch or an order, with its pegging as text and a key for each label."""
    cells = row | {f"label: {key}": text for key, text in row.get("labels", {}).items()}
    if "orders" in row:
        shares = (f"{each['order']}: {each['share']:.4g}" for each in row["orders"])
        cells["orders"] = "; ".join(shares) or None
    if isinstance(row.get("batches"), list):
        cells["batches"] = ", ".join(row["batches"]) or None
    return cells


def label_columns(rows: Iterable[JSON]) -> list[str]:
    return list(dict.fromkeys(f"label: {key}" for row in rows for key in row.get("labels", ())))


def batches_to_fill_in(result: JSON) -> list[JSON]:
    """With what has been reported of each so far."""
    now = now_of(result) or 0
    reported = {row["id"]: row for row in (result.get("actuals") or {}).get("batches", ())}
    rows = []
    for batch in result["batches"]:
        known = reported.get(batch["id"], {})
        known = known if known.get("start", now) <= now else {}
        told = {heading: known.get(heading.removeprefix("actual ")) for heading in TO_FILL_IN}
        rows.append(in_cells(batch) | told)
    return rows


def counts_to_fill_in(problem: Problem, result: JSON) -> list[JSON]:
    """A row for each material, and then the counts so far."""
    earlier = (result.get("actuals") or {}).get("stock", ())
    blank = ({"material": material.name} for material in problem.materials)
    return [*blank, *({"at": now_of(result), **row} for row in earlier)]


def result_workbook(problem: Problem, result: JSON) -> bytes:
    from batchwright.formats.tables.workbook_writing import workbook_bytes, workbook_of

    def grid(title: str, columns: Sequence[str], rows: Sequence[JSON]) -> FilledTable:
        cells = [[cell(problem.time, row, key) for key in columns] for row in rows]
        return FilledTable(title, columns, cells)

    changeovers = [{**row, "kind": "cleaning"} for row in result["cleanings"]]
    changeovers += [{**row, "kind": "quality run"} for row in result["quality_runs"]]
    dues = {o.name: problem.time.horizon if o.due is None else o.due for o in problem.orders}
    orders = [{**in_cells(row), "due": float(dues[row["name"]])} for row in result["orders"]]
    materials = {order.name: order.material for order in problem.orders}
    uoms, batches = problem.uoms, batches_to_fill_in(result)

    def measured(title: str, columns: Sequence[str], rows: Sequence[JSON]) -> FilledTable:
        """A table with a last column for the unit of measure, if the plant has any."""
        named = ((row, row.get("material") or materials[row["order"]]) for row in rows)
        with_uom = [{**row, "uom": uoms.get(material)} for row, material in named]
        return grid(title, [*columns, "uom"] if uoms else columns, with_uom)

    book = workbook_of(
        [
            FilledTable("Summary", ("item", "value"), list(summary(problem, result))),
            grid("Batches", [*BATCH, *TO_FILL_IN, "orders", *label_columns(batches)], batches),
            grid("Changeovers", CHANGEOVER, sorted(changeovers, key=lambda row: row["start"])),
            measured("Orders", [*ORDER, *PEGGING, *label_columns(orders)], orders),
            stock(problem.time, result["stock"], uoms),
            *(
                measured(key.title(), keys, result[key])
                for key, keys in MOVEMENTS.items()
                if key != "disposals" or result.get(key)
            ),
            measured(COUNT_SHEET, ("material", "amount", "at"), counts_to_fill_in(problem, result)),
        ]
    )
    for sheet in book.worksheets[1:]:
        sheet.auto_filter.ref = sheet.dimensions
    return workbook_bytes(book)


def cell(time: Time, row: JSON, key: str) -> Any:
    value = row.get(key)
    if value is not None and key.removeprefix("actual ").removeprefix("shipped_") in TIMES:
        return moment(time, value)
    return write_cell(value, "text") if isinstance(value, str) and key != "reason" else value


def moment(time: Time, value: float) -> float | datetime | str:
    """A time as a workbook's cell.

    A date cell has no offset, so the hour that a clock shows twice is written out.
    """
    instant = time.instant(value)
    if instant is None or instant.year < 1900:  # where a spreadsheet's calendar begins
        return value
    if instant.replace(fold=0).utcoffset() != instant.replace(fold=1).utcoffset():
        return instant.isoformat()
    return instant.replace(tzinfo=None)


def stock(time: Time, levels: dict[str, list[float]], uoms: dict[str, str]) -> FilledTable:
    if sum(map(len, levels.values())) > MAX_VALUES:
        return FilledTable(
            "Stock", ("time",), [["Too many levels for a sheet. The JSON result has them."]]
        )
    points = enumerate(zip(*levels.values(), strict=True))
    rows = [[moment(time, time.at(point)), *row] for point, row in points]
    headings = (f"{name} ({uoms[name]})" if name in uoms else name for name in levels)
    return FilledTable("Stock", ("time", *headings), rows)


def remark(finding: JSON) -> str:
    return ": ".join(filter(None, (finding.get("place") or finding["path"], finding["message"])))


def summary(problem: Problem, result: JSON) -> Iterator[tuple[str, Any]]:
    yield "problem", problem.name
    yield "outcome", outcome(problem, result)
    yield from ((key, result[key]) for key in ("status", "stopped_by", "objective", "bound", "gap"))
    yield "time unit", problem.time.unit
    yield "time step", problem.time.iso_duration(problem.time.step)
    if problem.time.start:
        yield "time zone", str(problem.time.tzinfo)
        yield "time start", result["time"]["start"]
    if "origin" in result["time"]:
        yield "time origin", result["time"]["origin"]
    yield "next id", result["next_id"]
    if result.get("actuals") is not None:
        yield "with actuals", True
    if result.get("eased"):
        yield "eased", True
    if result.get("changes"):
        yield "replanned from", result["changes"]["now"]
    for key, value in result["totals"].items():
        if isinstance(value, dict):
            yield from ((f"{key} of {name}", share) for name, share in value.items())
        else:
            yield key.replace("_", " "), value
    if result.get("bottleneck"):
        yield "bottleneck", result["bottleneck"]["message"]
    for kind in ("conflict", "warning"):
        yield from ((kind, remark(row)) for row in result[f"{kind}s"])
    yield from ((key, result["solve"][key]) for key in ("framework", "solver", "seconds"))
