"""Small plants as tables, and results that need no solver."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from batchwright.checker import replay
from batchwright.formats.reading import parse_problem
from batchwright.plant.build import build_plant
from batchwright.problem.errors import ProblemError
from batchwright.problem.reading import read_problem
from batchwright.result.build import build_result
from batchwright.result.model import SolveReport
from batchwright.result.reading import read_schedule

TABLES = {
    "settings": "setting,value\nhorizon,48\nstart,2027-03-01 00:00\nzone,UTC\n",
    "materials": "name,price\nCrème,1\nBlue,1\n",
    "units": "name\nMixer\nKettle\n",
    "tasks": "name,family\nMix,light\nTint,dark\n",
    "runs_on": "task,unit,duration,min_batch,max_batch\n"
    "Mix,Mixer,2,10,100\nTint,Mixer,1,10,100\nMix,Kettle,2,10,100\nTint,Kettle,1,10,100\n",
    "outputs": "task,material,fraction\nMix,Crème,1\nTint,Blue,1\n",
}


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def from_csv(**tables):
    """The small plant, with some of its CSV files replaced or added."""
    return parse_problem(zipped({f"{name}.csv": text for name, text in (TABLES | tables).items()}))


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    plain = {name: [line.split(",") for line in text.splitlines()] for name, text in TABLES.items()}
    for title, rows in ({name.title(): rows for name, rows in plain.items()} | sheets).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def refusal(read, *args, **kwargs):
    """The one error that a reading ends in."""
    with pytest.raises(ProblemError) as raised:
        read(*args, **kwargs)
    (error,) = raised.value.errors
    return error


def result_of(document, batches, **tables):
    """The problem, and the result of a schedule given as (unit, task, start, size)."""
    problem = read_problem(document)
    plant = build_plant(problem)
    rows = [dict(zip(("unit", "task", "start", "size"), row, strict=True)) for row in batches]
    schedule = read_schedule(problem, plant, {"batches": rows, **tables})
    verdict = replay(plant, schedule)
    assert verdict.violations == ()
    report = SolveReport("stn", "highs")
    how = {"status": "feasible", "stopped_by": "time_limit", "bound": None, "solve": report}
    return problem, build_result(problem, plant, schedule, verdict, **how).to_dict()


def no_schedule(document, status="infeasible"):
    problem = read_problem(document)
    how = {"status": status, "stopped_by": "proof", "bound": None}
    result = build_result(
        problem, build_plant(problem), None, None, solve=SolveReport("stn", "cbc"), **how
    )
    return problem, result.to_dict()


def dye_house(unit="Vat", **time):
    """Two batches of Navy by a quality run, a rinse, and a late order."""
    mode = [{"unit": unit, "duration": 2, "min_batch": 10, "max_batch": 100, "max_wait": 1}]
    colours = ("Sky", "Navy")
    document = {
        "name": "Dye house",
        "time": {"horizon": 12, "step": 1, **time},
        "materials": [
            {"name": "Water", "purchase_price": 0.5},
            *({"name": f"{colour} dye", "price": 1, "capacity": 250} for colour in colours),
        ],
        "units": [{"name": unit, "downtime": [{"from": 11, "to": 12}]}],
        "tasks": [
            {
                "name": colour,
                "outputs": [{"material": f"{colour} dye", "fraction": 0.9}],
                "runs_on": mode,
            }
            for colour in colours
        ],
        "cleanings": [
            {"name": "Rinse", "duration": 1, "inputs": [{"material": "Water", "amount": 30}]}
        ],
        "changeovers": [
            {"from": "Sky", "to": "Navy", "duration": 1, "quality": {"batches": 2}},
            {"from": "Navy", "to": "Sky", "cleanings": ["Rinse"]},
        ],
        "orders": [
            {
                "name": "SO-1",
                "material": "Navy dye",
                "amount": 150,
                "due": 5,
                "price": 3,
                "late_cost": 1,
            }
        ],
    }
    batches = [("Sky", 0, 100), ("Navy", 2, 100), ("Navy", 4, 80), ("Sky", 7, 55.5)]
    return result_of(
        document,
        [(unit, *batch) for batch in batches],
        cleanings=[{"unit": unit, "cleaning": "Rinse", "start": 6}],
        purchases=[{"material": "Water", "at": 6, "amount": 30}],
        shipments=[{"order": "SO-1", "at": 6, "amount": 150}],
    )
