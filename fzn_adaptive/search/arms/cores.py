"""Stratified core-guided search for a cost that is a sum (Gange, Berg, Demirović, Stuckey, 2020).

It assumes that every heavy term takes its best value. If some of them cannot, their sum becomes a
new term with a higher bound, and takes over the weight that they share. So at all times
cost = constant + sum(weights * terms), and the terms' bounds add up to a bound on the cost.
"""

import numpy as np

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN, Integers
from fzn_adaptive.search.session import Session, Steps

_FIRST_BUDGET, _LAST_BUDGET = 200, 1000  # conflicts
_MAGNITUDE_LIMIT = 2.0**56  # keeps every sum here within 64 bits


class CoreGuided:
    name = "core"
    proves = False
    clause_worth = 0

    def __init__(self, session: Session) -> None:
        self._session = session
        total = session.problem.objective_sum
        self._terms = total.terms
        self._weights = session.sign * total.weights
        self._constant = session.sign * total.constant
        reach = np.abs(session.engine.all_root_bounds(self._terms).astype(float)).max(1, initial=1)
        magnitude = np.abs(self._weights) @ reach + abs(self._constant)
        self._usable = len(self._terms) > 2 and magnitude < _MAGNITUDE_LIMIT
        self._stratum = int(np.abs(self._weights).max(initial=1))
        # New terms wait until the older ones yield no more cores (Berg and Järvisalo, 2017).
        self._active = len(self._terms)
        self._budget = _FIRST_BUDGET
        self._cores = self._cores_at_last_link = 0

    def is_available(self) -> bool:
        return self._usable

    def run(self) -> Steps:
        session = self._session
        session.close_plateau()
        best = self._best_values()
        sizes = np.abs(self._weights[: self._active])
        rows = np.flatnonzero(sizes >= self._stratum)
        rows = rows[np.argsort(-sizes[rows], kind="stable")]
        outcome = yield from session.run(self._plan(rows, best, self._budget))
        if outcome == Outcome.BUDGET_SPENT:
            self._budget = min(self._budget + self._budget // 4, _LAST_BUDGET)
        if outcome != Outcome.ASSUMPTIONS_FAILED:
            self._widen()
            return
        # Assumed in the opposite order, a core often turns out to have members to spare.
        for attempt in range(3):
            core = session.engine.core()
            if core is None:
                self._usable = False
                return
            shrunk = len(core) < len(rows)
            rows = rows[core][::-1]
            if attempt == 2 or not shrunk or len(rows) <= 2:
                break
            outcome = yield from session.run(self._plan(rows, best, _FIRST_BUDGET // 4))
            if outcome != Outcome.ASSUMPTIONS_FAILED:
                break
        self._reformulate(rows, best)

    def _best_values(self) -> Integers:
        bounds = self._session.engine.all_root_bounds(self._terms)
        return np.where(self._weights > 0, bounds[:, 0], bounds[:, 1])

    def _plan(self, rows: Integers, best: Integers, conflicts: int) -> Slice:
        rising = self._weights[rows] > 0
        lower = np.where(rising, INT64_MIN, best[rows])
        upper = np.where(rising, best[rows], INT64_MAX)
        assumptions = np.stack([self._terms[rows], lower, upper], axis=1)
        return Slice("vsids", guided=True, conflicts=conflicts, assumptions=assumptions)

    def _widen(self) -> None:
        """Takes in the waiting terms, or else the next lighter ones."""
        if self._active < len(self._terms):
            self._active = len(self._terms)
            return
        sizes = np.abs(self._weights)
        self._stratum = max(int(sizes[sizes < self._stratum].max(initial=0)) // 2, 1)

    def _reformulate(self, core: Integers, best: Integers) -> None:
        session, engine = self._session, self._session.engine
        terms, signs = self._terms[core], np.sign(self._weights[core])
        least = int(signs @ best[core]) + 1
        total = engine.add_sum(terms, signs) if len(core) > 1 else None
        if total is not None:
            shared = np.abs(self._weights[core]).min()
            self._weights[core] -= signs * shared
            terms, signs = np.array([total], np.int32), np.array([1])
            kept = self._weights != 0
            self._active = int(kept[: self._active].sum())
            self._terms = np.append(self._terms[kept], terms)
            self._weights = np.append(self._weights[kept], shared)
        session.check(engine.limit_sum(terms, -signs, -least))
        session.prove_cost_at_least(self._constant + int(self._weights @ self._best_values()))
        self._cores += 1
        if self._cores >= 2 * self._cores_at_last_link + 4:
            self._link_to_objective()

    def _link_to_objective(self) -> None:
        """Lets the incumbent's cost bound the new terms, for every arm."""
        session = self._session
        self._cores_at_last_link = self._cores
        terms = np.array([*self._terms, session.model.objective], np.int32)
        weights = np.append(self._weights, -session.sign)
        session.check(session.engine.limit_sum(terms, weights, -self._constant))
