"""A data folder written by any release opens whole in this one.

Each release adds its own with `python -m tests.server.release_folder`; none is ever rewritten.
"""

import json
import shutil

import pytest

from batchwright.problem.errors import ProblemError
from batchwright_server.jobs.upgrades import as_solved
from tests.server.harness import Server, wait_until
from tests.server.release_folder import ARCHIVES, KEY, SETTINGS, post, record
from tests.support import instance


def within(old, new):
    """Fields may have been added since, and nothing else."""
    if isinstance(old, dict):
        return all(name in new and within(value, new[name]) for name, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(within, old, new))
    return old == new


def test_there_is_a_folder_to_open():
    assert (ARCHIVES / "0.1.0.tar.gz").exists()


@pytest.mark.parametrize("archive", sorted(ARCHIVES.glob("*.tar.gz")), ids=lambda path: path.name)
def test_a_data_folder_opens_whole_and_its_work_goes_on(archive, tmp_path):
    shutil.unpack_archive(archive, tmp_path, filter="data")
    before = json.loads((tmp_path / "served.json").read_text())
    ids = {each["job"]["name"]: each["job"]["id"] for each in before}

    # No lease may expire while the two are compared.
    with Server(tmp_path, KEY, workers=0, lease_seconds=3600, **SETTINGS) as server:
        for old, new in zip(before, record(server), strict=True):
            assert within(old, new), old["job"]["name"]
        assert post(server, "finished") == ids["finished"]
        tagged = server.get("/v1/jobs", tag="night", state="queued").json()["jobs"]
        assert [job["id"] for job in tagged] == [ids["queued"]]

    with Server(tmp_path, KEY, lease_seconds=4, **SETTINGS) as server:
        assert server.wait(ids["queued"])["objective"] == 400
        server.wait_for(ids["running"], lambda job: job["attempts"] == 2)
        log = f"/v1/jobs/{ids['running']}/log"
        wait_until(lambda: "from the schedule worth" in server.get(log).text, "the solve to resume")
        assert server.stop(ids["running"])["state"] == "finished"
        assert "<svg" in server.get(f"/v1/jobs/{ids['finished']}/gantt.svg").text
        replan = server.http.post(f"/v1/jobs/{ids['finished']}/replan", json={"now": 2})
        assert server.wait(replan.json()["id"])["objective"] == 400
        old = server.result(ids["finished"])["batches"]
        assert [row["id"] for row in old] == ["B1", "B2", "B3", "B4"]
        drawn = server.get(f"/web/jobs/{ids['finished']}/result").json()["batches"]
        assert [row["id"] for row in drawn] == [row["id"] for row in old]
        body = {"now": 2, "horizon": 2, "actuals": {"batches": [{"id": "B2", "yield": 0.5}]}}
        rolled = server.http.post(f"/v1/jobs/{ids['finished']}/roll", json=body).json()
        assert server.wait(rolled["id"])["objective"] == 200
        assert [row["id"] for row in server.result(rolled["id"])["batches"]] == ["B3", "B4"]


def test_a_problem_with_instants_that_are_now_refused_opens_as_it_was_solved():
    document = instance("paper/example1-quality")
    document["time"] |= {"start": "2027-03-02+01:00", "zone": "UTC"}
    document["orders"] = [{"name": "O", "material": "B", "amount": 1, "due": "2027-03-02T06.00"}]
    problem = as_solved(document)
    assert problem.time.start.isoformat() == "2027-03-02T01:00:00+00:00"
    assert problem.orders[0].due == 5
    with pytest.raises(ProblemError, match="no material is named"):
        as_solved(document | {"orders": [{"name": "O", "material": "?", "amount": 1}]})
