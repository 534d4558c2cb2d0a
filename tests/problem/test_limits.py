"""Past a limit, a problem is refused before the work that its size would take."""

import pytest

from batchwright.problem import limits
from tests.plants import batch, order, reactor, refusal, task


def nested(depth):
    value = []
    for _ in range(depth):
        value = [value]
    return value


def doubled(times):
    """Tiny in memory, vast when written out."""
    value = [0] * 10
    for _ in range(times):
        value = [value] * 10
    return value


def circular():
    value = []
    value.append(value)
    return value


EXCESSES = {
    "periods": lambda: reactor(time={"horizon": 1e5, "step": 1e-6}),
    "years": lambda: reactor(time={"horizon": 1e9}),
    "number": lambda: reactor(materials__0__initial=10**400),
    "entries": lambda: reactor() | {"orders": [order("O", "A", 1, 1)] * 500_000},
    "inner entries": lambda: reactor(units__0__downtime=[{"from": 0, "to": 1}] * 5_001),
    "nesting": lambda: reactor() | {"name": nested(50_000)},
    "values": lambda: reactor() | {"name": doubled(12)},
    "a circle": lambda: reactor() | {"name": circular()},
    "far pin": lambda: reactor(pinned=[batch("MakeA", 1e11)]),
    "pairs": lambda: reactor(
        tasks=[task(f"T{n}", "A") for n in range(708)],
        changeovers=[{"from": "*", "to": "*", "cost": 1}],
    ),
    "stock points": lambda: reactor(
        time__horizon=20_000,
        materials=[{"name": name} for name in ("Raw", "A", "B", *map(str, range(300)))],
    ),
}


@pytest.mark.parametrize("name", EXCESSES)
def test_input_past_a_limit_is_refused(name):
    assert [error.code for error in refusal(EXCESSES[name]())] == ["limit"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"units__0__count": 101}, "at most 100"),
        ({"options": {"time_limit": 1e9}}, "at most 604800"),
        ({"options": {"threads": 257}}, "at most 256"),
        ({"materials__3": {"name": "x" * 201}}, "limit of 200"),
    ],
)
def test_the_refusal_states_the_limit(changes, words):
    (error,) = refusal(reactor(**changes))
    assert words in error.message


@pytest.mark.parametrize("changes", [{"time__step": 1e-4}, {"units__0__count": 101}])
def test_a_long_document_past_a_limit_is_not_read_to_its_end(changes):
    assert len(refusal(reactor(**changes) | {"orders": [{}] * 20_000})) == 1


def test_a_flood_of_errors_is_cut_short():
    errors = refusal(reactor(orders=[{"nam": n} for n in range(5_000)]))
    assert len(errors) == limits.ERRORS + 1
    assert errors[-1].code == "too_many_errors"
