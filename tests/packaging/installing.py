"""Installing Batchwright as its users do, away from the checkout and its environment."""

import os
from pathlib import Path

from tests.server.harness import environment

INSTALL_SECONDS = 900
QUICK_BUILD = {"CFLAGS": "-O0"}  # optimising the search's inner loop takes minutes
NO_COMPILER = {"CC": "false"}


def installer_environment(python):
    """Keeps how pip reaches its index, and drops all that leads back to this environment."""
    kept = {
        name: value
        for name, value in environment().items()
        if not name.startswith(("PYTHON", "VIRTUAL_ENV"))
    }
    return kept | QUICK_BUILD | {"PATH": f"{Path(python).resolve().parent}{os.pathsep}{os.defpath}"}
