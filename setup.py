"""Compiles the search's inner loop. Everything else about the package is in pyproject.toml."""

import os
import runpy
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = "batchwright.search.dispatch.core"
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the declarations give the types, with C's integers for `int`
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "cpow": True,
    "auto_pickle": False,
    "binding": False,
}
# These come after CFLAGS, whose -O0 asks for a quick build of slow code.
FLAGS = ["-g0", "-fno-plt", *([] if "-O0" in os.environ.get("CFLAGS", "").split() else ["-O2"])]


def extensions() -> list[Extension]:
    declarations = runpy.run_path("tools/declarations.py")["declarations"]
    modules = []
    for path in sorted(Path("shared", *PACKAGE.split(".")).glob("[a-z]*.py")):
        declared, text = path.with_suffix(".pxd"), declarations(path.read_text(), PACKAGE)
        if not declared.exists() or declared.read_text() != text:
            declared.write_text(text)
        name = f"{PACKAGE}.{path.stem}"
        modules.append(Extension(name, [path.as_posix()], extra_compile_args=FLAGS))
    compiled = cythonize(
        modules,
        build_dir="build",
        include_path=["shared"],
        compiler_directives=DIRECTIVES,
        quiet=True,
    )
    for module in compiled:
        module.optional = True  # with no C compiler the same code runs uncompiled
    return compiled


setup(ext_modules=extensions(), options={"build_ext": {"parallel": os.cpu_count()}})
