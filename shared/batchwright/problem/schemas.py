"""The problem document. These schemas validate it, and generate OpenAPI and the JSON Schema."""

from __future__ import annotations

from typing import Any, get_args

from marshmallow import missing, pre_load

from batchwright.problem import limits, model
from batchwright.problem.clock import SECONDS
from batchwright.problem.facts import ActualsSchema, OutsetSchema
from batchwright.problem.fields import (
    Choice,
    Colour,
    DayOrInterval,
    Duration,
    Flag,
    Items,
    Moment,
    Name,
    Number,
    Pairs,
    Part,
    PartInForms,
    Record,
    Text,
    TimeOfDay,
    Weekdays,
    Whole,
    WholeByCopy,
)
from batchwright.problem.limits import ENTRIES
from batchwright.problem.model import WhenClosed
from batchwright.problem.options import FRAMEWORKS, SEARCHES, SOLVERS, Options
from batchwright.problem.rows import ScheduleSchema


def _labels(example: str) -> Pairs:
    return Pairs(Text(longest=1_000), f"Texts by name, such as {example}. They change nothing.")


class TimeSchema(Record):
    """The horizon, its grid and its clock."""

    horizon = Moment("The end of the schedule.", positive=True, rounds="down")
    step = Duration("The grid's spacing. Without it, one is chosen.", None, positive=True)
    unit = Choice("The unit of every time, duration and rate.", tuple(SECONDS), "hour")
    start = Name("Time 0, as an ISO 8601 instant.", None)
    zone = Name("An IANA zone, for clock times without an offset and for display.", None)


class AgedStockSchema(Record):
    """A part of a material's initial stock, with its age."""

    model = model.AgedStock
    amount = Number("How much of the initial stock.")
    age = Duration("How old it is at time 0.", rounds="up")


class MaterialSchema(Record):
    """An entry of `materials`."""

    model = model.Material
    name = Name("The material's name.")
    initial = Number("Stock at the outset, tanks included.", 0)
    capacity = Number("Storage outside tanks. 0 means zero wait; absent, no limit.", None)
    minimum = Number("The least stock at every point.", 0)
    final_min = Number("The least stock at the end.", None)
    final_max = Number("The most stock at the end.", None)
    price = Number("The worth of one unit left at the end.", 0, least=None)
    holding_cost = Number("Cost per unit in stock and time unit.", 0)
    purchase_price = Number("When present, any amount can be bought at this price.", None)
    lead_time = Duration("Nothing that is bought arrives sooner.", 0, rounds="up")
    min_purchase = Number("The smallest purchase.", 0)
    shelf_life = Duration(
        "How long it keeps, first in, first out. Absent, for ever.", None, rounds="down"
    )
    age = Duration("How old the initial stock is at time 0.", 0, rounds="up")
    ages = Items(AgedStockSchema, "Parts of the initial stock that have another age.")
    waste_cost = Number("Cost per unit thrown away. Absent, none may be.", None)
    safety_stock = Number("Stock below this is allowed, and pays safety_cost.", 0)
    safety_cost = Number("Cost per unit below safety_stock and time unit.", 0)
    uom = Name("Its unit of measure, such as kg. Every amount of it is in this unit.", None)
    conversions = Pairs(
        Number("How many of uom it holds.", positive=True),
        "Other units that orders may come in, such as a pallet.",
    )
    colour = Colour("Its colour in charts, as #rrggbb.")
    labels = _labels("an item number")


class IntervalSchema(Record):
    """A span of time, such as a unit's downtime."""

    model = model.Interval
    from_ = Moment("Its start, included.", signed=True, rounds="down", data_key="from")
    to = Moment("Its end, not included.", signed=True, rounds="up")


class ShiftSchema(Record):
    """An entry of a calendar's `open`."""

    model = model.Shift
    days = Items(Weekdays(), "The days on which it begins, Mon to Sun. Absent, all.", most=50)
    from_ = TimeOfDay("When it begins.", "00:00", data_key="from")
    to = TimeOfDay("When it ends. At or before from, on the next day.", "24:00")


class ClosureSchema(Record):
    """An entry of a calendar's `closed`."""

    model = model.Interval
    from_ = Moment("Its start. A date with no end is that whole day.", signed=True, data_key="from")
    to = Moment("Its end, not included.", None, signed=True)


class CalendarSchema(Record):
    """An entry of `calendars`."""

    model = model.Calendar
    name = Name("The calendar's name.")
    open = Items(ShiftSchema, "Its shifts, on the plant's clock. Absent, it is always open.")
    closed = Items(DayOrInterval(ClosureSchema), "Holidays and shutdowns. They win over open.")


class CleanEverySchema(Record):
    """A unit's periodic cleaning."""

    model = model.CleanEvery
    batches = Whole("The most batches between two runs of the cleaning.", most=limits.PERIODS)
    cleaning = Name("The cleaning that must run so often.", of="cleaning")
    since = WholeByCopy("How many batches have run since it last did.", 0, most=limits.PERIODS)


class UnitSchema(Record):
    """An entry of `units`."""

    model = model.Unit
    name = Name("The unit's name.")
    count = Whole("The number of identical copies.", 1, most=limits.COUNT)
    last_task = Name("The task run last before time 0. Absent, the unit is clean.", None, of="task")
    downtime = Items(IntervalSchema, "When no copy can run or be cleaned.")
    calendar = Name("When it is attended. Absent, always.", None, of="calendar")
    clean_every = Part(CleanEverySchema, "A cleaning every so many batches.", None)
    labels = _labels("a work centre")


class FixedFlowSchema(Record):
    """An input or an output of a cleaning, which has no size."""

    model = model.Flow
    material = Name("The material that moves.", of="material")
    amount = Number("A fixed amount each time.", 0)
    at = Duration(
        "Time after the start. Absent: inputs at the start, outputs at the end.",
        None,
        rounds={"inputs": "down", "outputs": "up"},
    )
    delay = Duration("How much later an output reaches stock.", 0, rounds="up")


class FlowSchema(FixedFlowSchema):
    """An input or an output of a task."""

    fraction = Number("The share of the batch size that moves.", 0)


class FixedUseSchema(Record):
    """A cleaning's use of a resource."""

    model = model.Use
    resource = Name("The resource that is taken.", of="resource")
    amount = Number("A fixed amount.", 0)
    at = Duration("From how long after the start it is taken.", 0, rounds="down")
    duration = Duration("For how long. Absent, to the end.", None, positive=True, rounds="up")


class UseSchema(FixedUseSchema):
    """A task's use of a resource."""

    per_size = Number("An amount per unit of batch size.", 0)


class RunsOnSchema(Record):
    """An entry of a task's `runs_on`."""

    model = model.RunsOn
    unit = Name("A unit that can run the task.", of="unit")
    duration = Duration("How long a batch takes there, whatever its size.", rounds="up")
    duration_per_size = Duration("How much longer for each unit of batch size.", 0)
    max_batch = Number("The largest batch.", positive=True)
    min_batch = Number("The smallest batch: 0, or with changeovers a tenth of max_batch.", None)
    batch_multiple = Number("The size is a whole multiple of it. Absent, any.", None, positive=True)
    fixed_cost = Number("Cost per batch.", 0, least=None)
    variable_cost = Number("Cost per unit of batch size.", 0, least=None)
    max_wait = Duration("How long a finished batch may wait in the unit.", 0, rounds="down")
    when_closed = Choice(
        "Whether a batch may meet closed time: never, with a pause, or it runs on.",
        get_args(WhenClosed),
        "never",
    )

    @pre_load
    def _by_size_alone(self, data: Any, **kwargs: Any) -> Any:
        """With `duration_per_size`, a `duration` that is left out is 0."""
        if (
            isinstance(data, dict)
            and data.get("duration_per_size")
            and data.get("duration") is None
        ):
            return {**data, "duration": 0}
        return data


class RunsOnBySizeSchema(RunsOnSchema):
    """An entry of `runs_on` whose time depends on size alone, and which may state no duration."""

    duration = Duration("How long a batch takes there, whatever its size.", 0)
    duration_per_size = Duration("How much longer for each unit of batch size.")


class TaskSchema(Record):
    """An entry of `tasks`."""

    model = model.Task
    name = Name("The task's name.")
    family = Name("A group that changeover rules can name.", None)
    inputs = Items(FlowSchema, "What a batch draws.")
    outputs = Items(FlowSchema, "What a batch puts out.")
    uses = Items(UseSchema, "The crews and utilities that a batch takes.")
    runs_on = Items(
        PartInForms(RunsOnSchema, RunsOnSchema, RunsOnBySizeSchema),
        "The units that can run it.",
        missing,
    )
    labels = _labels("a recipe number")


class PeriodSchema(Record):
    """An entry of a resource's `periods`, in either of its forms."""

    model = model.ResourcePeriod
    from_ = Moment("Its start, included.", None, signed=True, rounds="either", data_key="from")
    to = Moment("Its end, not included.", None, signed=True, rounds="either")
    calendar = Name("In place of from and to: whenever this is open.", None, of="calendar")
    capacity = Number("The capacity in this period.", None)
    price = Number("The price in this period.", None, least=None)


class ResourcePeriodSchema(PeriodSchema):
    """The form of a resource's period that has `from` and `to`."""

    from_ = Moment("Its start, included.", signed=True, data_key="from")
    to = Moment("Its end, not included.", signed=True)

    class Meta(PeriodSchema.Meta):
        exclude = ("calendar",)


class CalendarPeriodSchema(PeriodSchema):
    """The form of a resource's period that names a calendar."""

    calendar = Name("It holds whenever this is open.")

    class Meta(PeriodSchema.Meta):
        exclude = ("from_", "to")


class ResourceSchema(Record):
    """An entry of `resources`."""

    model = model.Resource
    name = Name("The name of the crew or utility.")
    capacity = Number("The most in use at once. Absent, no limit.", None)
    price = Number("Cost per unit and time unit.", 0, least=None)
    periods = Items(
        PartInForms(PeriodSchema, ResourcePeriodSchema, CalendarPeriodSchema),
        "Where those differ.",
        most=limits.PERIODS,
    )
    calendar = Name("While this is closed, there is none of it.", None, of="calendar")


class CleaningSchema(Record):
    """An entry of `cleanings`."""

    model = model.Cleaning
    name = Name("The cleaning's name.")
    duration = Duration("How long it holds the unit.", rounds="up")
    cost = Number("Its cost.", 0)
    inputs = Items(FixedFlowSchema, "What it draws.")
    outputs = Items(FixedFlowSchema, "What it puts out.")
    uses = Items(FixedUseSchema, "The crews and utilities that it takes.")


class QualitySchema(Record):
    """The quality run of a changeover rule."""

    model = model.Quality
    batches = Whole("How many batches run back to back.", None, most=limits.PERIODS)
    residue = Number("What the old task leaves in the unit.", None)
    limit = Number("The most residue per unit of the new product.", None, positive=True)
    hold = Flag("Hold the run's output until it ends. Absent, true with residue.", None)


class ChangeoverSchema(Record):
    """An entry of `changeovers`."""

    model = model.Changeover
    from_ = Name("The task before: a task, a family or *.", of="task or family", data_key="from")
    to = Name("The task after: a task, a family or *.", of="task or family")
    units = Items(Name(of="unit"), "The units it holds on. Absent, all.", None)
    duration = Duration("The duration of a plain cleaning.", None, rounds="up")
    cost = Number("The cost of a plain cleaning.", None)
    cleanings = Items(Name(of="cleaning"), "Named cleanings, any one of which will do.")
    quality = Part(QualitySchema, "A quality run instead of a cleaning.", None)
    forbidden = Flag("There is no way across.", False)


class OrderSchema(Record):
    """An entry of `orders`."""

    model = model.Order
    name = Name("The order's name.")
    material = Name("The material ordered.", of="material")
    amount = Number("How much is ordered.")
    due = Moment("When it is due. Absent, at the horizon.", None, signed=True, rounds="down")
    earliest = Moment(
        "When it may first ship. Absent, when it is due.", None, signed=True, rounds="up"
    )
    price = Number("Revenue per unit shipped.", 0, least=None)
    late_cost = Number("Cost per unit and time unit late. Absent, it is never late.", None)
    short_cost = Number("Cost per unit that never ships. Absent, it is never short.", None)
    priority = Number("Its weight under the objective lateness.", 1)
    complete = Flag("It ships at one time and in full, or not at all.", False)
    labels = _labels("a customer")


class OrderDefaultsSchema(Record):
    """The values for orders that state none of their own."""

    price = Number("The price of an order that states none.", None, least=None)
    late_cost = Number("The late_cost of an order that states none.", None)
    short_cost = Number("The short_cost of an order that states none.", None)
    priority = Number("The priority of an order that states none.", None)
    complete = Flag("Whether an order that does not say ships complete.", None)


EXPORT_COLUMNS = (
    *("name", "line", "schedule_line", "material", "amount", "delivered", "cancelled", "uom"),
    *("due", "due_time", "zone", "earliest", "price", "price_per", "price_uom", "discount"),
    *("currency", "late_cost", "short_cost", "priority", "complete", "status"),
)


class OrderTableSchema(Record):
    """How the plant's export of orders is read."""

    model = model.OrderTable
    columns = Pairs(Name(), 'The heading of each of our columns, or "none".', EXPORT_COLUMNS)
    decimal = Choice("The decimal mark.", (".", ","), None)
    dates = Choice("The order of day, month and year.", ("dmy", "mdy", "ymd"), None)
    due_time = TimeOfDay("When an order with a bare date is due. Absent, at 00:00.", None)
    skip_unknown = Flag("Leave out rows of materials that the plant lacks, with a warning.", False)
    labels = Items(Name(), "Headings whose cells are kept as labels.", most=limits.PAIRS)
    priorities = Pairs(Number("Its weight."), "The weight for each of the export's priorities.")


class ReceiptSchema(Record):
    """An entry of `receipts`."""

    model = model.Receipt
    material = Name("The material that arrives.", of="material")
    amount = Number("How much arrives.")
    at = Moment("When it arrives.", rounds="up")


class HoldingSchema(Record):
    """What a tank holds at the outset."""

    model = model.Holding
    material = Name("The material in the tank.", of="material")
    amount = Number("How much: a part of that material's initial stock.")


class TankSchema(Record):
    """An entry of `tanks`."""

    model = model.Tank
    name = Name("The tank's name.")
    capacity = Number("How much it holds.")
    materials = Items(Name(of="material"), "What it may hold, one at a time.", missing)
    fed_by = Items(Name(of="unit"), "The only units that fill it. Absent, no restriction.", None)
    feeds = Items(
        Name(of="unit"), "The only units that it empties into. Absent, no restriction.", None
    )
    holds = Part(HoldingSchema, "What is in it at the outset.", None)


class PinSchema(Record):
    """An entry of `pinned`."""

    model = model.Pin
    unit = Name("The unit it runs on.", of="unit")
    task = Name("Its task.", of="task")
    start = Moment(
        "Its start, on the grid. Negative if it is already running.", signed=True, rounds="exact"
    )
    size = Number("Its size.")
    copy = Whole("Which copy of the unit, from 1.", 1, most=limits.COUNT)
    end = Moment("When a running batch will end. Absent, by its recipe.", None, rounds="up")
    yield_ = Number("A factor on the outputs of a running batch.", 1, data_key="yield")
    id = Name("The id that the batch gets. Absent, it is given one.", None)


class OptionsSchema(Record):
    """The options of a solve."""

    model = Options
    framework = Choice("The formulation. All give the same optimum.", FRAMEWORKS, "auto")
    solver = Choice("The solver. One that is missing is an error.", SOLVERS, "auto")
    search = Choice("exact hands the whole model to the solver and no more.", SEARCHES, "auto")
    lazy = Flag("Changeover rows on demand, or all up front. Absent, automatic.", None)
    time_limit = Number(
        "Seconds for the whole solve.", Options.time_limit, positive=True, most=limits.TIME_LIMIT
    )
    gap = Number("Stop at this relative gap.", Options.gap)
    stall_limit = Number("Stop after so many seconds with no better schedule.", None, positive=True)
    threads = Whole("How many threads to use.", None, most=limits.THREADS)
    seed = Whole("The seed of every random choice.", 0, least=0, most=limits.SEED)
    memory_limit = Number("The most memory for the solve, in MB.", None, positive=True)


class JobSchema(Record):
    """What a problem tells the server."""

    model = model.JobSettings
    priority = Choice("The job's place in the queue.", ("low", "normal", "high"), "normal")
    tags = Items(Name(), "Labels to find the job by.", most=limits.TAGS)
    webhook = Text("A URL to call when the job ends.", None, longest=2_000)


class ReplanSchema(Record):
    """The old schedule of a replan, with `now` and any actuals."""

    model = model.Replan
    now = Moment("What began before this time stays as it was.")
    move_cost = Number("Cost of each later batch that does not keep its unit and start.", 0)
    schedule = Part(ScheduleSchema, "The old schedule.")
    actuals = Part(ActualsSchema, "What happened otherwise than the old schedule says.", None)
    next_id = Whole("No new batch gets an id with a lower number.", 1, most=10**12)


class ProblemSchema(Record):
    """The whole problem document."""

    editor_schema = Text("Where editors find the JSON Schema. Not read.", None, data_key="$schema")
    format = Whole("The version of this format.", 1, most=1)
    name = Text("The problem's name.", "", longest=1_000)
    description = Text("Free text.", "")
    labels = _labels("a site")
    time = Part(TimeSchema, "The horizon and its grid.")
    materials = Items(MaterialSchema, "Feeds, intermediates, products.", most=ENTRIES["materials"])
    units = Items(UnitSchema, "The equipment that runs batches.", missing, most=ENTRIES["units"])
    tasks = Items(TaskSchema, "The recipes.", missing, most=ENTRIES["tasks"])
    resources = Items(ResourceSchema, "Crews and utilities.", most=ENTRIES["resources"])
    calendars = Items(CalendarSchema, "Shifts and holidays.", most=ENTRIES["calendars"])
    cleanings = Items(CleaningSchema, "Named cleanings.", most=ENTRIES["cleanings"])
    changeovers = Items(ChangeoverSchema, "Changeover rules.", most=ENTRIES["changeovers"])
    orders = Items(OrderSchema, "Customer orders.", most=ENTRIES["orders"])
    order_defaults = Part(OrderDefaultsSchema, "Values for orders that state none.", None)
    order_table = Part(OrderTableSchema, "How this plant's export of orders is read.", None)
    receipts = Items(ReceiptSchema, "Deliveries to the plant.", most=ENTRIES["receipts"])
    tanks = Items(TankSchema, "Multipurpose tanks.", most=ENTRIES["tanks"])
    pinned = Items(PinSchema, "Batches that must run.", most=ENTRIES["pinned"])
    frozen_until = Moment("Before it, only pinned batches start.", 0, signed=True, rounds="up")
    objective = Choice("What to optimise.", get_args(model.Objective), "profit")
    options = Part(OptionsSchema, "How to solve.", None)
    job = Part(JobSchema, "How the server treats the job.", None)
    replan = Part(ReplanSchema, "The schedule to plan on from. A replan fills it in.", None)
    outset = Part(OutsetSchema, "What is under way at time 0. A roll fills it in.", None)
