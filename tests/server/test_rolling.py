"""The nightly loop of an ERP, over HTTP."""

import pytest

from batchwright.client import Client
from tests.plants import order
from tests.replanning.days import PLANT, spans


@pytest.fixture
def monday(server):
    return server.wait(server.submit(PLANT))["id"]


def test_a_client_replans_and_rolls_with_documents_and_with_files(server, monday, tmp_path):
    (actuals := tmp_path / "actuals.csv").write_text("id,end\nB1,3\n")
    (orders := tmp_path / "open.csv").write_text("name,material,amount,due\nNew,A,100,1\n")
    told = {"batches": [{"id": "B1", "end": 3}]}
    lists = {
        "receipts": [{"material": "B", "amount": 5, "at": 1}],
        "downtime": [{"unit": "Reactor", "from": 4, "to": 5}],
    }
    with Client(str(server.http.base_url)) as client:
        noon = client.wait(client.replan(monday, 1, actuals=actuals).id)
        assert client.result(noon.id)["actuals"] == told
        jobs = [
            client.roll(monday, 2, actuals=actuals, orders=orders, horizon=6, **lists),
            client.roll(noon.id, 2, orders=[order("New", "A", 100, 1)], horizon=6, **lists),
        ]
        for job in jobs:
            result = client.result(client.wait(job.id).id)
            assert (spans(result["batches"]), result["stock"]["B"]) == (
                [("B1", -2, 1)],
                [0] + [5] * 6,
            )
            sent = server.get(f"/v1/jobs/{job.id}/problem").json()
            assert sent["units"][0]["downtime"] == [{"from": 4, "to": 5}]
            assert b"<svg" in client.download(job.id, "svg") and client.download(job.id, "xlsx")


FAULTS = [
    ({"now": 99}, "/now"),
    ({"horizon": 0}, "/horizon"),
    ({"actuals": []}, "/actuals"),
    ({"actuals": {"batches": [{"id": "B9"}]}}, "/actuals/batches/0/id"),
    ({"actuals": {"stock": [{"material": "C", "amount": 1}]}}, "/actuals/stock/0/material"),
    ({"orders": [{"name": "O", "material": "C", "amount": 1}]}, "/orders/0/material"),
    ({"receipts": 7}, "/receipts"),
    ({"downtime": [{"unit": "Pan", "from": 0, "to": 1}]}, "/downtime/0/unit"),
    ({"downtime": [{"unit": "Reactor", "from": 2, "to": 1}]}, "/downtime/0/to"),
    ({"downtime": [{"unit": "Reactor", "from": 0, "to": 1}]}, "/actuals"),
    ({"problem": []}, "/problem"),
]


def test_a_bad_roll_names_its_place_in_the_body(server, monday):
    for body, path in FAULTS:
        reply = server.http.post(f"/v1/jobs/{monday}/roll", json={"now": 1, **body})
        assert (reply.status_code, reply.json()["errors"][0]["path"]) == (422, path)
