"""The runner itself: an example that is wrong must fail."""

import pytest

from tests.docs.pages import Page
from tests.docs.reader import Reader


def block(text, language="console", mark="run"):
    return f"<!-- {mark} -->\n```{language}\n{text}\n```\n\n"


def follow(tmp_path, *blocks):
    (tmp_path / "page.md").write_text("".join(blocks))
    with Reader(tmp_path) as reader:
        reader.follow(Page(tmp_path / "page.md").examples("run"))
    return reader.folder


def test_variables_folders_and_names_last_through_a_page(tmp_path):
    folder = follow(
        tmp_path,
        block("$ UNIT=Still\n$ mkdir plans && \\\n  cd plans"),
        block("$ cat > unit.txt <<END\n$UNIT\nEND\n$ echo 'two\nlines'\ntwo\nlines"),
        block("unit = open('unit.txt').read().strip()\nprint(unit)", "python"),
        block("open('seen.txt', 'w').write(unit)", "python"),
        block("$ seq 10 13\n10\n...\n1...\n13\n$ (exit 3)", mark="run match exit=3"),
        "```console\n$ false\n```\n",
    )
    assert (folder / "plans" / "seen.txt").read_text() == "Still"


@pytest.mark.parametrize(
    ("wrong", "complaint"),
    [
        (block("$ false | cat\n$ true"), "page.md:1: `false | cat` ended with 1"),
        (block("$ true", mark="run exit=2"), "ended with 0, not 2"),
        (block("$ seq 2\n2\n1", mark="run match"), "did not print `1`"),
        (block("1 / 0", "python"), "ZeroDivisionError"),
        (block("ls", "sh"), "must follow"),
        (block("$ true", mark="run quickly"), "quickly means nothing"),
    ],
)
def test_a_wrong_example_fails(tmp_path, wrong, complaint):
    with pytest.raises(AssertionError) as failure:
        follow(tmp_path, wrong)
    assert complaint in str(failure.value)
