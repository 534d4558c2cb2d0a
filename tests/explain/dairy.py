"""A small dairy: two lines, one crew, and a cleaning that draws Caustic."""

from tests.plants import changed, task


def crew(amount):
    return [{"resource": "Crew", "amount": amount}]


def dairy(**changes):
    """The Vat makes Yogurt or Kefir, and the Churn makes Butter, 100 in 2 hours each."""
    made = ("Yogurt", "Vat"), ("Kefir", "Vat"), ("Butter", "Churn")
    document = {
        "time": {"horizon": 12, "step": 1},
        "materials": [
            {"name": "Milk", "initial": 2000},
            {"name": "Caustic", "initial": 50},
            *({"name": name} for name, _ in made),
        ],
        "units": [{"name": "Vat"}, {"name": "Churn"}],
        "resources": [{"name": "Crew", "capacity": 2}],
        "tasks": [
            task(f"Make{name}", name, draws="Milk", unit=unit, uses=crew(1), duration=2)
            for name, unit in made
        ],
        "cleanings": [
            {"name": "CIP", "duration": 1, "inputs": [{"material": "Caustic", "amount": 10}]}
        ],
        "changeovers": [{"from": "*", "to": "*", "cleanings": ["CIP"]}],
    }
    return changed(document, **changes)
