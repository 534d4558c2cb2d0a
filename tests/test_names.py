"""Every public class says what it is, and no two share a name."""

import ast
from collections import defaultdict

from tests.support import ROOT

# The same things before and after they are put on the grid.
TWINS = {"shared/batchwright/problem/model.py", "shared/batchwright/plant/model.py"}


def public_classes():
    for folder in ("shared", "services"):
        for path in sorted((ROOT / folder).glob("batchwright*/**/*.py")):
            for node in ast.parse(path.read_text()).body:
                if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                    yield path.relative_to(ROOT).as_posix(), node


def test_every_public_class_has_a_docstring():
    assert [(path, c.name) for path, c in public_classes() if not ast.get_docstring(c)] == []


def test_one_name_means_one_class():
    homes = defaultdict(set)
    for path, node in public_classes():
        homes[node.name].add(path)
    assert {name: at for name, at in homes.items() if len(at) > 1 and at != TWINS} == {}
