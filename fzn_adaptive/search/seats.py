"""How several workers divide one search: each takes a seat, by its number.

A seat only narrows the arms that the model and the options allow. Each has `guided`, which can find
a first solution and prove the last, so any worker can finish alone.
"""

from collections.abc import Mapping
from typing import NamedTuple

from fzn_adaptive.options import ARMS, NEIGHBOURHOODS, SMALL_MODELS, Options

_RESTART_FACTORS = (1, 1, 0.3, 3, 0.1, 10, 1)
_GREATEST_RUN_SCALE = 16
_SEED_STRIDE = 1_000_003


class Seat(NamedTuple):
    name: str
    arms: tuple[str, ...]
    proves: bool  # if not, its tree search has to earn its turns by solutions, and nothing waits
    shares: Mapping[str, float] = {}  # of its work, that some arms get beyond their own claims
    cube_claim: float = 0  # its share for `cubes`, before any has been closed
    restart_factor: float = 1
    seconds_proof: bool = False  # its `vsids` has a claim once the prover sees a proof coming


ALONE = Seat("alone", (*ARMS, "advisors", "relax"), proves=True)

_OUTSIDE = ("local", *SMALL_MODELS, "multistart")
_IN_ENGINE = (*(name for name in NEIGHBOURHOODS if name != "lns-rins"), "relax")
_NEARBY = ("guided", "cubes", *_IN_ENGINE)

_PROVER = Seat("prover", tuple(name for name in ALONE.arms if name not in _OUTSIDE), proves=True)
_CLAUSES = Seat("clauses", ("guided", "vsids", "orders", "cubes"), proves=True, cube_claim=0.9)
_BOUNDS = Seat(
    "bounds",
    ("guided", "probing", "core", "relaxation", "lns-rins"),
    proves=True,
    shares={"relaxation": 0.4, "core": 0.2, "lns-rins": 0.1},
)
_IMPROVER = Seat("improver", (*_NEARBY, *_OUTSIDE), False, {"lns-model": 0.3})
_EXPLORER = Seat(
    "explorer",
    (*_NEARBY, "annotation", *SMALL_MODELS, "multistart"),
    proves=False,
    shares={"multistart": 0.4, "lns-pool": 0.3},
)
_SMALL_MODELS = Seat("small models", (*_NEARBY, "vsids", "lns-model"), False, {"lns-model": 0.7})
_LOCAL = Seat("local", (*_NEARBY, "dom-wdeg", "local"), False, {"local": 0.4})

# The first seats, and then those that repeat.
_OPTIMIZING = (
    (_PROVER, _IMPROVER, _EXPLORER, _CLAUSES, _SMALL_MODELS, _LOCAL, _BOUNDS, _EXPLORER),
    (_CLAUSES, _SMALL_MODELS, _EXPLORER, _IMPROVER, _CLAUSES, _EXPLORER, _LOCAL, _IMPROVER),
)
_FINDER = Seat("finder", ("guided", "local", "cubes"), proves=True, cube_claim=0.15)
_ANNOTATED = Seat("annotated", ("annotation", "guided", "cubes"), True, {"annotation": 0.5})
_WEIGHTS = Seat("weights", ("dom-wdeg", "guided", "cubes"), True, {"dom-wdeg": 0.5})
_SATISFYING = (
    (_PROVER, _FINDER, _CLAUSES, _ANNOTATED, _CLAUSES, _LOCAL, _CLAUSES, _WEIGHTS),
    (_CLAUSES, _FINDER, _CLAUSES, _ANNOTATED, _CLAUSES, _LOCAL, _CLAUSES, _WEIGHTS),
)


def seat_of(number: int, count: int, *, optimizing: bool, on_cluster: bool = False) -> Seat:
    """For one of `count` workers, from 0. From three on, more workers change nobody's seat."""
    if count == 1:
        return ALONE
    first, later = _OPTIMIZING if optimizing else _SATISFYING
    seat = first[number] if number < len(first) else later[(number - len(first)) % len(later)]
    # With no explorer, the prover explores while no proof is in sight.
    if count == 2 and number == 0:
        seat = seat._replace(arms=(*seat.arms, *SMALL_MODELS, "multistart"))
    # One worker alone gains little by cubes, and its clauses help the prover more. But machines
    # share no clauses, and more may join.
    if count == 2 and number == 1 and not on_cluster:
        arms = tuple("vsids" if name == "cubes" else name for name in seat.arms)
        seat = seat._replace(arms=arms, cube_claim=0, seconds_proof=True)
    return seat._replace(restart_factor=_RESTART_FACTORS[number % len(_RESTART_FACTORS)])


def run_scale_of(number: int, threads: int) -> int:
    """How many times as long as usual that thread's short runs are.

    Python plans each run, and only one thread at a time can execute Python. So the more threads,
    the longer the runs. The first two keep theirs, as quick neighbourhoods improve fastest.
    """
    return 1 if number < 2 else min(max(threads // 3, 1), _GREATEST_RUN_SCALE)


def options_of(number: int, options: Options) -> Options:
    """With a seed of that worker's own."""
    return options.replace(seed=(options.seed + _SEED_STRIDE * number) % 2**64)
