"""The view of a result, in the offline file."""

import re

import pytest
from playwright.sync_api import expect

from batchwright.page import render_page
from batchwright.plant.build import build_plant
from batchwright.problem.reading import read_problem
from batchwright.result.build import build_result
from batchwright.result.model import SolveReport
from tests.page.plans import CREAM, NIGHT, busy_works, checked, creamery, night_shift
from tests.web.chromium import details, is_lit, pixel, pointed_at, press, section, spot, tile

WHOLE = "Sat 27 Mar 22:00 to Sun 28 Mar 11:00"


@pytest.fixture(scope="module")
def night_file(browser, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "plan.html"
    path.write_text(render_page(*checked(night_shift(), NIGHT)), "utf-8")
    return path.as_uri()


@pytest.fixture
def night(new_page, night_file):
    page = new_page(offline=True)
    page.goto(night_file)
    return page


def test_the_file_needs_nothing_else(new_page, night_file):
    page, asked = new_page(offline=True), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(night_file)
    expect(page).to_have_title("Night shift")
    # 200 + 840 shipped, less 56 for lateness and 20 for the shortage.
    expect(tile(page, "Profit")).to_have_text("964")
    expect(tile(page, "Orders on time")).to_have_text("1 of 2")
    first_order = section(page, "Orders").locator("tbody tr").first
    expect(first_order).to_contain_text(re.compile("SO-2.*20 short.*2 h late"))
    page.get_by_role("tab", name="Diagrams").click()
    for name in ("UOPSS", "Resource-task network", "State-task network"):
        press(page, name)
        assert (
            page.get_by_alt_text(name).evaluate("i => i.decode().then(() => i.naturalWidth)") > 99
        )
    assert [url for url in asked if not url.startswith("blob:")] == [night_file]


def test_each_thing_in_the_chart_tells_its_details_on_the_plants_clock(night):
    assert pointed_at(night, "Mixer", 0.5 / 12)["Pinned"] == "already running"
    assert pointed_at(night, "Mixer", 1.5 / 12) == {}
    assert pointed_at(night, "Mixer", 3.5 / 12) == {
        "": "Mix cream",
        "Unit": "Mixer",
        "When": "Sun 28 Mar 01:00 to 03:00",
        "Size": "100 of at most 100",
        "Product": "Cream",
        "For": "SO-2",
        "Quality run": "batch 2 of 3, after Mix white",
        "Impurity": "0.25 % (limit 0.2 %)",
    }
    assert pointed_at(night, "Mixer", 3.5 / 12, down=0.15)["Blend"] == "280 in 3 batches"
    assert pointed_at(night, "Mixer", 5.5 / 12)[""] == "Rinse"
    assert pointed_at(night, "Mixer", 9.5 / 12)["Waits"] == "1 h in the unit"
    assert pointed_at(night, "Mixer", 11 / 12)[""] == "Downtime"
    assert pointed_at(night, "Spare #1", 3 / 12) == {}
    assert pointed_at(night, "Spare #2", 3 / 12)["Size"] == "50 of at most 100"
    stock = pointed_at(night, "White", 4.5 / 12)
    assert (stock["Stock"], stock["Capacity"]) == ("150", "170 with tanks")
    assert pointed_at(night, "Cream", 5.5 / 12)["Ships late"] == "280 for SO-2"
    assert pointed_at(night, "Tote", 4.5 / 12)["Holds"] == "30 of White"
    loads = [pointed_at(night, "Crew", (hour + 0.5) / 12) for hour in range(3, 7)]
    assert [f"{each['Load']}/{each['Capacity']}" for each in loads] == [
        "2/3",
        "1.8/2",
        "2/2",
        "0/3",
    ]
    for mark in ("Quality run", "Cleaning", "Waiting", "Pinned", "Downtime", "Late shipment"):
        expect(night.locator(".legend").get_by_text(mark, exact=True)).to_be_visible()
    picture = section(night, "Quality runs").get_by_role("img")
    expect(picture).to_have_accessible_name("Impurity after each batch: 0.5 %, 0.25 %, 0.179 %")


def test_batches_are_coloured_by_product_and_one_can_be_picked_out(night):
    white, cream = pixel(night, "Mixer", 7.2 / 12), pixel(night, "Mixer", 2.1 / 12)
    assert white == pixel(night, "Spare #2", 2.2 / 12) != cream
    assert pixel(night, "Mixer", 1.5 / 12)[3] == 0
    press(night, "Cream")
    assert pixel(night, "Mixer", 2.1 / 12) == cream
    assert pixel(night, "Mixer", 7.2 / 12)[3] < 100


def opened(page, folder, problem, result):
    (folder / "plan.html").write_text(render_page(problem, result), "utf-8")
    page.goto((folder / "plan.html").as_uri())


def test_shifts_pauses_delays_and_waste_are_drawn_as_they_are(page, tmp_path):
    opened(page, tmp_path, *checked(creamery(), CREAM))
    expect(tile(page, "Weighted lateness")).to_have_text("2 h")
    assert pixel(page, "Line", 15.3 / 36) == [237, 239, 242, 255]
    assert pointed_at(page, "Line", 15 / 36) == {}
    paused = pointed_at(page, "Vat", 15 / 36)
    assert paused == pointed_at(page, "Vat", 6 / 36)
    assert paused["Pauses"] == "Mon 1 Mar 14:00 to Tue 2 Mar 06:00"
    packed = pointed_at(page, "Line", 26 / 36)
    assert (packed["Reaches stock"], packed.get("Waits")) == ("Pots at Tue 2 Mar 13:00", None)
    assert pixel(page, "Line", 25.2 / 36) == [0x20, 0x30, 0x70, 255]
    for resource, loads in (("Operator", "1000"), ("Steam", "2202")):
        hours = (5.5, 6.5, 15.5, 24.5)
        assert "".join(pointed_at(page, resource, hour / 36)["Load"] for hour in hours) == loads
    assert pointed_at(page, "Cream", 29.5 / 36)["Thrown away"] == "20"
    assert pointed_at(page, "Pots", 2 / 36)["Safety stock"] == "40, 40 lacking"
    for mark in ("Closed", "Paused", "On its way to stock", "Safety stock", "Thrown away"):
        expect(page.locator(".legend").get_by_text(mark, exact=True)).to_be_visible()
    for label in ("site North", "East", "Corner shop"):
        expect(page.get_by_text(label).first).to_be_visible()


def test_the_hour_that_comes_twice_is_told_apart(page, tmp_path):
    problem = night_shift()
    problem["time"]["start"] = "2027-10-30T22:00"
    opened(page, tmp_path, *checked(problem, NIGHT))
    when = pointed_at(page, "Mixer", 4.5 / 12)["When"]
    assert when == "Sun 31 Oct 02:00 (UTC+02:00) to 02:00 (UTC+01:00)"


def test_an_order_lights_its_batches(night):
    section(night, "Summary").get_by_role("button", name="SO-2").click()
    expect(section(night, "Selection")).to_contain_text("made in 3 batches")
    assert [is_lit(night, "Mixer", hour / 12) for hour in (2.1, 7.2)] == [True, False]
    night.keyboard.press("Escape")
    expect(section(night, "Selection")).to_be_hidden()
    assert is_lit(night, "Mixer", 7.2 / 12)


def test_a_quality_runs_labels_are_its_own_though_its_curve_is_anothers(page, tmp_path):
    problem, result = busy_works(periods=16, units=1)
    for row in result["quality_runs"]:
        row["from"] = "Make Grade 9"  # no residue is known, so every curve is 1, 0.5
    opened(page, tmp_path, problem, result)
    page.evaluate(
        """() => {
            const { fillText } = CanvasRenderingContext2D.prototype;
            CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
                if (text.startsWith("blend")) window.lastBlend = text;
                fillText.call(this, text, ...rest);
            };
        }"""
    )
    section(page, "Quality runs").get_by_role("listitem").last.get_by_role("button").click()
    assert page.evaluate("lastBlend") == f"blend {result['quality_runs'][-1]['volume']}"


def test_a_result_with_no_schedule_opens_too(page, tmp_path):
    problem = read_problem(night_shift())
    ending = {"status": "unknown", "stopped_by": "time_limit", "bound": 2000}
    report = SolveReport("stn", "cbc", 3)
    result = build_result(problem, build_plant(problem), None, None, solve=report, **ending)
    opened(page, tmp_path, problem, result.to_dict())
    expect(section(page, "Summary")).to_contain_text("No schedule was found, though one may exist.")
    expect(tile(page, "Bound")).to_have_text("2,000")
    expect(section(page, "Schedule")).to_be_hidden()


def test_zoom_and_pan(night):
    shown = night.locator(".range")
    night.mouse.move(*spot(night, "Mixer", 0.5))
    night.keyboard.down("Control")
    night.mouse.wheel(0, -100)
    night.keyboard.up("Control")
    expect(shown).to_have_text("Sun 28 Mar 00:00 to 09:00")
    press(night, "Show all")
    expect(shown).to_have_text(WHOLE)
    press(night, "Zoom in")
    expect(shown).to_have_text("Sun 28 Mar 01:00 to 08:00")
    night.mouse.move(*spot(night, "Mixer", 0.9))
    night.mouse.down()
    night.mouse.move(*spot(night, "Mixer", 0.1), steps=3)
    night.mouse.up()
    expect(shown).to_have_text("Sun 28 Mar 05:00 to 11:00")
    assert pointed_at(night, "Mixer", 0.8)[""] == "Downtime"


def test_the_keyboard_walks_the_chart(night):
    night.get_by_role("button", name="Cream", exact=True).focus()
    night.keyboard.press("Tab")
    assert details(night)["Pinned"]
    walked = []
    for key in ("ArrowRight", "ArrowDown", "ArrowDown", "ArrowUp", "ArrowUp", "End", "ArrowLeft"):
        night.keyboard.press(key)
        walked.append((details(night)[""], details(night).get("Unit")))
    assert walked == [
        ("Mix cream", "Mixer"),
        ("Mix white", "Spare #2"),
        ("White", None),
        ("Mix white", "Spare #2"),
        ("Mix cream", "Mixer"),
        ("Downtime", "Mixer"),
        ("Mix white", "Mixer"),
    ]
    night.keyboard.press("+")
    expect(night.locator(".range")).not_to_have_text(WHOLE)
    night.keyboard.press("0")
    expect(night.locator(".range")).to_have_text(WHOLE)
    night.keyboard.press("Tab")
    assert details(night) == {}
    night.get_by_role("button", name="Show in the schedule").press("Enter")
    assert details(night)[""] == "Quality run"
    night.get_by_role("tab", name="Totals").press("ArrowRight")
    expect(night.get_by_role("tabpanel", name="Work list")).to_contain_text("waits 1 h")


def test_a_dark_tablet(new_page, night_file):
    page = new_page(viewport={"width": 768, "height": 1024}, has_touch=True, color_scheme="dark")
    page.goto(night_file)
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
    page.touchscreen.tap(*spot(page, "Mixer", 5.5 / 12))
    assert details(page)[""] == "Rinse"

    x, y = spot(page, "Mixer", 0.5)
    fingers = page.context.new_cdp_session(page)
    for kind, apart in (("Start", 50), ("Move", 75), ("Move", 100), ("End", None)):
        points = [{"x": x + side * apart, "y": y} for side in (-1, 1) if apart]
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(page.locator(".range")).to_have_text("Sun 28 Mar 01:00 to 08:00")

    expect(page.locator("body")).to_have_css("background-color", "rgb(16, 21, 28)")
    press(page, "Light theme")
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", "rgb(243, 245, 248)")


def test_a_long_plan_prints_in_bands_with_every_batch(page, tmp_path):
    problem, result = busy_works(periods=400, units=2)
    page.emulate_media(color_scheme="dark")
    opened(page, tmp_path, problem, result)
    press(page, "Later")
    expect(section(page, "Quality runs")).to_contain_text("6 to 10 of 100")
    page.evaluate(
        """() => addEventListener("beforeprint", () => window.printed = {
            theme: document.documentElement.dataset.theme,
            bands: document.querySelectorAll(".on-paper [title='Reactor 1']").length,
            lines: document.querySelectorAll("[aria-label='Work list'] tbody tr").length,
        })"""
    )
    assert page.pdf().startswith(b"%PDF")
    lines = len(result["batches"]) + len(result["cleanings"])
    assert page.evaluate("printed") == {"theme": "light", "bands": 4, "lines": lines}
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
