from __future__ import annotations

import os
from pathlib import Path

import click

from batchwright_cli.terminal import print_table, say
from batchwright_server.keys import (
    NAME,
    ROLES,
    ApiKey,
    digest,
    new_secret,
    read_key_file,
    without_key,
)
from batchwright_server.settings import StartError, variable


def key_file(required: bool) -> click.Option:
    return click.Option(
        ["--file"],
        type=click.Path(dir_okay=False, exists=required, path_type=Path),
        envvar=variable("api_keys_file"),
        show_envvar=True,
        required=required,
        help="The server's key file.",
    )


@click.group("keys")
def command() -> None:
    """Make and manage API keys. The server holds only their hashes."""


@command.command("add", params=[key_file(required=False)])
@click.argument("name")
@click.option("--role", type=click.Choice(ROLES), default="write", show_default=True)
def add(name: str, role: str, file: Path | None) -> None:
    """Make a key and print it, this once. Only the key goes to standard output."""
    if not NAME.fullmatch(name):
        raise click.BadParameter("use up to 64 letters, digits and _ . @ -", param_hint="NAME")
    secret = new_secret()
    key = ApiKey(name, role, digest(secret))
    if file is None:
        say(f"Add this entry to {variable('api_keys')}:\n  {key.entry}", err=True)
    else:
        keys = read(file) if file.exists() else []
        if any(each.name == name for each in keys):
            raise click.UsageError(f"{file} has a key named {name}. Remove it, or use a new name.")
        write(file, "".join(f"{line}\n" for line in [*text_of(file).splitlines(), key.entry]))
        say(f"Added {name} to {file}.", err=True)
    say("Keep the key now; it cannot be shown again:", err=True)
    say(secret)


@command.command("list", params=[key_file(required=True)])
def list_keys(file: Path) -> None:
    """Show the names and roles in the key file."""
    if keys := read(file):
        print_table("Keys", ("name", "role"), [(key.name, key.role) for key in keys])
    else:
        say(f"{file} holds no keys.")


@command.command("remove", params=[key_file(required=True)])
@click.argument("name")
def remove(name: str, file: Path) -> None:
    """Take a key out of the key file. A running server refuses it at once."""
    if all(key.name != name for key in read(file)):
        raise click.UsageError(f"{file} has no key named {name}.")
    write(file, without_key(text_of(file), name))
    say(f"Removed {name} from {file}.")


def read(file: Path) -> list[ApiKey]:
    try:
        return read_key_file(file)
    except StartError as error:
        raise click.UsageError(str(error)) from None


def text_of(file: Path) -> str:
    """The key file's text, with the operator's comments in whichever encoding they are."""
    return file.read_text("utf-8-sig", "surrogateescape") if file.exists() else ""


def write(file: Path, text: str) -> None:
    """Replace the key file in one step, since a server may be reading. Its permissions stay."""
    file = file.resolve()
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{file.name}.new")
    draft.touch(0o600)
    draft.write_text(text, "utf-8", "surrogateescape")
    if file.exists():
        old = file.stat()
        draft.chmod(old.st_mode)
        if os.geteuid() == 0:
            os.chown(draft, old.st_uid, old.st_gid)
    draft.replace(file)
