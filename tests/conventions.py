"""The rules of style that no linter has. To list the breaches in some files: python -m tests.conventions PATH..."""

import ast
import sys
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "groundrisk_cli"
EMPTY_NAMES = {"found", "each"}
CONDITIONS = (ast.Compare, ast.BoolOp)
SEQUENCES = (ast.JoinedStr, ast.List, ast.Tuple)


@cache
def trees():
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in sorted(PACKAGE.rglob("*.py"))}


def is_condition(node):
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    if isinstance(node, ast.Call):
        return getattr(node.func, "id", "") in ("bool", "any", "all", "isinstance")
    name = getattr(node, "id", "") or getattr(node, "attr", "")
    return isinstance(node, CONDITIONS) or name.startswith(("is_", "has_"))


def is_text_or_list(node):
    return isinstance(node, SEQUENCES) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def binds_several(node):
    """Unpacking what one call returns is one thing, and so is a swap."""
    target = node.targets[0]
    if not isinstance(target, ast.Tuple) or not isinstance(node.value, ast.Tuple | ast.GeneratorExp):
        return False
    return sorted(map(ast.unparse, target.elts)) != sorted(map(ast.unparse, getattr(node.value, "elts", [])))


def tangle(node):
    """What makes this node hard to read, if anything."""
    if isinstance(node, ast.Assign) and binds_several(node):
        return "binds several values on one line"
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        sides = node.left, node.right
        if any(map(is_text_or_list, sides)) and any(map(is_condition, sides)):
            return "multiplies text or a list by a condition"
    if isinstance(node, ast.IfExp) and any(isinstance(part, ast.IfExp) for part in (node.body, node.orelse)):
        return "nests conditional expressions"
    if isinstance(node, ast.For) and ast.unparse(node.iter).endswith("[:1]"):
        return "uses a loop as an `if`"
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store) and node.id in EMPTY_NAMES:
        return f"`{node.id}` names nothing"
    if isinstance(node, ast.arg) and node.arg in EMPTY_NAMES:
        return f"`{node.arg}` names nothing"
    return None


def tangles():
    for path, tree in trees().items():
        for node in ast.walk(tree):
            if fault := tangle(node):
                yield path, node.lineno, fault


def methods_of(owner):
    """But for properties, which read as fields."""
    functions = [node for node in owner.body if isinstance(node, ast.FunctionDef)]
    return [node for node in functions if not any("property" in ast.unparse(mark) for mark in node.decorator_list)]


def undocumented():
    """Public functions, classes and methods. A method needs no docstring of its own if its interface has one."""
    classes = {path: [node for node in tree.body if isinstance(node, ast.ClassDef)] for path, tree in trees().items()}
    every_class = [owner for owners in classes.values() for owner in owners]
    bases = {ast.unparse(base) for owner in every_class for base in owner.bases}
    interfaces = [owner for owner in every_class if owner.name in bases or "Protocol" in map(ast.unparse, owner.bases)]
    declared = {method.name for owner in interfaces for method in methods_of(owner) if ast.get_docstring(method)}
    for path, tree in trees().items():
        public = [owner for owner in classes[path] if not owner.name.startswith("_")]
        functions = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
        methods = [method for owner in public for method in methods_of(owner) if method.name not in declared]
        for node in (*public, *functions, *methods):
            if not node.name.startswith("_") and not ast.get_docstring(node):
                yield path, node.lineno, f"{node.name} has no docstring"


def shapeless():
    """Each mapping of strings to `Any`, whose look-ups mypy cannot check."""
    for path, tree in trees().items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Subscript) and ast.unparse(node.slice) == "(str, Any)":
                yield path, node.lineno, f"{ast.unparse(node)} has no shape"


if __name__ == "__main__":
    wanted = [Path(argument).resolve() for argument in sys.argv[1:]] or [PACKAGE]
    for file, line, breach in sorted([*tangles(), *undocumented(), *shapeless()]):
        if any(file.is_relative_to(place) for place in wanted):
            print(f"{file.relative_to(PACKAGE.parent)}:{line}: {breach}")
