import subprocess

import pytest

from batchwright_server.jobs.store import Store
from batchwright_server.settings import Settings
from batchwright_server.stack.embedded import embedded_store
from batchwright_server.stack.supervisor import store_answers
from tests.server.harness import Server, wait_until


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), max_streams=2, max_queue=30) as server:
        yield server


@pytest.fixture
def server(shared_server):
    """One worker, no keys and no jobs."""
    yield shared_server
    shared_server.clear()


@pytest.fixture
def store_url(tmp_path):
    """An embedded store alone."""
    with embedded_store(Settings(data_dir=tmp_path / "store")) as embedded:
        process = subprocess.Popen(embedded.command)
        try:
            store = Store(Settings(redis_url=embedded.url))
            wait_until(lambda: store_answers(store), "the store")
            yield embedded.url
        finally:
            process.kill()
            process.wait()


@pytest.fixture
def store(store_url):
    return Store(Settings(redis_url=store_url))
