"""A unit in one of the plant's own tables is applied, or it is an error."""

import pytest

from batchwright import load
from batchwright.problem.errors import ProblemError

PLANT = {
    "settings": "horizon,8",
    "materials": "name,Unit,conversions\nWhite,kg,pallet: 800; L: 1.25\nBlue,kg,L: 2",
    "units": "name\nMixer",
    "tasks": "name\nMix",
    "runs_on": "task,unit,duration,Max batch (kg)\nMix,Mixer,2,1000",
    "outputs": "task,material,fraction\nMix,White,1",
}
NO_UOM = "name,Initial (kg)\nWhite,5"


@pytest.fixture
def read(tmp_path):
    def read(**tables):
        for name, text in (PLANT | tables).items():
            (tmp_path / f"{name}.csv").write_text(text + "\n")
        return load(tmp_path)

    return read


def test_a_column_of_units_converts_receipts_and_flows(read):
    problem = read(
        receipts="material,qty,Unit,at\nWhite,2,t,1\nWhite,2,Pallets,2\nWhite,7,,3",
        inputs="task,material,amount,UoM\nMix,Blue,500,g",
    )
    assert [receipt.amount for receipt in problem.receipts] == [2000, 1600, 7]
    assert problem.tasks[0].inputs[0].amount == 0.5
    assert "unknown_column" not in {warning.code for warning in problem.warnings}


def test_a_tank_is_converted_to_its_materials(read):
    assert read(tanks="name,Capacity (m3),materials\nT1,2,White").tanks[0].capacity == 2500


def test_one_unit_throughout_needs_no_uom(read):
    problem = read(
        materials="name,Initial (t)\nWhite,5",
        runs_on="task,unit,duration,Max batch (t)\nMix,Mixer,2,3",
        resources="name,Capacity (kW),Price (EUR/kWh)\nPower,90,0.2",
        uses="task,resource,Amount (kW)\nMix,Power,40",
    )
    assert (problem.materials[0].initial, problem.tasks[0].runs_on[0].max_batch) == (5, 3)


IN_TONNES = "task,unit,duration,Max batch (t)\nMix,Mixer,2,3"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"settings": "horizon,8\norder_defaults.price (per t),90"}, "every material"),
        ({"runs_on": IN_TONNES}, "White is counted in kg"),
        ({"runs_on": IN_TONNES, "materials": NO_UOM}, "White is counted in kg"),
        ({"pinned": "unit,task,start,Size (t)\nMixer,Mix,0,1"}, "this is in t"),
        ({"receipts": "material,qty,Unit,at\nWhite,2,drum,1"}, "conversions"),
        ({"receipts": "material,qty,Unit,at\nWhite,2,t,1", "materials": NO_UOM}, "no uom"),
        ({"receipts": "material,Qty (t),at\nWhite,2,1", "materials": NO_UOM}, "its uom"),
        ({"receipts": "material,Qty (kg),Unit,at\nWhite,2,t,1"}, "Remove one"),
        ({"inputs": "task,material,fraction,UoM\nMix,Blue,5,g"}, "fraction"),
        ({"tanks": "name,Capacity (L),materials\nT1,900,White; Blue"}, "one capacity"),
        (
            {
                "resources": "name,Capacity (MW)\nPower,1",
                "uses": "task,resource,Amount (kW)\nMix,Power,400",
            },
            "has Power in MW",
        ),
        ({"resources": "name,Capacity (kW),Price (EUR/MWh)\nPower,90,80"}, "has Power in kW"),
    ],
)
def test_a_unit_that_cannot_be_applied_is_an_error(read, tables, words):
    with pytest.raises(ProblemError, match=words):
        read(**tables)
