"""Running other programs from a test."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.server.harness import PATIENCE, environment

BIN = Path(sys.executable).parent


def require(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


def user_environment(**more):
    """This environment with our commands on the path, and none of the developer's settings."""
    return environment() | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}", **more}


def succeed(*command, timeout=PATIENCE, **how):
    """What a command prints. If it fails, so does the test, with its words."""
    done = subprocess.run(
        [*map(str, command)], capture_output=True, text=True, timeout=timeout, **how
    )
    assert done.returncode == 0, f"{command} gave {done.returncode}\n{done.stdout}{done.stderr}"
    return done.stdout
