"""The line on which a part of a JSON text stands, worked out only when it is asked for."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from jsonpointer import JsonPointer

BETWEEN = re.compile(r"[ \t\r\n,:]*")
DECODER = json.JSONDecoder()


class Position(NamedTuple):
    """Where a value stands in a JSON text."""

    """Where a member of an object or a list stands in the text."""

    line: int  # of its key, if it has one
    begins: int  # the offset of that key, or else of the value
    value: int


class JsonLines:
    """Finds the line of a JSON Pointer in a text that has parsed, if it has more than one."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.has_lines = "\n" in text.strip()
        self.parts: dict[int, dict[str, Position]] = {}  # by the offset of the list or object

    def __call__(self, path: str) -> str | None:
        if not path or not self.has_lines:
            return None
        first = self.skip(0)
        part = Position(1 + self.text.count("\n", 0, first), first, first)
        for step in JsonPointer(path).parts:
            if part.value not in self.parts:
                self.parts[part.value] = {}
                with suppress(RecursionError):  # nested to the very edge of what parses
                    self.parts[part.value].update(self.parts_of(part))
            if (inner := self.parts[part.value].get(step)) is None:
                return None
            part = inner
        return f"line {part.line}"

    def parts_of(self, outer: Position) -> Iterator[tuple[str, Position]]:
        text, last, index = self.text, outer, 0
        if text[outer.value] not in "[{":
            return
        at = self.skip(outer.value + 1)
        while text[at] not in "]}":
            key, value = index, at
            if text[outer.value] == "{":
                key, end = DECODER.raw_decode(text, at)
                value = self.skip(end)
            last = Position(last.line + text.count("\n", last.begins, at), at, value)
            yield str(key), last
            at, index = self.skip(DECODER.raw_decode(text, value)[1]), index + 1

    def skip(self, at: int) -> int:
        between = BETWEEN.match(self.text, at)
        return between.end() if between else at
