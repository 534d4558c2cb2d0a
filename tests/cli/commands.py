"""Running the command in this process, on problems written to the working folder."""

import json
from pathlib import Path

from click.testing import CliRunner

from batchwright.examples import example_document
from batchwright_cli.main import main


def run(*args, stdin=None):
    return CliRunner().invoke(main, list(map(str, args)), input=stdin, catch_exceptions=False)


def written(path, document):
    """`document` may be the name of an example."""
    document = example_document(document) if isinstance(document, str) else document
    Path(path).write_text(json.dumps(document))
    return path


def overbooked():
    """The paint shop, with an order that must be on time and cannot be."""
    order = {"name": "SO-9", "material": "Blue", "amount": 500, "due": 1, "price": 4}
    return {**example_document("paints"), "orders": [order]}
