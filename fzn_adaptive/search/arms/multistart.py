"""Once the incumbent has stalled: short searches that know nothing of it.

Where a search ends up depends much on its first solutions, and neither a restart nor a
neighbourhood leaves that region, as both demand a better solution at once. An episode has an engine
of its own and no such demand, so it can come down into another.
"""

from collections.abc import Callable, Iterator

import numpy as np

from fzn_adaptive.engine.engine import Engine
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN
from fzn_adaptive.search.arms import growing_claim
from fzn_adaptive.search.parts.repertoire import Repertoire
from fzn_adaptive.search.portfolio import Portfolio
from fzn_adaptive.search.session import SearchEnded, Session, Steps
from fzn_adaptive.selectors.pool import Point

_STALLED_SHARE = 0.4  # of all work, since the last improvement
_STALLED_CONFLICTS = 5000  # in all; with fewer, the search is not stuck but slow
_CLAIM_PER_DOUBLING, _GREATEST_CLAIM = 0.15, 0.35
_NARROW_GAP = 0.1  # of the cost; below that, a proof is the likelier the smaller it is
# An episode ends when it has gone so many ticks without an improvement, and this share of all work,
# and this share of its own.
_LEAST_PATIENCE, _PATIENCE_SHARE, _OWN_PATIENCE_SHARE = 10_000_000, 0.02, 0.35
_TICKS_PER_ENTRY = 30  # of loading an engine, which counts none by itself
_LOADING_SHARE = 0.01  # of all work, at the most
_MOST_ENTRIES = 2_000_000
_DISPLACED_SHARE, _SCATTERED_SHARE = 0.5, 0.5  # of the episodes


class Episode:
    def __init__(self, whole: Session, seed: int) -> None:
        self._whole = whole
        self._engine = Engine(seed=seed, learning=True, simplify=whole.engine.simplifies)
        self._charged = 0
        with whole.engine.also_stopping(self._engine):
            whole.compiled.load(self._engine, watched=False)
        self.session = Session(whole.compiled, self._engine)
        self.session.run_scale = whole.run_scale
        self.is_over = False

    @property
    def has_stalled(self) -> bool:
        ticks = self.session.counts.ticks
        patience = _PATIENCE_SHARE * self._whole.counts.ticks, _OWN_PATIENCE_SHARE * ticks
        if self.session.cost is None:
            return bool(ticks > _LEAST_PATIENCE + 2 * self._whole.solved_at)
        return bool(ticks - self.session.improved_at > max(_LEAST_PATIENCE, *patience))

    def relay(self, steps: Steps) -> Steps:
        """Charges their work to the whole search, and offers it their solutions."""
        whole = self._whole
        while not self.is_over:
            solution = None
            try:
                with whole.engine.also_stopping(self._engine):
                    solution = next(steps)
            except StopIteration:
                return
            except SearchEnded:
                self.is_over = True
            finally:
                ticks = self.session.counts.ticks
                whole.charge(ticks - self._charged)
                self._charged = ticks
            if solution and whole.cost is not None and whole.cost_of(solution.values) < whole.cost:
                yield from whole.accept(solution.values)
            yield None


class MultiStart:
    name = "multistart"
    proves = False
    clause_worth = 0

    def __init__(
        self, repertoire: Repertoire, portfolio_for: Callable[[Session, int], Portfolio]
    ) -> None:
        """`portfolio_for` gives the arms of an episode, from its session and a seed."""
        self._repertoire = repertoire
        self._session = session = repertoire.session
        self._chance = repertoire.chance
        self._portfolio_for = portfolio_for
        self._entries = session.compiled.size.entries + session.compiled.size.terms
        self._turns: Iterator[Steps] | None = None  # of the episode under way
        self._record = session.cost  # the incumbent's cost when the last episode ended
        self._confirmations = 0.0
        self._has_retired = self._entries > _MOST_ENTRIES

    def is_available(self) -> bool:
        session, ticks = self._session, self._session.counts.ticks
        if session.cost is None or self._has_retired or session.engine.saves_memory:
            self._turns = None
            return False
        has_stalled = ticks - session.improved_at >= _STALLED_SHARE * ticks
        has_stalled &= session.counts.failures >= _STALLED_CONFLICTS
        is_cheap = _TICKS_PER_ENTRY * self._entries <= _LOADING_SHARE * ticks
        return bool(self._turns or (has_stalled and is_cheap))

    @property
    def claim(self) -> float:
        """It falls as episodes end at the incumbent's cost, which then is likely the optimum."""
        session = self._session
        assert session.cost is not None
        openness = min(session.gap / (_NARROW_GAP * max(abs(session.cost), 1)), 1)
        claim = growing_claim(session, _CLAIM_PER_DOUBLING, _GREATEST_CLAIM)
        return claim * openness / (1 + self._confirmations) ** 2

    def run(self) -> Steps:
        self._turns = self._turns or self._episode()
        try:
            if turn := next(self._turns, None):
                yield from turn
            else:
                self._turns = None
        except MemoryError:
            self._has_retired = True

    def _episode(self) -> Iterator[Steps]:
        session, seed = self._session, int(self._chance.integers(INT64_MAX))
        session.charge(_TICKS_PER_ENTRY * self._entries)
        episode = Episode(session, seed)
        own, before = episode.session, session.cost
        yield episode.relay(self._diversify(own))
        if episode.is_over:
            return
        portfolio = self._portfolio_for(own, seed)
        while not (episode.is_over or episode.has_stalled):
            yield episode.relay(portfolio.play_turn())
        if own.cost is not None and own.incumbent is not None:
            self._repertoire.pool.add(Point(own.cost, own.incumbent))
        if session.cost != self._record:
            self._record, self._confirmations = session.cost, 0
        self._confirmations += 0.5 if own.cost in (before, None) else 0.03

    def _diversify(self, own: Session) -> Steps:
        chance, terms = self._chance, self._session.network.terms
        incumbent = self._session.incumbent
        assert incumbent is not None
        lower, upper = own.engine.all_root_bounds(terms).T
        movable = np.flatnonzero(lower < upper)
        if not len(movable):
            return
        if chance.random() < _SCATTERED_SHARE:
            values = np.full(len(incumbent), INT64_MIN)
            values[terms] = chance.integers(lower, upper, endpoint=True)
            own.check(own.engine.set_phases(values))
        if chance.random() < _DISPLACED_SHARE:
            # The variables that a model searches first tend to matter most.
            place = movable[int(len(movable) ** chance.random()) - 1]
            term, value = terms[place : place + 1], int(incumbent[terms[place]])
            sign = 1 if chance.integers(lower[place], upper[place]) < value else -1
            own.check(own.engine.limit_sum(term, np.array([sign]), sign * value - 1))
        yield None
