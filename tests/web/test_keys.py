"""The page on a server that wants API keys."""

import pytest
from playwright.sync_api import expect

from tests.server.harness import Server, make_key, quick
from tests.web.chromium import press, tile

WRITER, READER = make_key("planner", "write"), make_key("floor", "read")


@pytest.fixture(scope="module")
def locked(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    (folder / "keys").write_text(f"{WRITER[1]}\n{READER[1]}\n")
    with Server(folder, key=WRITER[0], api_keys_file=folder / "keys") as server:
        yield server


def sign_in(page, secret):
    page.get_by_label("API key").fill(secret)
    page.keyboard.press("Enter")


def test_a_planner_signs_in_works_and_signs_out(locked, page):
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))
    page.goto(locked.url)
    for wrong in ("bw_wrong", "ключ"):
        sign_in(page, wrong)
        expect(page.get_by_role("alert")).to_have_text("The server does not know this key.")
    sign_in(page, f" {WRITER[0]} ")
    page.get_by_role("button", name="Example 1").click()
    expect(tile(page, "Production")).to_have_text("400")
    page.reload()
    press(page, "Download")
    with page.expect_download() as download:
        press(page, "CSV table")
    assert b"RxB" in download.value.path().read_bytes()
    expect(page.get_by_role("button", name="Delete")).to_be_visible()
    assert not any(WRITER[0] in address for address in addresses)
    assert page.evaluate("localStorage.length") == 0
    press(page, "Sign out")
    expect(page.get_by_label("API key")).to_be_visible()
    assert page.evaluate("sessionStorage.length") == 0


def test_a_reader_may_only_look_and_is_asked_again_when_the_key_ends(locked, page, refusals):
    page.goto(f"{locked.url}/#/jobs/{locked.submit(quick())}")
    sign_in(page, READER[0])
    expect(tile(page, "Production")).to_have_text("400")
    for name in ("Replan", "Roll on", "Rush order", "Delete"):
        expect(page.get_by_role("button", name=name)).to_be_hidden()
    page.get_by_role("link", name="Jobs").click()
    expect(page.get_by_role("table")).to_contain_text("Finished")
    expect(page.get_by_role("button", name="Choose a file")).to_have_count(0)
    refusals.append(401)
    (locked.folder / "keys").write_text(WRITER[1])
    expect(page.get_by_role("alert")).to_contain_text("no longer valid")


def test_the_pages_own_routes_give_no_plant_data_without_a_key(locked):
    job_id, nobody = locked.submit(quick()), {"Authorization": "Bearer nobody"}
    assert locked.http.get(f"/web/jobs/{job_id}/plant", headers=nobody).status_code == 401
    assert locked.http.get(f"/web/jobs/{job_id}/result", headers=nobody).status_code == 401
    for route in ("revision", "trial"):
        assert locked.http.post(f"/web/jobs/{job_id}/{route}", headers=nobody).status_code == 401
    assert locked.get(f"/web/jobs/{job_id}/plant").json()["units"][0]["name"] == "Reactor"
    assert locked.http.get("/web/view/..%2Ffacts.py").status_code == 404
