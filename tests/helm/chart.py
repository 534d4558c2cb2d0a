"""Rendering the chart, and sets of values that between them take every branch."""

import helm_python as helm
import yaml

from tests.support import ROOT

CHART = ROOT / "helm"
ON = {"enabled": True}
VALUES = {
    "defaults": {},
    "everything": {
        "image": {"repository": "example.com/batchwright", "tag": "1", "pullSecrets": ["pull"]},
        "settings": {"MAX_QUEUE": 1_000_000, "RETENTION_DAYS": 0.5, "WEBHOOK_HOSTS": "erp,mes"},
        "envFromSecrets": ["webhooks"],
        "shutdownSeconds": 40,
        "worker": {
            "threads": 1,
            "autoscaling": ON | {"prometheusUrl": "http://prometheus:9090", "minReplicas": 0},
            "nodeSelector": {"pool": "solvers"},
            "tolerations": [{"key": "solvers", "operator": "Exists"}],
            "podAnnotations": {"team": "planning"},
        },
        "store": {"volume": {"storageClass": "fast"}},
        "gurobi": {"licenceSecret": "gurobi"},
        "service": {"type": "LoadBalancer", "port": 80, "annotations": {"internal": "true"}},
        "ingress": ON
        | {
            "host": "plan.example.com",
            "className": "a",
            "tlsSecret": "b",
            "annotations": {"c": "d"},
        },
        "networkPolicy": {"apiFrom": [{"namespaceSelector": {"matchLabels": {"team": "erp"}}}]},
        "monitoring": {
            "serviceMonitor": ON | {"labels": {"release": "prometheus"}},
            "prometheusRule": ON,
            "dashboard": ON,
        },
        "nightly": ON | {"claim": "plans", "args": ["--time-limit", 30]},
    },
    "outside store, no keys": {
        "auth": {"anonymous": True},
        "settings": {"ALLOWED_HOSTS": "plan.internal"},
        "store": {"externalSecret": "redis"},
        "ingress": ON | {"host": "plan.example.com"},
        "monitoring": {"serviceMonitor": ON},
        "nightly": ON | {"claim": "plans"},
    },
    "bare": {
        "store": {"passwordSecret": "password"},
        "networkPolicy": {"enabled": False},
        "disruptionBudget": {"enabled": False},
    },
}


class Strict(yaml.SafeLoader):
    def construct_mapping(self, node, deep=False):
        mapping = super().construct_mapping(node, deep)
        assert len(mapping) == len(node.value), f"a key stands twice {node.start_mark}"
        return mapping


def render(values, name="plant", chart=CHART):
    """The manifests, by kind and component."""
    with helm.Chart.load(chart) as loaded:
        loaded.validate_schema(loaded.merge_values(values))
        files = loaded.render(values, name=name, namespace="works")
    texts = (text for file, text in files.items() if file.endswith(".yaml"))
    found = [manifest for text in texts for manifest in yaml.load_all(text, Strict) if manifest]
    manifests = {
        (each["kind"], each["metadata"]["labels"]["app.kubernetes.io/component"]): each
        for each in found
    }
    assert len(manifests) == len(found)
    return manifests


def pods(manifests):
    """The pod templates, by component."""
    return {
        component: manifest["spec"].get("jobTemplate", manifest)["spec"]["template"]
        for (kind, component), manifest in manifests.items()
        if kind in ("Deployment", "StatefulSet", "CronJob")
    }
