"""Rules that `random_plant` adds to a tiny problem when it is asked to."""


def _modes(document):
    return [mode for task in document["tasks"] for mode in task["runs_on"]]


def _recipes(document):
    return [*document["tasks"], *document["cleanings"]]


def _materials(document, *names):
    return [material for material in document["materials"] if material["name"] in names]


def _calendar(document, dice, name):
    """Closed for an hour or two, once or twice. The horizon grows by as much as the first."""
    time = document["time"]
    time.update(start="2027-03-01T06:00", zone="Europe/Berlin")
    closes, hours = 6 + dice.randint(0, 3), dice.choice([1, 1, 2])
    calendar = {"name": name, "open": [{"from": f"{closes + hours}:00", "to": f"{closes}:00"}]}
    if dice.chance(0.3):
        start = dice.randint(-1, time["horizon"])
        calendar["closed"] = [{"from": start, "to": start + 1}]
    if not document.setdefault("calendars", []):
        time["horizon"] += hours
    document["calendars"].append(calendar)
    return name


def calendar(document, dice):
    name = _calendar(document, dice, f"Shifts {len(document.get('calendars', ())) + 1}")
    for unit in dice.subset(document["units"]):
        unit["calendar"] = name


def when_closed(document, dice):
    if not any("calendar" in unit for unit in document["units"]):
        calendar(document, dice)
    for mode in _modes(document):
        mode.update(dice.some(when_closed=(0.8, "pause", "pause", "run"), duration=(0.6, 2, 2, 3)))


def crew_calendar(document, dice):
    crew, name = document["resources"][0], _calendar(document, dice, "Crew's hours")
    if dice.chance(0.6):
        crew["calendar"] = name
    else:
        change = dice.choice([{"capacity": 1}, {"capacity": 3}, {"price": 5}])
        crew.setdefault("periods", []).append({"calendar": name, **change})
    dice.choice(document["tasks"]).setdefault("uses", [{"resource": "Crew", "amount": 1}])


def duration_per_size(document, dice):
    for mode in dice.subset(_modes(document)):
        mode["duration_per_size"] = dice.choice([0.05, 0.1, 0.1, 0.125])
        task = next(task for task in document["tasks"] if any(m is mode for m in task["runs_on"]))
        parts = (*task["inputs"], *task["outputs"], *task.get("uses", ()))
        mode["duration"] = max(dice.choice([0, 0, 1]), *(part.get("at", 0) for part in parts))


def batch_multiple(document, dice):
    pinned = {pin["task"] for pin in document["pinned"]}
    for task in dice.subset(document["tasks"]):
        for mode in task["runs_on"]:
            fits_any = task["name"] in pinned or mode.get("min_batch") == 10
            mode["batch_multiple"] = dice.choice([5, 10] if fits_any else [4, 5, 7.5, 10])


def delay(document, dice):
    outputs = [flow for recipe in _recipes(document) for flow in recipe.get("outputs", ())]
    for flow in dice.subset(outputs)[:3]:
        flow["delay"] = dice.choice([1, 1, 2])


def timed_use(document, dice):
    for recipe in dice.subset(_recipes(document)):
        shortest = min(mode["duration"] for mode in recipe.get("runs_on", [recipe]))
        for use in recipe.setdefault("uses", [{"resource": "Crew", "amount": 1}]):
            use.update(dice.some(at=(0.5, min(shortest, 1)), duration=(0.7, 1, 1, 2)))


def shelf_life(document, dice):
    for material in dice.subset(_materials(document, "Mid", "P", "Q", "Waste")):
        material["shelf_life"] = dice.choice([0, 1, 2, 2, 3])
    if dice.chance(0.4):
        (feed,) = _materials(document, dice.choice(["Raw", "Buffer"]))
        feed.update(shelf_life=dice.choice([3, 5, 9]), age=dice.choice([0, 1, 2]))
        feed.update(dice.some(waste_cost=(0.9, 0, 1)))
        if feed.get("initial") and dice.chance(0.5):
            feed["ages"] = [{"amount": 5, "age": 3}]


def waste(document, dice):
    for material in dice.subset(_materials(document, "Mid", "P", "Q", "Waste", "Buffer")):
        material["waste_cost"] = dice.choice([0, 0.5, 2])


def safety_stock(document, dice):
    for material in dice.subset(_materials(document, "Raw", "Mid", "P", "Q"))[:2]:
        material.update(safety_stock=dice.choice([5, 15, 50]), safety_cost=dice.choice([0.2, 2]))


def _bought(document):
    (feed,) = _materials(document, "Raw")
    feed.setdefault("purchase_price", 1)
    if feed.get("initial", 0) > 20:
        feed["initial"] = 20
    return [material for material in document["materials"] if "purchase_price" in material]


def lead_time(document, dice):
    for material in _bought(document):
        material["lead_time"] = dice.choice([1, 2, 3])


def min_purchase(document, dice):
    for material in _bought(document):
        material["min_purchase"] = dice.choice([15, 25, 60])


def clean_every(document, dice):
    for unit in dice.subset(document["units"]):
        batches = dice.choice([1, 2, 2, 3])
        counts = [dice.randint(0, batches) for _ in range(unit.get("count", 1))]
        unit["clean_every"] = {
            "batches": batches,
            "cleaning": dice.choice(["Rinse", "Steam"]),
            **dice.some(since=(0.6, counts, counts[0])),
        }


def complete(document, dice):
    for order in document["orders"]:
        order.update(dice.some(complete=(0.7, True)))


def objective(document, dice):
    document["objective"] = dice.choice(["lateness", "lateness", "changeover_time"])
    if document["objective"] == "lateness":
        rush = {"name": "Soon", "material": dice.choice(["P", "Q"]), "amount": 25}
        document["orders"].append({**rush, "due": dice.randint(-1, 3)})
    for order in document["orders"]:
        order.update(dice.some(priority=(0.6, 0, 2, 5)))


RULES = {
    rule.__name__: rule
    for rule in (
        *(calendar, when_closed, crew_calendar, duration_per_size, batch_multiple, delay),
        *(timed_use, shelf_life, waste, safety_stock, lead_time, min_purchase, clean_every),
        *(complete, objective),
    )
}
