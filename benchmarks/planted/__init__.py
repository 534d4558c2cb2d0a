"""Plants of random shape, each with a planted schedule that a search should at least equal.

A seed rolls the `shape`, and from it the `plant`, which for half of the seeds has more `rules`.
A simple dispatcher lays down a `schedule`, and the `orders`, `materials`, `shelf_lives` and `tanks`
are read off it, so every problem is known to be feasible.
"""

from benchmarks.planted.generator import Planted, planted
from benchmarks.planted.perturbations import PERTURBATIONS, perturbed

__all__ = ["PERTURBATIONS", "Planted", "perturbed", "planted"]
