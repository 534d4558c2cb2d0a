from batchwright.search.desk import Desk


def improve(desk: Desk) -> None:
    pass
