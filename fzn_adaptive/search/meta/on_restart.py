"""The search that a model programs with on_restart.

Each run assumes the values that the model is to see at that restart (Dekker, Garcia de la Banda,
Schutt, Stuckey and Tack, CP 2018). A refuted run proves nothing about the others, so a status comes
only from a conflict that rests on no assumption, or from the prover.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from hashlib import blake2b
from typing import TYPE_CHECKING

import numpy as np

from fzn_adaptive.ending import Ending
from fzn_adaptive.engine.engine import UNLIMITED, Outcome, Slice
from fzn_adaptive.flatzinc.directives import RestartTerms, fixings
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.search.meta.prover import Prover
from fzn_adaptive.search.meta.restart_state import RestartState
from fzn_adaptive.search.meta.side_search import RUN_CONFLICTS, search_until
from fzn_adaptive.search.portfolio import Account
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.session import SearchEnded, Solution, Steps

if TYPE_CHECKING:
    from fzn_adaptive.search.solver import Solver

NAME = "on-restart"
_TICKS_PER_RUN = 10_000  # what it costs in Python alone
_PROVER_SHARE, _FREE_PROVER_SHARE = 1 / 3, 2
_PATIENCE = 1000  # runs in a row without a solution
_CLOSING_TICKS = 20_000_000  # at the least, for a proof once the model has ended the search


class RestartSearch:
    def __init__(self, solver: Solver, terms: RestartTerms) -> None:
        self._solver = solver
        self._session = session = solver.session
        options = solver.options
        self._is_free = options.overrides_search or bool(solver.profile)
        self._state = RestartState(session, terms, options.seed)
        self._prover = Prover(solver, _FREE_PROVER_SHARE if self._is_free else _PROVER_SHARE)
        # A model that says when its search is complete gets no solutions but its own.
        self._takes_offers = not len(terms.markers)
        self._offer_conflicts = RUN_CONFLICTS
        self._shown: set[bytes] = set()  # without an objective
        self._idle_runs = self._found_at = 0
        self._has_stalled = False
        self._descents = schedule("luby", 1, RUN_CONFLICTS)
        self._account = Account()
        solver.workers[0].portfolio.accounts = {NAME: self._account}
        session.finder = NAME

    def steps(self) -> Generator[Solution | None, None, Outcome | None]:
        """Returns None, and gives the solver a verdict, if the runs end without a proof."""
        with closing(self._prover):
            try:
                for solution in self._search():
                    self._account.work = self._session.counts.ticks
                    self._account.solutions += solution is not None
                    yield solution
            except SearchEnded as end:
                return end.outcome
        self._solver.verdict = Ending.RESTARTS_ENDED
        return None

    def _search(self) -> Steps:
        state, cycle = self._state, _CycleWatch()
        for cutoff in self._cutoffs():
            is_refuted = yield from self._run(state.next_values(), cutoff)
            if state.is_complete:
                yield from self._close()
                return
            if cycle.is_closed_by(state.fingerprint if is_refuted else None):
                break
        # The runs have nothing more to find, which leaves the prover.
        while True:
            yield from self._consult(takes_offer=True)
            if self._takes_offers and self._prover.offer:
                continue
            if not (self._prover.can_advance and (self._takes_offers or not self._prover.offer)):
                return
            self._prover.advance()
            yield None

    def _cutoffs(self) -> Iterator[int]:
        """The model counts on its schedule, so that holds in free search too."""
        options = self._solver.options
        kind, base, scale = self._session.annotations.restart or ("none", 1, RUN_CONFLICTS)
        if options.restart:
            kind, base = options.restart, 1.5
        return schedule(kind, base, options.restart_scale or scale)

    def _run(self, given: Integers, cutoff: int) -> Generator[Solution | None, None, bool]:
        """From one restart that the model sees to the next. Returns whether it was refuted."""
        session, counts = self._session, self._session.counts
        is_annotated = bool(session.annotations.steps) and not self._is_free
        plan = Slice() if is_annotated else Slice("vsids", guided=True)
        last_conflict = min(counts.failures + cutoff, UNLIMITED)
        outcome = Outcome.BUDGET_SPENT
        while outcome == Outcome.BUDGET_SPENT and counts.failures < last_conflict:
            yield from self._consult(takes_offer=self._wants_offers())
            left = max(last_conflict - counts.failures, 1)
            conflicts = left if is_annotated else min(left, next(self._descents))
            outcome = yield from self._descend(
                plan._replace(assumptions=given, conflicts=conflicts)
            )
        session.charge(_TICKS_PER_RUN)
        is_refuted = outcome == Outcome.ASSUMPTIONS_FAILED
        if outcome == Outcome.SOLUTION:
            assert session.incumbent is not None
            self._state.end_with_solution(given, session.incumbent)
        else:
            self._state.end_without_solution(given, is_refuted=is_refuted)
        self._idle_runs += 1
        return is_refuted

    def _descend(
        self, plan: Slice, *, is_own: bool = True
    ) -> Generator[Solution | None, None, Outcome]:
        """Up to its first solution, which is passed on unless it was shown before."""
        run = self._session.run(plan)
        try:
            while (solution := next(run)) is None:
                yield None
                yield from self._prover.catch_up()
        except StopIteration as end:
            return Outcome(end.value)
        run.close()
        is_new = self._is_new(solution)
        if is_new and solution.objective is None:
            self._shown.add(self._digest(solution))
        if is_new and is_own:
            self._idle_runs, self._found_at = 0, self._session.counts.ticks
        yield solution if is_new else None
        return Outcome.SOLUTION

    def _is_new(self, solution: Solution) -> bool:
        return solution.objective is not None or self._digest(solution) not in self._shown

    def _is_better(self, offer: Solution) -> bool:
        """Its values may overstate a continuous objective."""
        best, sign = self._solver.best, self._session.sign
        return best is None or offer.objective is None or sign * offer.objective < sign * best

    def _digest(self, solution: Solution) -> bytes:
        outputs = solution.values[self._session.compiled.outputs]
        return blake2b(outputs.tobytes(), digest_size=16).digest()

    def _wants_offers(self) -> bool:
        if self._idle_runs >= _PATIENCE and self._session.counts.ticks > 2 * self._found_at:
            self._has_stalled = True
        return self._has_stalled or (self._is_free and not self._shown)

    def _consult(self, *, takes_offer: bool) -> Steps:
        prover = self._prover
        yield from prover.catch_up()
        offer = prover.offer
        if offer and not (self._is_better(offer) and self._is_new(offer)):
            offer = prover.offer = None
        prover.pass_on_proofs()
        if offer and takes_offer and self._takes_offers:
            yield from self._replay(offer)

    def _replay(self, offer: Solution) -> Steps:
        """Looks near the offer for a solution as good, which the first run could have found."""
        session, values = self._session, offer.values
        hard = [self._state.first_values]
        # A linear program gives up a node that only ties, so there any improvement has to do.
        is_continuous = session.model.program and session.model.program.defines_objective
        if offer.objective is not None and not is_continuous:
            hard.append(session.cost_at_most(session.cost_of(values)))
        elif self._shown:
            hard.append(fixings(session.compiled.outputs, values[session.compiled.outputs]))
        soft = fixings(session.compiled.decisions, values[session.compiled.decisions])
        plan = Slice(
            "vsids",
            conflicts=self._offer_conflicts,
            assumptions=np.concatenate([*hard, soft]),
            soft_count=len(soft),
            tolerance=len(soft),
        )
        outcome = yield from self._descend(plan, is_own=False)
        if outcome == Outcome.SOLUTION:
            assert session.incumbent is not None
            self._state.note_solution(session.incumbent)
        elif outcome == Outcome.ASSUMPTIONS_FAILED:
            self._takes_offers = False
        else:
            self._offer_conflicts += self._offer_conflicts // 8

    def _close(self) -> Steps:
        """The model's word settles which solutions there are, but not that one is best."""
        if self._shown:
            raise SearchEnded(Outcome.EXHAUSTED)
        yield from self._consult(takes_offer=False)
        ticks = self._session.counts.ticks
        outcome = yield from search_until(self._session.engine, ticks + max(ticks, _CLOSING_TICKS))
        if outcome != Outcome.SOLUTION:
            self._session.check(outcome)


class _CycleWatch:
    """Notices a sequence that has come round, in constant memory (Brent, 1980). None breaks it."""

    def __init__(self) -> None:
        self._saved: bytes | None = None
        self._count = 0

    def is_closed_by(self, item: bytes | None) -> bool:
        if item is not None and item == self._saved:
            return True
        self._count = 0 if item is None else self._count + 1
        if self._count & (self._count - 1) == 0:
            self._saved = item
        return False
