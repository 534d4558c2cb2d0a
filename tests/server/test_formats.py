"""Problems in, and results out, in each format."""

import io
import json
from xml.etree import ElementTree

import openpyxl
import pytest

from batchwright.formats.documents.detection import PROBLEM_FORMATS
from batchwright.formats.results import RESULT_FORMATS
from batchwright.formats.writing import render_problem
from tests.server.harness import impossible, quick


@pytest.mark.parametrize("form", PROBLEM_FORMATS)
def test_a_problem_comes_as_the_body_or_as_an_upload(server, form):
    nameless = {key: value for key, value in quick().items() if key != "name"}
    data, headers = render_problem(nameless, form), {"Content-Type": PROBLEM_FORMATS[form]}
    as_body = server.http.post("/v1/jobs", content=data, headers=headers)
    upload = server.http.post("/v1/jobs", files={"file": (f"week 3.{form}", data)})
    jobs = [server.wait(reply.json()["id"]) for reply in (as_body, upload)]
    assert [(job["name"], job["objective"]) for job in jobs] == [(None, 400), ("week 3", 400)]


@pytest.mark.parametrize("content_type", ["application/x-www-form-urlencoded", "text/plain", ""])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_is_read_as_curl_and_powershell_send_it(server, content_type, encoding):
    body, headers = json.dumps(quick()).encode(encoding), {"Content-Type": content_type}
    assert server.http.post("/v1/validate", content=body, headers=headers).json()["valid"]


def test_uploaded_orders_replace_the_problems(server):
    files = {
        "file": ("plant.json", json.dumps(quick())),
        "orders": ("orders.csv", "name;material;amount\nSO-1;B;12,5\n"),
    }
    job_id = server.http.post("/v1/jobs", files=files).json()["id"]
    orders = server.get(f"/v1/jobs/{job_id}/problem").json()["orders"]
    assert orders == [{"name": "SO-1", "material": "B", "amount": 12.5}]


@pytest.mark.parametrize("route", ["/v1/validate", "/v1/jobs"])
def test_the_reply_says_how_the_orders_were_read(server, route):
    files = {
        "file": ("plant.json", json.dumps(quick())),
        "orders": ("orders.csv", "Auftrag;Artikel;Menge\n7;B;12,5\nSumme;;12,5\n"),
    }
    assert server.http.post(route, files=files).json()["order_import"] == {
        "source": "orders.csv",
        "orders": 1,
        "columns": {"name": "Auftrag", "material": "Artikel", "amount": "Menge"},
        "skipped": [{"place": "orders.csv, line 3", "reason": "it is a total"}],
        "totals": [{"material": "B", "orders": 1, "amount": 12.5, "uom": None}],
    }


def test_a_misnamed_part_of_an_upload_is_not_passed_over(server):
    files = {"file": ("plant.json", json.dumps(quick())), "order": ("orders.csv", "name\n")}
    reply = server.http.post("/v1/jobs", files=files)
    assert reply.status_code == 400
    assert 'Did you mean "orders"?' in reply.json()["detail"]


def test_an_error_names_its_line_in_the_file(server):
    text = render_problem(quick(), "yaml").decode() + "objective: joy\n"
    reply = server.http.post("/v1/jobs", files={"file": ("plant.yaml", text)})
    (error,) = reply.json()["errors"]
    assert (reply.status_code, error["path"]) == (422, "/objective")
    assert f"line {len(text.splitlines())}" in error["place"]


def test_validate_names_the_cell_of_a_conflict(server):
    reply = server.http.post("/v1/validate", content=render_problem(impossible(), "xlsx"))
    assert reply.json()["conflicts"][0]["place"].startswith("Orders!")


def test_a_result_comes_in_every_form(server):
    job_id = server.wait(server.submit(quick()))["id"]
    replies = {
        form: server.get(f"/v1/jobs/{job_id}/result", format=form) for form in RESULT_FORMATS
    }
    for form, reply in replies.items():
        assert reply.headers["Content-Type"].startswith(RESULT_FORMATS[form])
    task = replies["json"].json()["batches"][0]["task"]
    assert all(task in replies[form].text for form in ("csv", "xml", "svg", "html"))
    assert openpyxl.load_workbook(io.BytesIO(replies["xlsx"].content)).sheetnames
    assert replies["html"].headers["Content-Disposition"].startswith("attachment")
    assert server.get(f"/v1/jobs/{job_id}/gantt.svg").content == replies["svg"].content
    assert server.http.get(f"/v1/jobs/{job_id}/result?format=pdf").status_code == 422


def test_the_plant_is_drawn_in_each_notation(server):
    path = f"/v1/jobs/{server.submit(quick())}/diagram.svg"
    drawings = [server.get(path, framework=name).text for name in ("stn", "rtn", "uopss")]
    assert len(set(drawings)) == 3
    assert all(ElementTree.fromstring(each).tag.endswith("svg") for each in drawings)
    assert server.get(path).text == drawings[0]


def test_check_names_what_a_schedule_breaks(server):
    result = server.result(server.wait(server.submit(quick()))["id"])
    result["batches"][0]["size"] = 1e6
    verdict = server.http.post("/v1/check", json={"problem": quick(), "result": result}).json()
    assert not verdict["valid"]
    assert verdict["violations"]

    result["batches"][0]["size"] = "large"
    broken = quick() | {"objective": "joy"}
    for problem, path in ((quick(), "/result/batches/0/size"), (broken, "/problem/objective")):
        reply = server.http.post("/v1/check", json={"problem": problem, "result": result})
        assert (reply.status_code, reply.json()["errors"][0]["path"]) == (422, path)


def test_a_text_in_the_body_is_never_taken_for_a_file_on_the_server(server, tmp_path):
    job_id = server.wait(server.submit(quick()))["id"]
    documents = {"problem": quick(), "result": server.result(job_id)}
    for part, document in documents.items():
        (tmp_path / f"{part}.json").write_text(json.dumps(document))
        reply = server.http.post(
            "/v1/check", json=documents | {part: str(tmp_path / f"{part}.json")}
        )
        assert (reply.status_code, reply.json()["errors"][0]["path"]) == (422, f"/{part}")
    body = {"now": 1, "problem": str(tmp_path / "problem.json")}
    assert server.http.post(f"/v1/jobs/{job_id}/replan", json=body).status_code == 422
