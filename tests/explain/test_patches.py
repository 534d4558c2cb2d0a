"""The numbers in a suggested change."""

import pytest

from batchwright.explain.patches import at_least, at_most


@pytest.mark.parametrize(
    ("value", "below", "above"),
    [
        (0, 0, 0),
        (200 - 1e-9, 200, 200),
        (12.345, 12.345, 12.345),
        (650 / 9, 72.222, 72.223),
        (72.222001, 72.221, 72.223),
        (72.221999, 72.221, 72.223),
        (0.0125, 0.0125, 0.0125),
        (1 / 30, 0.03333, 0.03334),
    ],
)
def test_a_number_is_exact_or_well_clear_of_the_edge(value, below, above):
    assert (at_most(value), at_least(value)) == (below, above)
