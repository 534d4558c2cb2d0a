"""The public surface of this version.

To add what is new to the record:  python -m tests.promises.surface
"""

import dataclasses
import inspect
import io
import re
import sys
import tempfile
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

import click
from prometheus_client.parser import text_string_to_metric_families

from batchwright_cli.exits import Exit
from batchwright_cli.main import main
from batchwright_server.settings import CLIENT_VARIABLES, Settings, variable
from tests.promises.facts import broken, demands, extended, offers
from tests.promises.openapi import openapi_facts
from tests.server.harness import Server, quick

RECORD = Path(__file__).with_name("record")
PARTS = ("api", "commands", "library", "metrics")
MODULES = ("batchwright", "batchwright.client")
# A result carries these for the pictures and the explanations. Their types are ours to change.
INTERNAL = offers("batchwright.Result", "plant", "schedule", "verdict", "reasons")


def command_facts(command, name):
    context, facts = click.Context(command), offers(name, "itself")
    for place, argument in enumerate(p for p in command.params if isinstance(p, click.Argument)):
        what = f"argument {place + 1}"
        facts |= offers(name, what, *([f"{what} many times"] if argument.nargs == -1 else []))
        facts |= demands(name, what) if argument.required else set()
    for option in (p for p in command.params if isinstance(p, click.Option)):
        flag = max(option.opts, key=len)
        facts |= offers(name, *option.opts, *option.secondary_opts)
        facts |= demands(name, flag) if option.required else set()
        choices = getattr(option.type, "choices", ["no value" if option.is_flag else "a value"])
        facts |= offers(f"{name} {flag}", *choices, *(["repeating"] if option.multiple else []))
    for each in command.list_commands(context) if isinstance(command, click.Group) else ():
        facts |= command_facts(command.get_command(context, each), f"{name} {each}")
    return facts


def call_facts(name, function):
    facts = set()
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, each in enumerate(parameters, start=1):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            facts |= offers(name, "*" if each.kind == each.VAR_POSITIONAL else "**")
            continue
        at = "" if each.kind == each.KEYWORD_ONLY else f" as argument {place}"
        facts |= offers(name, each.name + at)
        facts |= demands(name, each.name) if each.default is each.empty else set()
    return facts


def python_facts(name, thing):
    facts = offers(name, "itself")
    if inspect.isfunction(thing):
        return facts | call_facts(name, thing)
    if not inspect.isclass(thing):
        return facts
    if issubclass(thing, Exception):
        facts |= offers(name, *(f"catching as {base.__name__}" for base in thing.__mro__[1:-2]))
        facts |= offers(name, *re.findall(r"self\.([a-z]\w*)", inspect.getsource(thing)))
    elif dataclasses.is_dataclass(thing):
        # Callers read these and never build them, so a new field demands nothing.
        public = (each.name for each in dataclasses.fields(thing) if each.name[0] != "_")
        facts |= offers(name, *public)
    else:
        facts |= call_facts(name, thing)
    ours = [base for base in thing.__mro__[::-1] if base.__module__.startswith("batchwright")]
    for member, value in {k: v for base in ours for k, v in vars(base).items()}.items():
        if member[0] != "_" and (inspect.isroutine(value) or isinstance(value, property)):
            facts |= offers(name, member)
            facts |= call_facts(f"{name}.{member}", value) if inspect.isfunction(value) else set()
    return facts


def metric_facts(text):
    facts = set()
    for family in text_string_to_metric_families(text):
        labels = {label for sample in family.samples for label in sample.labels}
        facts |= offers(family.name, f"a {family.type}", *(f"the label {each}" for each in labels))
    return facts


def present(folder):
    with Server(folder) as server:
        # A solved job, so that the metrics of a solve show their labels.
        job = server.wait(server.submit(quick()))
        assert job["status"] == "optimal", job
        document, metrics = server.get("/openapi.json").json(), server.get("/metrics").text
    settings = [variable(each.name) for each in dataclasses.fields(Settings)]
    exports = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in map(import_module, MODULES)
        for name in module.__all__
    }
    return {
        "api": openapi_facts(document),
        "commands": command_facts(main, "batchwright")
        | offers("the exit code", *(f"{code.value} for {code.name.lower()}" for code in Exit))
        | offers("the environment", *settings, *CLIENT_VARIABLES),
        "library": set().union(*map(python_facts, exports, exports.values())) - INTERNAL,
        "metrics": metric_facts(metrics),
    }


def recorded(part):
    file = RECORD / f"{part}.txt"
    return set(file.read_text().splitlines()) if file.exists() else set()


def broken_promises(surface):
    return [line for part in PARTS for line in broken(recorded(part), surface[part])]


def record():
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
        surface = present(Path(folder))
    if lines := broken_promises(surface):
        sys.exit("\n".join([*lines, "Nothing was recorded: these changes break older programs."]))
    RECORD.mkdir(exist_ok=True)
    for part, facts in surface.items():
        print(f"{part}: {len(facts - recorded(part))} added")
        lines = sorted(extended(recorded(part), facts))
        (RECORD / f"{part}.txt").write_text("".join(f"{fact}\n" for fact in lines))


if __name__ == "__main__":
    record()
