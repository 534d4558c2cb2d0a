"""The server under a path, behind nginx with the lines that the manual gives."""

import os
import re
import shutil
import subprocess
from contextlib import suppress

import httpx
import pytest
from playwright.sync_api import expect

from batchwright.client import Client
from tests.server.harness import endless, free_port, quick, wait_until
from tests.support import ROOT

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
BUFFERS = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@pytest.fixture(scope="module")
def url(web_server, tmp_path_factory):
    if not NGINX:
        pytest.skip("nginx is not installed")
    folder, port = tmp_path_factory.mktemp("nginx"), free_port()
    lines = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.S)[1]
    lines = lines.replace("http://127.0.0.1:8000", web_server.url)
    paths = "".join(f"{name}_temp_path {name};" for name in BUFFERS)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}"
        f"http {{ access_log off; {paths} server {{ listen 127.0.0.1:{port}; {lines} }} }}"
    )
    nginx = subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
    address = f"http://127.0.0.1:{port}/planning"

    def answers():
        assert nginx.poll() is None
        with suppress(httpx.TransportError):
            return httpx.get(f"{address}/healthz", trust_env=False).is_success

    try:
        wait_until(answers, "nginx")
        yield address
    finally:
        nginx.kill()
        nginx.wait()


def test_location_leads_to_the_job(server, url):
    with httpx.Client(trust_env=False) as http:
        reply = http.post(f"{url}/v1/jobs", json=quick())
        job = http.get(reply.url.join(reply.headers["Location"])).json()
        assert job["id"] == reply.json()["id"]
        too_large = http.post(f"{url}/v1/jobs", content=b" " * (10 * 2**20 + 1))
        assert "10 MB" in too_large.json()["detail"]


def test_the_client_hears_events_while_the_job_runs(server, url):
    with Client(url) as client:
        job = client.submit(endless())
        assert any(event.data["state"] == "running" for event in client.events(job.id))
        assert client.job(job.id).state == "running"


def test_the_apis_page_tries_a_route(server, url, page):
    job_id = server.submit(quick())
    page.goto(f"{url}/docs")
    page.get_by_text("List jobs, newest first").click()
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response(re.compile("/v1/jobs")) as tried:
        page.get_by_role("button", name="Execute").click()
    assert tried.value.url.startswith(f"{url}/v1/jobs")
    assert tried.value.json()["jobs"][0]["id"] == job_id


def test_the_web_page_lists_jobs(server, url, page):
    server.submit(quick() | {"name": "Behind a proxy"})
    page.goto(url)
    expect(page.get_by_role("link", name="Behind a proxy")).to_be_visible()


@pytest.mark.parametrize("prefix", ["//other.example", "https://other.example", "/a/../b", "/\\b"])
def test_a_prefix_that_is_no_plain_path_is_passed_over(server, prefix):
    reply = server.http.post("/v1/jobs", json=quick(), headers={"X-Forwarded-Prefix": prefix})
    assert reply.headers["Location"].startswith("/v1/jobs/")
