"""YAML with line numbers, in which a name stays a name: `NO` is not false, nor `1e3` a number."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

import yaml

from batchwright.formats.documents.json_text import TOO_DEEP, scalar_fault
from batchwright.formats.documents.source import JSON, MAX_DEPTH, child, refusal
from batchwright.formats.documents.yaml_nodes import YamlNode, read_nodes
from batchwright.problem.declared import Key, keys_of
from batchwright.problem.fields import Record
from batchwright.problem.schemas import ProblemSchema

TEXTS_WITHIN = re.compile(r"/labels/|/order_table/columns/")
INTERVALS = re.compile(r"/(downtime|periods|closed)/")
INTEGER = re.compile(r"[-+]?[0-9][0-9_]{0,300}")
DECIMAL = re.compile(r"[-+]?([0-9][0-9_]*(\.[0-9_]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
NULLS = ("", "~", "null", "Null", "NULL")


def parse_yaml(text: str) -> tuple[Any, dict[str, str]]:
    """The value, and the line of each of its parts."""
    places: dict[str, str] = {}
    return value_of(read_nodes(text), "", "", places), places


def value_of(node: YamlNode, path: str, key: str, places: dict[str, str]) -> Any:
    if path:
        places.setdefault(path, f"line {node.line}")
    if path.count("/") > MAX_DEPTH:
        raise refusal("too_deep", TOO_DEEP, f"line {node.line}")
    if node.text is not None:
        value = scalar(node.text, path, key) if node.plain else node.text
        if message := scalar_fault(value):
            raise refusal("invalid", message, f"line {node.line}", path)
        return value
    if not node.mapping:
        return [value_of(item, child(path, i), key, places) for i, item in enumerate(node.items)]
    mapping = {}
    for name, (line, item) in entries(node, path, 0).items():
        places[child(path, name)] = f"line {line}"
        mapping[name] = value_of(item, child(path, name), name, places)
    return mapping


def entries(node: YamlNode, path: str, depth: int) -> dict[str, tuple[int, YamlNode]]:
    """A mapping's own keys over those that it merges in with `<<`."""
    if not node.mapping or depth > MAX_DEPTH:
        raise refusal("syntax", "<< takes a mapping or a list of them.", f"line {node.line}", path)
    own: dict[str, tuple[int, YamlNode]] = {}
    merged: dict[str, tuple[int, YamlNode]] = {}
    for key, item in zip(node.items[::2], node.items[1::2], strict=True):
        if key.text is None:
            raise refusal("syntax", "a key must be a word.", f"line {key.line}", path)
        if key.text in own:
            message = f"this key is also given on line {own[key.text][0]}. Keep one."
            raise refusal("duplicate_key", message, f"line {key.line}", child(path, key.text))
        if key.text == "<<" and key.plain:
            parts = item.items if item.text is None and not item.mapping else [item]
            for part in parts:
                merged = entries(part, path, depth + 1) | merged
        else:
            own[key.text] = key.line, item
    return merged | own


@cache
def text_keys() -> set[str]:
    """The keys that hold a name or a text wherever they stand."""

    def leaves(schema: type[Record]) -> Iterator[Key]:
        for key in keys_of(schema).values():
            yield from leaves(key.schema) if key.schema else [key]

    texts, others = set[str](), set[str]()
    for key in leaves(ProblemSchema):
        (texts if key.kind in ("name", "text", "choice", "pairs") else others).add(key.name)
    return texts - others


def scalar(text: str, path: str, key: str) -> Any:
    if text in NULLS:
        return None
    is_text = key in text_keys() and "/conversions/" not in path
    if is_text or (key in ("from", "to") and not INTERVALS.search(path)):
        return text
    if TEXTS_WITHIN.search(path):
        return text
    if INTEGER.fullmatch(text):
        return int(text.replace("_", ""))
    if DECIMAL.fullmatch(text):
        return float(text.replace("_", ""))
    return TRUTH.get(text.lower(), text)


class Dumper(yaml.SafeDumper):
    """A YAML writer that also quotes what YAML 1.2 would take for a number."""


Dumper.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(DECIMAL.pattern + "$"), list("-+.0123456789")
)


def write_yaml(document: JSON) -> bytes:
    unshared = json.loads(json.dumps(document))  # so that no alias is written
    plain = not re.search("[\x85\u2028\u2029]", json.dumps(document, ensure_ascii=False))
    return yaml.dump(
        unshared,
        Dumper=Dumper,
        default_flow_style=None,
        sort_keys=False,
        allow_unicode=plain,
        width=120,
    ).encode()
