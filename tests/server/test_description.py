"""The OpenAPI document, and that the running API keeps to it."""

import re
import subprocess
import sys

import pytest

from batchwright.formats.documents.detection import PROBLEM_FORMATS
from tests.server.harness import PATIENCE, Server, quick

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)


def test_a_job_has_exactly_the_described_fields(server):
    schemas = server.get("/openapi.json").json()["components"]["schemas"]
    job = server.wait(server.submit(quick()))
    assert job.keys() == schemas["JobRecord"]["properties"].keys()
    assert server.result(job["id"]).keys() <= schemas["Result"]["properties"].keys()


def test_no_section_of_the_docs_is_empty(server):
    document = server.get("/openapi.json").json()
    used = {
        tag
        for path in document["paths"].values()
        for method in path.keys() - {"parameters"}
        for tag in path[method]["tags"]
    }
    assert used >= {"Jobs", *(tag["name"] for tag in document.get("tags", ()))}


def test_every_kind_of_body_and_reply_is_described(server):
    paths = server.get("/openapi.json").json()["paths"]
    for path in ("/v1/jobs", "/v1/validate"):
        described = paths[path]["post"]["requestBody"]["content"]
        assert described.keys() == {*PROBLEM_FORMATS.values(), "multipart/form-data"}
        assert "Retry-After" in paths[path]["post"]["responses"]["503"]["headers"]
    assert "Location" in paths["/v1/jobs"]["post"]["responses"]["202"]["headers"]

    job_id = server.wait(server.submit(quick()))["id"]
    for part in ("gantt.svg", "diagram.svg", "result?format=svg", "result?format=xlsx"):
        media = server.http.get(f"/v1/jobs/{job_id}/{part}").headers["Content-Type"].split(";")[0]
        reply = paths[f"/v1/jobs/{{job_id}}/{part.split('?')[0]}"]["get"]["responses"]["200"]
        assert reply["content"][media]["schema"]["contentMediaType"] == media


def test_the_docs_page_needs_no_other_host(server):
    files = re.findall(r'(?:src|href)="([^"]+)"', server.get("/docs").text)
    assert len(files) == 4
    assert all("//" not in file and server.get(f"/{file}").content for file in files)


@pytest.mark.slow
def test_schemathesis_finds_no_failure_and_no_departure(tmp_path):
    with Server(tmp_path, max_time_limit=5) as server:
        job_id = server.wait(server.submit(quick()))["id"]
        # Made-up ids would meet only 404s. Deleting gets them, so that the job lasts.
        (tmp_path / "schemathesis.toml").write_text(
            '[[operations]]\ninclude-path-regex = "job_id"\nexclude-method = "DELETE"\n'
            f'parameters = {{ job_id = "{job_id}" }}\n'
        )
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json"]
        options = ["--checks", ",".join(CHECKS), "--phases", "examples,coverage,fuzzing"]
        options += ["--seed", "1", "--max-examples", "25", "--suppress-health-check", "all"]
        options += ["--request-timeout", str(PATIENCE)]
        report = tmp_path / "schemathesis.txt"
        with report.open("w") as out:
            done = subprocess.run([*command, *options], cwd=tmp_path, stdout=out, timeout=1500)
        assert done.returncode == 0, report.read_text()[-8000:]
        assert re.search(r"\d+ generated", report.read_text())
        assert '"level": "error"' not in server.log()
