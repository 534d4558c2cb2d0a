from itertools import combinations

import pytest
import yaml

from tests.deploy.dashboard import DASHBOARD, QUERIES, filled
from tests.launching import require, succeed

PANELS = DASHBOARD["panels"]


def cells(panel):
    x, y, width, height = (panel["gridPos"][name] for name in "xywh")
    return {(column, row) for column in range(x, x + width) for row in range(y, y + height)}


def test_panels_fit_the_grid_and_do_not_overlap():
    assert len({panel["id"] for panel in PANELS}) == len(PANELS)
    assert max(column for panel in PANELS for column, _ in cells(panel)) == 23
    assert not any(cells(one) & cells(other) for one, other in combinations(PANELS, 2))


def test_each_panel_explains_itself_and_follows_the_chosen_installation():
    for panel in (panel for panel in PANELS if panel["type"] != "row"):
        assert panel["description"]
        assert panel["datasource"]["uid"] == "${datasource}"
    for query in QUERIES.values():
        assert query.count("batchwright_") == query.count('{namespace=~"$namespace", job="$job"')


SERIES = {
    "jobs": ('state="queued"', "7x10"),
    "workers": ('state="busy"', "3x10"),
    "jobs_completed_total": ('outcome="failed"', "0+2x10"),
    "http_requests_total": ('method="GET", route="/v1/jobs", status="200"', "0+60x10"),
}


@pytest.mark.parametrize("replicas", [1, 3])
def test_more_api_replicas_do_not_multiply_the_figures(tmp_path, replicas):
    require("promtool")
    expected = {
        "Queued: Queued": ("{}", 7),
        "Workers: Workers": ("{}", 3),
        "Load: Load": ("{}", 1),
        "Failed jobs: Failed jobs": ("{}", 20),
        "Outcomes: {{outcome}}": ('{outcome="failed"}', 2),
        "Requests: {{status}}": ('{status="200"}', 1),
    }
    series = [
        {"series": f'batchwright_{name}{{job="batchwright", pod="{pod}", {labels}}}', "values": run}
        for name, (labels, run) in SERIES.items()
        for pod in range(replicas)
    ]
    checks = [
        {
            "expr": filled(QUERIES[name]),
            "eval_time": "10m",
            "exp_samples": [{"labels": labels, "value": value}],
        }
        for name, (labels, value) in expected.items()
    ]
    test = {"interval": "1m", "input_series": series, "promql_expr_test": checks}
    (tmp_path / "test.yml").write_text(yaml.safe_dump({"tests": [test]}))
    assert "SUCCESS" in succeed("promtool", "test", "rules", tmp_path / "test.yml")
