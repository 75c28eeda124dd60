"""Complete search by one variable order, with restarts."""

from collections.abc import Iterator

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.search.arms.objective_step import Climb, ObjectiveStep
from fzn_adaptive.search.session import Session, Steps

# Decisions that fix whole variables give clauses that span few levels, and so by their glue look
# better for a proof than they are.
_FLATTERED_WORTH = 0.25


class TreeSearch:
    def __init__(
        self,
        name: str,
        session: Session,
        plans: Iterator[Slice],
        *,
        alone: bool,
        takes_steps: bool,
        climb: Climb | None = None,
        proves: bool = True,
    ) -> None:
        """An arm that is `alone` has no turn to give up, so it goes on after a solution.

        One that takes no objective steps otherwise does so to cut a `climb` short. Where
        another thread `proves` in its place, only solutions count for it.
        """
        self.name = name
        self.proves = proves
        self._session = session
        self._plans = plans
        self._alone = alone
        self._step = ObjectiveStep(session) if takes_steps else None
        self._climb = None if takes_steps else climb

    def is_available(self) -> bool:
        return True

    @property
    def clause_worth(self) -> float:
        if not self.proves and self._session.cost is not None:
            return 0
        is_flattered = self.name not in ("guided", "vsids") and self._session.cost is not None
        return _FLATTERED_WORTH if is_flattered else 1

    def run(self) -> Steps:
        if self._climb and self._climb.probe and self._climb.probe.is_due():
            yield from self._climb.probe.run()
        plan = next(self._plans)
        step = self._step or (self._climb.step if self._climb and self._climb.is_long else None)
        is_complete = not (step and step.is_long)
        if step:
            outcome = yield from step.run(plan)
        elif self._climb:
            outcome = yield from self._climb.run(plan, to_solution=not self._alone)
        else:
            outcome = yield from self._session.run(plan, to_solution=not self._alone)
        if outcome == Outcome.ASSUMPTIONS_FAILED and is_complete:
            self._session.close_plateau()
