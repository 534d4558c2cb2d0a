import re
from xml.etree import ElementTree

import pytest

from batchwright.examples import example_document
from batchwright.pictures.gantt import gantt_svg
from tests.formats.helpers import dye_house, no_schedule, result_of
from tests.page.plans import CREAM, NIGHT, checked, creamery, night_shift


def drawn(problem, result):
    return ElementTree.fromstring(gantt_svg(problem, result))


def marks(svg, kind):
    found = svg.iterfind(f".//*[@class='{kind}']")
    return [
        (float(mark.get("x")), float(mark.get("x")) + float(mark.get("width"))) for mark in found
    ]


def texts(svg):
    return [text.text for text in svg.iterfind(".//{*}text")]


def test_every_mark_stands_at_its_time():
    svg = drawn(*dye_house())
    zero, two = marks(svg, "batch")[0]

    def hours(kind):
        return [tuple(round(2 * (x - zero) / (two - zero), 1) for x in m) for m in marks(svg, kind)]

    assert hours("batch") == [(0, 2), (2, 4), (4, 6), (7, 9)]
    assert hours("quality-run") == [(2, 6)]
    assert hours("cleaning") == [(6, 7)]
    assert hours("downtime") == [(11, 12)]


def test_closed_time_is_ground_and_a_paused_batch_is_one_bar():
    svg = drawn(*checked(creamery(), CREAM))
    five, end = marks(svg, "batch")[0]

    def hour(x):
        return round(5 + 20 * (x - five) / (end - five))

    def hours(kind):
        return [tuple(map(hour, mark)) for mark in marks(svg, kind)]

    assert hours("batch") == [(5, 25), (25, 28)]
    assert hours("paused") == [(8, 24)]
    assert hours("closed") == 2 * [(8, 24), (32, 36)]
    assert hours("downtime") == hours("waiting") == []
    for kind, expected in (("delay", [28, 31]), ("disposal", [29])):
        path = svg.find(f".//*[@class='{kind}']").get("d")
        assert [hour(float(x)) for x in re.findall(r"[MH]([\d.]+)", path)] == expected
    assert texts(svg)[1].endswith("Lateness is in hours, weighted by priority")
    assert {"closed", "paused", "safety stock", "thrown away"} <= set(texts(svg))
    assert {bar.get("fill") for bar in svg.iterfind(".//*[@class='batch']")} == {"#203070"}


def test_it_names_sizes_runs_stock_and_late_orders():
    wanted = {"Vat", "55.5", "Rinse", "quality run ×2", "Navy dye", "peak 90", "late shipment"}
    assert wanted <= set(texts(drawn(*dye_house())))


def test_the_capacity_over_a_stock_includes_its_tanks():
    svg = drawn(*checked(night_shift(), NIGHT))
    outline = svg.find(".//*[@class='stock']").get("d")
    heights = [float(y) for y in re.findall(r"V([\d.]+)", outline)]
    floor, peak = max(heights), min(heights)
    limit = float(svg.find(".//{*}line[@stroke-dasharray='2 3']").get("y1"))
    # White peaks at 150, and has room for 120 of its own and 50 in the tote.
    assert (floor - limit) / (floor - peak) == pytest.approx(170 / 150, abs=0.01)


@pytest.mark.parametrize(("frozen_until", "hour"), [(0.5, "1"), (9, "4")])
def test_the_frozen_time_ends_where_the_grid_has_it(frozen_until, hour):
    document = {**example_document("example1"), "frozen_until": frozen_until}
    svg = drawn(*no_schedule(document))
    tick = next(text for text in svg.iterfind(".//{*}text") if text.text == hour)
    assert svg.find(".//{*}line[@stroke-dasharray='4 3']").get("x1") == tick.get("x")


def test_a_narrow_bar_shows_the_word_that_tells_its_task_apart():
    bought = [{"material": "Monomer", "at": 0, "amount": 8}]
    batches = [("R1", "React-G07", 0, 8), ("L1", "Finish-G07", 3, 7.6)]
    labels = texts(drawn(*result_of(example_document("works"), batches, purchases=bought)))
    assert labels[labels.index("R1") :][:3] == ["R1", "G07", "8"]


def test_a_name_stays_text():
    svg = drawn(*dye_house(unit='<script>"&'))
    assert '<script>"&' in texts(svg)
    assert svg.find(".//{*}script") is None


def test_the_axis_follows_the_clock_when_it_skips_an_hour():
    labels = texts(drawn(*dye_house(start="2027-03-28T00:00", zone="Europe/Berlin")))
    assert {"Sun 28 Mar", "01:00", "03:00", "13:00"} <= set(labels)
    assert "02:00" not in labels


def test_the_hour_that_comes_twice_is_told_apart():
    svg = drawn(*dye_house(start="2027-10-31T02:00+02:00", zone="Europe/Berlin"))
    tip = svg.find(".//*[@class='batch']/{*}title").text
    assert tip.endswith("Sun 31 Oct 02:00 (UTC+02:00) to Sun 31 Oct 03:00")


@pytest.mark.parametrize("horizon", [4, 1000])
def test_batches_stay_wide_enough_to_read(horizon):
    document = {**example_document("example1"), "time": {"horizon": horizon, "step": 1}}
    document["materials"][2] = {"name": "A", "price": 1}
    bought = [{"material": "RawA", "at": start, "amount": 100} for start in range(horizon)]
    batches = [("Reactor", "RxA", start, 100) for start in range(horizon)]
    svg = drawn(*result_of(document, batches, purchases=bought))
    assert texts(svg).count("100") >= horizon == len(marks(svg, "batch"))
    assert max(right for _, right in marks(svg, "batch")) < float(svg.get("width")) < 2000
