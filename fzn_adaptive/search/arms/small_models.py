"""Large neighbourhood search on small models.

A small model costs what is free and not what is kept, and the whole engine's demand for a better
solution does not bind it. But what it learns is lost with it.
"""

from collections.abc import Iterator
from math import exp

from fzn_adaptive.caching import cached_property
from fzn_adaptive.engine.engine import HAS_ASSERTIONS, Outcome, RefusedError
from fzn_adaptive.flatzinc.model import Terms
from fzn_adaptive.search.arms import growing_claim
from fzn_adaptive.search.arms.neighbourhoods import FEWEST_VARIABLES
from fzn_adaptive.search.parts.cuts import NO_TERMS
from fzn_adaptive.search.parts.repertoire import Chooser, Repertoire
from fzn_adaptive.search.parts.small_model import SmallModel
from fzn_adaptive.search.session import Steps
from fzn_adaptive.selectors.pool import Point

_CONFLICTS = 50
_SIDEWAYS_MISSES, _SIDEWAYS_SHARE, _SIDEWAYS_PUSHES = 3, 0.5, 3
_MISSES_PER_DOUBLING = 40  # of the budget
_CLAIM_PER_DOUBLING, _GREATEST_CLAIM = 0.03, 0.2
# The claim is more while the arm has improved the incumbent of late.
_LEAD_LASTS, _LEADING_FACTOR, _LEADING_CLAIM = 1.5, 7, 0.5

_STALLED_SHARE = 0.2  # of all work, since the last improvement
_FEWEST_MISSES, _COVERINGS = 8, 3  # that end a descent
_JUMP_SHARE, _MOST_PUSHES = 0.1, 100
_CLAIM_SHARE = 0.5  # of that of the search around the incumbent
_TEMPERATURE = 0.3  # times the mean loss of a round


class SmallModelSearch:
    """Around the incumbent and along its plateau. The longer that fails, the harder it tries."""

    proves = False
    clause_worth = 0
    _CROSSES = True

    def __init__(self, name: str, repertoire: Repertoire) -> None:
        self.name = name
        self._repertoire = repertoire
        self._session = repertoire.session
        self._chance = repertoire.chance
        self._point: Point | None = None
        self._conflicts = _CONFLICTS * self._session.run_scale
        self._misses = 0
        self._has_retired = False
        self._improved_at = 0

    def is_available(self) -> bool:
        session = self._session
        if session.cost is None or self._has_retired or session.engine.saves_memory:
            return False
        return len(session.network.terms) >= FEWEST_VARIABLES

    @property
    def claim(self) -> float:
        claim = growing_claim(self._session, _CLAIM_PER_DOUBLING, _GREATEST_CLAIM)
        is_leading = self._session.counts.ticks < _LEAD_LASTS * self._improved_at
        return min(_LEADING_FACTOR * claim, _LEADING_CLAIM) if is_leading else claim

    def run(self) -> Steps:
        try:
            for solution in self._next_run():
                self._improved_at = self._session.counts.ticks if solution else self._improved_at
                yield solution
        except (MemoryError, RefusedError) as error:
            # The whole engine can go on without it. Only a refusal may be a fault worth showing.
            if HAS_ASSERTIONS and isinstance(error, RefusedError):
                raise
            self._has_retired = True

    def _next_run(self) -> Steps:
        incumbent = self._incumbent()
        if self._point is None or incumbent.cost < self._point.cost:
            self._point, self._misses = incumbent, self._misses // 2
            self._repertoire.pool.add(incumbent)
        cost = self._point.cost
        yield from self._step(int(self._conflicts * (1 + self._misses / _MISSES_PER_DOUBLING)))
        self._misses = self._misses // 2 if self._point.cost < cost else self._misses + 1

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(self._repertoire, crosses=self._CROSSES)

    def _incumbent(self) -> Point:
        assert self._session.cost is not None
        assert self._session.incumbent is not None
        return Point(self._session.cost, self._session.incumbent)

    def _step(self, conflicts: int, pinned: Terms = NO_TERMS) -> Steps:
        """One neighbourhood, to a solution that is at least as good."""
        point = self._point
        assert point
        small = SmallModel(self._session, point, self._chance)
        cut, is_exhausted = self._chooser.cut(point.values), True
        if small.load(self._repertoire.restrictor, cut, pinned, may_worsen=False):
            if self._misses >= _SIDEWAYS_MISSES and self._chance.random() < _SIDEWAYS_SHARE:
                yield from small.move(_SIDEWAYS_PUSHES, conflicts // 4)
            is_exhausted = yield from small.improve(conflicts)
        self._session.plateau_moves += small.best is not point and small.best.cost == point.cost
        self._chooser.learn(point.cost - small.best.cost, is_exhausted=is_exhausted)
        self._point = small.best


class IteratedSearch(SmallModelSearch):
    """Once the incumbent has stalled: iterated local search (Lourenço, Martin and Stützle, 2003).

    A round kicks a solution of the pool, and descends from there.
    """

    _CROSSES = False

    def __init__(self, name: str, repertoire: Repertoire) -> None:
        super().__init__(name, repertoire)
        self._runs = self._rounds()
        self._kicked = NO_TERMS
        self._pushes = 2.0
        self._mean_loss = 0.0
        self._record: int | None = None  # the incumbent's cost, when it last looked

    def is_available(self) -> bool:
        ticks = self._session.counts.ticks
        has_stalled = ticks - self._session.improved_at >= _STALLED_SHARE * ticks
        return super().is_available() and has_stalled

    @property
    def claim(self) -> float:
        return _CLAIM_SHARE * super().claim

    def _next_run(self) -> Steps:
        return next(self._runs)

    def _rounds(self) -> Iterator[Steps]:
        pool, chance = self._repertoire.pool, self._chance
        origin = self._incumbent()
        while True:
            if self._session.cost != self._record:
                origin, self._record = self._incumbent(), self._session.cost
                pool.add(origin)
            elif chance.random() < _JUMP_SHARE:
                origin = pool.pick()
            yield self._kick(origin)
            if self._point is origin:
                continue
            assert self._point
            # The descent would otherwise just undo the kick.
            if len(self._kicked):
                yield from self._descent(self._kicked)
            yield from self._descent(NO_TERMS)
            pool.add(self._point)
            if self._accepts_round(self._point.cost - origin.cost):
                origin = self._point

    def _accepts_round(self, loss: int) -> bool:
        """Whether to go on from its end, as in annealing. Kicks that change nothing grow."""
        self._pushes = min(max(self._pushes * (1.2 if loss == 0 else 0.9), 1), _MOST_PUSHES)
        if loss <= 0:
            return True
        self._mean_loss += (loss - self._mean_loss) * (0.2 if self._mean_loss else 1)
        return self._chance.random() < exp(-loss / (_TEMPERATURE * self._mean_loss))

    def _kick(self, origin: Point) -> Steps:
        repertoire, scale = self._repertoire, 1 + self._pushes / 4
        cut = self._chooser.any_cut(origin.values, scale)
        small = SmallModel(self._session, origin, self._chance)
        if small.load(repertoire.restrictor, cut, NO_TERMS, may_worsen=True):
            pushes = int(self._pushes + self._chance.random())
            if (yield from small.move(pushes, 2 * self._conflicts)) == Outcome.SOLUTION:
                yield from small.improve(self._conflicts, small.moved)
        self._point, self._kicked = small.best, small.moved

    def _descent(self, pinned: Terms) -> Iterator[Steps]:
        """Until every variable has been free a few times in vain."""
        self._misses, coverings = 0, 0.0
        while self._misses < _FEWEST_MISSES or coverings < _COVERINGS:
            assert self._point
            before = self._point.cost
            yield self._step(self._conflicts, pinned)
            self._misses, coverings = self._misses + 1, coverings + self._chooser.free_share
            if self._point.cost < before:
                self._misses, coverings = 0, 0.0
