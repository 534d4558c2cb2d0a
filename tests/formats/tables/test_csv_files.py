import pytest

from batchwright.problem.errors import ProblemError
from tests.formats.helpers import from_csv, refusal

HEAD = "name,material,amount,due\n"
CLEAN = HEAD + "A,Crème,1250.5,2027-03-02 06:00\nB,Blue,20,12\n"
AS_SAVED = {
    "mark and CRLF": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
    "German": "name;material;amount;due\nA;Crème;1.250,5;02.03.2027 06:00\nB;Blue;20;12\n",
    "packed date": CLEAN.replace("2027-03-02 06:00", "202703020600"),
    "declared": "sep=|\n" + CLEAN.replace(",", "|"),
    "headings": CLEAN.replace(HEAD, " Order No. ,PRODUCT,Qty (kg),Due Date\n"),
    "title": "Open orders, week 9\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\nB", "\n,,,\n\nB") + ",,,\n",
    "page break": CLEAN.replace("\nB", f"\n{HEAD}B"),
    "padded": CLEAN.replace(",", " , "),
    "grouped": CLEAN.replace("1250.5", '"1,250.50"'),
    "total": CLEAN + "Total,,1270.5,\n",
    "decomposed": CLEAN.replace("è", "e\u0300"),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(form):
    first, second = from_csv(orders=AS_SAVED[form]).orders
    assert (first.name, first.material, first.amount, first.due) == ("A", "Crème", 1250.5, 30)
    assert (second.name, second.amount, second.due) == ("B", 20, 12)


def test_one_cell_settles_how_the_others_are_meant():
    orders = "name;material;amount;due\nA;Blue;1.250;02/03/2027\nB;Blue;0,5;13/03/2027\n"
    first, _ = from_csv(orders=orders).orders
    assert (first.amount, first.due) == (1250, 24)


@pytest.mark.parametrize(
    ("orders", "place", "words"),
    [
        ("name;material;amount\nA;Blue;1.250\n", "line 2, column C", "ambiguous"),
        (HEAD + "A,Blue,1,02/03/2027\n", "line 2, column D", "02 March or 03 February"),
        (HEAD + "A,Blue,1,46448.25\n", "line 2, column D", "2027-03-02"),
        (HEAD + "A,Blue,1,9999-12-31\n", "line 2, column D", "outside the years"),
        (HEAD + "A,Blue,1,5,12\n", "line 2", "more cells than there are headings"),
        (HEAD + 'A,"Blue,1,5\nB,Blue,1,5\n', "line 2", "never closes"),
        (HEAD + "\nA,Bleu,1,5\n", "line 3, column B", 'Did you mean "Blue"'),
        ("name,material,kilos\nA,Blue,1\nB,Blue,1\n", "line 1", "no column is headed amount"),
        ("name,material,amount,amount\nA,Blue,1,2\n", "line 1, column D", "two columns"),
    ],
)
def test_an_error_names_its_cell_and_its_cause(orders, place, words):
    error = refusal(from_csv, orders=orders)
    assert error.place == f"orders.csv, {place}"
    assert words in error.message


def test_errors_in_cells_and_in_names_come_at_once():
    with pytest.raises(ProblemError) as raised:
        from_csv(orders=HEAD + "A,Blue,lots,5\nB,Bleu,1,5\n")
    assert [e.path for e in raised.value.errors] == ["/orders/0/amount", "/orders/1/material"]


def test_an_empty_file_is_a_failed_export_and_not_an_empty_table():
    assert "empty" in refusal(from_csv, changeovers="").message
    assert from_csv(changeovers="from,to,duration\n").changeovers == ()


def test_an_extra_column_is_a_warning():
    (warning,) = from_csv(materials="name,price,capacty\nCrème,1,5\nBlue,1,5\n").warnings
    assert warning.place == "materials.csv, line 1, column C"
    assert 'Did you mean "capacity"' in warning.message


def test_a_total_under_a_table_is_not_a_material():
    problem = from_csv(materials="name,price\nCrème,1\nBlue,1\nTotal,2\n")
    assert [material.name for material in problem.materials] == ["Crème", "Blue"]
    assert [warning.code for warning in problem.warnings] == ["skipped_row"]


def test_a_heading_may_give_the_unit():
    problem = from_csv(
        runs_on="Task,Unit,Duration (min),Max batch\nMix,Mixer,90,5\nTint,Mixer,30,5\n",
        outputs="Task,Material,Fraction [%]\nMix,Crème,95\nTint,Blue,100\n",
    )
    task = problem.tasks[0]
    assert (task.runs_on[0].duration, task.outputs[0].fraction) == (1.5, 0.95)


@pytest.mark.parametrize(
    "settings",
    [
        "horizon,10\ntime limit,5\n",
        "Horizon,Time limit\n10,5\n",
        "note,value,setting\nhours,10,horizon\n,5,time_limit\n",
        "Our plant,March\n\nSetting,Value\nHorizon,10\nTime-limit,5\n",
    ],
)
def test_settings_run_down_or_across(settings):
    problem = from_csv(settings=settings)
    assert (problem.time.horizon, problem.options.time_limit) == (10, 5)


def test_settings_with_no_horizon_are_told_the_row_to_add():
    assert 'Add a row with "horizon"' in refusal(from_csv, settings="setting,value\n").message


def test_a_damaged_replan_names_its_cell():
    error = refusal(from_csv, settings="horizon,10\nreplan,{oops\n")
    assert error.place.startswith("settings.csv, line 2, column B")


def test_a_misspelt_setting_is_an_error():
    error = refusal(from_csv, settings="horizon,10\nobjectve,cost\n")
    assert 'Did you mean "objective"' in error.message


def test_a_code_fence_is_no_row():
    problem = from_csv(units="```csv\nname\nMixer\nKettle\n```\n")
    assert [unit.name for unit in problem.units] == ["Mixer", "Kettle"]
