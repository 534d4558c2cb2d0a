"""The tables of a problem, and the other names that people give them and their columns.

A table has a column for every key of its schema, so a new key needs no word here.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace
from typing import Any

from batchwright.formats.tables.columns import Column, Table, columns_for
from batchwright.problem import schemas


def also(*headings: str, **more: Any) -> dict[str, Any]:
    return {"also": headings, **more}


def setting(column: Column) -> Column:
    """A column as a row of the table of settings.

    A setting goes by its own key, but for those of the orders, which are many.
    """
    part, _, key = column.path.rpartition("/")
    if part == "order_defaults":
        return replace(column, name=f"{part}.{key}", also=(f"default {key}",))
    if part == "order_table":
        return replace(column, name=f"{part}.{key}")
    return replace(column, name=key) if part else column


UOM = ("unit of measure", "unit", "units", "um", "base unit", "me", "einheit", "mengeneinheit")
AMOUNT = {"amount": also("quantity", "qty")}
INTERVAL = {"from": also("start"), "to": also("end", "until")}
FLOW = "material fraction amount at"
TASK_OR_CLEANING = ("task", "cleaning")

# fmt: off
SETTINGS = Table("Settings", "settings", "The horizon, the objective and the options.", (
    *map(setting, columns_for(
        schemas.ProblemSchema,
        "name description time_horizon time_step time_unit time_start time_zone objective "
        "frozen_until options_time_limit options_gap options_stall_limit",
        without=("replan", "outset"),
        changes={
            "$schema": {"name": "editor_schema"},
            "time/start": {"kind": "instant", "note": "Time 0, as a date and time."},
            "time/zone": {"note": "The plant's time zone, such as Europe/Berlin."},
            "order_table/due_time": also("due time"),
            "order_table/skip_unknown": also("skip unknown"),
        },
    )),
    Column("replan", "json", "The schedule that a replan starts from. Not for editing."),
    Column("outset", "json", "What a roll has carried over. Not for editing."),
), also=("setting", "problem", "general", "parameters"))

ORDERS = Table("Orders", "orders", "What is to be shipped, and when.", columns_for(
    schemas.OrderSchema, noun="order",
), needs=("name", "material", "amount"))

CHANGEOVERS = Table(
    "Changeovers", "changeovers", "What it takes to go from one task to another.", columns_for(
        schemas.ChangeoverSchema, changes={
            "from": also("from task"), "to": also("to task"),
            "units": also("unit"), "cleanings": also("cleaning"),
            "quality/batches": also(
                "batches", "quality", note="Run so many batches in a row, and skip the cleaning."
            ),
            "quality/residue": {"name": "residue"},
            "quality/limit": {"name": "limit"},
            "quality/hold": {"name": "hold"},
        },
    ),
)

CALENDARS = Table("Calendars", "open", "A row for each shift of units or crews.", columns_for(
    schemas.ShiftSchema, changes={
        "days": also("day", "weekdays", note="Such as Mon-Fri or Mon, Wed. Empty: all."),
        "from": also("start", "open", "opens", "begin", "start time"),
        "to": also("end", "until", "close", "closes", "end time"),
    },
), ("calendar",), ("shifts",), makes_owners=True)

HOLIDAYS = Table("Holidays", "closed", "When one calendar, or all, is closed.", columns_for(
    schemas.ClosureSchema, changes={**INTERVAL, "from": also("start", "date", "day")},
), ("calendar",), ("closed", "closures", "shutdowns"), ("from",))

TABLES = (
    Table("Materials", "materials", "Everything that is bought, stored, made or sold.", columns_for(
        schemas.MaterialSchema,
        "name initial capacity minimum final_min final_max price holding_cost purchase_price uom",
        noun="material",
        changes={"initial": also("initial stock"), "uom": also(*UOM), "colour": also("color")},
    )),
    Table("Units", "units", "The equipment.", columns_for(
        schemas.UnitSchema, noun="unit", changes={
            "clean_every/batches": also("clean every"),
            "clean_every/cleaning": also("clean with"),
            "clean_every/since": also("batches since cleaning"),
        },
    ), also=("equipment",)),
    CALENDARS,
    HOLIDAYS,
    Table("Tasks", "tasks", "What the plant can do.", columns_for(schemas.TaskSchema, noun="task")),
    Table("Runs on", "runs_on", "Where a task runs, how long and how large.", columns_for(
        schemas.RunsOnSchema, "unit duration min_batch max_batch fixed_cost variable_cost max_wait",
        changes={"duration_per_size": {"note": "Time for one of size, or a rate such as 400/h."}},
    ), ("task",), needs=("task", "unit", "duration", "max_batch")),
    Table("Inputs", "inputs", "What a task or a cleaning draws.", columns_for(
        schemas.FlowSchema, FLOW, without=("delay",), changes=AMOUNT,
    ), TASK_OR_CLEANING),
    Table("Outputs", "outputs", "What a task or a cleaning puts out.", columns_for(
        schemas.FlowSchema, FLOW, changes=AMOUNT,
    ), TASK_OR_CLEANING),
    ORDERS,
    CHANGEOVERS,
    Table("Cleanings", "cleanings", "Cleanings that need a crew or a material.", columns_for(
        schemas.CleaningSchema, noun="cleaning",
    )),
    Table("Resources", "resources", "Crews and utilities.", columns_for(
        schemas.ResourceSchema, noun="resource",
    )),
    Table("Periods", "periods", "Shifts and tariffs: when a resource differs.", columns_for(
        schemas.PeriodSchema, "from to capacity price", changes=INTERVAL,
    ), ("resource",), ("resource periods",)),
    Table("Uses", "uses", "The resources that a task or a cleaning takes.", columns_for(
        schemas.UseSchema, "resource amount per_size", changes=AMOUNT,
    ), TASK_OR_CLEANING),
    Table("Downtime", "downtime", "When a unit cannot work.", columns_for(
        schemas.IntervalSchema, changes=INTERVAL,
    ), ("unit",)),
    Table("Receipts", "receipts", "Deliveries that are on their way.", columns_for(
        schemas.ReceiptSchema, changes=AMOUNT,
    )),
    Table("Stock ages", "ages", "Parts of the initial stock that have their own age.", columns_for(
        schemas.AgedStockSchema, changes=AMOUNT,
    ), ("material",), ("ages",)),
    Table("Tanks", "tanks", "Tanks that hold one of several materials at a time.", columns_for(
        schemas.TankSchema, noun="tank",
    )),
    Table("Pinned", "pinned", "Batches that must run, or are running.", columns_for(
        schemas.PinSchema,
    ), also=("pins", "pinned batches")),
)
# fmt: on

MATRIX = Table("Changeover matrix", "matrix", "Changeovers as a grid: from a row to a column.", ())
NOTES = Table("Notes", "notes", "", (), also=("read me", "help", "instructions"))


def squeeze(heading: str) -> str:
    """A heading without its case, spaces, punctuation or remark in brackets."""
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]", "", unicodedata.normalize("NFKC", heading[:200]))
    return re.sub(r"[\W_]", "", bare.casefold())


TITLES = {
    spelling: table
    for table in (SETTINGS, *TABLES, NOTES)
    for title in (table.title, *table.also)
    for spelling in (squeeze(title), squeeze(title).removesuffix("s"), squeeze(title) + "s")
}


def table_named(title: str) -> Table | None:
    """The table that a sheet or file of this name holds. "plant-Orders" is a sheet's export."""
    for squeezed in (squeeze(title), squeeze(title.rpartition("-")[2])):
        if squeezed in TITLES:
            return TITLES[squeezed]
        if "matrix" in squeezed or squeezed.startswith("changeover"):
            return MATRIX
    return None
