"""A body packed with gzip reads like a plain one."""

import gzip
import json

import httpx
import pytest

from tests.server.harness import quick
from tests.server.test_refusals import assert_refused

PLAIN = json.dumps(quick()).encode().ljust(300_000)
PACKED = gzip.compress(PLAIN)
GZIP = {"Content-Encoding": "gzip"}


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (PACKED, GZIP),
        (PACKED, {"Content-Type": "application/gzip"}),
        (gzip.compress(PLAIN[:99]) + gzip.compress(PLAIN[99:]), {"Content-Encoding": "X-GZIP"}),
        ([PACKED[:1], PACKED[1:]], GZIP),
        (PLAIN, GZIP),
    ],
    ids=["declared", "undeclared", "two members", "chunked", "unpacked by a proxy"],
)
def test_the_problem_arrives_whole(server, body, headers):
    reply = server.http.post("/v1/jobs", content=body, headers=headers)
    assert server.get(reply.headers["Location"] + "/problem").json() == quick()


def test_an_upload_may_be_packed_as_a_whole(server):
    upload = httpx.Request("POST", server.url, files={"file": ("plant.json", PLAIN)})
    headers = GZIP | {"Content-Type": upload.headers["Content-Type"]}
    reply = server.http.post("/v1/validate", content=gzip.compress(upload.read()), headers=headers)
    assert reply.json()["valid"]


@pytest.mark.parametrize(
    "body",
    [PACKED[:-9], PACKED[:-8] + bytes(8), PACKED + b"junk", gzip.compress(b"") * 2000],
    ids=["cut short", "wrong sum", "more behind", "empty members"],
)
def test_damaged_gzip_is_named(server, body):
    assert_refused(server.http.post("/v1/jobs", content=body, headers=GZIP), 400, "gzip is damaged")


def test_other_packings_are_refused_with_what_would_do(server):
    reply = server.http.post("/v1/jobs", content=b"\x1b\x03", headers={"Content-Encoding": "br"})
    assert_refused(reply, 415, "plain or as gzip")
    assert reply.headers["Accept-Encoding"] == "gzip"
    reply = server.http.post("/v1/jobs", files={"file": ("plant.json.gz", PACKED)})
    assert_refused(reply, 415, "Unpack it")
