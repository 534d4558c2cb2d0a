"""The search's tuned numbers, each with its reason. Times are in seconds."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class RewardParams:
    """How quickly a heuristic's past gains are forgotten."""

    half_life: float = 2.5  # of its own running time, since gains dry up as the search goes on
    decay_per_call: float = 0.95  # so that very short calls forget too


@dataclass(frozen=True)
class MainLoopParams:
    """How time is divided between the constructors and large neighbourhood search."""

    max_effort: int = 8  # each degree about triples the time, so more would never finish
    opening_tries: int = 3  # a specialist's near miss is often bad luck
    growth_per_effort: float = 2.5  # of a constructor's time, to predict its next call
    anytime_lead: float = 4  # times another's turn, for one that goes on from its near misses
    untried_share: float = 1 / 8  # of the time left: the prediction for its first call
    least_wait: float = 1.5  # before a first call, so that the first constructor has two rounds
    max_share: float = 0.7  # of the time left for one call, so that LNS can still polish it
    min_weight: float = 0.2  # of the best reward rate, so that no heuristic starves
    wait_per_failure: float = 8  # times its own time: one that fails seldom recovers
    near_failure: float = 0.1  # of a failure, for not beating its own record
    near_best: float = 10  # negligible costs above the best construction still count as success
    short_polish: float = 0.1  # of an anytime constructor's call: the least turn for LNS after it
    long_polish: float = 0.6  # and the most, since the next call may well overtake what LNS gains
    first_wait: float = 4.0  # before its first call, where a specialist has come near the bound
    near_bound: float = 0.05  # of the cost; a schedule that is further off may be a mere beginning
    shortest_call: float = 0.5  # with less time left, polishing gains more


@dataclass(frozen=True)
class DispatchParams:
    """How the general constructor cuts demand into lots."""

    fine_pieces: int = 30  # up to so many final batches, each is a piece of its own
    batches_per_piece: int = 6  # beyond that, at most; shorter pieces scatter the campaigns
    most_pieces: int = 3000  # keeps a decoding within tens of milliseconds
    most_advances: int = 120  # stages of all pieces; with more, ordering stages singly is too slow
    most_sized_advances: int = 40  # likewise, where batch sizes are a choice
    look_back: int = 24  # earlier gaps have been passed over too often to be worth a try
    usual_cost: float = 1.25  # times the cheapest recipe's, up to which another is as good
    oversupply: float = 2.0  # horizons' worth of lots for stock, so that there is a choice
    mix_load: float = 1.6  # times its work, that the product mix counts against that
    breach: float = 0.01  # of the horizon: the least penalty, so that few faults beat many small


@dataclass(frozen=True)
class PassParams:
    """The search over priority rules, from which the annealing starts."""

    elite: int = 5  # policies that are kept as parents
    restarts: float = 0.3  # of the new policies owe nothing to those
    share: float = 0.3  # of a round, while the passes are near the annealing or nothing is valid
    near: float = 0.01  # of the cost
    patience: int = 300  # policies in a row that gain nothing, after which a round tries no more


@dataclass(frozen=True)
class AnnealingParams:
    """The rounds of the general constructor's annealing, and their temperatures."""

    first_round: float = 0.25  # enough for a small shop, and no delay to the other methods
    growth: float = 5.0  # of each round over the last; one long cooling beats many short ones
    last_share: float = 0.88  # of the time left for the last round, so that LNS can polish it
    work_per_slice: int = 400  # lots decoded between two looks at the clock: a few milliseconds
    publish_every: float = 0.25  # at least; checking a schedule costs about a hundred decodings
    leap: float = 0.02  # of the cost: so large a gain is published almost at once
    warming: float = 0.03  # of a round, in which the starting temperature is sought
    heat: float = 0.9  # the starting temperature, over the lowest decile of the rises in energy
    least_rise: float = 0.03  # of their median, so that holding costs do not set the scale
    assign_every: int = 5  # steps for each lot, after which the lots are given their units again
    close_calls: float = 0.03  # of better neighbours may come near to being given up on the way
    cooling: float = 25.0  # the starting temperature over the last
    directed: float = 0.5  # of the moves are about a lot that breaks a rule, while one does
    effort: float = 0.1  # of a period's cost, charged for machine time so that gaps have a worth
    load: float = 0.7  # of the mean load, added to a makespan so that quick units are preferred
    bottleneck: float = 2.0  # of the heaviest loads, added too, so that work leaves the bottleneck
    justify_gain: float = 0.01  # of the cost, that justifying must gain, to be done at every step


@dataclass(frozen=True)
class MemeticParams:
    """The population that takes the place of one long cooling. Heats are of the median rise."""

    steps_per_pair: float = 1.5  # of lots, for each child; longer coolings gained less in all
    least_steps: int = 300  # so that a child of a tiny plant leaves its parent
    least_children: float = 30  # with steps for fewer, a round is one cooling
    most_members: int = 16  # more would find the same few basins
    crossover: float = 0.5  # of the children have two parents
    # A child's starting heat is drawn from this range, since plants differ in what suits them.
    least_heat: float = 0.03
    most_heat: float = 0.2
    coldest: float = 0.005  # where it ends


@dataclass(frozen=True)
class MendingParams:
    """How a solution that breaks a rule is made to obey it."""

    share: float = 0.6  # of a round at most
    settling: float = 0.15  # of a round at most, for the repairs by themselves
    steps_per_repair: int = 100  # by then they are mended, or need the orders' help
    stall_per_lot: int = 250  # steps with no lower penalty, after which it starts from elsewhere
    window: int = 20  # lots about one that breaks a rule, which are annealed by themselves
    steps_per_lot: int = 20  # of the window, before it widens
    heat: float = 2.0  # times the starting temperature, by which costs count meanwhile
    promise: float = 0.02  # of the cost, that a start with waste must save to be worth mending
    # The penalty weight rises quickly and falls slowly, so that most solutions are valid.
    dearer: float = 1.5
    cheaper: float = 0.9
    adapt_every: int = 60  # steps; each change costs a decoding


@dataclass(frozen=True)
class LNSParams:
    """How adaptive LNS sizes its neighbourhoods and their time limits."""

    first_size: float = 110  # free starts; the open solvers finish this many within `min_seconds`
    min_size: float = 20  # fewer leave nothing to exchange
    max_size: float = 1e6  # only keeps the number finite
    growth_after_gain: float = 1.05  # this size still pays, so grow slowly
    growth_after_stall: float = 1.25  # solved with no gain, so free more starts
    shrink_after_gain: float = 0.97  # out of time, but it paid
    shrink_after_timeout: float = 0.85  # out of time with nothing to show
    min_seconds: float = 0.3  # for a sub-MIP; below this, building it costs more than solving
    max_seconds: float = 8.0  # so that a minute still has several iterations
    time_after_gain: float = 0.85  # return to quick iterations while they pay
    time_after_stall: float = 1.03  # allow larger sub-MIPs as the small ones run dry
    min_weight: float = 0.15  # of the best operator's reward rate, so that none starves
    end_probability: float = 0.12  # of choosing an end of the horizon, which is seldom well done
    terms_per_second: float = 80_000  # of its time limit: the largest sub-MIP that is built
    max_terms: int = 150_000  # whatever the limit; a larger one takes seconds to load and relax
    time_per_overhead: float = 2.0  # solve for at least so many times the building and checking
    reorder_batches: tuple[float, float] = (3, 8)  # the span, in the plant's longest batches
    max_narrowing: float = 4  # a span cut by more than this would hold too few batches
    fresh_share: float = 0.3  # a schedule with this share of new batches comes from a constructor
    patience: float = 3.0  # more time for a sub-MIP that has no solution yet
    lengths_per_start: int = 4  # of a batch whose duration depends on its size; each is a column


@dataclass(frozen=True)
class RepairParams:
    """The sub-MIPs that mend a draft, and how long they are given."""

    first_size: float = 80  # free starts; a fault is mostly a matter of a few batches
    seconds: float = 0.3  # for each
    dives: float = 0.3  # of them; a dive is quick, but seldom finds the one way through
    undirected: float = 0.2  # of them are anywhere, since room may have to be made far away
    first_wait: float = 0.3  # to show that the shortfall can be reduced at all
    progress: float = 0.8  # it must fall to this share to earn more time
    extension: float = 0.5  # the least time that such progress earns


@dataclass(frozen=True)
class RollingHorizonParams:
    """The windows of the rolling-horizon constructor."""

    starts: int = 64  # integer starts in a window; a dive rounds this many in `seconds`
    starts_per_effort: float = 1.25  # wider windows are less short-sighted
    look_ahead_per_effort: float = 1.5  # relaxed starts are cheaper than integer ones
    seconds: float = 0.06  # for a window at the least effort
    seconds_per_effort: float = 3  # as for every constructor
    patience: float = 0.3  # more for a window with no solution yet, where a schedule is in hand
    publish_every: float = 1.5  # each partial schedule costs a sub-MIP
    max_terms: int = 50_000  # a larger window takes seconds for its first linear program
    # Of the time left, for one call: the other constructors may do better with the rest.
    share: float = 0.25
    share_on_pace: float = 0.8  # of the time left, in which a call must be set to finish
    few_orders: int = 3  # with more, their sequence matters, which a window does not foresee
    undo_depth: int = 12  # windows kept, to back out of a dead end
    checkpoints: int = 10  # due dates seen beyond the window; more slow every window
    # Unit time kept back for the changeovers that the aggregate relaxation does not see.
    reserve: float = 0.15
    reserve_per_effort: float = 0.1  # a retry suggests that it was too little
    max_reserve: float = 0.5


@dataclass(frozen=True)
class CyclicParams:
    """The length of the cyclic constructor's cycle, and the time for its seam."""

    # A seam loses about half a period's work, so it must be rare.
    min_periods: int = 100
    periods_per_half_seam: int = 10
    min_repeats: int = 3  # with fewer, rolling over the whole horizon is as quick
    length_per_effort: float = 1.3  # a longer cycle has fewer seams
    seam_seconds: float = 0.4  # every repeat pays for a poor seam
    # A window around something dated, such as a stop, is solved again.
    margin: int = 1  # half seams on either side: room to wind down and to start up
    widenings: tuple[int, ...] = (0, 1, 3)  # more margins, while the window has no schedule
    max_windows: int = 12  # each takes about as long as a seam
    max_dated: float = 0.3  # of the horizon; with more, little of the cycle would be left


@dataclass(frozen=True)
class BeamSearchParams:
    """The width of the beam search for discrete lot sizing, and how it ranks partial sequences."""

    width: int = 300  # sequences kept; a hundred batches then take a tenth of a second
    width_per_effort: int = 3  # as for every constructor
    max_width: int = 30_000  # a wider beam takes hundreds of MB
    candidates: int = 4  # times the width, among which duplicates are looked for
    # A product that is due within so many batches will probably need one more changeover. It is
    # charged a share of one, drawn from this range so that each call ranks differently.
    backlog_batches: int = 2
    caution: tuple[float, float] = (0.3, 0.8)


@dataclass(frozen=True)
class TrimmingParams:
    """What trimming counts as work, beside a batch, which weighs 1."""

    cleaning: float = 0.5  # never worth an extra batch
    waiting: float = 0.01  # a period of it; only breaks ties
    contents: float = 0.1  # of a full batch, so that fewer, fuller batches win
    noticeable: float = 1e-4  # a smaller saving is the solver's rounding


@dataclass(frozen=True)
class BoundParams:
    """Which relaxations the prover solves, and how."""

    small_terms: int = 9_500  # a whole model up to this size is usually proven in seconds
    medium_terms: int = 140_000  # up to this, branch and bound still moves the bound
    interior_columns: int = 5_000  # from here the interior-point method beats the simplex
    counting_seconds: float = 2.0  # of CPU; whole batch counts give most of their gain at the root
    wall_clock_allowance: float = (
        5  # times a CPU limit, for a solver that knows only the wall clock
    )
    # The largest model worth starting, in terms for each second left. The interior-point method
    # does about 12,000 a second, and the prover has about a quarter of a core.
    relaxation_rate: float = 3_000
    exact_rate: float = 6_000  # generous, since presolve can remove most of a whole model
    exact_rate_unsolved: float = 22_000  # with no schedule, it may still prove that none exists
    column_terms: int = 4  # at the least, for a batch: to skip a relaxation without building it
    bucket_counts: tuple[int, ...] = (4, 16, 64, 256)  # each step takes about ten times as long
    price_tiers: int = 6  # of a tariff in one interval; hourly prices would swell the model
    load_seconds: float = 1.0  # of CPU, for the integer program of loads
    load_rounds: int = 12  # each round closes the share of the gap that the plant is open
    load_windows: int = 8  # heads, and tails, tried on each unit: the rows are its square
    tail_classes: int = 4  # of one task's batches
    length_classes: int = 12  # of those whose duration depends on the size; each is an integer


REWARD = RewardParams()
MAIN_LOOP = MainLoopParams()
DISPATCH = DispatchParams()
PASSES = PassParams()
ANNEALING = AnnealingParams()
MEMETIC = MemeticParams()
MENDING = MendingParams()
LNS = LNSParams()
REPAIR = RepairParams()
ROLLING_HORIZON = RollingHorizonParams()
CYCLIC = CyclicParams()
BEAM_SEARCH = BeamSearchParams()
TRIMMING = TrimmingParams()
BOUNDS = BoundParams()
