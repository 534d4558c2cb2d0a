"""Proven bounds on the objective: relaxations, then the exact solve."""
