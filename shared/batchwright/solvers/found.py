"""Which solvers this machine has, and why it lacks the others."""

from __future__ import annotations

import math
import os
import subprocess
import sys
import threading
import time
from importlib.util import find_spec

REFUSED = 3  # the exit code of a probe whose licence was refused
_PROBE = "from batchwright.solvers.gurobi_environment import probe; probe()"
_PROBE_SECONDS = 20.0
_RETRY_SECONDS = 60.0  # after which a refused licence is asked for again
_INSTALL_GUROBI = "Install Gurobi with a licence and set GUROBI_HOME"
_OPEN_SOLVERS = {  # best first: the package, and the variable that names another build
    "highs": ("highsbox", "PMIP_HIGHS_LIBRARY"),
    "cbc": ("cbcbox", "PMIP_CBC_LIBRARY"),
}


class LicenceError(RuntimeError):
    """Gurobi refused its licence. `reason` is in Gurobi's own words."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"Gurobi refused its licence ({reason}). Check the licence that GRB_LICENSE_FILE names"
        )
        self.reason = reason


def why_missing(solver: str) -> str | None:
    """What to do about a solver that cannot be used here, or None if it can."""
    if solver == "gurobi":
        return _gurobi.why_missing()
    package, library = _OPEN_SOLVERS[solver]
    present = os.access(os.environ[library], os.R_OK) if library in os.environ else _has(package)
    return None if present else f"Install the {package} package"


def is_present(solver: str) -> bool:
    return why_missing(solver) is None


def available_solvers() -> list[str]:
    """The solvers that can be used here, best first."""
    return [solver for solver in ("gurobi", *_OPEN_SOLVERS) if is_present(solver)]


def licence_free(solver: str) -> str:
    """The solver for a job's many side solves, each of which would check a licence out."""
    if solver in _OPEN_SOLVERS:
        return solver
    return next(filter(is_present, _OPEN_SOLVERS), solver)


def _has(package: str) -> bool:
    return find_spec(package) is not None


class _GurobiProbe:
    """Whether Gurobi runs here. A yes is kept for good, and a no for a minute."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._refusal: str | None = None
        self._valid_until = -math.inf

    def why_missing(self) -> str | None:
        with self._lock:
            if time.monotonic() >= self._valid_until:
                self._refusal = _probe_gurobi()
                self._valid_until = time.monotonic() + _RETRY_SECONDS if self._refusal else math.inf
            return self._refusal


def _probe_gurobi() -> str | None:
    """Why Gurobi cannot be used here, or None if it can.

    Only opening an environment tells, and a library without a licence can end its process.
    """
    if "GUROBI_HOME" not in os.environ and not _has("gurobipy"):
        return _INSTALL_GUROBI
    try:
        probe = subprocess.run(
            [sys.executable, "-P", "-c", _PROBE],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PROBE_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return f"Gurobi gave no licence within {_PROBE_SECONDS:g} s. Check its licence server"
    if probe.returncode == REFUSED:
        return str(LicenceError(probe.stderr.strip().rpartition("\n")[2]))
    if probe.returncode:
        return "Gurobi's library did not load. Set GUROBI_HOME to the folder that holds its `lib`"
    return None


_gurobi = _GurobiProbe()
