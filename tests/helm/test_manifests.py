import json
import re
from dataclasses import fields

import kubernetes_validate
import pytest
import yaml

from batchwright_server.settings import Settings
from tests.deploy.dashboard import ALERTS, DASHBOARD
from tests.helm.chart import CHART, ON, VALUES, helm, pods, render
from tests.launching import require, succeed

OLDEST, NEWEST = "1.29", "1.37"
CUSTOM = ("ScaledObject", "ServiceMonitor", "PrometheusRule")
each_set = pytest.mark.parametrize("values", VALUES.values(), ids=VALUES)


@each_set
def test_the_chart_lints_and_kubernetes_knows_every_field(values):
    assert "0 chart(s) failed" in helm(
        "lint", CHART, "--strict", "--kube-version", OLDEST, values=values
    )
    for (kind, _), manifest in render(values).items():
        for version in () if kind in CUSTOM else (OLDEST, NEWEST):
            assert kubernetes_validate.validate(manifest, version, strict=True) == version


@each_set
def test_pods_are_restricted_and_bounded(values):
    for pod in pods(render(values)).values():
        spec, (container,) = pod["spec"], pod["spec"]["containers"]
        assert spec["securityContext"]["runAsNonRoot"]
        assert spec["securityContext"]["seccompProfile"] == {"type": "RuntimeDefault"}
        assert spec["automountServiceAccountToken"] is False
        assert container["securityContext"] == {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        }
        assert container["resources"]["requests"]["cpu"]
        assert container["resources"]["limits"]["memory"]
        names = [variable["name"] for variable in container["env"]]
        assert len(names) == len(set(names))


@each_set
def test_each_selector_picks_its_own_pod_and_a_port_that_it_has(values):
    manifests = render(values)
    templates = pods(manifests)
    for (kind, component), manifest in manifests.items():
        spec = manifest.get("spec", {})
        if kind != "ServiceMonitor" and (found := spec.get("selector") or spec.get("podSelector")):
            wanted = found.get("matchLabels", found).items()
            picked = [
                n for n, pod in templates.items() if wanted <= pod["metadata"]["labels"].items()
            ]
            assert picked == [component]
            ports = templates[component]["spec"]["containers"][0]["ports"]
            named = re.findall(r'"(?:targetPort|port)": "(\w+)"', json.dumps(spec))
            assert set(named) <= {port["name"] for port in ports}


def test_pods_outlast_the_shutdown():
    for name in ("api", "worker"):
        spec = pods(render({"shutdownSeconds": 100}))[name]["spec"]
        assert {"name": "BATCHWRIGHT_SHUTDOWN_SECONDS", "value": "100"} in spec["containers"][0][
            "env"
        ]
        assert spec["terminationGracePeriodSeconds"] == 115


def test_the_api_knows_how_much_memory_a_worker_gives_a_solve():
    limit = {"name": "BATCHWRIGHT_MEMORY_LIMIT_MB", "value": "2000"}
    templates = pods(render({"worker": {"solveMemoryMb": 2000}}))
    for name in ("api", "worker"):
        assert limit in templates[name]["spec"]["containers"][0]["env"]


@pytest.mark.parametrize("limit", ["4Gi", "4096Mi", "4.295G", "4295e6", 2**32])
def test_a_solve_may_take_all_that_a_worker_leaves_of_the_pod_and_no_more(limit):
    worker = {"resources": {"limits": {"memory": limit}}}
    assert render({"worker": worker | {"solveMemoryMb": 3840}})
    with pytest.raises(AssertionError, match=r"worker\.solveMemoryMb is 3841"):
        render({"worker": worker | {"solveMemoryMb": 3841}})


def test_memory_is_free_where_the_chart_sets_no_limit():
    worker = {"solveMemoryMb": 10**6, "resources": {"limits": None}}
    assert render({"worker": worker, "store": {"memoryMb": 10**6, "externalSecret": "redis"}})


def test_only_the_api_and_workers_reach_the_store():
    manifests = render(VALUES["everything"])
    (rule,) = manifests["NetworkPolicy", "store"]["spec"]["ingress"]
    allowed = [peer["podSelector"]["matchLabels"] for peer in rule["from"]]
    labels = {name: pod["metadata"]["labels"] for name, pod in pods(manifests).items()}
    assert allowed == [labels["api"], labels["worker"]]
    (rule,) = manifests["NetworkPolicy", "api"]["spec"]["ingress"]
    assert {"podSelector": {"matchLabels": labels["nightly"]}} in rule["from"]


def test_an_outside_store_installs_none():
    assert "store" not in {component for _, component in render(VALUES["outside store, no keys"])}


def test_the_packaged_chart_carries_the_alerts_and_dashboard_of_deploy(tmp_path):
    require("promtool")
    helm("package", CHART, "--destination", tmp_path)
    manifests = render(VALUES["everything"], chart=next(tmp_path.glob("*.tgz")))
    assert json.loads(manifests["ConfigMap", "monitoring"]["data"]["batchwright.json"]) == DASHBOARD

    service = manifests["Service", "api"]["metadata"]
    monitor = manifests["ServiceMonitor", "monitoring"]["spec"]
    assert monitor["selector"]["matchLabels"].items() <= service["labels"].items()
    own = f'namespace="works", job="{service["name"]}"'
    rules = manifests["PrometheusRule", "monitoring"]["spec"]
    scoped = [rule | {"expr": rule["expr"].replace('job="batchwright"', own)} for rule in ALERTS]
    assert rules["groups"][0]["rules"] == scoped

    scaler, worker = manifests["ScaledObject", "worker"]["spec"], manifests["Deployment", "worker"]
    assert scaler["scaleTargetRef"]["name"] == worker["metadata"]["name"]
    assert "replicas" not in worker["spec"]
    jobs = {"queued": 5, "running": 2, "finished": 90}
    series = [
        {"series": f'batchwright_jobs{{{own}, pod="{pod}", state="{state}"}}', "values": str(count)}
        for state, count in jobs.items()
        for pod in "ab"
    ]
    depth = {"expr": scaler["triggers"][0]["metadata"]["query"], "exp_samples": [{"value": 7}]}
    test = {"interval": "1m", "input_series": series, "promql_expr_test": [depth]}
    (tmp_path / "rules.yml").write_text(yaml.safe_dump(rules))
    (tmp_path / "test.yml").write_text(
        yaml.safe_dump({"rule_files": ["rules.yml"], "tests": [test]})
    )
    assert "SUCCESS" in succeed("promtool", "test", "rules", tmp_path / "test.yml")


@pytest.mark.parametrize("release", ["batchwright", "2027", "plant.north", "x" * 53])
def test_any_release_name_gives_names_that_kubernetes_takes(release):
    for (kind, _), manifest in render(VALUES["everything"], release).items():
        name = manifest["metadata"]["name"]
        assert re.fullmatch(r"[a-z][a-z0-9-]*[a-z0-9]", name)
        assert len(name) <= (52 if kind in ("CronJob", "StatefulSet") else 63)
        assert manifest["metadata"]["labels"]["app.kubernetes.io/instance"] == release


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"workers": {"replicas": 3}}, "workers"),
        ({"worker": {"replicas": "many"}}, "replicas"),
        ({"ingress": ON}, "host"),
        ({"nightly": ON}, "claim"),
        ({"worker": {"autoscaling": ON}}, "prometheusUrl"),
        ({"worker": {"solveMemoryMb": 5000}}, "needs 5256Mi.* worker.resources.limits.memory"),
        ({"store": {"memoryMb": 2048}}, "needs 2560Mi.* store.resources.limits.memory is 2Gi"),
        ({"store": {"resources": {"limits": {"memory": "2GB"}}}}, "2GB is no amount"),
        ({"auth": {"secret": ""}}, "secret"),
        ({"settings": {"RETENSION_DAYS": 3}}, "RETENSION_DAYS"),
        ({"settings": {"REDIS_PASSWORD": "in plain sight"}}, "REDIS_PASSWORD"),
    ],
)
def test_bad_values_are_refused_by_name(values, named):
    with pytest.raises(AssertionError, match=f"(?s)Error: .*{named}"):
        render(values)


def test_every_setting_of_the_server_can_be_given():
    schema = json.loads((CHART / "values.schema.json").read_text())
    free = "|".join(schema["properties"]["settings"]["patternProperties"])
    made = "".join(file.read_text() for file in [CHART / "values.yaml", *CHART.glob("templates/*")])
    names = {each.name.upper() for each in fields(Settings)}
    left = {n for n in names if not re.search(free, n) and not re.search(rf"_{n}\b", made)}
    # The chart gives keys by file, and the rest are for `batchwright serve` alone.
    assert left == {"API_KEYS", "DATA_DIR", "WORKERS", "STORE_MEMORY_MB"}
