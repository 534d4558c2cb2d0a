"""The API's memory and probes under a crowd, on loopback: `python -m benchmarks.server_crowd`."""

from __future__ import annotations

import argparse
import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from tests.server.crowd import send, strain_of
from tests.server.excess import any_task_after_any, changed, order_book, padded_to_the_limit
from tests.server.harness import Server, make_key, quick, wait_until

KEYS = [make_key(f"reader{number}", "read") for number in range(4)]
Crowd = tuple[str, list[tuple[bytes, str]], int]  # its name, its requests, and how many at once


def crowds(size: int, in_turn: int) -> Iterator[Crowd]:
    largest = padded_to_the_limit(order_book())
    pairs = json.dumps(any_task_after_any()).encode()
    # As many objects as are parsed at all, which takes the most memory of any body that we know.
    objects = changed(x=[{"a": {"b": {"c": {"d": {}}}}}] * 99_000)
    one = KEYS[0][0]
    yield f"{size} order books of 10 MB at once", [(largest, one)] * size, size
    yield f"{in_turn} of them, one at a time", [(largest, one)] * in_turn, 1
    yield f"{size} plants of 700 tasks under a `*` rule at once", [(pairs, one)] * size, size
    bodies = (largest, pairs, objects)
    mixed = [(bodies[n % len(bodies)], KEYS[n % len(KEYS)][0]) for n in range(size)]
    yield f"{size} of those and of 500,000 objects at once, from four keys", mixed, size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--crowd", type=int, default=32, help="requests at once")
    parser.add_argument("--in-turn", type=int, default=32, help="requests one at a time")
    given = parser.parse_args()
    Server.echo = False
    entries = ",".join(entry for _, entry in KEYS)
    print("Targets: at most 500 MB more than at rest, and probes within 1 s.\n")
    print("| crowd | replies | most memory above rest | slowest probe | took |")
    print("| --- " * 5 + "|")
    for name, requests, at_once in crowds(given.crowd, given.in_turn):
        with (
            tempfile.TemporaryDirectory() as folder,
            Server(Path(folder), workers=0, api_processes=2, api_keys=entries) as server,
        ):
            wait_until(lambda: len(server.processes("api")[0].children()) == 2, "both processes")
            assert send(server, "/v1/validate", json.dumps(quick()).encode(), KEYS[0][0])[0] == 200
            began = time.perf_counter()
            strain = strain_of(server, requests, at_once)
            seconds = time.perf_counter() - began
        assert (503, False) not in strain.replies, "a 503 came without Retry-After"
        replies = ", ".join(f"{n} × {status}" for (status, _), n in sorted(strain.replies.items()))
        figures = f"{strain.more_megabytes:.0f} MB | {strain.slowest_probe:.2f} s | {seconds:.0f} s"
        print(f"| {name} | {replies} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
