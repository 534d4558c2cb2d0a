"""The dashboard and the alerts, and their queries as Prometheus gets them."""

import json
import re

import yaml

from tests.support import ROOT

DASHBOARD = json.loads((ROOT / "deploy/grafana/dashboards/batchwright.json").read_text())
ALERTS_FILE = ROOT / "deploy/prometheus/alerts.yml"
ALERTS = yaml.safe_load(ALERTS_FILE.read_text())["groups"][0]["rules"]
QUERIES = {
    f"{panel['title']}: {target['legendFormat']}": target["expr"]
    for panel in DASHBOARD["panels"]
    for target in panel.get("targets", ())
}
VARIABLES = {
    "namespace": ".*",
    "job": "batchwright",
    "job_id": ".*",
    "__range": "1h",
    "__interval": "1m",
    "__rate_interval": "5m",
}


def filled(query, **variables):
    """With the dashboard's variables put in, as Grafana does."""
    return re.sub(r"\$([a-z_]+)", lambda found: (VARIABLES | variables)[found[1]], query)


def metric_names(query):
    return set(re.findall(r"\bbatchwright_\w+", query))
