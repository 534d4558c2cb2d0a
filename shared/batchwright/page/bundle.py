"""The view's modules as one script, since a page opened from disk cannot import files."""

from __future__ import annotations

import json
import posixpath
import re
from pathlib import Path

ASSETS = Path(__file__).parent / "assets"
IMPORT = re.compile(r'^import (\{[\w\s,]*\}) from "(\.[\w./-]+)";$', re.MULTILINE)
EXPORT = re.compile(r"^export ((?:async )?function|const|class) (\w+)", re.MULTILINE)
STYLE_IMPORT = re.compile(r'^@import "([\w./-]+)";$', re.MULTILINE)


def read_asset(name: str) -> str:
    return (ASSETS / name).read_text("utf-8")


def bundled_script(entry: str) -> str:
    """A module and all that it imports, as one script.

    Each module keeps its own scope, and follows those that it imports.
    """
    modules: dict[str, str] = {}

    def add(name: str) -> None:
        def take(match: re.Match[str]) -> str:
            other = posixpath.normpath(posixpath.join(posixpath.dirname(name), match[2]))
            if other not in modules:
                add(other)
            return f"const {match[1]} = modules[{json.dumps(other)}];"

        source = IMPORT.sub(take, read_asset(name))
        exported = ", ".join(found for _, found in EXPORT.findall(source))
        body = EXPORT.sub(r"\1 \2", source)
        modules[name] = (
            f"modules[{json.dumps(name)}] = (() => {{\n{body}return {{{exported}}};\n}})();"
        )

    add(entry)
    return "\n".join(["const modules = {};", *modules.values()])


def bundled_style(entry: str) -> str:
    return STYLE_IMPORT.sub(lambda match: read_asset(match[1]), read_asset(entry))
