"""Writes out the plant of a seed: `python -m benchmarks.planted 17 > plant.json`."""

import argparse
import json
import sys

from benchmarks.planted import PERTURBATIONS, perturbed, planted

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("seed", type=int)
parser.add_argument("--add", choices=PERTURBATIONS, help="one more of these")
parser.add_argument("--schedule", action="store_true", help="the planted schedule instead")
arguments = parser.parse_args()
case = perturbed(arguments.seed, arguments.add) if arguments.add else planted(arguments.seed)
print(f"{case.description}: planted at {case.objective:,.6g}", file=sys.stderr)
print(json.dumps(case.schedule if arguments.schedule else case.problem, indent=1))
