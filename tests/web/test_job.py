"""One job: watching, stopping, downloading, replanning and comparing it."""

import json
import re

import pytest
from playwright.sync_api import expect

from batchwright.formats.results import RESULT_FORMATS
from batchwright.formats.writing import render_problem
from tests.page.plans import night_shift
from tests.server.harness import endless, quick
from tests.support import instance
from tests.web.chromium import pixel, press, row_of, section, tile

FIRM = {"name": "Firm", "material": "Product1", "amount": 300}
STARTS = {
    "Excel workbook": (".xlsx", b"PK"),
    "CSV table": (".csv", b"RxB"),
    "Offline page": (".html", b"<!doctype html>"),
    "Gantt chart (SVG)": (".svg", b"<svg"),
    "B2MML": (".xml", b"OperationsSchedule"),
    "Result (JSON)": (".json", b'"optimal"'),
    "Problem (JSON)": (".json", b'"changeovers"'),
}


def solved(server, problem, **query):
    return server.wait(server.submit(problem, **query))["id"]


def test_watch_a_job_from_the_queue_and_stop_it_with_its_best(server, page, visit):
    ahead, job_id = server.submit(endless()), server.submit(endless())
    visit(f"jobs/{job_id}")
    expect(section(page, "Summary")).to_contain_text("Waiting for a worker.")
    server.stop(ahead)
    expect(tile(page, "Batches")).to_have_text(re.compile("^[1-9]"))
    expect(page.get_by_role("region").first).to_have_accessible_name("Search")
    expect(section(page, "Search").get_by_role("img")).to_have_accessible_name(
        re.compile(r"bound \d")
    )
    press(page, "Zoom in")
    press(page, "Stop and keep the best")
    expect(section(page, "Summary")).to_contain_text("stopped when it was asked to")
    expect(page.get_by_role("region").first).to_have_accessible_name("Summary")
    result = server.result(job_id)
    assert float(tile(page, "Profit").inner_text().replace(",", "")) == round(
        result["objective"], 2
    )
    expect(tile(page, "Batches")).to_have_text(str(len(result["batches"])))
    expect(page.locator(".range")).to_have_text("15 to 45 h")
    expect(page.get_by_role("button", name="Stop")).to_be_hidden()
    page.get_by_role("tab", name="Log").click()
    expect(page.locator(".log")).to_have_text(server.get(f"/v1/jobs/{job_id}/log").text)


def test_every_download_and_then_delete(server, page, visit, refusals):
    job_id = solved(server, quick())
    visit(f"jobs/{job_id}")
    assert {suffix[1:] for suffix, _ in STARTS.values()} == set(RESULT_FORMATS)
    for label, (suffix, mark) in STARTS.items():
        press(page, "Download")
        with page.expect_download() as download:
            press(page, label)
        assert download.value.suggested_filename.endswith(suffix)
        assert mark in download.value.path().read_bytes(), label
    press(page, "Delete")
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.get_by_role("heading", name="No jobs yet")).to_be_visible()
    refusals.append(404)
    page.go_back()
    expect(page.get_by_role("alert")).to_contain_text("There is no such job.")


def test_replan_after_a_breakdown_and_compare(server, page, visit, refusals):
    refusals.append(422)
    first = solved(server, quick())
    visit(f"jobs/{first}")
    press(page, "Replan")
    page.get_by_label("Now").fill("9")
    press(page, "Start the replan")
    expect(page.get_by_role("dialog")).to_contain_text("after the horizon")
    page.get_by_label("Now").fill("1")
    page.get_by_label("A unit goes down").select_option("Reactor")
    page.get_by_label("Down until").fill("2")
    press(page, "Start the replan")
    # With an hour lost, three batches in a row no longer fit: a cleaning leaves time for one.
    expect(tile(page, "Production")).to_have_text("200")
    expect(section(page, "Changes from the old plan")).to_contain_text("2 dropped")

    page.get_by_role("link", name="compare with the plan it replaces").click()
    expect(page.get_by_role("row", name="Production")).to_have_text("Production400200−200")
    expect(row_of(page, "Reactor")).to_have_count(2)
    for role in ("columnheader", "heading"):
        expect(page.get_by_role(role, name=re.compile(r"^A: .* \(old plan\)"))).to_be_visible()
        expect(page.get_by_role(role, name=re.compile(r"^B: .*replan from 1 h"))).to_be_visible()
    page.get_by_label("Fade what is the same").check()
    assert pixel(page, "Reactor", 0.1)[3] < 100 < pixel(page, "Reactor", 0.3)[3]


def test_replan_at_a_clock_time_with_a_changed_file(server, page, visit):
    problem = night_shift()
    visit(f"jobs/{solved(server, problem)}")
    problem["orders"].append({"name": "Rush", "material": "White", "amount": 70, "price": 9})
    changed = {
        "name": "new.yaml",
        "mimeType": "text/yaml",
        "buffer": render_problem(problem, "yaml"),
    }
    press(page, "Replan")
    page.get_by_label("Now (Europe/Berlin)", exact=True).fill("2027-03-28T04:00")
    page.get_by_label("Changed problem").set_input_files(changed)
    press(page, "Start the replan")
    expect(page.get_by_role("row", name="Rush")).to_contain_text("On time")
    assert server.result(page.url.rpartition("/")[2])["changes"]["now"] == 5


def test_a_click_is_not_lost_to_news_that_comes_while_the_button_is_down(server, page, visit):
    def click_across_the_end_of(job_id, link):
        page.get_by_role("link", name=link, exact=True).hover()
        page.mouse.down()
        server.stop(job_id)
        page.wait_for_timeout(2000)  # a round of polling
        page.mouse.up()

    first, ahead = solved(server, quick()), server.solving()["id"]
    replan = server.http.post(f"/v1/jobs/{first}/replan", json={"now": 1}).json()["id"]
    visit(f"jobs/{replan}")
    click_across_the_end_of(replan, "compare with the plan it replaces")
    expect(page.get_by_role("heading", level=1)).to_have_text("Side by side")
    visit()
    click_across_the_end_of(ahead, "endless")
    expect(page.get_by_role("heading", level=1)).to_have_text("endless")


def test_two_jobs_are_ticked_in_the_list(server, page, visit):
    solved(server, instance("paper/example1-cleaning"))
    solved(server, quick())
    visit()
    ticks = page.get_by_role("checkbox")
    expect(ticks).to_have_count(2)
    for tick in ticks.all():
        tick.check()
    press(page, "Compare two")
    expect(page.get_by_role("row", name="Production")).to_have_text("Production300400+100")
    expect(page.get_by_role("row", name="Quality runs")).to_have_text("Quality runs01+1")


def test_an_infeasible_job_shows_its_conflicts_and_warnings(server, page, visit):
    problem = quick() | {"objective": "profit"}
    problem["orders"] = [{"name": "Too much", "material": "B", "amount": 900}]
    job_id = solved(server, problem)
    result = server.result(job_id)
    visit(f"jobs/{job_id}")
    expect(section(page, "Summary")).to_contain_text("No schedule can meet every requirement.")
    expect(section(page, "What cannot hold together")).to_contain_text(
        result["conflicts"][0]["message"]
    )
    expect(page.locator(".warnings")).to_contain_text(result["warnings"][0]["message"])
    expect(section(page, "Schedule")).to_be_hidden()
    expect(page.get_by_role("button", name="Replan")).to_be_disabled()

    press(page, "Apply the change…")
    press(page, "Start")
    expect(tile(page, "Orders on time")).to_have_text("1 of 1")


@pytest.mark.slow
def test_a_job_with_no_schedule_offers_to_run_longer(server, page, visit):
    problem = instance("scale/kondili-300-quality-tanks") | {"orders": [FIRM]}
    job_id = solved(server, problem, search="exact", time_limit=0.001)
    visit(f"jobs/{job_id}")
    press(page, "Run longer…")
    press(page, "Start")
    expect(page.locator(".title")).to_contain_text("time limit 30 s")


def test_names_full_of_markup_stay_text(server, page, visit, tmp_path):
    markup = "</script></title><!--<img src=x onerror=alert(1)>\"'&amp;{x}"
    text = json.dumps(instance("paper/example1-dilution"))
    for name in ("Reactor", "RxA", "RxB", "B"):
        text = text.replace(f'"{name}"', json.dumps(name + markup))
    problem = json.loads(text.replace('"A"', '"__proto__"')) | {
        "name": markup,
        "description": markup,
    }
    problem["orders"] = [{"name": markup, "material": f"B{markup}", "amount": 10}]
    solved(server, problem, tag="<b>bold</b>")
    visit()
    expect(page.get_by_role("link", name="<b>bold</b>")).to_be_visible()
    page.get_by_role("link", name=markup).click()
    press(page, "Download")
    with page.expect_download() as download:
        press(page, "Offline page")
    assert re.fullmatch(r"[\w-]+\.html", download.value.suggested_filename)
    download.value.save_as(tmp_path / "plan.html")

    for address in (page.url, (tmp_path / "plan.html").as_uri()):
        page.goto(address)
        expect(page.get_by_role("heading", level=1)).to_have_text(markup)
        assert page.title().startswith(markup)
        expect(row_of(page, "__proto__")).to_contain_text("peak 100")
        page.get_by_role("application").press("End")
        page.get_by_role("application").press("End")
        expect(page.locator(".tooltip b")).to_have_text(f"RxB{markup}")
        expect(section(page, "Orders").get_by_role("cell").first).to_have_text(markup)
        expect(page.locator("main img")).to_have_count(0)
        page.get_by_role("tab", name="Diagrams").click()
        page.locator(".diagram img").evaluate("picture => picture.decode()")
        assert page.evaluate("document.documentElement.scrollWidth") <= 1280
