"""How far an amount may pass a limit and still count as within it."""

from __future__ import annotations

from dataclasses import dataclass

from batchwright.plant.magnitudes import Magnitudes

COARSEST = 1e-6  # what solvers allow themselves by default
_FINEST = 1e-8
_OF_A_DIGIT = 0.1
_OF_A_TRACE = 1e-3  # of a small material's magnitude


@dataclass(frozen=True)
class Tolerance:
    """A share of the amount at hand, plus a floor that shrinks with a small magnitude."""

    magnitudes: Magnitudes
    relative: float
    of_magnitude: float

    def of_material(self, material: str, amount: float = 0.0) -> float:
        return self._around(amount, self.magnitudes.materials.get(material, 1.0))

    def of_size(self, task: str, size: float = 0.0) -> float:
        return self._around(size, self.magnitudes.sizes.get(task, 1.0))

    def _around(self, amount: float, magnitude: float) -> float:
        return self.relative * abs(amount) + min(self.relative, self.of_magnitude * magnitude)


def strict(magnitudes: Magnitudes) -> Tolerance:
    """For the schedules that a search finds: fine enough that the plant's last digit counts."""
    relative = min(max(magnitudes.resolution * _OF_A_DIGIT, _FINEST), COARSEST)
    return Tolerance(magnitudes, relative, relative)


def lenient(magnitudes: Magnitudes) -> Tolerance:
    """For a schedule that was stored or edited, and so may have been rounded."""
    return Tolerance(magnitudes, COARSEST, _OF_A_TRACE)
