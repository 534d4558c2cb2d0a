"""Requests past each stated limit, and the costliest that are within them."""

import gzip
import json

from tests.server.harness import quick
from tests.support import instance


def changed(**changes):
    return json.dumps(quick() | changes).encode()


def with_number(text):
    return changed(frozen_until="?").replace(b'"?"', text)


def eager_for_years():
    problem = instance("scale/kondili-1000-cleaning")
    problem["time"]["horizon"] = 20_000
    options = {"framework": "stn", "lazy": False, "search": "exact"}
    return json.dumps(problem | {"options": options}).encode()


UNIT = quick()["units"][0]
# The body, the status, and words of the refusal.
EXCESS = {
    "body size": lambda: (b" " * (10 * 2**20 + 1), 413, "10 MB"),
    "nesting": lambda: (b'{"name":' + b"[" * 10**5, 422, "nested"),
    "values": lambda: (changed(orders=[0] * 3_000_000), 413, "1,000,000 values"),
    "objects": lambda: (changed(orders=[{"": {"": {}}}] * 400_000), 413, "1,000,000 values"),
    "gzip": lambda: (gzip.compress(b" " * 2**25, 1), 413, "10 MB"),
    "periods": lambda: (changed(time={"horizon": 1e5, "step": 0.01}), 422, "periods"),
    "entities": lambda: (changed(units=[{"name": f"U{n}"} for n in range(10**5)]), 422, "500"),
    "count": lambda: (changed(units=[UNIT | {"count": 10**9}]), 422, "100"),
    "model size": lambda: (eager_for_years(), 422, "lazy"),
    "time limit": lambda: (changed(options={"time_limit": 90_000}), 422, "86400"),
    "threads": lambda: (changed(options={"threads": 65}), 422, "64"),
    "NaN": lambda: (with_number(b"NaN"), 422, "/frozen_until"),
    "infinity": lambda: (with_number(b"1e999"), 422, "/frozen_until"),
    "doubled key": lambda: (with_number(b'1, "frozen_until": 2'), 422, "twice"),
}


def padded_to_the_limit(problem):
    text = json.dumps(problem).encode()
    assert len(text) <= 10 * 2**20, len(text)
    return text.ljust(10 * 2**20)


def order_book(count=20_000):
    labels = {f"label {number}": f"value {number}" for number in range(16)}
    order = {"material": "B", "amount": 1, "price": 1, "short_cost": 1, "labels": labels}
    return quick() | {"orders": [order | {"name": f"SO-{number}"} for number in range(count)]}


def any_task_after_any(tasks=700):
    """A small document that stands for the most pairs of tasks allowed."""
    task = {
        "outputs": [{"material": "P", "fraction": 1}],
        "runs_on": [{"unit": "U", "duration": 1, "max_batch": 9, "min_batch": 1}],
    }
    return {
        "time": {"horizon": 24, "step": 1},
        "materials": [{"name": "P", "price": 1}],
        "units": [{"name": "U"}],
        "tasks": [{"name": f"T{number}"} | task for number in range(tasks)],
        "changeovers": [{"from": "*", "to": "*", "duration": 1}],
    }
