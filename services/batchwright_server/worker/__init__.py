"""A worker: one process that solves one job at a time."""
