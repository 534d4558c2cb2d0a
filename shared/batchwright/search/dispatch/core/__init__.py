"""The inner loop of the general constructor, which Cython compiles when the package is installed.

It is plain Python, and runs uncompiled too. The build reads the C types off the annotations
(`tools/declarations.py`), so these modules keep to a few rules:

- A class annotates all its attributes in its body.
- `int` is 64 bits wide, and neither a list's index nor the operands of `//` are negative.
- There are no generators, closures, properties or default arguments.

Times are grid points, and costs are to be minimised.
"""
