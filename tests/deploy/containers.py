"""Containers played by plain processes, each with no more than its own command and variables."""

import re
import shutil
from contextlib import suppress

import httpx

from batchwright_server.stack.embedded import store_binary
from tests.launching import BIN, succeed
from tests.server.harness import Installation, alive, wait_until


class Containers(Installation):
    """`swaps` turns the hosts, ports and paths inside containers into those of this machine."""

    def __init__(self, folder, swaps, key=None):
        super().__init__(folder, key)
        self.swaps = {"0.0.0.0": "127.0.0.1", **{str(a): str(b) for a, b in swaps.items()}}
        tools = folder / "tools"
        tools.mkdir()
        (tools / "valkey-server").write_text(
            f'#!/bin/sh\nexec "{store_binary()}" "$@" --bind 127.0.0.1\n'
        )
        (tools / "valkey-server").chmod(0o755)
        if client := shutil.which("redis-cli"):
            (tools / "valkey-cli").symlink_to(client)
        self.path = f"{tools}:{BIN}:/usr/bin:/bin"

    def start(self):
        """The test starts each container itself."""

    def here(self, text, **own):
        swaps = self.swaps | own
        # One pass over whole words, so that neither a swap's result nor a password is changed.
        pattern = "|".join(map(re.escape, sorted(swaps, key=len, reverse=True)))
        whole = rf"(?<!\w)(?:{pattern})(?![\w-])"
        return re.sub(whole, lambda found: str(swaps[found[0]]), str(text))

    def command(self, words, variables, **own):
        given = [f"{name}={self.here(value, **own)}" for name, value in variables.items()]
        return ["env", "-i", f"PATH={self.path}", *given, *(self.here(w, **own) for w in words)]

    def wait_for_probe(self, process, probe):
        def passes():
            assert alive(process), self.log()
            with suppress(httpx.TransportError, AssertionError):
                if isinstance(probe, str):
                    return httpx.get(probe, trust_env=False).is_success
                return succeed(*probe) is not None

        wait_until(passes, probe)

    def assert_no_complaints(self):
        """An unknown setting, or a store that may lose jobs, is only a warning in the log."""
        assert re.findall(r'.*"level": ?"(?:warning|error)".*', self.log(), re.IGNORECASE) == []
