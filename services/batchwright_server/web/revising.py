"""The files that a planner brings to a replan, read beside the job's own problem."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction

from flask import request

from batchwright.formats.documents.source import Source, refusal
from batchwright.formats.orders import with_orders
from batchwright.formats.reading import read_document
from batchwright.problem.clock import plain
from batchwright.problem.errors import ProblemError
from batchwright.problem.model import Interval, Problem
from batchwright_server.api.bodies import read_body
from batchwright_server.jobs.model import JSON

NO_PROBLEM_AT_ALL = ("missing_table", "unsupported_format", "invalid")


def revised(old: Problem) -> Problem:
    """The uploaded `file`, or else the job's problem, with the uploaded `orders` if any."""
    read_body()
    file, orders = request.files.get("file"), request.files.get("orders")
    source = Source({key: part for key, part in old.document.items() if key != "replan"})
    if file:
        source = whole_problem(file.read(), file.filename, source)
    if orders:
        source = with_orders(source, orders.read(), orders.filename)
    return source.problem()


def whole_problem(data: bytes, name: str | None, old: Source) -> Source:
    try:
        source = read_document(data, name=name)
    except ProblemError as error:
        if error.errors[0].code not in NO_PROBLEM_AT_ALL or not has_orders(data, name, old):
            raise
    else:
        if "orders" not in source.document or source.document.keys() & {"units", "tasks"}:
            return source
    message = (
        "this file holds orders, but not a whole plant. "
        'To change only the orders, choose it under "Changed orders" instead.'
    )
    raise refusal("orders_alone", message, name)


def has_orders(data: bytes, name: str | None, plant: Source) -> bool:
    try:
        return bool(with_orders(plant, data, name).document["orders"])
    except ProblemError:
        return False


def lost_downtime(old: Problem, new: Problem) -> Iterator[JSON]:
    """When a unit is down in the old problem, and would be free to work in the new."""
    before = {unit.name: unit.downtime for unit in old.units}
    for unit in new.units:
        for start, end in without(before.get(unit.name, ()), unit.downtime):
            if end > 0 and start < new.time.horizon:
                yield {"unit": unit.name, "from": plain(start), "to": plain(end)}


def without(
    these: Iterable[Interval], those: Iterable[Interval]
) -> Iterator[tuple[Fraction, Fraction]]:
    """The stretches that some of `these` cover, and none of `those`."""
    edges: dict[Fraction, list[int]] = {}
    for side, intervals in enumerate((these, those)):
        for interval in intervals:
            edges.setdefault(interval.from_, [0, 0])[side] += 1
            edges.setdefault(interval.to, [0, 0])[side] -= 1
    ours, theirs, start = 0, 0, None
    for time, (more_ours, more_theirs) in sorted(edges.items()):
        ours, theirs = ours + more_ours, theirs + more_theirs
        if ours and not theirs:
            start = time if start is None else start
        elif start is not None:
            yield start, time
            start = None
