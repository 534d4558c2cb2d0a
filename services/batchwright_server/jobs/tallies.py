"""How counters and histograms lie in the store, where every process adds to the same ones.

All are fields of one hash: `name|label|...` for a counter, and for a histogram the same followed
by `|sum` or by `|N`, the count that fell into its N-th bucket, from 0.
"""

BUCKETS: dict[str, tuple[float, ...]] = {
    "queue_wait": (0.1, 0.5, 1, 5, 15, 60, 300, 900, 3600, 14400, 43200),
    "solve_duration": (0.1, 0.5, 1, 2.5, 5, 10, 30, 65, 120, 300, 900, 3600, 14400),
    "final_gap": (1e-6, 1e-4, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1),
    "http_duration": (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10),
}


def tally(*parts: object) -> str:
    return "|".join(map(str, parts))
