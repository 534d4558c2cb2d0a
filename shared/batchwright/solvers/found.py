"""Which solvers this machine has."""

from __future__ import annotations

import functools
import os
import subprocess
import sys
from importlib.util import find_spec

_OPEN_GUROBI = "import mip; mip.Model(solver_name=mip.GUROBI).add_var()"


@functools.cache
def is_present(solver: str) -> bool:
    if solver == "gurobi":
        return _gurobi_is_licensed()
    package, library = {
        "cbc": ("cbcbox", "PMIP_CBC_LIBRARY"),
        "highs": ("highsbox", "PMIP_HIGHS_LIBRARY"),
    }[solver]
    return os.access(os.environ[library], os.R_OK) if library in os.environ else _has(package)


def available_solvers() -> list[str]:
    """Best first."""
    return [solver for solver in ("gurobi", "highs", "cbc") if is_present(solver)]


def _has(package: str) -> bool:
    return find_spec(package) is not None


def _gurobi_is_licensed() -> bool:
    """Only opening a model tells, and a library without a licence can take its process down."""
    if "GUROBI_HOME" not in os.environ and not _has("gurobipy"):
        return False
    try:
        probe = subprocess.run(
            [sys.executable, "-c", _OPEN_GUROBI], capture_output=True, timeout=20, check=False
        )
    except subprocess.TimeoutExpired:
        return False
    return probe.returncode == 0
