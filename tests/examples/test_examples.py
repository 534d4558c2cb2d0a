import json

import pytest

import batchwright
from batchwright.examples import example_document, example_names
from tests.support import ROOT


def test_the_folder_holds_the_examples_of_the_package():
    files = {path.stem: json.loads(path.read_bytes()) for path in ROOT.glob("examples/*.json")}
    assert files == {name: example_document(name) for name in example_names()}


@pytest.mark.parametrize("name", example_names())
def test_an_example_is_sound_and_draws_no_warning(name):
    found = batchwright.validate(example_document(name))
    assert (found.conflicts, found.warnings) == ((), ())
