"""Adaptive large neighbourhood search: solve one part of a schedule again as a sub-MIP."""
