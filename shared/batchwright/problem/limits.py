"""The stated limits of a problem. Past one, it is refused before any work is done on it."""

ENTRIES = {
    "materials": 5_000,
    "units": 500,
    "tasks": 5_000,
    "resources": 200,
    "calendars": 200,
    "cleanings": 1_000,
    "changeovers": 50_000,
    "orders": 20_000,
    "receipts": 20_000,
    "tanks": 500,
    "pinned": 20_000,
}
INNER_ENTRIES = 5_000  # in a list within one of those
ROWS = 100_000  # in one table of a schedule
VALUES = 1_000_000  # in a whole document
NESTING = 20

PERIODS = 20_000
AUTOMATIC_PERIODS = 2_000
STOCK_POINTS = 5_000_000  # materials, tank contents and resources, times periods
TASK_PAIRS = 500_000  # summed over units, in a problem with changeover rules
SHIFTS = 50_000  # entries under `open` in all calendars, times the days of the horizon
RESOURCE_SHIFTS = 200_000  # openings of a calendar, times the resources and periods that name it
WORKING_TIMES = 200_000  # periods between an empty batch and a full one, summed over `runs_on`
COUNT = 100
YEARS = 100  # of horizon

NUMBER = 1e12
NAME = 200
TEXT = 10_000
TAGS = 20
PAIRS = 50  # labels of an order, or conversions of a material

TIME_LIMIT = 7 * 24 * 3600
THREADS = 256
SEED = 2**31 - 1

ERRORS = 200
WARNINGS_OF_A_KIND = 100
