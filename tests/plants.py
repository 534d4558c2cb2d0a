"""Small problems written in a line or two, and the means to change them."""

import copy

import pytest

import batchwright
from batchwright.plant.build import build_plant


def task(name, makes, *, draws="Raw", unit="Reactor", family=None, uses=(), **runs_on):
    mode = {"unit": unit, "duration": 1, "min_batch": 10, "max_batch": 100, **runs_on}
    return {
        "name": name,
        "family": family,
        "inputs": [{"material": draws, "fraction": 1}],
        "outputs": [{"material": makes, "fraction": 1}],
        "uses": list(uses),
        "runs_on": [mode],
    }


def order(name, material, amount, due, **more):
    return {"name": name, "material": material, "amount": amount, "due": due, "price": 5, **more}


def reactor(**changes):
    """One reactor that turns Raw into A or B, 100 an hour for 6 hours.

    A key such as `materials__0__initial` sets the value at that path.
    """
    document = {
        "time": {"horizon": 6, "step": 1},
        "materials": [{"name": "Raw", "initial": 1000}, {"name": "A"}, {"name": "B"}],
        "units": [{"name": "Reactor"}],
        "tasks": [task("MakeA", "A"), task("MakeB", "B")],
    }
    return changed(document, **changes)


def changed(document, **changes):
    document = copy.deepcopy(document)
    for path, value in changes.items():
        put(document, path.split("__"), copy.deepcopy(value))
    return document


def put(document, path, value):
    holder, key = locate(document, path)
    if key == len(holder):
        holder.append(value)
    else:
        holder[key] = value


def locate(holder, path):
    for depth, part in enumerate(path, 1):
        key = int(part) if isinstance(holder, list) else part
        if depth == len(path):
            return holder, key
        holder = holder[key]
    raise ValueError("the path is empty")


def mended(document, *remedies):
    """The document with these remedies' JSON Patches applied, in order."""
    document = copy.deepcopy(document)
    for step in (step for remedy in remedies if remedy for step in remedy["patch"]):
        holder, key = locate(document, step["path"].split("/")[1:])
        if step["op"] == "remove":
            del holder[key]
        else:
            assert step["op"] == "add" and isinstance(holder, dict)
            holder[key] = step["value"]
    return document


def batch(name, start, size=100, unit="Reactor", **more):
    return {"unit": unit, "task": name, "start": start, "size": size, **more}


def plant_of(document):
    return build_plant(batchwright.load(document))


def refusal(document):
    with pytest.raises(batchwright.ProblemError) as caught:
        batchwright.load(document)
    return caught.value.errors


def kinds(findings):
    return [(finding.path, finding.code) for finding in findings]
