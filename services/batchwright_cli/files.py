"""The files that a command is pointed at."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from batchwright.formats.documents.source import MAX_FILE_BYTES, Source
from batchwright.formats.orders import with_orders
from batchwright.formats.reading import load_source, read_document, read_file
from batchwright.problem.model import Problem
from batchwright.problem.reading import with_options


def open_source(file: Path, orders: Path | None = None) -> Source:
    if str(file) != "-":
        return load_source(file, orders)
    source = read_document(sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
    return with_orders(source, read_file(orders), orders.name) if orders else source


def open_problem(file: Path, orders: Path | None = None, **options: Any) -> Problem:
    """The problem in a file, a folder of tables or standard input, with flags laid over it."""
    return with_options(open_source(file, orders).problem(), **options)


def ensure_writable(path: Path) -> None:
    """Raise `OSError` if the path cannot be written, so that no long solve is wasted."""
    if path.is_dir():
        raise OSError(errno.EISDIR, "this is a folder; give the name of a file", str(path))
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise OSError(errno.ENOTDIR, f"{folder} is not a folder", str(path))
    if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "there is no permission to write here", str(path))


def spare_inputs(outs: Iterable[Path]) -> None:
    """Refuse to write over a file that the running command reads."""
    given = click.get_current_context().params.values()
    inputs = [path for path in given if isinstance(path, Path) and path.exists()]
    for out in outs:
        for path in inputs:
            if out is not path and out.exists() and overlap(out, path):
                message = f"{path} is an input of this command. Write somewhere else."
                raise click.BadParameter(message, param_hint="--out")


def overlap(one: Path, other: Path) -> bool:
    return one.samefile(other) or is_table_of(one, other) or is_table_of(other, one)


def is_table_of(folder: Path, file: Path) -> bool:
    from batchwright.formats.tables.layout import table_named

    inside = folder.is_dir() and file.parent.samefile(folder)
    return inside and file.suffix.lower() == ".csv" and table_named(file.stem) is not None
