"""What the services do as they start, with plain words for what stops them."""

from __future__ import annotations

import ctypes
import errno
import ipaddress
import logging
import os
import signal
import socket
import sys

from batchwright_server.jobs.store import Store
from batchwright_server.keys import KeyRing
from batchwright_server.settings import Settings, StartError, variable

log = logging.getLogger(__name__)
PR_SET_PDEATHSIG = 1


def open_store(settings: Settings) -> Store:
    store = Store(settings)
    for warning in store.check_fit():
        log.warning(warning)
    return store


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise StartError(
                f"Port {port} on {host} is taken. Stop what uses it, or choose another port."
            ) from None
        raise StartError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def listen_for_clients(settings: Settings) -> socket.socket:
    """The API's socket, unless it would let strangers in unasked."""
    if not (KeyRing(settings).required or settings.allow_anonymous or is_loopback(settings.host)):
        raise StartError(
            f"On {settings.host} others can reach the server, so it needs keys. Make one with "
            f"`batchwright keys add NAME` and set {variable('api_keys')} or "
            f"{variable('api_keys_file')}; or set {variable('allow_anonymous')}=true."
        )
    return listen(settings.host, settings.port)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def url_of(listener: socket.socket) -> str:
    """Where this machine reaches a socket."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def end_with_parent(parent: int, by: signal.Signals) -> None:
    """On Linux, have this process signalled when its parent dies, even by `kill -9`."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(by))
    if os.getppid() != parent:
        os.kill(os.getpid(), by)
