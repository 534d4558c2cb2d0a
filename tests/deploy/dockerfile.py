"""What the Dockerfile says, for tests that follow it without an engine."""

import json
import re
import shlex

from tests.support import ROOT


def read_stages():
    text = re.sub(r"\\\n|^#.*", "", (ROOT / "Dockerfile").read_text(), flags=re.MULTILINE)
    stages = []
    for instruction, rest in (line.split(" ", 1) for line in text.splitlines() if line.strip()):
        if instruction == "FROM":
            stages.append({})
        stages[-1].setdefault(instruction, []).append(rest)
    return stages


BASE, BUILD, IMAGE = read_stages()
VARIABLES = dict(pair.split("=", 1) for line in IMAGE["ENV"] for pair in shlex.split(line))
HOME = VARIABLES.pop("PATH").removesuffix("/bin:$PATH")
ENTRYPOINT = json.loads(IMAGE["ENTRYPOINT"][0])
HEALTH_CHECK = json.loads(IMAGE["HEALTHCHECK"][0].partition(" CMD ")[2])
