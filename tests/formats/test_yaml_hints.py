import pytest

from batchwright.formats.reading import parse_problem
from tests.formats.helpers import refusal

PLANT = """
time: {horizon: 8}
materials: [{name: Milk}]
units: [{name: Vat}]
tasks: [{name: Fill, runs_on: [{unit: Vat, max_batch: 5, duration: %s}]}]
orders: [{name: O, material: Milk, amount: %s, due: %s}]
"""


@pytest.mark.parametrize(
    ("duration", "amount", "due", "hint"),
    [
        ("90 min", 1, 1, 'Write "PT90M"'),
        ("1.5h", 1, 1, 'Write "PT1.5H"'),
        ("1:30", 1, 1, 'Write "PT1H30M"'),
        (1, "12,000", 1, 'a comma cuts "000" off the number'),
        (1, '"12,000"', 1, "no separators"),
        (1, "12 000", 1, "no separators"),
        (1, "90 %", 1, "Write it as 0.9."),
        (1, 1, "02/03/2027", 'a date like "2027-03-01T06:00", with time.start set'),
        (1, 1, "2027-3-2", "a date like"),
        (1, 1, "2 March", "a date like"),
        (1, 1, "2 days", 'Write "P2D"'),
    ],
)
def test_a_value_as_people_type_it_is_told_its_plain_form(duration, amount, due, hint):
    assert hint in refusal(parse_problem, (PLANT % (duration, amount, due)).encode()).message
