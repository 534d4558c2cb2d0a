"""Rendering the chart, and sets of values that between them take every branch."""

import json

import yaml

from tests.launching import require, succeed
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


def helm(*arguments, values=None):
    require("helm")
    if values is None:
        return succeed("helm", *arguments)
    return succeed("helm", *arguments, "--values", "-", input=json.dumps(values))


def render(values, name="plant", chart=CHART):
    """The manifests, by kind and component."""
    text = helm("template", name, chart, "--namespace", "works", values=values)
    found = [manifest for manifest in yaml.load_all(text, Strict) if manifest]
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
