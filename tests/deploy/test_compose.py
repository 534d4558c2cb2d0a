import re
import shutil
import subprocess

import httpx
import pytest
import yaml

from tests.deploy.containers import Containers
from tests.deploy.dockerfile import ENTRYPOINT, HEALTH_CHECK, HOME, VARIABLES
from tests.launching import BIN, require, succeed
from tests.server.harness import free_port, kill, quick
from tests.support import ROOT

DEPLOY = ROOT / "deploy"


def read_yaml(name):
    return yaml.safe_load((DEPLOY / name).read_text())


def interpolated(variables):
    """The file as Compose reads it: `$$`, `${NAME:-default}` and `${NAME:?complaint}`."""

    def value(found):
        if found[0] == "$$":
            return "$"
        return variables[found[1]] if found[2] == "?" else variables.get(found[1], found[3])

    text = (DEPLOY / "compose.yaml").read_text()
    return yaml.safe_load(re.sub(r"\$\$|\$\{(\w+):([-?])([^}]*)}", value, text))


@pytest.fixture
def secrets(tmp_path):
    """What make-secrets.sh writes, and under ADMIN_KEY what it prints."""
    require("openssl")
    key = succeed(shutil.copy(DEPLOY / "make-secrets.sh", tmp_path)).strip()
    lines = (tmp_path / ".env").read_text().split()
    return dict(line.split("=", 1) for line in lines) | {"ADMIN_KEY": key}


def test_the_file_obeys_the_compose_specification():
    schema = ("--builtin-schema", "vendor.compose-spec")
    assert "ok" in succeed(BIN / "check-jsonschema", *schema, DEPLOY / "compose.yaml")


def test_secrets_are_private_and_never_written_over(tmp_path, secrets):
    file = tmp_path / ".env"
    before = file.read_text()
    assert file.stat().st_mode & 0o077 == 0
    assert secrets["ADMIN_KEY"] not in before
    assert subprocess.run([tmp_path / "make-secrets.sh"], capture_output=True).returncode == 1
    assert file.read_text() == before


def test_images_are_pinned_and_ports_stay_on_this_machine(secrets):
    services = interpolated(secrets)["services"]
    for service in services.values():
        assert re.search(r":v?\d+\.\d+\.\d+$", service["image"])
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
    # Either would allow one worker only.
    assert not {"ports", "container_name"} & set(services["worker"])
    assert "ports" not in services["store"]


def test_prometheus_and_grafana_find_their_files_and_each_other(secrets):
    compose = interpolated(secrets)
    prometheus, grafana = compose["services"]["prometheus"], compose["services"]["grafana"]
    (scrape,) = read_yaml("prometheus/prometheus.yml")["scrape_configs"]
    (secret,) = prometheus["secrets"]
    assert scrape["authorization"]["credentials_file"] == f"/run/secrets/{secret}"
    assert compose["secrets"][secret]["environment"] in secrets
    assert scrape["static_configs"] == [{"targets": [f"api:{VARIABLES['BATCHWRIGHT_PORT']}"]}]

    mounts = {place: source for source, place, *_ in (v.split(":") for v in grafana["volumes"])}
    (provider,) = read_yaml("grafana/provisioning/dashboards/batchwright.yaml")["providers"]
    assert (DEPLOY / mounts[provider["options"]["path"]] / "batchwright.json").is_file()
    (source,) = read_yaml("grafana/provisioning/datasources/prometheus.yaml")["datasources"]
    assert source["url"] == f"http://prometheus:{prometheus['ports'][0].rpartition(':')[2]}"


def test_the_services_solve_a_job_and_keep_it_when_the_store_is_killed(tmp_path, secrets):
    require("redis-cli")
    services, port = interpolated(secrets)["services"], free_port()
    swaps = {"store": "127.0.0.1", 6379: free_port(), "/data": tmp_path, HOME: DEPLOY / "image"}

    with Containers(tmp_path / "run", swaps, secrets["ADMIN_KEY"]) as stack:

        def up(name, **own):
            service = services[name]
            if name == "store":
                words, variables = service["command"], service["environment"]
                probe = service["healthcheck"]["test"][1:]
            else:
                words, variables = (
                    ENTRYPOINT + service["command"],
                    VARIABLES | service["environment"],
                )
                probe = HEALTH_CHECK
            process = stack.spawn(stack.command(words, variables, **own))
            stack.wait_for_probe(process, stack.command(probe, variables, **own))
            return process

        store = up("store")
        up("api", **{"8000": port})
        up("worker", **{"8000": free_port()})
        stack.connect([url := f"http://127.0.0.1:{port}"])
        job = stack.wait(stack.submit(quick()))
        assert (job["status"], job["objective"]) == ("optimal", pytest.approx(400))
        stack.assert_no_complaints()

        scraper = {"Authorization": f"Bearer {secrets['METRICS_KEY']}"}
        with httpx.Client(base_url=url, trust_env=False) as http:
            assert http.get("/metrics").status_code == 401
            assert http.get("/metrics", headers=scraper).status_code == 200
            assert http.post("/v1/jobs", headers=scraper, json=quick()).status_code == 403
        stranger = stack.command(services["store"]["healthcheck"]["test"][1:], {})
        assert b"NOAUTH" in subprocess.run(stranger, capture_output=True).stderr

        kill([store])
        up("store")
        stack.wait_ready()
        assert stack.result(job["id"])["objective"] == pytest.approx(400)
