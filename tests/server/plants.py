"""The problems that the server's tests post."""

from tests.support import instance


def quick():
    """A problem that is proven at once, with the optimum 400."""
    return instance("paper/example1-quality")


def impossible():
    return quick() | {"orders": [{"name": "SO-1", "material": "B", "amount": 1e6}]}


def endless(time_limit=600):
    """A problem that has schedules soon, and no proof for as long as a test lasts."""
    problem = instance("scale/kondili-300-quality-tanks")
    problem["time"]["horizon"] = 60
    return problem | {"name": "endless", "options": {"gap": 0, "time_limit": time_limit}}
