"""The line that shows a running solve on a terminal."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from batchwright.result import Result
from batchwright.result.wording import figure, percent


@dataclass
class Line:
    """The progress line: the time so far, and the latest objective, bound and gap."""

    time_limit: float
    stop: threading.Event
    latest: Result | None = None
    began: float = field(default_factory=time.monotonic)

    def show(self, result: Result) -> None:
        self.latest = result

    def __str__(self) -> str:
        parts = [f"{time.monotonic() - self.began:.0f} of {self.time_limit:g} s"]
        latest = self.latest
        found = latest is not None and latest.objective is not None
        parts.append(f"best {figure(latest.objective)}" if latest and found else "no schedule yet")
        if latest and latest.bound is not None:
            parts.append(f"bound {figure(latest.bound)}")
        if latest and latest.gap is not None:
            parts.append(f"gap {percent(latest.gap)}")
        parts.append("stopping" if self.stop.is_set() else "(Ctrl-C keeps the best)")
        return "  ".join(parts)


@contextmanager
def progress_line(
    time_limit: float, stop: threading.Event, shown: bool = True
) -> Iterator[Callable[[Result], None]]:
    line = Line(time_limit, stop)
    if not (shown and sys.stderr.isatty()):
        yield line.show
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(
        console=Console(stderr=True),
        get_renderable=lambda: Text(str(line), no_wrap=True),
        transient=True,
        redirect_stdout=False,
    ):
        yield line.show
