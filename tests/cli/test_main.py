import dataclasses
import os
import subprocess
import sys

import pytest

from batchwright.problem.options import Options
from batchwright_cli.main import COMMANDS
from tests.cli.commands import run

HELP_ON_ALL = """
import sys
from batchwright_cli.main import COMMANDS, main
for words in [[], *([name] for name in COMMANDS)]:
    main([*words, "--help"], standalone_mode=False)
heavy = {"mip", "numpy", "openpyxl", "flask", "celery"} & set(sys.modules)
sys.exit(", ".join(heavy) or 0)
"""


def test_help_loads_nothing_heavy():
    done = subprocess.run([sys.executable, "-c", HELP_ON_ALL], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("Usage:") == 1 + len(COMMANDS)


def test_the_version_names_the_solvers_found():
    first, second = run("--version").stdout.splitlines()
    assert first.startswith("batchwright 0.")
    assert "cbc" in second and "highs" in second


@pytest.mark.parametrize("option", dataclasses.fields(Options), ids=lambda option: option.name)
def test_every_option_is_a_flag(option):
    assert f"--{option.name.replace('_', '-')} " in run("solve", "--help").stdout


def test_a_crash_is_not_taken_for_a_verdict(monkeypatch):
    monkeypatch.setattr("batchwright.formats.json_schema.problem_schema", lambda: 1 / 0)
    done = run("schema")
    assert done.exit_code == 5
    assert "ZeroDivisionError" in done.stderr


def test_a_closed_pipe_is_not_taken_for_a_verdict():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        command = [sys.executable, "-m", "batchwright_cli", "schema"]
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_mistyped_command_is_offered_the_nearest():
    done = run("slove")
    assert done.exit_code == 2
    assert "solve" in done.stderr
