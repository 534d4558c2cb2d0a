"""Requests past each stated limit: the body, the status, and words of the refusal."""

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
EXCESS = {
    "body size": lambda: (b" " * (10 * 2**20 + 1), 413, "10 MB"),
    "nesting": lambda: (b'{"name":' + b"[" * 10**6, 422, "nested"),
    "values": lambda: (changed(orders=[0] * 3_000_000), 413, "1,000,000 values"),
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
