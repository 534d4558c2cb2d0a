import json

import pytest

from tests.cli.commands import run, written
from tests.formats.helpers import dye_house


@pytest.fixture
def check(tmp_path):
    problem, result = dye_house()
    plant = written(tmp_path / "plant.json", problem.document)
    return lambda *flags, **changes: run(
        "check", plant, written(tmp_path / "result.json", result | changes), *flags
    )


def test_the_worth_is_worked_out_and_not_taken_on_trust(check):
    # 450 for the order and 151.95 in stock, less 15 for water and 150 for being late.
    done = check(objective=1e6)
    assert done.exit_code == 0
    assert "profit 436.95" in done.stdout


def test_a_violation_is_named(check):
    done = check(cleanings=[])
    assert done.exit_code == 1
    assert "Navy" in done.stdout and "Sky" in done.stdout
    assert json.loads(check("--json", cleanings=[]).stdout)["valid"] is False


def test_a_malformed_result_is_bad_input(check):
    done = check(batches=[{"unit": "Vat"}])
    assert done.exit_code == 2
    assert "/batches/0/start" in done.stderr
