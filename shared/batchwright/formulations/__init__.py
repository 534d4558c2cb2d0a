"""The plant as a mixed-integer program.

`stn`, `rtn`, `uopss` and `flow` are the frameworks, which `catalogue` lists. `rules` are what a
plant asks beyond the paper, written once for all four. The other modules are their common parts.
"""
