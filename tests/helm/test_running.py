"""The real store, API, worker and night's batch, started as the rendered manifests say."""

import json
import re
from base64 import b64decode, b64encode

import pytest

from tests.deploy.containers import Containers
from tests.deploy.dockerfile import VARIABLES
from tests.helm.chart import VALUES, pods, render
from tests.launching import require, succeed
from tests.server.harness import free_port, make_key, quick

WEBHOOK_SECRET = f"whsec_{b64encode(bytes(32)).decode()}"


class Node(Containers):
    """Does a kubelet's work: variables, Secrets, mounts and probes."""

    def __init__(self, folder, manifests, secrets, key=None):
        self.pods, self.secrets, self.run_name = pods(manifests), dict(secrets), "nightly-1"
        swaps = {}
        for pod in self.pods.values():
            for port in pod["spec"]["containers"][0].get("ports", ()):
                swaps[port["containerPort"]] = free_port()
        for (kind, component), manifest in manifests.items():
            name = manifest["metadata"]["name"]
            if kind == "Secret":
                self.secrets[name] = {k: b64decode(v).decode() for k, v in manifest["data"].items()}
            if kind == "Service":
                (port,) = manifest["spec"]["ports"]
                target = swaps[self.port(component, port["targetPort"])]
                swaps[f"{name}:{port['port']}"] = f"127.0.0.1:{target}"
        super().__init__(folder, swaps, key)
        self.connect([self.address("api", "http")])

    def container(self, component):
        return self.pods[component]["spec"]["containers"][0]

    def port(self, component, name):
        return {p["name"]: p["containerPort"] for p in self.container(component)["ports"]}[name]

    def address(self, component, port):
        return f"http://127.0.0.1:{self.here(self.port(component, port))}"

    def variables(self, component):
        container, found = self.container(component), {} if component == "store" else {**VARIABLES}
        for source in container.get("envFrom", ()):
            found |= self.secrets[source["secretRef"]["name"]]
        for variable in container["env"]:
            if secret := variable.get("valueFrom", {}).get("secretKeyRef"):
                found[variable["name"]] = self.secrets[secret["name"]][secret["key"]]
            else:
                found[variable["name"]] = variable.get("value", self.run_name)
        return found

    def mounts(self, component):
        volumes = {each["name"]: each for each in self.pods[component]["spec"].get("volumes", ())}
        places = {}
        for mount in self.container(component)["volumeMounts"]:
            place = places[mount["mountPath"]] = self.folder / component / mount["name"]
            place.mkdir(parents=True, exist_ok=True)
            secret = volumes.get(mount["name"], {}).get("secret", {})
            for item in secret.get("items", ()):
                (place / item["path"]).write_text(self.secrets[secret["secretName"]][item["key"]])
        return places

    def within(self, component, words=None):
        container, variables = self.container(component), self.variables(component)
        words = words or container["command"] + container.get("args", [])
        words = [re.sub(r"\$\((\w+)\)", lambda found: variables[found[1]], w) for w in words]
        return self.command(words, variables, **self.mounts(component))

    def run(self, component):
        process = self.spawn(self.within(component))
        for kind in ("startupProbe", "readinessProbe", "livenessProbe"):
            probe = self.container(component).get(kind, {})
            if get := probe.get("httpGet"):
                self.wait_for_probe(process, self.address(component, get["port"]) + get["path"])
            elif "exec" in probe:
                self.wait_for_probe(process, self.within(component, probe["exec"]["command"]))
        return process

    def night(self, name):
        self.run_name, data = name, self.mounts("nightly")["/data"]
        (data / "problems").mkdir(exist_ok=True)
        (data / "problems" / "north.json").write_text(json.dumps(quick()))
        succeed(*self.within("nightly"), cwd=self.folder)
        return json.loads((data / "results" / name / "north.json").read_text())


def test_a_release_solves_nightly_and_a_leaving_worker_hands_its_job_back(tmp_path):
    require("redis-cli")
    (key, entry), (nightly, nightly_entry) = make_key("erp"), make_key("nightly")
    secrets = {
        "batchwright-keys": {"keys": f"{entry}\n{nightly_entry}\n", "nightly-key": nightly},
        "webhooks": {"BATCHWRIGHT_WEBHOOK_SECRET": WEBHOOK_SECRET},
        "gurobi": {"gurobi.lic": "# no licence"},
    }
    with Node(tmp_path, render(VALUES["everything"]), secrets, key) as node:
        _, _, worker = map(node.run, ("store", "api", "worker"))
        assert node.http.get("/v1/jobs", headers={"Authorization": ""}).status_code == 401

        # The second is a retry of the first night's pod.
        for name in ("nightly-1", "nightly-1", "nightly-2"):
            assert node.night(name)["objective"] == pytest.approx(400)
        assert [job["owner"] for job in node.get("/v1/jobs").json()["jobs"]] == ["nightly"] * 2
        node.assert_no_complaints()

        job_id = node.solving()["id"]
        worker.terminate()
        assert worker.wait(node.pods["worker"]["spec"]["terminationGracePeriodSeconds"]) == 0
        assert node.job(job_id)["state"] == "queued"
        assert node.result(job_id)["objective"] is not None


def test_an_api_pod_that_starts_while_the_store_is_full_joins(tmp_path):
    require("redis-cli")
    with Node(tmp_path, render({"auth": {"anonymous": True}}), {}) as node:
        node.run("store")
        fill = ["valkey-cli", "-e", "-p", "6379", "config", "set", "maxmemory", "1"]
        succeed(*node.within("store", fill))
        node.run("api")
        assert node.http.get("/readyz").status_code == 503
        assert node.get("/v1/jobs").json()["jobs"] == []


@pytest.mark.slow
def test_a_release_without_keys_on_an_outside_store_answers_to_its_names(tmp_path):
    require("redis-server")
    port = free_port()
    secrets = {"redis": {"url": f"redis://:hidden@127.0.0.1:{port}/2"}}
    with Node(tmp_path, render(VALUES["outside store, no keys"]), secrets) as node:
        node.spawn(f"redis-server --bind 127.0.0.1 --port {port} --requirepass hidden".split())
        node.run("api")
        node.run("worker")
        assert node.night("nightly-1")["objective"] == pytest.approx(400)
        service = "plant-batchwright-api"
        for host in (
            f"{service}:8000",
            f"{service}.works.svc",
            "plan.example.com",
            "plan.internal",
        ):
            assert node.http.get("/v1/jobs", headers={"Host": host}).status_code == 200
        assert node.http.get("/v1/jobs", headers={"Host": "other.example"}).status_code == 403
