"""The replan dialog: its times, and the files that it takes."""

import json

import pytest
from playwright.sync_api import expect

from batchwright.formats.writing import render_problem
from tests.page.plans import night_shift
from tests.web.chromium import press

RUSH = b"name,material,amount,price\nRush,White,70,9\n"


def with_downtime(**downtime):
    problem = night_shift() | {"pinned": []}
    for unit in problem["units"]:
        unit["downtime"] = [{"from": a, "to": b} for a, b in downtime.get(unit["name"], ())]
    return problem


def open_dialog(server, page, visit, problem):
    visit(f"jobs/{server.wait(server.submit(problem))['id']}")
    press(page, "Replan")


def choose(page, label, name, data):
    page.get_by_label(label).set_input_files({"name": name, "mimeType": "", "buffer": data})


def start(server, page):
    """The problem of the new job."""
    with page.expect_response("**/replan?*") as reply:
        press(page, "Start the replan")
    assert reply.value.status == 202, reply.value.text()
    return server.get(f"/v1/jobs/{reply.value.json()['id']}/problem").json()


def test_downtime_that_a_changed_file_lacks_is_shown_and_kept(server, page, visit):
    open_dialog(server, page, visit, with_downtime(Mixer=[(8, 12)], Spare=[(9, 10)]))
    changed = with_downtime(Mixer=[(10, 12)])
    choose(page, "Changed problem", "plant.xlsx", render_problem(changed, "xlsx"))
    expect(page.get_by_label("Keep Mixer down, Sun 28 Mar 07:00 to 09:00")).to_be_checked()
    page.get_by_label("Keep Spare down").uncheck()
    mixer, spare = start(server, page)["units"]
    assert (mixer["downtime"][1:], spare.get("downtime", [])) == ([{"from": 8, "to": 10}], [])


def test_orders_alone_change_only_the_orders(server, page, visit, refusals):
    refusals.append(422)
    old = with_downtime(Mixer=[(8, 12)])
    open_dialog(server, page, visit, old)
    choose(page, "Changed problem", "rush.csv", RUSH)
    expect(page.get_by_role("alert")).to_contain_text('choose it under "Changed orders"')
    page.get_by_label("Changed problem").set_input_files([])
    choose(page, "Changed orders", "rush.csv", RUSH)
    new = start(server, page)
    assert ([order["name"] for order in new["orders"]], new["units"]) == (["Rush"], old["units"])


def test_a_breakdown_begins_now_even_in_the_hour_that_comes_twice(server, page, visit):
    problem = with_downtime()
    problem["time"]["start"] = "2027-10-30T22:00"
    open_dialog(server, page, visit, problem)
    page.get_by_label("A unit goes down").select_option(label="Spare (all 2 copies)")
    now, down = (
        page.get_by_label(each, exact=True) for each in ("Now (Europe/Berlin)", "Down from")
    )
    which = page.get_by_label("Which of the two: Now")
    expect(which).to_be_hidden()
    now.fill("2027-10-31T02:00")
    expect(which).to_have_value("")
    which.select_option(label="The second time (UTC+01:00)")
    expect(down).to_have_value("2027-10-31T02:00")
    expect(page.get_by_label("Which of the two: Down from")).to_have_value("+01:00")

    down.fill("2027-10-31T07:00")
    which.select_option(label="The first time (UTC+02:00)")
    new = start(server, page)
    assert new["replan"]["now"] == "2027-10-31T02:00+02:00"
    assert new["units"][1]["downtime"] == [{"from": "2027-10-31T07:00", "to": "2027-10-31T09:00"}]


ORDERS = [{"name": "Rush", "material": "White", "amount": 70}]


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("rush.json", {"orders": ORDERS}, "orders_alone"),
        ("rush.json", ORDERS, "orders_alone"),
        ("plant.json", {"orders": ORDERS, "units": []}, "missing"),
        ("text.json", "words", "invalid"),
    ],
)
def test_orders_alone_are_told_from_a_faulty_problem(server, name, content, code):
    route = f"/web/jobs/{server.submit(night_shift())}/revision"
    reply = server.http.post(route, files={"file": (name, json.dumps(content))})
    assert code in {error["code"] for error in reply.json()["errors"]}
