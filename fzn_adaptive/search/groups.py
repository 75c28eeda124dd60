"""When groups of constraints get a learned propagator, and whether they keep it.

The method is in csrc/adaptive/groups/. A shape is learned once its groups fail often and the work
so far can pay for it. Its propagators are then on trial, behind all others.
"""

from typing import NamedTuple

from fzn_adaptive.engine import groups_binding as binding
from fzn_adaptive.engine.groups_binding import ShapeSummary
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import Session

FIRST_REVIEW_TICKS = 500_000
_TICKS_PER_ENTRY = 100  # a large model waits until looking through it costs little
_REVIEW_GROWTH = 1.25
_FINDING_SHARE, _LEAST_FINDING_TICKS = 0.02, 500_000
_LEARNING_SHARE = 0.5  # of the work so far, for a shape that is in every conflict
_TICKS_PER_SHAPE = 10_000  # beside its tables: two restarts, and Python's work
_WASTE_WEIGHT = 50  # a shape that was withdrawn counts so many times against that share
_MOST_CELLS = 1 << 21  # of all shapes; one takes up to 32 bytes
_TRIAL_CONFLICTS = 100  # or as many fruitful calls
_LEAST_FRUITFUL = 0.05  # calls per conflict


class _Trial(NamedTuple):
    groups: int
    price: int  # of learning, in ticks
    # The search's counts at its start.
    conflicts: int
    ticks: int


def learns_groups(options: Options) -> bool:
    if options.no_simplify or options.is_local_only:
        return False
    return options.consistency == ("auto",) or not (options.consistency or options.heuristics)


class GroupLearner:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._next_review = session.counts.ticks + max(
            FIRST_REVIEW_TICKS, _TICKS_PER_ENTRY * session.compiled.size.entries
        )
        self._shape_count: int | None = None
        self._waiting: set[int] = set()
        self._trials: dict[int, _Trial] = {}
        self._cells = self._spent = 0
        self._learned = self._kept = 0  # groups

    def statistics(self) -> dict[str, int]:
        return {"groups_learned": self._learned, "groups_kept": self._kept} if self._learned else {}

    def review(self) -> None:
        """May end the run."""
        session, counts = self._session, self._session.counts
        if counts.ticks < self._next_review:
            return
        self._next_review = int(counts.ticks * _REVIEW_GROWTH)
        if self._shape_count is None:
            budget = max(_LEAST_FINDING_TICKS, int(_FINDING_SHARE * counts.ticks))
            outcome, self._shape_count = binding.find_groups(session.engine, budget)
            session.check(outcome)
            self._waiting = set(range(self._shape_count))
        if not (self._trials or (self._waiting and self._budget() > 0)):
            return
        shapes = binding.describe_shapes(session.engine, self._shape_count)
        for index, trial in list(self._trials.items()):
            evidence = max(counts.failures - trial.conflicts, shapes[index].fruitful_calls)
            if evidence >= _TRIAL_CONFLICTS:
                self._judge(index, shapes[index])
        for index in sorted(self._waiting, key=lambda i: -shapes[i].failures / _price(shapes[i])):
            if self._is_due(shapes[index]):
                self._learn(index, shapes[index])

    def _budget(self) -> float:
        return _LEARNING_SHARE * int(self._session.counts.ticks) - self._spent

    def _is_due(self, shape: ShapeSummary) -> bool:
        share = min(shape.failures / max(int(self._session.counts.failures), 1), 1)
        return _price(shape) <= share * self._budget() and self._cells + shape.cells <= _MOST_CELLS

    def _learn(self, index: int, shape: ShapeSummary) -> None:
        session, counts = self._session, self._session.counts
        outcome, groups = binding.learn_shape(session.engine, index)
        self._waiting.remove(index)
        self._trials[index] = _Trial(groups, _price(shape), counts.failures, counts.ticks)
        self._cells += shape.cells
        self._spent += _price(shape)
        self._learned += groups
        self._kept += groups
        session.check(outcome)

    def _judge(self, index: int, shape: ShapeSummary) -> None:
        session, counts = self._session, self._session.counts
        trial = self._trials.pop(index)
        fruitful = shape.fruitful_calls / max(counts.failures - trial.conflicts, 1)
        cost = shape.ticks / max(counts.ticks - trial.ticks, 1)
        pays = fruitful >= max(_LEAST_FRUITFUL, cost)
        if pays:
            session.remarks.append(
                f"groups: {trial.groups} of one shape keep their learned propagators, which prune "
                f"{fruitful:.2f} times per conflict for {cost:.1%} of the work"
            )
        else:
            self._kept -= trial.groups
            self._spent += _WASTE_WEIGHT * (trial.price + shape.ticks)
        settle = binding.promote_shape if pays else binding.withdraw_shape
        session.check(settle(session.engine, index))


def _price(shape: ShapeSummary) -> int:
    return shape.learning_ticks + _TICKS_PER_SHAPE
