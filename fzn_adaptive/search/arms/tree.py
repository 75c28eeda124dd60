"""Complete search by one variable order, with restarts."""

from collections.abc import Iterator

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.search.arms.climb import Climb
from fzn_adaptive.search.arms.objective_step import ObjectiveStep
from fzn_adaptive.search.session import Session, Steps

# Decisions that fix whole variables give clauses that span few levels, and so by their glue look
# better for a proof than they are.
_FLATTERED_WORTH = 0.25
_ON_LITERALS = ("guided", "vsids", "orders")


class TreeSearch:
    def __init__(
        self,
        name: str,
        session: Session,
        plans: Iterator[Slice],
        pace: ObjectiveStep | Climb | None,
        *,
        alone: bool,
        proves: bool = True,
    ) -> None:
        """An arm that is `alone` has no turn to give up, so it goes on after a solution.

        Its `pace` says how much better a solution has to be. Where another thread `proves` in its
        place, only solutions count for it.
        """
        self.name = name
        self.proves = proves
        self._session = session
        self._plans = plans
        self._alone = alone
        self._pace = pace

    def is_available(self) -> bool:
        return True

    @property
    def clause_worth(self) -> float:
        if not self.proves and self._session.cost is not None:
            return 0
        is_flattered = self.name not in _ON_LITERALS and self._session.cost is not None
        return _FLATTERED_WORTH if is_flattered else 1

    def run(self) -> Steps:
        plan, pace = next(self._plans), self._pace
        is_complete = not (pace and pace.is_long)
        if pace:
            outcome = yield from pace.run(plan)
        else:
            outcome = yield from self._session.run(plan, to_solution=not self._alone)
        if outcome == Outcome.ASSUMPTIONS_FAILED and is_complete:
            self._session.close_plateau()


class SecondProver(TreeSearch):
    """On a thread with another job, it joins a proof as far as that looks near."""

    @property
    def claim(self) -> float:
        assert self._session.ledger
        return self._session.ledger.prospect
