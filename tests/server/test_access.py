"""Nobody gets in uninvited."""

import stat

import pytest
from click.testing import CliRunner

from batchwright_cli.main import main
from batchwright_server import startup
from batchwright_server.settings import Settings, StartError
from tests.server.harness import Server, make_key, quick

ROLES = {"board": "read", "erp": "write", "mes": "write", "root": "admin"}
KEYS = {name: make_key(name, role) for name, role in ROLES.items()}


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def by(name):
    return bearer(KEYS[name][0])


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locked")
    (folder / "keys").touch()
    entries = ",".join(entry for _, entry in KEYS.values())
    with Server(folder, workers=0, api_keys=entries, api_keys_file=folder / "keys") as server:
        yield server
        assert not any(secret in server.log() for secret, _ in KEYS.values())


def test_every_described_route_but_the_probes_needs_a_key(locked):
    paths = locked.get("/openapi.json").json()["paths"]
    assert len(paths) > 10
    for path, methods in paths.items():
        for method in methods.keys() - {"parameters"}:
            for headers in ({}, bearer("bw_wrong"), bearer(KEYS["root"][1].split(":")[2])):
                reply = locked.http.request(method, path.format(job_id="0" * 32), headers=headers)
                assert reply.status_code == (200 if path in ("/healthz", "/readyz") else 401)


def test_a_read_key_only_reads(locked):
    assert locked.http.get("/metrics", headers=by("board")).status_code == 200
    assert locked.http.post("/v1/validate", json=quick(), headers=by("board")).status_code == 200
    assert locked.http.post("/v1/jobs", json=quick(), headers=by("board")).status_code == 403


@pytest.mark.parametrize(("method", "rest", "done"), [("POST", "/stop", 200), ("DELETE", "", 204)])
def test_only_its_owner_or_an_admin_ends_a_job(locked, method, rest, done):
    for name, status in (("board", 403), ("mes", 403), ("erp", done), ("root", done)):
        job = locked.http.post("/v1/jobs", json=quick(), headers=by("erp")).json()
        assert job["owner"] == "erp"
        reply = locked.http.request(method, f"/v1/jobs/{job['id']}{rest}", headers=by(name))
        assert reply.status_code == status


def test_each_key_has_its_own_idempotency_keys(locked):
    headers = [by(name) | {"Idempotency-Key": "1"} for name in ("erp", "mes")]
    jobs = [locked.http.post("/v1/jobs", json=quick(), headers=each).json() for each in headers]
    assert [job["owner"] for job in jobs] == ["erp", "mes"]


def test_keys_come_and_go_with_no_restart(locked):
    file = locked.settings["api_keys_file"]

    def keys(*arguments):
        return CliRunner().invoke(main, ["keys", *arguments, "--file", str(file)])

    secret = keys("add", "visitor", "--role", "read").stdout.strip()
    assert secret not in file.read_text()
    assert locked.http.get("/v1/jobs", headers=bearer(secret)).status_code == 200
    assert keys("add", "visitor").exit_code == 2
    assert "visitor  read" in keys("list").stdout
    assert keys("remove", "visitor").exit_code == 0
    assert locked.http.get("/v1/jobs", headers=bearer(secret)).status_code == 401


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Origin": "https://elsewhere.example"}, "foreign_origin"),
        ({"Origin": "null"}, "foreign_origin"),
        ({"Host": "localhost:8000", "Origin": "http://localhost:9000"}, "foreign_origin"),
        ({"Host": "rebound.example", "Origin": "http://rebound.example"}, "unknown_host"),
    ],
)
def test_without_keys_a_page_from_elsewhere_is_refused(server, headers, code):
    reply = server.http.post("/v1/jobs", json=quick(), headers=headers)
    assert (reply.status_code, reply.json()["errors"][0]["code"]) == (403, code)


def test_without_keys_the_servers_own_page_is_served(server):
    reply = server.http.post("/v1/validate", json=quick(), headers={"Origin": server.url})
    assert reply.status_code == 200


def test_off_loopback_the_api_needs_keys_or_the_operators_word(monkeypatch):
    monkeypatch.setattr(startup, "listen", lambda host, port: host)
    assert startup.listen_for_clients(Settings()) == "127.0.0.1"
    with pytest.raises(StartError, match="needs keys"):
        startup.listen_for_clients(Settings(host="0.0.0.0"))
    for word in ({"allow_anonymous": True}, {"api_keys": KEYS["erp"][1]}):
        assert startup.listen_for_clients(Settings(host="0.0.0.0", **word)) == "0.0.0.0"


def test_the_embedded_store_is_its_owners_alone(server):
    (store,) = server.processes("store")
    assert store.net_connections("inet") == []
    data = server.settings["data_dir"]
    socket = (data / "store.sock").resolve()
    for path in (socket, socket.parent, data, *data.rglob("*.aof")):
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0
