"""A solve in a terminal: a progress line, Ctrl-C that keeps the best schedule, and delivery."""

from __future__ import annotations

import signal
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

import batchwright
from batchwright.formats.documents.source import JSON, Source
from batchwright.formats.results import render_result
from batchwright.formats.writing import result_format, save_result
from batchwright.problem.model import Problem
from batchwright.result import Result
from batchwright.solving import SolveError
from batchwright_cli.exits import Exit, exit_for
from batchwright_cli.files import ensure_writable, spare_inputs
from batchwright_cli.progress import progress_line
from batchwright_cli.report import print_result
from batchwright_cli.terminal import print_json, say


def solve_and_deliver(
    problem: Problem,
    outs: Sequence[Path],
    as_json: bool,
    verbose: bool,
    source: Source,
    start: JSON | None = None,
) -> NoReturn:
    for out in outs:
        result_format(out)
        ensure_writable(out)
    spare_inputs(outs)
    # A late Ctrl-C must not cut the delivery short either.
    with stop_on_signal() as stop:
        result, code = run(problem, start, stop, verbose)
        if result is None:
            sys.exit(code)
        document = source.placed(result.to_dict())
        # Files come first: standard output may be a pipe that has closed.
        written = write_all(problem, document, outs)
    if as_json:
        print_json(document)
    else:
        print_result(problem, document)
        if written:
            say(f"\nWrote {', '.join(map(str, written))}")
    sys.exit(code if len(written) == len(outs) else max(code, Exit.BAD_INPUT))


def run(
    problem: Problem, start: JSON | None, stop: threading.Event, verbose: bool
) -> tuple[Result | None, Exit]:
    log = (lambda line: say(line.rstrip(), err=True)) if verbose else None
    result = None
    try:
        with progress_line(problem.options.time_limit, stop, shown=not verbose) as show:
            for result in batchwright.stream(problem, start=start, stop=stop, log=log):
                show(result)
    except SolveError as error:
        say(f"The solve failed: {error}", "red", err=True)
        return error.best, Exit.FAILED
    return result, exit_for(result.status if result else "unknown")


@contextmanager
def stop_on_signal() -> Iterator[threading.Event]:
    stop = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM)
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    before = [signal.signal(number, lambda *_: stop.set()) for number in signals]
    try:
        yield stop
    finally:
        for number, handler in zip(signals, before, strict=True):
            signal.signal(number, handler)


def write_all(problem: Problem, result: JSON, outs: Sequence[Path]) -> list[Path]:
    """Write every file that can be written. If one cannot, the result is kept elsewhere."""
    written = []
    for out in outs:
        try:
            save_result(problem, result, out)
            written.append(out)
        except Exception as error:  # whatever it is, it must not cost the schedule
            say(f"{out} was not written: {getattr(error, 'strerror', error)}", "red", err=True)
    unsaved = len(written) < len(outs) and not any(out.suffix == ".json" for out in written)
    if unsaved and result["batches"]:
        with tempfile.NamedTemporaryFile(prefix="result-", suffix=".json", delete=False) as spare:
            spare.write(render_result(problem, result, "json"))
        say(f"The result is kept in {spare.name}", err=True)
    return written
