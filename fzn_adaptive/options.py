"""The solver's options, declared once.

The command line, its help and the flags in solver.msc all follow from `OPTIONS`. A new option is a
row there and, for the type checker, a line in `Options`.
"""

from collections.abc import Callable
from typing import NamedTuple


class ValueType(NamedTuple):
    """How an option's value is written."""

    placeholder: str  # in the help
    msc_type: str  # in MiniZinc's solver configuration
    expected: str  # in error messages
    convert: Callable[[str], object]  # raises ValueError


class Option(NamedTuple):
    flag: str
    attribute: str
    value_type: ValueType | None  # None for a switch
    default: object
    help: str

    @property
    def standard(self) -> bool:
        """Whether MiniZinc knows the flag; the others are declared to it as extra flags."""
        return not self.flag.startswith("--")


def _count(text: str) -> int | None:
    if int(text) < 0:
        raise ValueError(text)
    return int(text) or None


def _seed(text: str) -> int:
    if not -(2**63) <= int(text) < 2**64:
        raise ValueError(text)
    return int(text) % 2**64


def _milliseconds(text: str) -> int:
    # MiniZinc passes a negative limit when flattening has used up the time.
    return min(max(int(text), 0), 2**40)


def _positive(text: str) -> int:
    if not 0 < int(text) < 2**63:
        raise ValueError(text)
    return int(text)


def _threads(text: str) -> int:
    if not 0 < int(text) <= 256:
        raise ValueError(text)
    return int(text)


def _gap(text: str) -> float:
    # A whole number stays one, as a float would round a large one.
    gap = int(text) if text.isdecimal() else float(text)
    if not 0 <= gap < 2**64:
        raise ValueError(text)
    return gap


def _not_empty(text: str) -> str:
    if not text:
        raise ValueError(text)
    return text


def _class_in_file(text: str) -> str:
    file, _, name = text.rpartition(":")
    if not (file and name.isidentifier()):
        raise ValueError(text)
    return text


def _one_of(*names: str) -> ValueType:
    def convert(text: str) -> str:
        return names[names.index(text)]

    return ValueType(
        "|".join(names), ":".join(["opt", *names]), f"one of {', '.join(names)}", convert
    )


def _some_of(*names: str) -> ValueType:
    def convert(text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(names[names.index(name.strip())] for name in text.split(",")))

    return ValueType("A,B,...", "string", f"names out of {', '.join(names)}", convert)


def _levels(text: str) -> object:
    return ("auto",) if text == "auto" else _some_of(*LEVELS).convert(text)


# Variable orders, which the paper's reward judges.
HEURISTICS = (
    *("annotation", "vsids"),
    *("dom", "dom-deg", "dom-ddeg", "dom-wdeg", "impact", "activity", "cos"),
)
NEIGHBOURHOODS = ("lns-random", "lns-graph", "lns-segment", "lns-window", "lns-cost", "lns-rins")
SMALL_MODELS = ("lns-model", "lns-pool")
ARMS = (
    *(*HEURISTICS, "guided", *NEIGHBOURHOODS, *SMALL_MODELS),
    *("probing", "core", "relaxation", "local", "multistart", "orders"),
)
LEVELS = ("plain", "bc", "ac", "h12", "maxrpc", "bsac", "sac", "poac", "lpp", "lp")

ARM_LIST = _some_of(*ARMS, "advisors")
LEVEL_LIST = ValueType("A,B,...", "string", f"auto, or names out of {', '.join(LEVELS)}", _levels)
BANDIT = _one_of("ucb", "epsilon", "random", "round-robin")
RESTART = _one_of("luby", "geometric", "none")
POSITIVE = ValueType("N", "int", "a whole number, 1 or more", _positive)
THREADS = ValueType("N", "int", "a whole number from 1 to 256", _threads)
MEGABYTES = ValueType("MB", "int", "a whole number of megabytes, 1 or more", _positive)
FILE = ValueType("FILE", "string", "a file", _not_empty)
ADDRESS = ValueType("ADDRESS", "string", "an address, as tcp://HOST:PORT", _not_empty)
PLUG_IN = ValueType(
    "FILE:CLASS", "string", "a Python file and a class, as mine.py:Mine", _class_in_file
)
COUNT = ValueType("N", "int", "a whole number, 0 or more", _count)
SEED = ValueType("SEED", "int", "a whole number of at most 64 bits", _seed)
MILLISECONDS = ValueType("MS", "int", "a whole number of milliseconds", _milliseconds)
GAP = ValueType("GAP", "float", "a number, 0 or more", _gap)

OPTIONS = (
    Option("-a", "all_solutions", None, False, "print every solution, or every improving one"),
    Option("-n", "solution_limit", COUNT, None, "stop after N solutions; 0 means all"),
    Option("-i", "intermediate", None, False, "print improving solutions as they come"),
    Option("-f", "free_search", None, False, "let the solver choose how to search"),
    Option("-p", "threads", THREADS, 1, "search on N threads"),
    Option("-r", "seed", SEED, 0, "seed the random choices"),
    Option("-s", "statistics", None, False, "print statistics"),
    Option("-t", "time_limit_ms", MILLISECONDS, None, "stop after MS milliseconds"),
    Option("-v", "verbose", None, False, "show progress on stderr"),
    Option("--absolute-gap", "absolute_gap", GAP, None, "stop within GAP of the objective's bound"),
    Option(
        "--relative-gap",
        "relative_gap",
        GAP,
        None,
        "the same, as a share of the objective: 0.01 is 1%",
    ),
    Option("--memory-limit", "memory_limit", MEGABYTES, None, "use at most MB mebibytes"),
    Option("--profile", "profile", FILE, None, "use what `fzn-adaptive train` has learned"),
    Option(
        "--report", "report", FILE, None, "write an HTML page on where the search spent its effort"
    ),
    Option("--checkpoint", "checkpoint", FILE, None, "save the solve in FILE, and resume from it"),
    Option("--cluster", "cluster", ADDRESS, None, "also search on this Dask scheduler's workers"),
    Option("--no-learning", "no_learning", None, False, "backtrack without learning clauses"),
    Option(
        "--branching",
        "branching",
        _one_of("2-way", "d-way"),
        "2-way",
        "d-way tries a variable's values in turn, and implies --no-learning",
    ),
    Option("--no-simplify", "no_simplify", None, False, "solve the model as it is written"),
    Option(
        "--heuristic",
        "heuristics",
        ARM_LIST,
        (),
        f"search with these arms: {', '.join(ARMS)}, advisors",
    ),
    Option("--bandit", "bandit", BANDIT, "ucb", "how the next arm is chosen"),
    Option("--policy", "policy", PLUG_IN, None, "choose the next arm by your own class"),
    Option("--reward", "reward", PLUG_IN, None, "judge the arms by your own class"),
    Option("--restart", "restart", RESTART, None, "how the runs between restarts grow"),
    Option("--restart-scale", "restart_scale", POSITIVE, None, "the first run's length (100)"),
    Option(
        "--consistency",
        "consistency",
        LEVEL_LIST,
        (),
        f"how hard to propagate: auto, or a choice per depth among {', '.join(LEVELS)}",
    ),
    Option(
        "--consistency-policy",
        "consistency_policy",
        _one_of("ucb", "keen", "random"),
        "ucb",
        "how a depth's level is chosen",
    ),
    Option(
        "--consistency-reward",
        "consistency_reward",
        _one_of("ticks", "time"),
        "ticks",
        "what a subtree's cost is counted in",
    ),
)


class Options:
    """One value per row of `OPTIONS`; `Options(seed=3)` leaves the rest at their defaults."""

    all_solutions: bool
    solution_limit: int | None
    intermediate: bool
    free_search: bool
    threads: int
    seed: int
    statistics: bool
    time_limit_ms: int | None  # 0 has expired already
    verbose: bool
    absolute_gap: float | None
    relative_gap: float | None
    memory_limit: int | None  # in MiB
    profile: str | None
    report: str | None
    checkpoint: str | None
    cluster: str | None
    no_learning: bool
    branching: str
    no_simplify: bool
    heuristics: tuple[str, ...]
    bandit: str
    policy: str | None
    reward: str | None
    restart: str | None
    restart_scale: int | None
    consistency: tuple[str, ...]
    consistency_policy: str
    consistency_reward: str
    given: tuple[tuple[str, object], ...] = ()  # the flags that the user wrote, with their values

    def __init__(self, **values: object) -> None:
        for option in OPTIONS:
            setattr(self, option.attribute, values.pop(option.attribute, option.default))
        if values:
            raise TypeError(f"unknown options: {', '.join(values)}")
        self.add_implied()

    def add_implied(self) -> None:
        # A learnt clause would jump away from a variable whose values are not all tried.
        self.no_learning |= self.branching == "d-way"

    def solutions_wanted(self, *, optimizing: bool) -> int | None:
        return self.solution_limit or (None if optimizing or self.all_solutions else 1)

    @property
    def is_local_only(self) -> bool:
        return self.heuristics == ("local",)

    @property
    def overrides_search(self) -> bool:
        """The model's own. So do a profile and threads, where they apply."""
        return self.free_search or bool(self.heuristics)

    @property
    def has_own_policy(self) -> bool:
        return bool(self.policy) or "--policy" in dict(self.given)

    @property
    def chooses_arms(self) -> bool:
        """The user has said which arms play, or by what policy."""
        return bool(self.heuristics) or self.bandit != "ucb" or self.has_own_policy

    def replace(self, **changes: object) -> "Options":
        values = {option.attribute: getattr(self, option.attribute) for option in OPTIONS}
        options = Options(**(values | changes))
        options.given = self.given
        return options
