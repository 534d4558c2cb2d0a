"""A day on a factory: an overrun and a rush order, then a replan and a roll.

It measures the seconds to a first schedule, reading included, and the share of the old plan's later
batches that keep their unit and start.
"""

import argparse
import copy
import time
from typing import Any, NamedTuple

import batchwright
from batchwright.library import replan_of
from benchmarks.plants import listed

JSON = dict[str, Any]
FIRST_SCHEDULE, KEPT = 2.0, 0.8  # the targets


class Outcome(NamedTuple):
    """What one way of planning on came to."""

    first: float  # seconds
    kept: int
    later: int
    rush: float  # the share of the rush order that ships
    result: batchwright.Result


def disturbed(document: JSON, plan: JSON, share: float) -> tuple[JSON, float, JSON]:
    """The problem with a rush order, `now`, and an overrun by half of the longest running batch."""
    step, horizon = plan["time"]["step"], plan["time"]["horizon"]
    at = min(plan["batches"], key=lambda row: abs(row["start"] - share * horizon))
    now = at["start"] + step
    running = [row for row in plan["batches"] if row["start"] < now <= row["end"]]
    late = max(running, key=lambda row: row["end"] - row["start"])
    end = late["end"] + step * -((late["start"] - late["end"]) // (2 * step))
    usual = sorted(document["orders"], key=lambda order: order["amount"])
    rush = usual[len(usual) // 2] | {"name": "Rush", "earliest": 0, "due": now + 48}
    changed = copy.deepcopy(document)
    changed["orders"].append(rush | {"price": 2 * rush["price"]})
    return changed, now, {"batches": [{"id": late["id"], "end": end}]}


def follow(problem: batchwright.Problem, began: float, limit: float, seed: int) -> Outcome:
    first = float("inf")
    left = limit - (time.monotonic() - began)
    for result in batchwright.stream(problem, time_limit=max(left, 0.1), seed=seed):
        if result.schedule is not None:
            first = min(first, time.monotonic() - began)
    if result.schedule is None:
        raise SystemExit(f"There is no schedule: {result.status}.")
    changes = result.changes
    later = changes["kept"] + len(changes["moved"]) + len(changes["dropped"])
    rush = next(row for row in result.orders if row["name"] == "Rush")
    return Outcome(first, changes["kept"], later, rush["shipped"] / rush["amount"], result)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plant", default="factories/paint-24")
    parser.add_argument("--first-limit", type=float, default=30, help="seconds for the old plan")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each new one")
    parser.add_argument("--at", type=float, default=0.15, help="now, as a share of the horizon")
    parser.add_argument("--move-cost", type=float, default=20)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    document = listed(args.plant)
    plan = batchwright.solve(document, time_limit=args.first_limit, seed=args.seed).to_dict()
    changed, now, actuals = disturbed(document, plan, args.at)
    print(f"{len(plan['batches'])} batches, worth {plan['objective']:,.0f}; now is {now:g}")
    print("| way | first schedule, s | kept in place | rush order shipped | objective | met |")
    print("| --- | --- | --- | --- | --- | --- |")
    for way in ("replan", "roll"):
        began = time.monotonic()
        if way == "replan":
            problem = replan_of(batchwright.load(changed), plan, now, args.move_cost, actuals)
        else:
            rest = plan["time"]["horizon"] - now
            problem = batchwright.roll(
                changed, plan, now, actuals=actuals, move_cost=args.move_cost, horizon=rest
            )
        first, kept, later, rush, result = follow(problem, began, args.limit, args.seed)
        if not batchwright.check(problem, result).valid:
            raise SystemExit("The result does not pass the check.")
        met = "yes" if first <= FIRST_SCHEDULE and kept >= KEPT * later else "NO"
        eased = " (eased)" if result.to_dict().get("eased") else ""
        print(
            f"| {way} | {first:.1f} | {kept} of {later}, {kept / later:.0%} | {rush:.0%} "
            f"| {result.objective:,.0f}{eased} | {met} |"
        )


if __name__ == "__main__":
    main()
