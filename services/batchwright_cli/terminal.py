"""Writing to the terminal. Users' text is never read as markup or as an escape code."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from batchwright.problem.errors import Finding

CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
NUMERIC = re.compile(r"-?[\d,.]*( ?%)?")


def harmless(text: str) -> str:
    shown = CONTROL.sub(lambda match: ascii(match.group())[1:-1], text)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "", style: str | None = None, err: bool = False) -> None:
    """Print a line; `style` is "bold" or a colour."""
    text = harmless(text)
    if style:
        text = click.style(text, bold=True) if style == "bold" else click.style(text, fg=style)
    click.echo(text, err=err)


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2))


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Aligned columns that are never cut or wrapped, so that they survive a pipe."""
    from rich.cells import cell_len

    if not rows:
        return
    lines = [[harmless(" ".join(cell.split())) for cell in row] for row in (header, *rows)]
    columns = []
    for column in zip(*lines, strict=True):
        if any(column[1:]):
            width = max(map(cell_len, column))
            right = all(NUMERIC.fullmatch(cell) for cell in column[1:])
            padded = ((cell, " " * (width - cell_len(cell))) for cell in column)
            columns.append([pad + cell if right else cell + pad for cell, pad in padded])
    say()
    say(title, "bold")
    for line in zip(*columns, strict=True):
        say(("  " + "  ".join(line)).rstrip())


def print_errors(errors: Sequence[Finding]) -> None:
    for error in errors:
        say(str(error), "red", err=True)
    if len(errors) > 1:
        say(f"{len(errors)} errors.", err=True)


def print_findings(title: str, findings: Iterable[Mapping[str, Any]], style: str) -> None:
    """Warnings, conflicts or violations, as they stand in a JSON document."""
    for index, finding in enumerate(findings):
        if index == 0:
            say()
            say(title, style)
        say(f"  {finding_line(finding)}")


def finding_line(finding: Mapping[str, Any]) -> str:
    return ": ".join(filter(None, map(finding.get, ("place", "path", "message"))))
