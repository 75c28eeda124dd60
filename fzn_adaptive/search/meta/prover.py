"""Free search on a model with on_restart, in which the values set at a restart may be any.

That admits all the solutions of all runs, so its bounds and refutations hold. Its solutions need
not be those of any run, and are only offers.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.search.session import HEARTBEAT_TICKS, SearchEnded, Solution, Steps
from fzn_adaptive.search.worker import WARM_UP_TICKS

if TYPE_CHECKING:
    from fzn_adaptive.search.solver import Solver


class Prover:
    def __init__(self, solver: Solver, share: float) -> None:
        """`share` is its work for each tick of the solver's own."""
        self.offer: Solution | None = None
        self.has_ended = False
        self._solver = solver
        self._share = share
        self._helper: Solver | None = None
        self._steps: Steps | None = None
        self._due_at = solver.session.counts.ticks + WARM_UP_TICKS

    def catch_up(self) -> Steps:
        """Does its share of the work. This is safe in the middle of the solver's run."""
        while self._solver.session.counts.ticks >= self._due_at and self.can_advance:
            self.advance()
            yield None

    @property
    def can_advance(self) -> bool:
        """Without an objective, it waits until its offer is taken."""
        return not (self.has_ended or (self.offer and self.offer.objective is None))

    def advance(self) -> None:
        helper = self._helper or self._start()
        assert self._steps
        before = helper.session.counts.ticks
        try:
            solution = next(self._steps)
        except StopIteration:
            solution, self.has_ended = None, True
        self.offer = solution or self.offer
        if helper.options.threads == 1:
            self._due_at += int((helper.session.counts.ticks - before) / self._share)
        elif not solution:  # the threads go on by themselves
            self._due_at = self._solver.session.counts.ticks + 2 * HEARTBEAT_TICKS

    def pass_on_proofs(self) -> None:
        """Between the solver's runs."""
        helper, session = self._helper, self._solver.session
        if helper and helper.complete and not self.offer:
            raise SearchEnded(Outcome.EXHAUSTED)
        if helper and (bound := helper.bound) is not None:
            session.prove_cost_at_least(session.sign * bound)

    def close(self) -> None:
        if self._steps:
            self._steps.close()

    def _start(self) -> Solver:
        solver = self._solver
        threads = solver.options.threads
        options = solver.options.replace(
            free_search=True,
            threads=threads - 1 if threads > 2 else threads,
            absolute_gap=None,
            relative_gap=None,
        )
        self._helper = solver.start_helper(solver.model.without_restarts(), options)
        self._steps = self._helper.steps()
        return self._helper
