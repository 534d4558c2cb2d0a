import json

import pytest

import batchwright
from batchwright.examples import example_document, example_names
from tests.support import ROOT, instance


def test_the_folder_holds_the_examples_of_the_package():
    files = {path.stem: json.loads(path.read_bytes()) for path in ROOT.glob("examples/*.json")}
    assert files == {name: example_document(name) for name in example_names()}


@pytest.mark.parametrize("name", example_names())
def test_an_example_is_sound_and_draws_no_warning(name):
    found = batchwright.validate(example_document(name))
    assert (found.conflicts, found.warnings) == ((), ())


def test_the_paint_factory_is_the_one_that_is_benchmarked():
    known = instance("factories/known/paint-24")
    check = batchwright.check(example_document("paint-factory"), known)
    assert (check.violations, check.objective) == ((), pytest.approx(known["objective"]))
