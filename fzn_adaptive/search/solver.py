"""One solve: compiles a model, then runs the engine in slices until it ends."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from fzn_adaptive.compile.compiler import compile_model
from fzn_adaptive.engine.engine import STATISTICS, VALUE_LIMIT, Engine, Outcome, Slice
from fzn_adaptive.flatzinc.model import Integers, Model
from fzn_adaptive.options import Options
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.selectors.bandits import UpperConfidenceBound

# The longest stretch without a word to the caller: some tens of milliseconds.
HEARTBEAT_TICKS = 5_000_000


class Solution(NamedTuple):
    """Not yet checked against the model."""

    values: Integers
    objective: int | None
    finder: str  # the arm


class Ending(Enum):
    COMPLETE = "complete"  # no further solution exists
    AT_LIMIT = "no further solution fits in 64 bits"
    STOPPED = "stopped"


_ENDINGS = {
    Outcome.EXHAUSTED: Ending.COMPLETE,
    Outcome.EXHAUSTED_WITHIN_LIMIT: Ending.AT_LIMIT,
    Outcome.STOPPED: Ending.STOPPED,
}


class Solver:
    def __init__(self, model: Model, options: Options) -> None:
        self.model = model
        self.options = options
        self.engine = Engine(
            seed=options.seed, learning=not options.no_learning, simplify=not options.no_simplify
        )
        self.annotations = compile_model(model, self.engine)
        self.best: int | None = None  # objective of the last solution
        self.bound: int | None = None  # no solution is better
        self.ending: Ending | None = None

    def steps(self) -> Iterator[Solution | None]:
        """Each solution as it is found, and None now and then. Afterwards `ending` is set."""
        for name, plan in self._runs():
            yield from self._run(name, plan)
            if self.ending:
                return

    @property
    def complete(self) -> bool:
        return self.ending is Ending.COMPLETE

    @property
    def at_limit(self) -> bool:
        return self.ending is Ending.AT_LIMIT

    def statistics(self) -> dict[str, object]:
        """By MiniZinc's names."""
        values: dict[str, object] = {}
        for field in STATISTICS:
            first, *rest = field.split("_")
            values[first + "".join(map(str.title, rest))] = getattr(self.engine.statistics, field)
        known = {"objective": self.best, "objectiveBound": self.bound}
        return values | {name: value for name, value in known.items() if value is not None}

    def _runs(self) -> Iterator[tuple[str, Slice]]:
        if self.annotations.searched and not self.options.free_search:
            for conflicts in schedule(*self.annotations.restart or ("none", 1, 1)):
                yield "annotation", Slice(restart=True, conflicts=conflicts)
        arms = [("activity", Slice("activity", guided=True))]
        if self.annotations.searched:
            arms.insert(0, ("annotation", Slice()))
        policy = UpperConfidenceBound(len(arms))
        statistics = self.engine.statistics
        for conflicts in schedule("luby", 1, 100):
            arm = policy.choose()
            best, nogoods, glue = self.best, statistics.nogoods, statistics.nogood_glue
            yield arms[arm][0], arms[arm][1]._replace(restart=True, conflicts=conflicts)
            quality = (statistics.nogoods - nogoods) / max(statistics.nogood_glue - glue, 1)
            policy.update(arm, 1.0 if self.best != best else quality)

    def _run(self, name: str, plan: Slice) -> Iterator[Solution | None]:
        statistics = self.engine.statistics
        last_conflict = statistics.failures + plan.conflicts
        while True:
            outcome = self.engine.search(plan._replace(ticks=HEARTBEAT_TICKS))
            self.ending = _ENDINGS.get(outcome)
            self._update_bound()
            if self.ending:
                return
            yield self._take_solution(name) if outcome == Outcome.SOLUTION else None
            if statistics.failures >= last_conflict:
                return
            plan = plan._replace(restart=False, conflicts=last_conflict - statistics.failures)

    def _take_solution(self, finder: str) -> Solution:
        values = self.engine.solution()
        if self.model.objective is not None:
            self.best = int(values[self.model.objective])
        return Solution(values, self.best, finder)

    def _update_bound(self) -> None:
        if self.ending is Ending.COMPLETE:
            self.bound = self.best
        elif self.model.objective is not None and not self.ending:
            maximize = self.model.goal == "maximize"
            bound = self.engine.root_bounds(self.model.objective)[maximize]
            if self.best is not None:
                bound = max(bound, self.best) if maximize else min(bound, self.best)
            self.bound = bound if abs(bound) < VALUE_LIMIT else None
