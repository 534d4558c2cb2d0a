import pytest

from batchwright.result.wording import percent


@pytest.mark.parametrize(
    ("gap", "shown"),
    [
        (0, "0 %"),
        (3e-6, "under 0.001 %"),
        (1e-5, "0.001 %"),
        (0.0885, "8.85 %"),
        (11, "over 1,000 %"),
    ],
)
def test_only_a_closed_gap_reads_as_none(gap, shown):
    assert percent(gap) == shown
