"""Cython's declarations for a module of plain Python, read off its type annotations.

Cython compiles a `.py` file to machine speed if a `.pxd` file beside it gives the C types. Writing
that file from the annotations keeps each type in one place, where mypy checks it.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator

_SCALARS = {"int": "long long", "float": "double", "bool": "bint", "None": "void"}


def declarations(source: str, package: str) -> str:
    """The text of the `.pxd` file for a module of a package whose modules are all compiled."""
    module = ast.parse(source)
    classes = [node for node in module.body if isinstance(node, ast.ClassDef)]
    lines = ["# Written by the build from the annotations. Do not edit.", "cimport cython"]
    for node in module.body:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(package):
            lines.append(f"from {node.module} cimport {', '.join(a.name for a in node.names)}")
    lines += [f"cdef class {_heading(node)}" for node in classes]
    for node in module.body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).startswith("_"):
            kind = "double" if "." in ast.unparse(node.value) else "long long"
            lines.append(f"cdef {kind} {ast.unparse(node.targets[0])}")
        elif isinstance(node, ast.FunctionDef):
            lines += _function(node)
        elif isinstance(node, ast.ClassDef):
            lines += _class(node)
    return "\n".join(lines) + "\n"


def _heading(node: ast.ClassDef) -> str:
    return node.name + "".join(f"({ast.unparse(base)})" for base in node.bases)


def _class(node: ast.ClassDef) -> Iterator[str]:
    abstract = "NotImplementedError" in ast.unparse(node)
    if not (abstract or node.bases):  # Cython takes a final override for a final original
        yield "@cython.final"
    yield f"cdef class {_heading(node)}:"
    for member in node.body:
        if isinstance(member, ast.AnnAssign):
            yield f"    cdef public {_type(member.annotation)} {ast.unparse(member.target)}"
        elif isinstance(member, ast.FunctionDef) and member.name != "__init__":
            yield from (f"    {line}" for line in _function(member))


def _function(node: ast.FunctionDef) -> Iterator[str]:
    annotated = {
        child.target.id: _type(child.annotation).replace("long long", "cython.longlong")
        for child in ast.walk(node)
        if isinstance(child, ast.AnnAssign) and isinstance(child.target, ast.Name)
    }
    if annotated:
        yield f"@cython.locals({', '.join(f'{name}={kind}' for name, kind in annotated.items())})"
    arguments = [
        f"{_type(argument.annotation)} {argument.arg}" if argument.annotation else argument.arg
        for argument in node.args.args
    ]
    assert node.returns, f"{node.name} has no return type"
    keyword = "cdef" if node.name.startswith("_") else "cpdef"
    # With no value that can only mean an error, calls would have to ask Python whether one was set.
    suffix = " noexcept" if _type(node.returns) in _SCALARS.values() else ""
    yield f"{keyword} {_type(node.returns)} {node.name}({', '.join(arguments)}){suffix}"


def _type(annotation: ast.expr) -> str:
    if isinstance(annotation, ast.BinOp):  # any object may be None
        return _type(annotation.left)
    if isinstance(annotation, ast.Subscript):  # a list, whose numbers stay Python objects
        item = _type(annotation.slice)
        return "list" if item in _SCALARS.values() else f"list[{item}]"
    name = ast.unparse(annotation)
    return _SCALARS.get(name, name)
