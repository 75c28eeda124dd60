"""Under the model's own search: now and then, asks for a solution that meets the bound.

A fixed order may need millions of solutions to come down to an optimum that the relaxation knows
from the start. With that as its demand, the same order goes straight to the last of them.
"""

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.session import Session, Steps

_FIRST_TICK, _GROWTH = 10_000_000, 4  # of the work, from one probe to the next
_TICKS, _SHARE = 12_000_000, 0.03  # what it may take: so many, and this share of all work
_FEWEST_SOLUTIONS = 5  # a search that has found fewer is not climbing


class BoundProbe:
    def __init__(self, session: Session, root: RootRelaxation) -> None:
        self._session = session
        self._root = root
        self._next_tick = _FIRST_TICK
        self._solutions = 0

    def count_solution(self) -> None:
        self._solutions += 1

    def is_due(self) -> bool:
        session, root = self._session, self._root
        if session.counts.ticks < self._next_tick or self._solutions < _FEWEST_SOLUTIONS:
            return False
        has_gap = session.bound is not None and session.gap > 2
        return root.is_solved and root.raises_bound and has_gap

    def run(self) -> Steps:
        """Each refutation raises the bound, and the next demand lies twice as far from it."""
        session, counts = self._session, self._session.counts
        last_tick = counts.ticks + _TICKS + int(_SHARE * counts.ticks)
        slack, outcome = 0, Outcome.ASSUMPTIONS_FAILED
        while outcome != Outcome.BUDGET_SPENT and counts.ticks < last_tick and session.gap > 2:
            assert session.bound is not None
            demand = session.cost_at_most(session.bound + int(min(slack, session.gap / 2)))
            plan = Slice(relaxed=True, ticks=last_tick - counts.ticks, assumptions=demand)
            outcome = yield from session.run(plan)
            slack = 2 * slack + 1
        self._next_tick = _GROWTH * counts.ticks
