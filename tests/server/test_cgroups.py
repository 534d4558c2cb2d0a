"""A job gets no more memory than its worker's control group has."""

import sys

import pytest

from batchwright_server import cgroups
from batchwright_server.settings import Settings
from tests.server.harness import Server, endless

GB = str(2**30)
V1_UNLIMITED = "9223372036854771712"


def lay_out(root, membership, limits):
    files = {f"sys/fs/cgroup/{name}": text for name, text in limits.items()}
    for name, text in (files | {"proc/self/cgroup": membership}).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")


@pytest.mark.parametrize(
    ("membership", "limits", "megabytes"),
    [
        ("0::/", {"memory.max": GB}, 768),
        ("0::/", {"memory.max": "max"}, 4096),
        ("0::/pod/worker", {"pod/worker/memory.max": "max", "pod/memory.max": GB}, 768),
        ("4:memory:/docker/1f\n0::/", {"memory/memory.limit_in_bytes": GB}, 768),
        ("4:memory:/\n1:cpu:/", {"memory/memory.limit_in_bytes": V1_UNLIMITED}, 4096),
        ("0::/", {"memory.max": 5 * 2**30}, 4096),
        ("0::/", {"memory.max": 200 * 2**20}, 100),
    ],
)
def test_the_limit_is_found_wherever_it_stands(
    tmp_path, monkeypatch, membership, limits, megabytes
):
    lay_out(tmp_path, membership, limits)
    monkeypatch.setattr(cgroups, "ROOT", tmp_path)
    assert cgroups.within_cgroup(Settings()).memory_limit_mb == megabytes


@pytest.mark.slow
def test_a_job_past_the_groups_limit_fails_with_the_reason(tmp_path):
    lay_out(tmp_path, "0::/", {"memory.max": 60 * 2**20})
    worker = (
        "import pathlib, batchwright_server.cgroups as c; from batchwright_cli.main import main; "
        f"c.ROOT = pathlib.Path({str(tmp_path)!r}); main(['worker'])"
    )
    with Server(tmp_path, workers=0) as server:
        server.spawn([sys.executable, "-c", worker], redis_url=server.store_url)
        assert "memory limit of 30 MB" in server.wait(server.submit(endless()))["error"]
        assert "The cgroup is limited to 60 MB" in server.log()
