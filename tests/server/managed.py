"""A store as a cloud provider runs it: two nodes, one endpoint, and a user with few rights."""

import re
import socket
import threading
from contextlib import suppress

import psutil
import redis

from tests.server.processes import alive, free_port, kill, wait_until
from tests.support import ROOT

PASSWORD = "a-secret-of-the-store"


def least_rights():
    """The ACL rules that the manual gives."""
    manual = (ROOT / "docs" / "operations.md").read_text()
    return re.search(r"ACL SETUSER batchwright on >PASSWORD([^`]*)```", manual)[1].split()


class Endpoint:
    """A port that leads new connections to `target`, and leaves open ones where they are."""

    def __init__(self, target):
        self.target = target
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                client = self._listener.accept()[0]
                threading.Thread(target=self._join, args=[client], daemon=True).start()

    def _join(self, client):
        with (
            suppress(OSError),
            client,
            socket.create_connection(("127.0.0.1", self.target)) as node,
        ):
            back = threading.Thread(target=self._copy, args=[node, client], daemon=True)
            back.start()
            self._copy(client, node)
            back.join()

    @staticmethod
    def _copy(source, sink):
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(2**16):
                sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()


class Node:
    """One `redis-server` with its own folder. `admin` may do anything on it."""

    def __init__(self, folder, *flags, port=None):
        folder.mkdir(parents=True)
        self.folder, self.flags, self.port = folder, flags, port or free_port()
        self.url = f"redis://batchwright:{PASSWORD}@127.0.0.1:{self.port}/0"
        self.admin = redis.Redis("127.0.0.1", self.port, protocol=2, retry=None)
        self.process = None

    def start(self, *flags):
        options = {"bind": "127.0.0.1", "port": self.port, "logfile": "store.log", "save": ""}
        options |= {"appendonly": "yes", "appendfsync": "always", "repl-diskless-sync-delay": 0}
        usual = [part for name, value in options.items() for part in (f"--{name}", str(value))]
        user = ["--user", "batchwright", "on", f">{PASSWORD}", *least_rights()]
        self.process = psutil.Popen(
            ["redis-server", *usual, *user, *self.flags, *flags], cwd=self.folder
        )
        wait_until(self._answers, "a node of the store")
        return self

    def _answers(self):
        assert alive(self.process), (self.folder / "store.log").read_text()
        with suppress(redis.ConnectionError):
            return self.admin.ping()

    def grant(self, *rules):
        self.admin.execute_command("ACL", "SETUSER", "batchwright", *rules)

    def stop(self):
        if self.process:
            kill([self.process])
            self.process.wait()

    __enter__ = start

    def __exit__(self, *_):
        self.stop()


class ManagedStore:
    """A primary and its replica, behind an endpoint that follows the primary."""

    def __init__(self, folder):
        self.primary, self.replica = Node(folder / "a"), Node(folder / "b")
        self._endpoint = Endpoint(self.primary.port)
        self.url = self.primary.url.replace(f":{self.primary.port}/", f":{self._endpoint.port}/")

    def __enter__(self):
        try:
            self.primary.start()
            self.replica.start("--replicaof", "127.0.0.1", str(self.primary.port))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._endpoint.close()
        for node in (self.primary, self.replica):
            node.stop()

    def fail_over(self):
        """The two nodes change places, by Redis's own FAILOVER."""
        wait_until(self._is_replica_ready, "the replica")
        self.primary.admin.execute_command("FAILOVER")
        wait_until(lambda: self.replica.admin.info()["role"] == "master", "the failover")
        self.primary, self.replica = self.replica, self.primary
        self._endpoint.target = self.primary.port

    def _is_replica_ready(self):
        """In step with the primary, and with all that it has copied on its own disk."""
        ours, theirs = self.replica.admin.info(), self.primary.admin.info()
        rewriting = ours["aof_rewrite_in_progress"] or ours["aof_rewrite_scheduled"]
        linked = (
            ours["master_link_status"] == "up" and ours["master_failover_state"] == "no-failover"
        )
        return linked and not rewriting and theirs.get("slave0", {}).get("state") == "online"

    def kill_primary(self):
        """`kill -9`, and a start from its files."""
        self.primary.stop()
        self.primary.start()

    def denials(self):
        """What the ACL has refused, on either node."""
        entries = [entry for node in (self.primary, self.replica) for entry in node.admin.acl_log()]
        return {entry["object"] for entry in entries}
