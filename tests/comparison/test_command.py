import json
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from batchwright_cli.comparing import worth_in_words
from batchwright_cli.main import main
from tests.support import INSTANCES, instance

EXAMPLE = INSTANCES / "paper" / "example1-quality.json"
SVG = "{http://www.w3.org/2000/svg}"


def compare(*arguments):
    return CliRunner().invoke(main, ["compare", *map(str, arguments)], catch_exceptions=False)


def test_the_table_the_document_and_the_plot_show_the_same_runs(tmp_path):
    name = "R&D <plant>"
    (file := tmp_path / "plant.json").write_text(
        json.dumps({**instance("paper/example1-quality"), "name": name})
    )
    done = compare(file, "-o", tmp_path / "runs.json", "-o", tmp_path / "gaps.svg")
    assert done.exit_code == 0
    models = [run["model"] for run in json.loads((tmp_path / "runs.json").read_text())["runs"]]
    rows = [line.strip() for line in done.stdout.splitlines() if line.endswith("optimal")]
    assert [row.split("  ")[0] for row in rows] == models
    assert len(models) == 5
    plot = ElementTree.parse(tmp_path / "gaps.svg")
    assert plot.findtext(f"{SVG}title") == f"{name}: gap over time"
    lines = plot.iterfind(f"{SVG}path[@class='gap']/{SVG}title")
    assert [line.text for line in lines] == [f"{model}: optimal" for model in models]


def test_flags_narrow_the_runs_and_json_stands_alone():
    done = compare(EXAMPLE, "--framework", "uopss", "--lazy", "--solver", "cbc", "--json")
    (run,) = json.loads(done.output)["runs"]
    assert (run["model"], run["solver"], run["search"]) == ("uopss lazy", "cbc", "exact")


@pytest.fixture(scope="module")
def best(tmp_path_factory):
    """The optimum of the example, which takes a quality run."""
    file = tmp_path_factory.mktemp("start") / "best.json"
    assert CliRunner().invoke(main, ["solve", str(EXAMPLE), "-o", str(file)]).exit_code == 0
    return file


def test_every_run_begins_with_the_start_and_proves_it_by_its_own_bound(best):
    done = compare(EXAMPLE, "--start", best, "--solver", "cbc", "--solver", "highs", "--json")
    comparison = json.loads(done.output)
    assert (comparison["start"], len(comparison["runs"])) == (400, 10)
    for run in comparison["runs"]:
        assert (run["progress"][0]["objective"], run["progress"][0]["bound"]) == (400, None)
        assert run["bound"] == 400
        assert run["seconds_to_gap"] > run["progress"][0]["seconds"]


def test_a_start_with_quality_runs_is_not_given_to_the_run_without_them(best):
    done = compare(EXAMPLE, "--start", best, "--without-quality")
    assert "each run starts from 400 and stops" in done.stdout
    assert "Quality runs improve production by 100, proven." in done.stdout


def test_a_start_that_breaks_a_rule_is_refused_before_any_run(best):
    done = compare(INSTANCES / "paper" / "example1-cleaning.json", "--start", best)
    assert (done.exit_code, done.stdout) == (2, "")
    assert "the schedule to start from breaks a rule" in done.stderr


def test_without_quality_says_what_the_runs_are_worth():
    done = compare(EXAMPLE, "--without-quality")
    assert "Quality runs improve production by 100, proven." in done.stdout


def test_an_unproven_gain_is_given_with_its_range():
    worth = {"gain": 40, "at_least": 0, "at_most": 90, "essential": False}
    assert worth_in_words(worth, "profit").endswith("lies between 0 and 90.")


def test_a_refused_run_says_so_in_the_table_and_the_plot(tmp_path):
    long = INSTANCES / "scale" / "kondili-1000-quality.json"
    done = compare(long, "--framework", "stn", "--no-lazy", "-o", tmp_path / "gaps.svg")
    assert done.exit_code == 4
    assert "refused: too big" in done.stdout
    assert "--lazy" in done.stdout
    assert "refused: too big" in (tmp_path / "gaps.svg").read_text()


def test_an_infeasible_problem_ends_with_its_code():
    done = compare(INSTANCES / "small" / "core-01.json", "--framework", "rtn")
    assert done.exit_code == 3
    assert "infeasible" in done.stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "runs.png"], "must end in .json or .svg"),
        (["--framework", "rtn", "--lazy"], "Drop --lazy"),
        (["--time-limit", "-1"], "time_limit"),
    ],
)
def test_bad_flags_are_refused_before_any_run(flags, message):
    done = compare(EXAMPLE, *flags)
    assert done.exit_code == 2
    assert message in done.stderr
    assert not done.stdout
