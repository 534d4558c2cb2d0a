"""The tree of a YAML document, built within limits and not yet given a meaning."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from batchwright.formats.documents.json_text import TOO_DEEP
from batchwright.formats.documents.source import MAX_DEPTH, MAX_VALUES, refusal

Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)

PLAIN_TAGS = {f"tag:yaml.org,2002:{tag}" for tag in ("int", "float", "bool", "null", "map", "seq")}
STRING_TAGS = {"!", "tag:yaml.org,2002:str"}


@dataclass(slots=True)
class YamlNode:
    """A scalar, a sequence or a mapping of a YAML document, with its line."""

    line: int
    text: str | None = None  # of a scalar
    plain: bool = False
    mapping: bool = False
    items: list[YamlNode] = field(default_factory=list)  # keys and values by turns, in a mapping
    size: int = 1  # with aliases written out


def read_nodes(text: str) -> YamlNode:
    try:
        return compose(text)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else None
        raise refusal("syntax", syntax_message(error, text), place) from None
    except yaml.YAMLError as error:
        message = f"this is not valid YAML: {str(error).splitlines()[0]}."
        raise refusal("syntax", message) from None


def compose(text: str) -> YamlNode:
    """The tree of a YAML text. It is built from events, to check depth and aliases as they come."""
    top = YamlNode(0)
    stack: list[tuple[YamlNode, str | None]] = [(top, None)]
    anchors: dict[str | None, YamlNode] = {}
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


def only_document(documents: list[YamlNode]) -> YamlNode:
    documents = [node for node in documents if node.text != ""]
    if not documents:
        raise refusal("syntax", "the document is empty.")
    if len(documents) > 1:
        message = "a second document begins here. Keep one problem in a file."
        raise refusal("syntax", message, f"line {documents[1].line}")
    return documents[0]


def node_of(event: Any, anchors: dict[str | None, YamlNode]) -> YamlNode:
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
        return YamlNode(line, event.value, plain, size=1 + len(event.value) // 20)
    return YamlNode(line, mapping=isinstance(event, yaml.MappingStartEvent))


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
