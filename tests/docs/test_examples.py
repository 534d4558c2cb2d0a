import pytest

from tests.docs.pages import PAGES
from tests.docs.reader import Reader
from tests.launching import require

PROBLEMS = [each for page in PAGES.values() for each in page.examples("problem")]


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if page.examples("run")])
def test_a_reader_can_follow_the_page(name, tmp_path):
    examples = PAGES[name].examples("run")
    require(*(tool for tool in ("curl", "jq") if any(f"{tool} " in e.text for e in examples)))
    with Reader(tmp_path) as reader:
        reader.follow(examples)


@pytest.mark.parametrize("example", PROBLEMS, ids=lambda example: example.where)
def test_a_problem_shown_is_sound(example, tmp_path):
    from batchwright import load

    file = tmp_path / f"problem.{example.language}"
    file.write_text(example.text)
    assert load(file).tasks
