"""Seeded damage to a JSON document."""

import copy

ODD_VALUES = [
    *(None, True, 0, -1, 1, 2, 0.5, 1e-9, 5e-324, 1e11, -1e11, 1e300, 10**30, float("nan")),
    *("", " ", "*", "A", "U", "P", "\ud800", "\x00", "1", "PT0S", "PT1S", "-PT1H", "P999999999D"),
    *("2026-03-29T02:30", "9999-12-31T23:59:59Z", "1900-01-01T00:00+23:59", "2026-13-01"),
    *([], {}, [None], [[]], [{}], ["A"], {"name": "A"}, {"from": 1, "to": 2}),
]


def damaged(document, dice):
    """A copy with up to three values replaced, removed, repeated or moved."""
    document = copy.deepcopy(document)
    for _ in range(dice.randint(1, 3)):
        places = list(_places(document))
        holder, key = dice.choice(places)
        how = dice.random()
        if how < 0.6:
            holder[key] = copy.deepcopy(dice.choice(ODD_VALUES))
        elif how < 0.7:
            del holder[key]
        elif how < 0.8 and isinstance(holder, list):
            holder.append(copy.deepcopy(holder[key]))
        else:
            other, other_key = dice.choice([place for place in places if place[1] == key])
            holder[key] = copy.deepcopy(other[other_key])
    return document


def _places(holder):
    for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])
