"""The page has loads, tank levels and quality runs apart from the checker, which must agree."""

import pytest
from playwright.sync_api import expect

import batchwright
from batchwright.checker import replay
from batchwright.plant.build import build_plant
from batchwright.result.reading import read_schedule
from tests.page.plans import night_shift
from tests.support import instance
from tests.web.chromium import section

WORKED_OUT = """async (id) => {
    const [{ arrange }, { loads, tankLevels }] = await Promise.all(
        ["plan", "levels"].map((name) => import(`/web/view/${name}.js`)));
    const read = (path) => fetch(path).then((reply) => reply.json());
    const plan = arrange(await read(`/web/jobs/${id}/plant`), await read(`/web/jobs/${id}/result`));
    return {
        loads: Object.fromEntries(loads(plan).map(({ name, values }) => [name, values])),
        tanks: Object.fromEntries(tankLevels(plan).map(({ name, values }) => [name, values])),
        runs: plan.runs.map(({ members }) => [members.length, members.at(-1).blended]),
    };
}"""


def in_thirds():
    """A grid whose points are not exact in floating point."""
    problem = night_shift()
    problem["time"]["step"] = "PT20M"
    problem["tasks"][1]["runs_on"][0]["duration"] = "PT40M"
    return problem


PLANTS = {f"full-{n:02}": instance(f"small/full-{n:02}") for n in range(0, 40, 2)}


@pytest.mark.slow
@pytest.mark.parametrize("name", [*PLANTS, "thirds"])
def test_the_page_agrees_with_the_checker(server, page, visit, name):
    document = PLANTS.get(name) or in_thirds()
    job = server.wait(server.submit(document, time_limit=20))
    visit(f"jobs/{job['id']}")
    if job["objective"] is None:
        expect(section(page, "Summary")).to_contain_text("No schedule")
        return
    expect(section(page, "Schedule")).to_be_visible()
    problem, result = batchwright.load(document), server.result(job["id"])
    plant = build_plant(problem)
    verdict = replay(plant, read_schedule(problem, plant, result))
    found = page.evaluate(WORKED_OUT, job["id"])
    for resource, load in verdict.loads.items():
        assert found["loads"][resource] == pytest.approx(list(load), abs=1e-4)
    in_tanks = sum(sum(levels) for levels in verdict.in_tanks.values())
    assert sum(map(sum, found["tanks"].values())) == pytest.approx(in_tanks, abs=1e-3)
    runs = sorted(result["quality_runs"], key=lambda run: (run["start"], run["end"]))
    assert found["runs"] == [pytest.approx([run["batches"], run["volume"]]) for run in runs]
