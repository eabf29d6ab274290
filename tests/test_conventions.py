"""The source keeps to the rules of CONTRIBUTING.md that ruff, mypy and import-linter cannot check."""

import ast
from collections import Counter

import pytest

from tests.conventions import PACKAGE, shapeless, tangle, tangles, trees, undocumented


def nodes(kind, but_in=None):
    """With their files, in all of the package but one folder."""
    for path, tree in trees().items():
        if not (but_in and path.is_relative_to(PACKAGE / but_in)):
            yield from ((path, node) for node in ast.walk(tree) if isinstance(node, kind))


def test_a_line_does_one_thing():
    assert list(tangles()) == []


@pytest.mark.parametrize(
    ("line", "is_tangled"),
    [
        ("case, member = read(path), None", True),
        ("lines += [legend(keys)] * bool(keys)", True),
        ("size = 1 if far else 2 if near else 3", True),
        ("for first in places[:1]: warn(first)", True),
        ("found = []", True),
        ("lon, lat = position(col, row)", False),
        ("low, high = high, low", False),
    ],
)
def test_what_counts_as_tangled(line, is_tangled):
    assert any(map(tangle, ast.walk(ast.parse(line)))) == is_tangled


def test_all_that_other_files_can_call_has_a_docstring():
    assert list(undocumented()) == []


def test_few_dicts_have_no_shape():
    assert len(list(shapeless())) <= 25


def test_no_two_public_classes_share_a_name():
    names = Counter(node.name for _, node in nodes(ast.ClassDef) if not node.name.startswith("_"))
    assert [name for name, count in names.items() if count > 1] == []


def test_only_the_catalogue_makes_a_diagnostic():
    calls = [(path, ast.unparse(call.func)) for path, call in nodes(ast.Call, but_in="diagnostics")]
    assert [path for path, name in calls if name in ("Diagnostic", "Code") or name.endswith(".says")] == []


def test_no_code_asks_for_a_descent_model_by_its_name():
    """What differs between models belongs in their records."""
    asked = [(path, ast.unparse(comparison.left)) for path, comparison in nodes(ast.Compare)]
    assert [path for path, subject in asked if subject.endswith(("event.model", "['model']"))] == []
