from jsonschema import Draft7Validator

from batchwright.examples import example_document, example_names
from batchwright.formats.json_schema import problem_schema
from tests.support import answers, instance


def test_sound_problems_pass():
    Draft7Validator.check_schema(problem_schema())
    validator = Draft7Validator(problem_schema())
    for document in [*map(example_document, example_names()), *map(instance, answers("paper"))]:
        assert list(validator.iter_errors({**document, "$schema": "schema.json"})) == []


def test_an_editor_can_mark_slips():
    document = example_document("paints")
    document["objective"] = "proffit"
    document["materials"][0]["prize"] = 1
    del document["tasks"][0]["runs_on"][0]["max_batch"]
    errors = Draft7Validator(problem_schema()).iter_errors(document)
    assert {error.json_path for error in errors} == {
        "$.objective",
        "$.materials[0]",
        "$.tasks[0].runs_on[0]",
    }
