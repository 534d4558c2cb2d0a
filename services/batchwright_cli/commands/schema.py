from __future__ import annotations

from pathlib import Path

import click


@click.command("schema")
@click.option("--out", "-o", type=click.Path(path_type=Path), help="A file; else standard output.")
def command(out: Path | None) -> None:
    """Print the JSON Schema of a problem, with which editors complete and check its files."""
    from batchwright.formats.documents.json_text import write_json
    from batchwright.formats.json_schema import problem_schema
    from batchwright.formats.writing import write_whole
    from batchwright_cli.terminal import say

    schema = write_json(problem_schema())
    if out is None:
        click.echo(schema, nl=False)
        return
    write_whole(out, schema)
    say(f"Wrote {out}")
