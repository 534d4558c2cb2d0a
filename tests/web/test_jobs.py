"""The list of jobs, and sending a problem."""

import json
import re

from playwright.sync_api import expect

from batchwright.formats.writing import render_problem
from tests.server.harness import endless, quick
from tests.web.chromium import press, section, tile


def drop(page, **texts):
    files = page.evaluate_handle(
        """texts => {
            const files = new DataTransfer();
            for (const name in texts) files.items.add(new File([texts[name]], name));
            return files;
        }""",
        texts,
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": files})


def choose(page, name, data):
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a file")
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def test_an_empty_server_shows_how_to_begin_by_keyboard_alone(page, visit):
    policy = visit().headers["content-security-policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    expect(page.get_by_role("heading", name="No jobs yet")).to_be_visible()
    example = page.get_by_role("button", name="Example 1")
    expect(example).to_be_visible()
    for _ in range(7):
        page.keyboard.press("Tab")
    expect(example).to_be_focused()
    page.keyboard.press("Enter")
    expect(section(page, "Summary")).to_contain_text("No better schedule exists.")
    expect(tile(page, "Production")).to_have_text("400")
    picture = section(page, "Quality runs").get_by_role("img")
    expect(picture).to_have_accessible_name("Impurity after each batch: 1×, 0.5×, 0.333×")


def test_an_export_of_orders_is_shown_as_it_was_understood(server, page, visit):
    plant = quick()
    next(each for each in plant["materials"] if each["name"] == "B")["uom"] = "kg"
    export = b"Auftrag;Artikel;Menge (t);Preis\n<b>7;B;0,01;1\nSumme;;0,01;\n"
    visit()
    page.get_by_text("Options").click()
    page.get_by_label("Orders from another file").set_input_files(
        {"name": "today.csv", "mimeType": "text/csv", "buffer": export}
    )
    choose(page, "plant.json", json.dumps(plant).encode())
    expect(page.get_by_text("Read 1 order from today.csv, and skipped 1 row")).to_be_visible()
    page.reload()
    expect(section(page, "Columns")).to_contain_text("amountMenge (t)")
    expect(section(page, "Totals by material")).to_contain_text("B110kg")
    expect(section(page, "Skipped rows")).to_contain_text("today.csv, line 3it is a total")
    expect(section(page, "Orders")).to_contain_text("10 kg")


def test_the_starter_workbook_is_sent_back_with_options(server, page, visit):
    visit()
    with page.expect_download() as download:
        page.get_by_role("link", name="Get a workbook").click()
    page.get_by_text("Options").click()
    page.get_by_label("Time limit").fill("17")
    page.get_by_label("Tags").fill("week 12, trial,")
    choose(page, "plant.xlsx", download.value.path().read_bytes())
    expect(page.get_by_role("heading", name="Paint shop")).to_be_visible()
    job = server.job(page.url.rpartition("/")[2])
    assert (job["time_limit"], job["tags"]) == (17, ["week 12", "trial"])


def test_a_bad_file_is_refused_with_its_place_and_the_good_one_beside_it_is_sent(
    page, visit, refusals
):
    refusals += [400, 422]
    good = render_problem(quick(), "yaml").decode()
    bad = good.replace("material: RawB", "material: Raw B")
    line = bad[: bad.index("Raw B")].count("\n") + 1
    visit()
    drop(page, **{"bad.yaml": bad, "cut.json": json.dumps(quick())[:40], "good.yaml": good})
    misspelt, cut = (page.get_by_role("alert").filter(has_text=name) for name in ("bad.", "cut."))
    for part in (f"line {line}", "/tasks/1/inputs/0/material", 'Did you mean "RawB"?'):
        expect(misspelt).to_contain_text(part)
    expect(cut).to_contain_text("line 1, column")
    expect(section(page, "Jobs").locator("tbody tr")).to_have_text([re.compile("Optimal400")])
    drop(page, **{"mended.yaml": good})
    expect(tile(page, "Production")).to_have_text("400")


def test_the_list_is_live_and_filters(server, page, visit):
    server.wait(server.submit(quick() | {"name": "Monday"}, tag="north & south"))
    visit()
    rows = section(page, "Jobs").locator("tbody tr")
    link = page.get_by_role("link", name="Monday")
    link.focus()
    running = server.submit(endless())
    expect(rows).to_have_text([re.compile("endlessRunning"), re.compile("MondayFinished")])
    expect(link).to_be_focused()
    page.get_by_label("State").select_option("running")
    expect(rows).to_have_text([re.compile("endless")])
    server.stop(running)
    expect(page.get_by_text("No job matches")).to_be_visible()
    page.get_by_label("State").select_option("")
    page.get_by_label("Name").fill("END")
    expect(rows).to_have_text([re.compile("endlessFinished")])
    page.get_by_label("Name").fill("")
    page.get_by_role("link", name="north & south").click()
    page.reload()
    expect(page.get_by_label("Tag", exact=True)).to_have_value("north & south")
    expect(rows).to_have_text([re.compile("Monday")])


def test_the_page_waits_out_a_server_that_is_away(server, page, visit, refusals):
    refusals.append("ERR_INTERNET_DISCONNECTED")
    visit()
    expect(page.get_by_role("button", name="Example 1")).to_be_visible()
    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
    server.submit(quick() | {"name": "Meanwhile"})
    page.context.set_offline(False)
    expect(page.get_by_role("link", name="Meanwhile")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)
