"""The board: selecting, moving and reporting on batches, and planning on from there."""

import re

import pytest
from playwright.sync_api import expect

from tests.page.plans import two_stages
from tests.web.chromium import is_lit, press, section, spot, tile

HORIZON = 48


@pytest.fixture
def board(server, page, visit):
    """The page of a plan with a mix and a fill for each order: at 3 and 6, 9 and 12, 31 and 34."""
    visit(f"jobs/{server.wait(server.submit(two_stages()))['id']}")
    expect(page.get_by_role("button", name="Rush order…")).to_be_visible()
    return page


def at(page, lane, hour):
    return spot(page, lane, hour / HORIZON, down=0.5)


def drag(page, start, end):
    page.mouse.move(*at(page, *start))
    page.mouse.down()
    page.mouse.move(*at(page, *end), steps=3)
    page.mouse.up()


def keys(page, *pressed):
    for key in pressed:
        page.keyboard.press(key)


def plan_on(server, page, confirm):
    """The result of the job that a dialog makes, once its board is ready."""
    old = page.url
    press(page, confirm)
    expect(page).not_to_have_url(old)
    job_id = page.url.rpartition("/")[2]
    server.wait(job_id)
    expect(section(page, "Changes from the old plan")).to_be_visible()
    expect(page.get_by_role("button", name="Rush order…")).to_be_visible()
    return server.result(job_id)


def starts(result, task):
    return [(b["unit"], b["start"]) for b in result["batches"] if b["task"] == task]


def test_a_day_on_the_board_and_on_to_the_next(server, board):
    page, changes = board, section(board, "Your changes")
    monday = server.result(page.url.rpartition("/")[2])
    expect(tile(page, "Orders on time")).to_have_text("3 of 3")

    page.mouse.click(*at(page, "Mixer A", 4.5))
    expect(section(page, "Selection")).to_contain_text(re.compile("Mix red.*chain of 2.*SO-1"))
    assert [is_lit(page, "Filler", hour / HORIZON) for hour in (6.2, 12.2)] == [True, False]
    expect(page.locator("tr.lit")).to_have_text([re.compile("SO-1.*Acme")])

    press(page, "Overrun…")
    page.get_by_label("Ends", exact=True).fill("2021-03-01T13:00")
    press(page, "Report")
    drag(page, ("Mixer A", 32.5), ("Mixer B", 27.5))
    press(page, "Rush order…")
    page.get_by_label("Material").select_option("Blue")
    page.get_by_label("Amount").fill("60")
    page.get_by_label("Due").first.fill("2021-03-02T02:00")
    press(page, "Add the order")
    page.reload()
    expect(changes).to_contain_text("moves to Mixer B at Tue 2 Mar 08:00")
    press(page, "Replan with 3 changes")
    replanned = plan_on(server, page, "Start the replan")

    expect(tile(page, "Orders on time")).to_have_text("3 of 4")
    expect(section(page, "Summary")).to_contain_text(re.compile("Late1was 0.*SO-1 1 h late"))
    assert starts(replanned, "Mix red") == [("Mixer A", 3), ("Mixer B", 26)]
    moved = {row["id"]: row["was"]["start"] for row in replanned["changes"]["moved"]}
    old = {batch["start"]: batch["id"] for batch in monday["batches"]}
    assert (moved[old[31]], moved[old[6]]) == (31, 6)
    page.mouse.move(*spot(page, "Mixer A", 32.5 / HORIZON, down=0.9))
    expect(page.locator(".tooltip")).to_contain_text(re.compile("in the old plan.*on Mixer B"))

    page.mouse.click(*at(page, "Filler", 13))
    press(page, "Scrap…")
    press(page, "Report")
    press(page, "Roll on")
    expect(page.get_by_label("Now (", exact=False).first).to_have_value("2021-03-02T06:00")
    tuesday = plan_on(server, page, "Start the new plan")

    expect(page.locator(".range")).to_have_text("Tue 2 Mar 06:00 to Thu 4 Mar 06:00")
    assert starts(tuesday, "Mix red") == [("Mixer B", 2)]
    # What has shipped is not made again, and what was scrapped is.
    assert sum(b["size"] for b in tuesday["batches"] if b["task"] == "Fill blue") == 100
    expect(section(page, "Orders")).not_to_contain_text("SO-1")


def test_a_move_that_breaks_a_rule_says_which(board):
    page, changes = board, section(board, "Your changes")
    drag(page, ("Mixer A", 32.5), ("Filler", 27.5))
    expect(changes).to_contain_text("Filler cannot run Mix red. It runs on Mixer A and Mixer B.")
    drag(page, ("Mixer A", 32.5), ("Mixer A", 11.5))
    expect(changes).to_contain_text(
        re.compile("must move other batches.*follows Mix blue.*overlaps")
    )
    drag(page, ("Mixer A", 11.5), ("Mixer B", 23.5))
    expect(changes).to_contain_text(re.compile("Cannot be planned.*downtime"))
    page.get_by_role("button", name="Pin it at hour 24").click()
    expect(changes).to_contain_text(re.compile("Mixer B at Tue 2 Mar 06:00.*breaks no rule"))
    drag(page, ("Filler", 7), ("Filler", 5))
    expect(changes).to_contain_text("Red bulk runs out")
    press(page, "Discard")
    expect(changes).to_be_hidden()

    # All of it by keyboard, from the filling that is still selected.
    keys(page, "ArrowUp", "ArrowUp", "End", "Shift+ArrowLeft", "Shift+ArrowDown")
    expect(changes).to_contain_text(re.compile("Mix red.*moves to Mixer B at Tue 2 Mar 12:00"))
    keys(page, "Shift+ArrowDown")
    expect(changes).to_contain_text("No unit below can run Mix red.")
    keys(page, "Control+z", "Control+z", "p")
    expect(changes.get_by_role("listitem")).to_have_text([re.compile("Mix red.* is pinned")])
    keys(page, "Home", "s", "Enter")
    expect(changes).to_contain_text(re.compile("is scrapped.*Now: Mon 1 Mar 10:00"))
    keys(page, "Shift+ArrowRight")
    expect(changes).to_contain_text("began before Mon 1 Mar 10:00")
    keys(page, "r", "Tab", "5", "Enter")
    expect(changes).to_contain_text("Rush 1: 5 of Red by")
    expect(page.get_by_role("application")).to_be_focused()


@pytest.mark.slow
def test_a_phone_has_the_orders_in_sight_and_drags_with_a_finger(server, new_page):
    page = new_page(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    page.goto(f"{server.url}/#/jobs/{server.wait(server.submit(two_stages()))['id']}")
    expect(page.get_by_role("button", name="Rush order…")).to_be_visible()
    expect(tile(page, "Short")).to_be_in_viewport()
    press(page, "Show all")
    outcome = section(page, "Orders").get_by_text("On time", exact=True).first.bounding_box()
    assert outcome["x"] + outcome["width"] < 390
    assert {link.bounding_box()["height"] < 30 for link in page.locator("nav a").all()} == {True}

    page.touchscreen.tap(*at(page, "Mixer A", 32.5))
    expect(section(page, "Selection")).to_contain_text("SO-3")
    fingers = page.context.new_cdp_session(page)
    path = [at(page, "Mixer A", 32.5), at(page, "Mixer A", 29), at(page, "Mixer B", 27.5)]
    for kind, points in (("Start", path[:1]), ("Move", path[1:2]), ("Move", path[2:]), ("End", [])):
        touches = [{"x": x, "y": y} for x, y in points]
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
    expect(section(page, "Your changes")).to_contain_text("moves to Mixer B")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.close()


@pytest.mark.slow
def test_a_pin_is_lifted_and_the_open_orders_go_with_a_roll(server, page, visit):
    pin = {"unit": "Mixer B", "task": "Mix red", "start": "2021-03-02T08:00", "size": 100}
    problem = two_stages() | {"pinned": [pin], "options": {"stall_limit": 3}}
    visit(f"jobs/{server.wait(server.submit(problem))['id']}")
    press(page, "Stock count…")
    page.get_by_label("Counted").fill("500")
    press(page, "Report")
    page.mouse.click(*at(page, "Mixer B", 27.5))
    press(page, "Unpin")
    press(page, "Rush order…")
    page.get_by_label("Amount").fill("20")
    page.get_by_label("Due").first.fill("2021-03-02T20:00")
    press(page, "Add the order")
    press(page, "Roll on")
    book = b"name,material,amount,due\nSO-9,Blue,70,2021-03-03 10:00\n"
    page.get_by_label("Open orders").set_input_files(
        {"name": "open.csv", "mimeType": "", "buffer": book}
    )
    page.get_by_label("Actuals").set_input_files(
        {"name": "counts.csv", "mimeType": "", "buffer": b"material,amount\nBlue,30\n"}
    )
    result = plan_on(server, page, "Start the new plan")
    assert sum(b["size"] for b in result["batches"] if b["task"] == "Fill blue") == 40
    problem = server.get(f"/v1/jobs/{page.url.rpartition('/')[2]}/problem").json()
    assert not problem.get("pinned")
    assert problem["materials"][0]["initial"] == 500
    shipped = {order["name"]: order["shipped_at"] for order in result["orders"]}
    assert shipped.keys() == {"SO-9", "Rush 1"}
    assert shipped["SO-9"] == 28
    assert shipped["Rush 1"] <= 14


@pytest.mark.slow
def test_a_batch_that_is_moved_past_now_has_not_run_where_it_was(server, board):
    drag(board, ("Filler", 13), ("Filler", 29))
    press(board, "Roll on")
    result = plan_on(server, board, "Start the new plan")
    assert {b["id"]: b["start"] for b in result["batches"]}["B4"] == 4
    assert {order["name"]: order["shipped"] for order in result["orders"]}["SO-2"] == 100
