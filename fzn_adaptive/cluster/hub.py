"""Home's side of the letters: what it tells a station, and what it believes of a reply."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

import numpy as np

from fzn_adaptive.cluster.messages import CubeView, Letter, Reply
from fzn_adaptive.cluster.pooling import SharedPool, cost_of
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.search.cubes import EVERYTHING, Refutation
from fzn_adaptive.search.exchange import Record

if TYPE_CHECKING:
    from fzn_adaptive.flatzinc.model import Integers
    from fzn_adaptive.search.session import Solution
    from fzn_adaptive.search.solver import Solver

POOLING_SECONDS = 2.0  # between trades of pooled solutions with one station


class Peer:
    """What home knows of one station."""

    def __init__(self) -> None:
        self.cost: int | None = None
        self.holders: set[int] = set()  # of cubes, at some time
        self.pooled_at = time.monotonic()


class Hub:
    """To home's threads, the stations are as further threads."""

    def __init__(self, solver: Solver) -> None:
        assert solver.team.exchange
        self.found: Solution | None = None  # without an objective
        self._team, self._exchange = solver.team, solver.team.exchange
        self._compiled = solver.compiled
        self._pool = SharedPool(solver.compiled, self._exchange, solver.options.seed)
        self._is_at_limit = False

    @property
    def ending(self) -> Outcome | None:
        """How the stations have ended the search, if they have."""
        record = self._exchange.record
        if self._exchange.ledger.proves(record.cost if record else None):
            return Outcome.EXHAUSTED
        return Outcome.EXHAUSTED_WITHIN_LIMIT if self._is_at_limit else None

    def letter(self, peer: Peer) -> Letter:
        exchange, ledger = self._exchange, self._exchange.ledger
        bounds = [b for b in (self._team.bound_and_cost()[0], exchange.bound) if b is not None]
        cost, solution = exchange.record or (None, None)
        if cost is not None and peer.cost is not None and peer.cost <= cost:
            solution = None
        held = {n: cube for n in peer.holders if (cube := ledger.held_by((peer, n))) is not None}
        cubes = CubeView(held, not ledger.wants_split, ledger.closed_share, ledger.prospect)
        if trades := time.monotonic() >= peer.pooled_at + POOLING_SECONDS:
            peer.pooled_at = time.monotonic()
        pooled = self._pool.pick() if trades else None
        return Letter(cost, solution, max(bounds, default=None), cubes, trades, pooled)

    def read(self, peer: Peer, reply: Reply) -> str | None:
        """Returns what is wrong with the station. Then nothing in its reply has counted."""
        if fault := reply.failure or self._take_solution(reply):
            return fault
        exchange, ledger = self._exchange, self._exchange.ledger
        peer.cost = reply.cost
        self._team.count_elsewhere(peer, reply.effort)
        if reply.bound is not None and (exchange.bound is None or reply.bound > exchange.bound):
            exchange.bound = reply.bound
        for holder, split in reply.cubes.splits:
            ledger.split((peer, holder), split)
        for refutation in reply.cubes.refutations:
            ledger.refute(refutation)
        for holder in reply.cubes.leaving:
            ledger.give_back((peer, holder))
        for holder in reply.cubes.idle - reply.cubes.leaving:
            peer.holders.add(holder)
            ledger.take((peer, holder))
        if reply.ending == Outcome.EXHAUSTED:
            ledger.refute(Refutation(EVERYTHING, reply.cost))
        self._is_at_limit |= reply.ending == Outcome.EXHAUSTED_WITHIN_LIMIT
        if reply.pooled is not None and not self._fault_of(reply.pooled):
            self._pool.add(reply.pooled)
        return None

    def forget(self, peer: Peer) -> None:
        """Its cubes wait for the next taker."""
        for holder in peer.holders:
            self._exchange.ledger.give_back((peer, holder))

    def _take_solution(self, reply: Reply) -> str | None:
        solution, term = reply.solution, self._compiled.model.objective
        if not solution:
            return None
        if fault := self._fault_of(solution.values):
            return f"it sent a wrong solution ({fault})"
        if term is None:
            self.found = solution
            return None
        cost = cost_of(self._compiled, solution.values)
        if (cost, solution.values[term]) != (reply.cost, solution.objective):
            return "it sent a solution with a wrong objective"
        self._exchange.offer(Record(cost, solution))
        return None

    def _fault_of(self, values: Integers) -> str | None:
        model = self._compiled.model
        if values.shape != (self._compiled.size.terms,):
            return "it has the wrong length"
        terms, lower, upper = model.confined.T
        if np.any((values[terms] < lower) | (values[terms] > upper)):
            return "it breaks an assumption or an earlier goal"
        return check(model, values)
