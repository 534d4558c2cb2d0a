"""The tables, their columns, and where each column's value goes in the document."""

from __future__ import annotations

import re
import unicodedata
from typing import get_args

from batchwright.formats.tables.columns import Column, Table, named, number, ref, word
from batchwright.problem.model import Objective
from batchwright.problem.options import FRAMEWORKS, SEARCHES, SOLVERS

QUANTITY = ("quantity", "qty")
UOM = ("unit of measure", "unit", "units", "um", "base unit", "me", "einheit", "mengeneinheit")
INTERVAL = (
    Column("from", "time", "When it begins.", also=("start",)),
    Column("to", "time", "When it is over.", also=("end", "until")),
)
FLOW = (
    ref("material", "What moves."),
    number("fraction", "Its share of the batch size. Tasks only."),
    number("amount", "A fixed amount for each batch or cleaning.", *QUANTITY),
    Column(
        "at", "duration", "Time after the start. Empty: inputs at the start, outputs at the end."
    ),
)

# fmt: off
SETTINGS = Table("Settings", "settings", "The horizon, the objective and the options.", (
    Column("name", "text", "The problem's name."),
    Column("description", "text", "Free text."),
    Column("horizon", "time", "How far ahead to schedule.", "time/horizon"),
    Column("step", "duration", "The grid's step. Empty: chosen for you.", "time/step"),
    Column("unit", "word", "Of every plain time and duration. Empty: hour.", "time/unit",
           ("time unit",), choices=("hour", "minute", "day")),
    Column("start", "instant", "When time 0 is. With it, times may be dates.", "time/start"),
    Column("zone", "text", "Such as Europe/Berlin, for dates with no offset.", "time/zone"),
    word("objective", "", *get_args(Objective)),
    Column("frozen_until", "time", "Before this, only pinned batches start."),
    number("time_limit", "Seconds to search. Empty: 60.", path="options/time_limit"),
    number("gap", "Stop this close to the bound. Empty: 0.01 %.", path="options/gap"),
    number("stall_limit", "Stop after so many seconds with no gain.", path="options/stall_limit"),
    word("framework", "options/framework", *FRAMEWORKS),
    word("solver", "options/solver", *SOLVERS),
    word("search", "options/search", *SEARCHES),
    Column("lazy", "flag", "Generate changeover rows on demand.", "options/lazy"),
    number("threads", "The most cores to use.", path="options/threads"),
    number("seed", "The seed of the search.", path="options/seed"),
    number("memory_limit", "In MB.", path="options/memory_limit"),
    word("priority", "job/priority", "normal", "low", "high"),
    Column("tags", "names", "Labels for the job on a server.", "job/tags"),
    Column("webhook", "text", "A URL that the server calls when the job ends.", "job/webhook"),
    number("order_defaults.price", "For orders that state none.", "default price",
           path="order_defaults/price"),
    number("order_defaults.late_cost", "For orders that state none.", "default late cost",
           path="order_defaults/late_cost"),
    number("order_defaults.short_cost", "For orders that state none.", "default short cost",
           path="order_defaults/short_cost"),
    Column("order_table.columns", "named_texts",
           "The headings in your export of orders, such as amount: Open qty; due: Ship date.",
           "order_table/columns"),
    Column("order_table.decimal", "word", "The export's decimal mark: . or ,",
           "order_table/decimal"),
    Column("order_table.dates", "word", "The order of day, month and year in the export.",
           "order_table/dates", choices=("dmy", "mdy", "ymd")),
    Column("order_table.due_time", "time_of_day", "When an order with a bare date is due.",
           "order_table/due_time", ("due time",)),
    Column("order_table.skip_unknown", "flag", "Leave out orders of materials that are not listed.",
           "order_table/skip_unknown", ("skip unknown",)),
    Column("order_table.labels", "names", "Headings of the export to keep as labels.",
           "order_table/labels"),
    number("format", "The version of the format."),
    Column("editor_schema", "text", "Where editors find the JSON Schema.", "$schema"),
    Column("replan", "json", "The schedule that a replan starts from. Not for editing."),
), also=("setting", "problem", "general", "parameters"))

TABLES = (
    Table("Materials", "materials", "Everything that is bought, stored, made or sold.", (
        named("material"),
        number("initial", "Stock at time 0.", "initial stock"),
        number("capacity", "The most that can be stored. Empty: no limit. 0: it cannot wait."),
        number("minimum", "Stock never falls below this."),
        number("final_min", "The least stock at the end."),
        number("final_max", "The most stock at the end."),
        number("price", "The worth of one unit left at the end."),
        number("holding_cost", "For one unit in stock, for one time unit."),
        number("purchase_price", "If filled in, any amount can be bought at any time."),
        Column("uom", "text", "Its unit of measure, such as kg.", also=UOM),
        Column("conversions", "named_numbers", "Other units in that one, such as pallet: 800."),
    )),
    Table("Units", "units", "The equipment.", (
        named("unit"),
        number("count", "Identical copies. Empty: 1."),
        Column("last_task", "text", "What ran last before time 0. Empty: clean.", offers="tasks"),
    ), also=("equipment",)),
    Table("Tasks", "tasks", "What the plant can do.", (
        named("task"),
        Column("family", "text", "A group of tasks, for changeover rules."),
    )),
    Table("Runs on", "runs_on", "Which task runs on which unit, how long and how large.", (
        ref("unit", "Where it runs."),
        Column("duration", "duration", "Of one batch, whatever its size."),
        number("min_batch", "The smallest batch."),
        number("max_batch", "The largest batch."),
        number("fixed_cost", "For each batch."),
        number("variable_cost", "For each unit of batch size."),
        Column("max_wait", "duration", "How long a finished batch may stay in the unit."),
    ), ("task",), needs=("task", "unit", "duration", "max_batch")),
    Table("Inputs", "inputs", "What a task or a cleaning draws.", FLOW, ("task", "cleaning")),
    Table("Outputs", "outputs", "What a task or a cleaning puts out.", FLOW, ("task", "cleaning")),
    Table("Orders", "orders", "What is to be shipped, and when.", (
        named("order"),
        ref("material", "What is ordered."),
        number("amount", "How much."),
        Column("due", "time", "Empty: the horizon."),
        Column("earliest", "time", "Not shipped before this. Empty: when it is due."),
        number("price", "For each unit shipped."),
        number("late_cost", "For each unit and time unit late. Empty: never late."),
        number("short_cost", "For each unit not shipped. Empty: never short."),
        Column("labels", "named_texts", "Texts that come back in the result: customer: Hall."),
    ), needs=("name", "material", "amount")),
    Table("Changeovers", "changeovers", "What it takes to go from one task to another.", (
        Column("from", "text", "A task, a family, or * for any.", also=("from task",)),
        Column("to", "text", "A task, a family, or * for any.", also=("to task",)),
        Column("units", "names", "Where the rule holds. Empty: everywhere.", also=("unit",)),
        Column("duration", "duration", "Of a plain cleaning."),
        number("cost", "Of a plain cleaning."),
        Column("cleanings", "names", "Named cleanings that would do.", also=("cleaning",)),
        number("quality_batches", "Skip the cleaning by running this many batches in a row.",
               "batches", "quality", path="quality/batches"),
        number("residue", "What the old task leaves behind.",
               "quality residue", path="quality/residue"),
        number("limit", "The highest share of residue allowed.",
               "quality limit", path="quality/limit"),
        Column("hold", "flag", "Hold the run's output until its last batch ends.", "quality/hold",
               ("quality hold",)),
        Column("forbidden", "flag", "The change must not happen."),
    )),
    Table("Cleanings", "cleanings", "Cleanings that need a crew or a material.", (
        named("cleaning"),
        Column("duration", "duration", "How long it takes."),
        number("cost", "Each time it runs."),
    )),
    Table("Resources", "resources", "Crews and utilities.", (
        named("resource"),
        number("capacity", "How much there is. Empty: no limit."),
        number("price", "For one unit, for one time unit."),
    )),
    Table("Periods", "periods", "Shifts and tariffs: when a resource differs.", (
        *INTERVAL,
        number("capacity", "In this period."),
        number("price", "In this period."),
    ), ("resource",), ("resource periods",)),
    Table("Uses", "uses", "The resources that a task or a cleaning takes while it runs.", (
        ref("resource", "What it takes."),
        number("amount", "Whatever the batch size.", *QUANTITY),
        number("per_size", "For each unit of batch size. Tasks only."),
    ), ("task", "cleaning")),
    Table("Downtime", "downtime", "When a unit cannot work.", INTERVAL, ("unit",)),
    Table("Receipts", "receipts", "Deliveries that are on their way.", (
        ref("material", "What arrives."),
        number("amount", "How much.", *QUANTITY),
        Column("at", "time", "When."),
    )),
    Table("Tanks", "tanks", "Tanks that hold one of several materials at a time.", (
        named("tank"),
        number("capacity", "The most that it holds."),
        Column("materials", "names", "What it may hold."),
        Column("fed_by", "names", "The units that fill it. Empty: any."),
        Column("feeds", "names", "The units that draw from it. Empty: any."),
        Column("holds_material", "text", "What is in it at time 0.", "holds/material",
               offers="materials"),
        number("holds_amount", "How much; a part of its initial stock.", path="holds/amount"),
    )),
    Table("Pinned", "pinned", "Batches that must run, or are running.", (
        ref("unit", "Where."),
        ref("task", "What."),
        Column("start", "time", "When. Before time 0: it is already running."),
        number("size", "Of the batch."),
        number("copy", "Which copy of the unit. Empty: 1."),
    ), also=("pins", "pinned batches")),
)
# fmt: on

ORDERS, CHANGEOVERS = (table for table in TABLES if table.key in ("orders", "changeovers"))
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
