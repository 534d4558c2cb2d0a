"""A result as a planner reads it in a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from batchwright.formats.result_tables import work_list
from batchwright.pictures.axis import when
from batchwright.problem.model import JSON, Problem, RunsOn, Time
from batchwright.problem.options import FRAMEWORKS
from batchwright.result.outcome import outcome
from batchwright.result.wording import counted, figure, percent
from batchwright_cli.terminal import print_findings, print_table, say

MOST_ROWS = 200
STYLES = {"optimal": "green", "feasible": "green", "infeasible": "red", "unknown": "yellow"}
SOLVERS = {"cbc": "CBC", "highs": "HiGHS", "gurobi": "Gurobi"}
MONEY = (
    "revenue",
    "batch",
    "cleaning",
    "purchase",
    "resource",
    "holding",
    "safety",
    "waste",
    "late",
    "short",
    "move",
)


def problem_line(problem: Problem) -> str:
    time = problem.time
    sizes = [counted(len(problem.units), "unit"), counted(len(problem.tasks), "task")]
    sizes += [counted(len(problem.orders), "order")] if problem.orders else []
    sizes.append(f"{counted(time.periods, 'period')} of {lasting(time, float(time.step))}")
    return f"{problem.name} ({', '.join(sizes)})" if problem.name else ", ".join(sizes)


def print_result(problem: Problem, result: JSON) -> None:
    """Print a result. The verdict comes last, so that it stays on the screen."""
    say(problem_line(problem), "bold")
    time = problem.time
    copies = {unit.name for unit in problem.units if unit.count > 1}
    modes = {(task.name, mode.unit): mode for task in problem.tasks for mode in task.runs_on}
    rows = [work_row(time, row, copies, modes) for row in work_list(result)]
    print_rows("Schedule", ("Start", "End", "Unit", "Task", "Size", "Id", ""), rows)
    print_orders(problem, result["orders"])
    print_changes(time, result.get("changes"))
    print_totals(time, result["totals"])
    if result.get("bottleneck"):
        say(f"  {result['bottleneck']['message']}")
    print_findings("Conflicts", result["conflicts"], "red")
    print_findings("Warnings", result["warnings"], "yellow")
    say()
    say(outcome(problem, result), STYLES[result["status"]])
    if result["solve"]["solver"]:
        say(effort_line(result["solve"]))


def effort_line(solve: JSON) -> str:
    """The line with a solve's time and solver, and its framework if that can be asked for."""
    line = f"Took {solve['seconds']:.1f} s"
    if solver := SOLVERS.get(solve["solver"]):
        line += f" with the {solver} solver"
        if solve["framework"] in FRAMEWORKS:
            line += f" and the {solve['framework'].upper()} framework"
    return line


def lasting(time: Time, length: float) -> str:
    return f"{figure(length)} {time.unit}{'' if length == 1 else 's'}"


def print_rows(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print_table(title, header, rows[:MOST_ROWS])
    if rest := len(rows[MOST_ROWS:]):
        say(f"  and {rest:,} more, which --out writes in full")


def work_row(
    time: Time, row: JSON, copies: set[str], modes: Mapping[tuple[str, str], RunsOn]
) -> list[str]:
    unit = f"{row['unit']} #{row['copy']}" if row["unit"] in copies else row["unit"]
    lead = [when(time, row["start"]), when(time, row["end"]), unit]
    if row["kind"] == "cleaning":
        is_change = row["from"] and row["to"] and row["from"] != row["to"]
        change = f"from {row['from']} to {row['to']}" if is_change else ""
        return [*lead, row["cleaning"] or "cleaning", "", "", change]
    notes = [f"quality run after {row['from']}"] if "from" in row else []
    mode = modes[row["task"], row["unit"]]
    longest = mode.duration + mode.duration_per_size * Fraction(str(mode.max_batch))
    paused = sum(pause["end"] - pause["start"] for pause in row.get("pauses", ()))
    extra = round(row["end"] - row["start"] - paused - time.at(time.up(longest)), 6)
    if paused:
        notes.append(f"pauses for {lasting(time, round(paused, 6))}")
    if extra > mode.max_wait + time.step / 2:
        notes.append(f"overruns by {lasting(time, extra)}")
    elif extra > time.step / 2:
        notes.append(f"waits {lasting(time, extra)} in the unit")
    if "yield" in row:
        notes.append(f"yields {percent(row['yield'])}" if row["yield"] else "scrapped")
    return [*lead, row["task"], figure(row["size"]), row["id"], "; ".join(notes)]


def print_orders(problem: Problem, orders: list[JSON]) -> None:
    """Print the orders. In a long order book, those that are late or short come first."""
    if len(orders) > MOST_ROWS:
        orders = sorted(orders, key=lambda row: not (row["short"] or row["late_by"]))
    keys = ("amount", "shipped", "short", "late_by")
    time = problem.time
    dues = {each.name: time.horizon if each.due is None else each.due for each in problem.orders}
    rows = [
        [row["name"], row["material"], when(time, float(dues[row["name"]]))]
        + [figure(row[key]) if row[key] or key == "shipped" else "" for key in keys]
        for row in orders
    ]
    for cells, row in zip(rows, orders, strict=True):
        cells.insert(4, row.get("uom", ""))
    late = f"{time.unit.title()}s late"
    print_rows("Orders", ("Order", "Material", "Due", "Amount", "", "Shipped", "Short", late), rows)
    reasons: dict[str, list[str]] = {}
    for row in orders[:MOST_ROWS]:
        if row.get("reason"):
            reasons.setdefault(row["reason"], []).append(row["name"])
    for reason, names in reasons.items():
        say(f"  {', '.join(names)}: {reason}")


def print_order_import(read: JSON) -> None:
    """What was understood of a file of orders, to hold against the system that it came from."""
    say()
    skipped = counted(len(read["skipped"]), "row")
    say(f"Read {counted(read['orders'], 'order')} from {read['source']}, and skipped {skipped}")
    print_table("Columns", ("Column", "Read from"), list(read["columns"].items()))
    rows = [(row["place"], row["reason"]) for row in read["skipped"]]
    print_table("Skipped rows", ("Row", "Why"), rows[:MOST_ROWS])
    if rest := len(rows[MOST_ROWS:]):
        say(f"  and {rest:,} more, which --json lists")
    totals = [
        (row["material"], figure(row["orders"]), figure(row["amount"]), row["uom"] or "")
        for row in read["totals"]
    ]
    print_table("Totals by material", ("Material", "Orders", "Amount", ""), totals)


def print_changes(time: Time, changes: JSON | None, of: str = "later batch") -> None:
    def batch(row: JSON, kind: str) -> str:
        until = f" until {when(time, row['end'])}" if kind == "retimed" else ""
        return f"{figure(row['size'])} on {row['unit']} at {when(time, row['start'])}{until}"

    def what(row: JSON) -> str:
        if row["table"] == "shipments":
            return f"{figure(row['amount'])} for order {row['order']} at {when(time, row['at'])}"
        work = f"{row['id']} ({row['task']})" if "task" in row else row["cleaning"] or "a cleaning"
        return f"{work} on {row['unit']} at {when(time, row['start'])}"

    if not changes:
        return
    print_rows(
        "Did not happen",
        ("What", "Why"),
        [[what(r), r["reason"]] for r in changes.get("ruled_out", ())],
    )
    rows = [
        [
            kind,
            row.get("id", ""),
            row["task"],
            batch(row, kind),
            batch(row["was"], kind) if "was" in row else "",
        ]
        for kind in ("added", "moved", "resized", "retimed", "dropped")
        for row in changes.get(kind, ())
    ]
    print_rows("Changes", ("Change", "Id", "Task", "Batch", "Was"), rows)
    kept = counted(changes["kept"], of, f"{of}es")
    say(f"  {kept} kept in place" if rows else f"\nNo batch changed; {kept} kept in place")


def print_differences(time: Time, found: JSON) -> None:
    def fares(outcome: JSON | None) -> str:
        if outcome is None:
            return "not there"
        late = [f"{lasting(time, outcome['late_by'])} late"] if outcome["late_by"] else []
        short = [f"{figure(outcome['short'])} short"] if outcome["short"] else []
        return ", ".join([f"ships {figure(outcome['shipped'])}", *late, *short])

    was, now = (figure(found["objective"][key]) or "none" for key in ("was", "is"))
    say(f"Objective: {now}, was {was}", "bold")
    print_changes(time, found, "batch")
    rows = [[row["name"], fares(row["is"]), fares(row["was"])] for row in found["orders"]]
    print_rows("Orders", ("Order", "Now", "Was"), rows)


def print_totals(time: Time, totals: JSON) -> None:
    if totals:
        say()
        say("Totals", "bold")
        for line in total_lines(time, totals):
            say(f"  {line}")


def total_lines(time: Time, totals: JSON) -> Iterator[str]:
    keys = (key if key in totals else f"{key}_cost" for key in MONEY)
    if money := [
        f"{key.replace('_', ' ')} {figure(totals[key])}" for key in keys if totals.get(key)
    ]:
        yield ", ".join(money).capitalize()
    if totals["batches"]:
        end = when(time, totals["makespan"])
        made = counted(totals["batches"], "batch", "batches")
        yield f"{made}, done by {end if time.start else f'{time.unit} {end}'}"
        shares = totals["utilisation"].items()
        yield "In use: " + ", ".join(f"{unit} {percent(round(s, 2))}" for unit, s in shares)
    if totals["cleanings_avoided"]:
        length, cost = totals["cleaning_time_saved"], totals["cleaning_cost_saved"]
        saved = [lasting(time, length)]
        saved += [f"a cost of {figure(cost)}"] if cost else []
        avoided = counted(totals["cleanings_avoided"], "cleaning")
        yield f"Quality runs avoid {avoided}: {' and '.join(saved)}"
