"""API keys: named, with a role, and known to the server only by their hashes."""

from __future__ import annotations

import hashlib
import hmac
import logging
import re
import secrets
from dataclasses import dataclass
from pathlib import Path

from batchwright_server.settings import Settings, StartError, variable

log = logging.getLogger(__name__)
ROLES = ("read", "write", "admin")
NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.@-]{0,63}")
ENTRY = re.compile(rf"({NAME.pattern}):({'|'.join(ROLES)}):([0-9a-fA-F]{{64}})")


@dataclass(frozen=True)
class ApiKey:
    """An API key as the server knows it: its name, its role and the hash of its secret."""

    name: str
    role: str
    digest: str

    @property
    def entry(self) -> str:
        return f"{self.name}:{self.role}:{self.digest}"

    def may(self, role: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def new_secret() -> str:
    return f"bw_{secrets.token_urlsafe(32)}"


def digest(secret: str) -> str:
    # A key is 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


def parse_keys(text: str, source: str) -> list[ApiKey]:
    keys = []
    entries = re.sub(r"#.*", "", text).replace(",", " ").split()
    for number, entry in enumerate(entries, start=1):
        if not (match := ENTRY.fullmatch(entry)):
            # The entry is not repeated: it may be a key pasted in place of its hash.
            raise StartError(
                f"{source}: entry {number} is not name:role:sha256, with the role read, write or "
                "admin. `batchwright keys add NAME` prints one."
            )
        keys.append(ApiKey(match[1], match[2], match[3].lower()))
    return keys


def without_key(text: str, name: str) -> str:
    """A key file's text less the entries of one name. A line left with none goes, comment too."""
    lines = []
    for line in text.splitlines():
        entries, mark, comment = line.partition("#")
        keys = parse_keys(entries, "the key file")
        kept = [key.entry for key in keys if key.name != name]
        if len(kept) == len(keys):
            lines.append(line)
        elif kept:
            lines.append(f"{' '.join(kept)} {mark}{comment}".rstrip())
    return "".join(f"{line}\n" for line in lines)


def read_key_file(path: Path) -> list[ApiKey]:
    try:
        return parse_keys(path.read_text("utf-8-sig", errors="replace"), str(path))
    except OSError as error:
        raise StartError(f"The key file {path} cannot be read: {error.strerror}.") from None


class KeyRing:
    """The keys in force. The file is read at each look-up, so a removed key ends at once."""

    def __init__(self, settings: Settings) -> None:
        self.required = bool(settings.api_keys or settings.api_keys_file)
        self._fixed = parse_keys(settings.api_keys or "", variable("api_keys"))
        self._file = settings.api_keys_file
        if self._file:
            read_key_file(self._file)

    def find(self, secret: str) -> ApiKey | None:
        wanted = digest(secret)
        # Every key is compared, so the time taken tells nothing.
        found = [key for key in self._keys() if hmac.compare_digest(key.digest, wanted)]
        return found[0] if found else None

    def _keys(self) -> list[ApiKey]:
        try:
            return self._fixed + (read_key_file(self._file) if self._file else [])
        except StartError as error:
            log.error("the keys in the file are refused until it is mended: %s", error)
            return self._fixed
