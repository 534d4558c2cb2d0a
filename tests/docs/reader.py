"""Someone who follows a page from top to bottom, with one shell and one Python prompt open."""

import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import dataclass

from tests.launching import user_environment
from tests.server.harness import PATIENCE, Server
from tests.support import ROOT

ADDRESS = re.compile(r"(?:127\.0\.0\.1|localhost):8000")
NEEDS_SERVER = re.compile(rf"{ADDRESS.pattern}|batchwright submit")
BROKEN_PIPE = 141
# Variables and the working folder last from one command to the next.
SHELL = """
set -a -o pipefail
trap 'env -0 > "$DOCS_STATE"' EXIT
"""
# Left alone, curl calls a 404 a success.
STRICT_CURL = 'curl() { command curl --fail-with-body "$@"; }\n'
PYTHON = """
import os, pathlib, sys
replies, names = os.fdopen(os.dup(1), "w", buffering=1), {"__name__": "__main__"}
os.dup2(2, 1)
for file in map(str.strip, sys.stdin):
    exec(compile(pathlib.Path(file).read_text(), file, "exec"), names)
    print("done", file=replies)
"""


@dataclass
class Command:
    line: str
    shown: list


def commands(text):
    found, here_end = [], None
    for line in text.splitlines():
        if here_end or (found and not found[-1].shown and unfinished(found[-1].line)):
            found[-1].line += "\n" + line.removeprefix("> ")
            here_end = None if line.removeprefix("> ") == here_end else here_end
        elif line.startswith("$ "):
            found.append(Command(line[2:], []))
        else:
            assert found, "A console block begins with `$ `."
            found[-1].shown.append(line)
            continue
        if not here_end and (here := re.search(r"(?<!<)<<-?\s*['\"]?(\w+)", line)):
            here_end = here[1]
    return found


def unfinished(line):
    parsed = subprocess.run(["bash", "-n", "-c", line], capture_output=True)
    return line.endswith("\\") or parsed.returncode != 0


def missing_line(shown, printed):
    """The first of the lines shown that was not printed in its turn."""
    left = (" ".join(line.split()) for line in printed.splitlines())
    for line in shown:
        pattern = ".*".join(map(re.escape, " ".join(line.split()).replace("…", "...").split("...")))
        if pattern not in ("", ".*") and not any(re.fullmatch(pattern, each) for each in left):
            return line
    return None


class Reader(ExitStack):
    def __init__(self, scratch):
        super().__init__()
        self.scratch, self.folder = scratch, scratch / "work"
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        self.environment = user_environment(
            DOCS_STATE=str(scratch / "state"),
            no_proxy="127.0.0.1",
            PWD=str(self.folder),
            COLUMNS="100",
        )
        self.address = self.python = None

    def follow(self, examples):
        if any(NEEDS_SERVER.search(example.text) for example in examples):
            url = self.enter_context(Server(self.scratch / "server")).url
            self.environment["BATCHWRIGHT_URL"] = url
            self.address = url.removeprefix("http://")
        for example in examples:
            assert "Client()" not in example.text, f"{example.where}: give Client its address"
            text = ADDRESS.sub(self.address or "", example.text)
            (self.run_python if example.language == "python" else self.run_console)(example, text)

    def run_console(self, example, text):
        steps = commands(text)
        for step in steps:
            code, printed = self.run_command(step.line)
            wanted = example.exit if step is steps[-1] else 0
            report = f"{example.where}: `{step.line}`"
            assert code == wanted, f"{report} ended with {code}, not {wanted}:\n{printed}"
            missing = missing_line(step.shown, printed) if example.match else None
            assert missing is None, f"{report} did not print `{missing}`, but:\n{printed}"

    def run_command(self, line):
        strict = re.search(r"\s(--fail\S*|-[a-zA-Z]*f[a-zA-Z]*)\s", line)
        done = subprocess.run(
            ["bash", "-c", SHELL + ("" if strict else STRICT_CURL) + line],
            cwd=self.environment["PWD"],
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=PATIENCE,
        )
        state = (self.scratch / "state").read_text().split("\0")[:-1]
        pairs = (entry.split("=", 1) for entry in state if not entry.startswith("BASH_FUNC_"))
        self.environment = dict(pairs)
        code = 0 if done.returncode == BROKEN_PIPE else done.returncode
        return code, done.stdout.decode(errors="replace")

    def run_python(self, example, text):
        script, log = self.scratch / "example.py", self.scratch / "python.log"
        script.write_text(text)
        if not self.python:
            self.python = self.enter_context(
                subprocess.Popen(
                    [sys.executable, "-c", PYTHON],
                    cwd=self.environment["PWD"],
                    env=self.environment,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self.enter_context(log.open("w")),
                    text=True,
                )
            )
        print(script, file=self.python.stdin, flush=True)
        assert self.python.stdout.readline() == "done\n", f"{example.where}:\n{log.read_text()}"
