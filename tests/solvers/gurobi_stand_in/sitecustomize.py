"""With this folder on PYTHONPATH, every process gets the stand-in for Gurobi's library."""

import cffi
from gurobi_library import dlopen

cffi.FFI.dlopen = dlopen
