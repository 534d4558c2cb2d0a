"""YAML with line numbers, in which a name stays a name: `NO` is not false, nor `1e3` a number."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from batchwright.formats.json_text import TOO_DEEP, scalar_fault
from batchwright.formats.source import JSON, MAX_DEPTH, MAX_VALUES, child, refusal

Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)

NAMES = {"name", "family", "material", "unit", "task", "resource", "last_task", "order", "tank"}
NAME_LISTS = {"materials", "units", "cleanings", "fed_by", "feeds", "tags"}
TEXTS = NAMES | NAME_LISTS | {"cleaning", "description"}
INTERVALS = re.compile(r"/(downtime|periods)/")
INTEGER = re.compile(r"[-+]?[0-9][0-9_]{0,300}")
DECIMAL = re.compile(r"[-+]?([0-9][0-9_]*(\.[0-9_]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
NULLS = ("", "~", "null", "Null", "NULL")
PLAIN_TAGS = {f"tag:yaml.org,2002:{tag}" for tag in ("int", "float", "bool", "null", "map", "seq")}
STRING_TAGS = {"!", "tag:yaml.org,2002:str"}


@dataclass(slots=True)
class Node:
    line: int
    text: str | None = None  # of a scalar
    plain: bool = False
    mapping: bool = False
    items: list[Node] = field(default_factory=list)  # keys and values by turns, in a mapping
    size: int = 1  # with aliases written out


def parse_yaml(text: str) -> tuple[Any, dict[str, str]]:
    """The value, and the line of each of its parts."""
    try:
        root = compose(text)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else None
        raise refusal("syntax", syntax_message(error, text), place) from None
    except yaml.YAMLError as error:
        message = f"this is not valid YAML: {str(error).splitlines()[0]}."
        raise refusal("syntax", message) from None
    places: dict[str, str] = {}
    return value_of(root, "", "", places), places


def compose(text: str) -> Node:
    """Build from events, so that depth and the growth of aliases are checked as they come."""
    top = Node(0)
    stack: list[tuple[Node, str | None]] = [(top, None)]
    anchors: dict[str | None, Node] = {}
    size = 0
    for event in yaml.parse(text, Loader):
        if isinstance(event, yaml.CollectionEndEvent):
            node, anchor = stack.pop()
            node.size += sum(item.size for item in node.items)
            anchors[anchor] = node
        elif isinstance(event, yaml.NodeEvent):
            node = node_of(event, anchors)
            stack[-1][0].items.append(node)
            size += node.size
            if isinstance(event, yaml.CollectionStartEvent):
                stack.append((node, event.anchor))
            elif isinstance(event, yaml.ScalarEvent):
                anchors[event.anchor] = node
            if len(stack) > MAX_DEPTH:
                raise refusal("too_deep", TOO_DEEP, f"line {node.line}")
            if size > MAX_VALUES:
                message = f"with its aliases written out, this holds over {MAX_VALUES:,} values."
                raise refusal("too_large", message)
    return only_document(top.items)


def only_document(documents: list[Node]) -> Node:
    documents = [node for node in documents if node.text != ""]
    if not documents:
        raise refusal("syntax", "the document is empty.")
    if len(documents) > 1:
        message = "a second document begins here. Keep one problem in a file."
        raise refusal("syntax", message, f"line {documents[1].line}")
    return documents[0]


def node_of(event: Any, anchors: dict[str | None, Node]) -> Node:
    line = event.start_mark.line + 1
    if isinstance(event, yaml.AliasEvent):
        if event.anchor not in anchors:
            message = f"*{event.anchor} refers to no &{event.anchor} that is complete above it."
            raise refusal("syntax", message, f"line {line}")
        return anchors[event.anchor]
    if event.tag and event.tag not in PLAIN_TAGS | STRING_TAGS:
        raise refusal("syntax", f"the tag {event.tag} has no meaning here.", f"line {line}")
    if isinstance(event, yaml.ScalarEvent):
        plain = not event.style and event.tag not in STRING_TAGS
        # A long text weighs more, or aliases could multiply it unnoticed.
        return Node(line, event.value, plain, size=1 + len(event.value) // 20)
    return Node(line, mapping=isinstance(event, yaml.MappingStartEvent))


def value_of(node: Node, path: str, key: str, places: dict[str, str]) -> Any:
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


def entries(node: Node, path: str, depth: int) -> dict[str, tuple[int, Node]]:
    """A mapping's own keys over those that it merges in with `<<`."""
    if not node.mapping or depth > MAX_DEPTH:
        raise refusal("syntax", "<< takes a mapping or a list of them.", f"line {node.line}", path)
    own: dict[str, tuple[int, Node]] = {}
    merged: dict[str, tuple[int, Node]] = {}
    for key, item in zip(node.items[::2], node.items[1::2], strict=True):
        if key.text is None:
            raise refusal("syntax", "a key must be a word.", f"line {key.line}", path)
        if key.text in own:
            message = f"this key is also given on line {own[key.text][0]}. Keep one."
            raise refusal("duplicate_key", message, f"line {key.line}", child(path, key.text))
        if key.text == "<<" and key.plain:
            for part in item.items if item.text is None and not item.mapping else [item]:
                merged = entries(part, path, depth + 1) | merged
        else:
            own[key.text] = key.line, item
    return merged | own


def scalar(text: str, path: str, key: str) -> Any:
    if text in NULLS:
        return None
    if key in TEXTS or (key in ("from", "to") and not INTERVALS.search(path)):
        return text
    if INTEGER.fullmatch(text):
        return int(text.replace("_", ""))
    if DECIMAL.fullmatch(text):
        return float(text.replace("_", ""))
    return TRUTH.get(text.lower(), text)


def syntax_message(error: yaml.MarkedYAMLError, text: str) -> str:
    lines = text.splitlines()
    number = error.problem_mark.line if error.problem_mark else len(lines)
    line = lines[number] if number < len(lines) else ""
    hint = ""
    if "alias" in (error.context or ""):
        hint = ' Put the wildcard in quotes: "*".'
    elif re.match(r"[ -]*\t", line):
        hint = " Indent with spaces, not tabs."
    elif "\xa0" in "".join(lines[max(number - 1, 0) : number + 1]):
        hint = " This line or the one above holds a no-break space; type a plain one."
    elif "mapping values" in (error.problem or ""):
        hint = " Check the indent, and put text that holds a colon in quotes."
    elif error.context_mark and error.context_mark.line != number:
        hint = f" The part that it belongs to begins on line {error.context_mark.line + 1}."
    return f"this is not valid YAML: {error.problem}.{hint}"


class Dumper(yaml.SafeDumper):
    """Also quotes what YAML 1.2 would take for a number."""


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
