"""The memory limit of this process's container or systemd unit, from its control group."""

from __future__ import annotations

import logging
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from batchwright_server.settings import Settings, variable

log = logging.getLogger(__name__)
ROOT = Path("/")
WORKER_MB = 256  # what a worker takes beside its solve


def memory_limit_mb() -> int | None:
    """The least limit on this process's group and those above it, under cgroup v1 or v2."""
    limits = []
    for file in _limit_files():
        with suppress(OSError, ValueError):  # no such group here, or "max"
            limits.append(int(file.read_text()) // 2**20)
    return min(limits, default=None)


def _limit_files() -> list[Path]:
    try:
        lines = (ROOT / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    files, mount = [], ROOT / "sys/fs/cgroup"
    for line in lines:
        _, controllers, path = line.split(":", 2)
        group = PurePosixPath(path.lstrip("/"))
        # A container may see its own group at the root, whatever the path says.
        for each in (group, *group.parents):
            if not controllers:
                files.append(mount / each / "memory.max")
            elif "memory" in controllers.split(","):
                files.append(mount / "memory" / each / "memory.limit_in_bytes")
    return files


def within_cgroup(settings: Settings) -> Settings:
    """A worker's settings, with no more memory for a job than its group leaves.

    Past the group's limit the kernel would kill the worker, and the job would fail with no reason.
    """
    if (limit := memory_limit_mb()) is None:
        return settings
    left = max(limit - WORKER_MB, limit // 2)
    if left >= settings.memory_limit_mb:
        return settings
    log.warning(
        "The cgroup is limited to %d MB, so a job gets %d MB and not the %d of %s.",
        *(limit, left, settings.memory_limit_mb, variable("memory_limit_mb")),
    )
    return replace(settings, memory_limit_mb=left)
