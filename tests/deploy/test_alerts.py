"""Each alert, through `promtool test rules`: when it fires, and when it must keep quiet."""

import re

import pytest
import yaml

from tests.deploy.dashboard import ALERTS, ALERTS_FILE
from tests.launching import require, succeed

QUEUED, WAIT = 'jobs{state="queued"}', "queue_oldest_wait_seconds{}"
BUSY, IDLE = 'workers{state="busy"}', 'workers{state="idle"}'
USED, LIMIT = "store_memory_bytes{}", "store_memory_limit_bytes{}"
GAP, SINCE = 'solve_gap_ratio{job_id="a"}', 'solve_seconds_since_improvement{job_id="a"}'
ENDED = 'jobs_completed_total{outcome="%s"}'
HOOKS = 'webhook_deliveries_total{outcome="%s"}'
ANSWERED = 'http_requests_total{route="%s", status="%d"}'

# The alert; the one span of minutes in the first hour in which it fires; a sample a minute.
CASES = {
    "the API goes": ("ApiDown", (12, 60), {"store_up{}": "1x9 stale"}),
    "the API restarts": ("ApiDown", None, {"store_up{}": "1x9 stale 1x50"}),
    "the store is away": ("StoreDown", (11, 19), {"store_up{}": "1x9 0x9 1x40"}),
    "the store restarts": ("StoreDown", None, {"store_up{}": "1x9 0 1x50"}),
    "the store is read-only": ("StoreNotWritable", (12, 19), {"store_writable{}": "1x9 0x9 1x40"}),
    "a failover": ("StoreNotWritable", None, {"store_writable{}": "1x9 0 1x50"}),
    "a worker is stuck": ("WorkersBlocked", (15, 60), {"workers_blocked{}": "0x9 1x50"}),
    "a worker reconnects": ("WorkersBlocked", None, {"workers_blocked{}": "0x9 1x2 0x50"}),
    "the store fills": ("StoreNearlyFull", (41, 60), {USED: "50+1x60", LIMIT: "100x60"}),
    "the store has no limit": ("StoreNearlyFull", None, {USED: "50+1x60", LIMIT: "0x60"}),
    "jobs wait alone": ("NoWorkers", (15, 60), {QUEUED: "0x9 4x50", BUSY: "0x60", IDLE: "0x60"}),
    "all workers are busy": ("NoWorkers", None, {QUEUED: "4x60", BUSY: "2x60", IDLE: "0x60"}),
    "scaled to nothing": ("NoWorkers", None, {QUEUED: "0x60", BUSY: "0x60", IDLE: "0x60"}),
    "the queue stands": ("QueueNotDraining", (41, 60), {QUEUED: "9x60", WAIT: "0+60x60"}),
    "a night's batch": ("QueueNotDraining", None, {QUEUED: "500-2x60", WAIT: "0+60x60"}),
    "a steady flow": ("QueueNotDraining", None, {QUEUED: "9x60", WAIT: "120x60"}),
    "the first failure": ("JobsFailing", (10, 39), {ENDED % "failed": "0x9 1x50"}),
    "an old failure": ("JobsFailing", None, {ENDED % "failed": "3x60"}),
    "infeasible problems": ("JobsFailing", None, {ENDED % "infeasible": "0+1x60"}),
    "a wide gap stands": ("GapStalled", (16, 60), {GAP: "0.2x60", SINCE: "0+60x60"}),
    "a narrow gap stands": ("GapStalled", None, {GAP: "0.01x60", SINCE: "0+60x60"}),
    "the bound closes in": ("GapStalled", None, {GAP: "0.5-0.005x60", SINCE: "0+60x60"}),
    "the job has ended": ("GapStalled", None, {GAP: "0.2x60"}),
    "a rejection": ("CheckerRejected", (10, 60), {"checker_rejections_total{}": "0x9 1x50"}),
    "no rejection": ("CheckerRejected", None, {"checker_rejections_total{}": "0x60"}),
    "a fifth fails": (
        "ApiErrors",
        (11, 60),
        {ANSWERED % ("/v1/jobs", 202): "0+8x60", ANSWERED % ("/v1/jobs", 500): "0+2x60"},
    ),
    "bad input and probes": (
        "ApiErrors",
        None,
        {ANSWERED % ("/v1/jobs", 422): "0+8x60", ANSWERED % ("/readyz", 503): "0+2x60"},
    ),
    "a webhook is lost": ("WebhooksAbandoned", (10, 60), {HOOKS % "abandoned": "0x9 1x50"}),
    "a webhook is retried": ("WebhooksAbandoned", None, {HOOKS % "retried": "0+1x60"}),
}


def test_promtool_accepts_the_rules():
    require("promtool")
    assert f"{len(ALERTS)} rules found" in succeed("promtool", "check", "rules", ALERTS_FILE)


def test_each_alert_says_what_to_do_and_has_cases_both_ways():
    cases = {(f"Batchwright{alert}", bool(span)) for alert, span, _ in CASES.values()}
    assert cases == {(rule["alert"], fires) for rule in ALERTS for fires in (True, False)}
    for rule in ALERTS:
        assert rule["annotations"].keys() == {"summary", "description"}
        assert rule["labels"]["severity"] in ("critical", "warning", "info")
        assert len(re.findall(r"batchwright_\w+", rule["expr"])) == rule["expr"].count(
            '{job="batchwright"'
        )


@pytest.mark.parametrize("case", CASES)
def test_one_alert_fires_however_many_replicas_report(tmp_path, case):
    require("promtool")
    alert, span, samples = CASES[case]
    series = [
        {
            "series": "batchwright_" + name.replace("{", f'{{job="batchwright", pod="{pod}", '),
            "values": values,
        }
        for name, values in samples.items()
        for pod in ("a", "b")
    ]
    firing = f'count(ALERTS{{alertname="Batchwright{alert}", alertstate="firing"}}) or vector(0)'
    checks = [
        {
            "expr": firing,
            "eval_time": f"{minute}m",
            "exp_samples": [{"value": int(bool(span) and span[0] <= minute <= span[1])}],
        }
        for minute in range(61)
        # Prometheus 2 counts a sample on the edge of a range, and Prometheus 3 does not.
        if not span or minute != span[1] or minute == 60
    ]
    test = {"interval": "1m", "input_series": series, "promql_expr_test": checks}
    file = tmp_path / "test.yml"
    file.write_text(yaml.safe_dump({"rule_files": [str(ALERTS_FILE)], "tests": [test]}))
    assert "SUCCESS" in succeed("promtool", "test", "rules", file)
