"""JSON, read strictly and written for people."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from batchwright.formats.documents.json_lines import JsonLines
from batchwright.formats.documents.source import MAX_DEPTH, child, refusal
from batchwright.formats.documents.text import decode
from batchwright.problem.errors import Finding, refuse

WIDTH = 100
SURROGATE = re.compile("[\ud800-\udfff]")
TOO_DEEP = f"lists and objects are nested more than {MAX_DEPTH} deep."


class Doubled(dict[str, Any]):
    """An object that gave a key twice, kept until its path is known."""

    key: str


def parse_json(data: bytes) -> Any:
    """The value, refusing NaN, infinities, keys given twice and deep nesting."""
    return parse_json_text(decode(data)[0])


def parse_json_text(text: str) -> Any:
    if not text.strip():
        raise refusal("syntax", "the document is empty.")
    try:
        value = json.loads(text, object_pairs_hook=to_object)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise refusal("syntax", syntax_message(error), place) from None
    except RecursionError:
        raise refusal("too_deep", TOO_DEEP) from None
    except ValueError:
        raise refusal("syntax", "a number has too many digits.") from None
    lines = JsonLines(text)
    refuse(replace(fault, place=lines(fault.path)) for fault in faults(value, "", 0))
    return value


def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    if len(plain) == len(pairs):
        return plain
    doubled = Doubled(plain)
    doubled.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return doubled


def faults(value: Any, path: str, depth: int) -> Iterator[Finding]:
    if isinstance(value, dict | list):
        if depth >= MAX_DEPTH:
            raise refusal("too_deep", TOO_DEEP)
        if isinstance(value, dict) and any(map(SURROGATE.search, value)):
            yield Finding(path, "syntax", "a key holds half of a \\u surrogate pair.")
            return
        if isinstance(value, Doubled):
            message = "this key is given twice. Keep one."
            yield Finding(child(path, value.key), "duplicate_key", message)
        members = value.items() if isinstance(value, dict) else enumerate(value)
        for key, item in members:
            if isinstance(item, dict | list):
                yield from faults(item, child(path, key), depth + 1)
            elif message := scalar_fault(item):
                yield Finding(child(path, key), "invalid", message)
    elif message := scalar_fault(value):
        yield Finding(path, "invalid", message)


def scalar_fault(value: Any) -> str:
    if isinstance(value, int | float) and not abs(value) < 1e308:
        return "a number must be finite. For no limit, leave the key out."
    if isinstance(value, str) and SURROGATE.search(value):
        return "the text holds half of a \\u surrogate pair."
    return ""


def syntax_message(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    hint = ""
    if not rest:
        hint = " The document ends too soon; was it cut short?"
    elif rest.startswith(("//", "/*", "#")):
        hint = " JSON has no comments; YAML has."
    elif "trailing comma" in error.msg or (before.endswith(",") and rest[0] in "]}"):
        hint = " Remove the comma after the last item."
    elif rest[0] in "'‘’“”":
        hint = ' Text goes in straight double quotes (").'
    return f"this is not valid JSON: {error.msg.removesuffix(' at').lower()}.{hint}"


def write_json(value: Any) -> bytes:
    """JSON in which whatever fits on a line stays on one."""
    return (laid_out(value, "", 0) + "\n").encode()


def laid_out(value: Any, indent: str, taken: int) -> str:
    flat = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, dict | list) or (indent and taken + len(flat) < WIDTH):
        return flat
    inner = indent + "  "
    if isinstance(value, dict):
        heads = [f"{inner}{json.dumps(key, ensure_ascii=False)}: " for key in value]
        items, ends = list(value.values()), "{}"
    else:
        heads, items, ends = [inner] * len(value), value, "[]"
    if indent and not any(isinstance(item, dict | list) for item in items):
        return flat
    lines = (h + laid_out(item, inner, len(h)) for h, item in zip(heads, items, strict=True))
    return ends[0] + "\n" + ",\n".join(lines) + "\n" + indent + ends[1]
