"""Local search on the model: where it starts, in which style it goes on, and for how long.

The search is a series of episodes, each of many runs. An episode has one style. It goes on while
it makes progress, and the next one is longer if it made none.
"""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np

from fzn_adaptive.engine.engine import Outcome, RefusedError
from fzn_adaptive.engine.local_binding import LocalSearch, LocalSlice
from fzn_adaptive.errors import InputError
from fzn_adaptive.search.session import SearchEnded, Session, Steps

_RUN_TICKS, _LONGEST_RUN = 400_000, 5_000_000
_FIRST_EPISODE, _TICKS_PER_VARIABLE = 2_000_000, 10_000
_GROWTH = 1.25
_COOLING = 25  # the ratio of an episode's first temperature to its last
_FADING = 0.6  # of a style's credit, at each of its episodes
_CURIOSITY = 0.08  # the credit of a style that never succeeds
_FRESH_START_SHARE = 0.15
# Its share of the work fades once it has spent so long without a success.
_UNSOLVED_CLAIM, _CLAIM, _LEAST_CLAIM, _PATIENCE_TICKS = 0.25, 0.12, 0.03, 15_000_000
_TICKS_PER_ENGINE_TICK = 2  # its own ticks take about half as long


class Style(NamedTuple):
    heat: float = 0  # the first temperature; without one it descends
    decay: float = 0
    compounds: float = 0.3
    samples: int = 12


_DESCENTS = (
    Style(decay=0.002),
    Style(decay=0.05, compounds=0.05, samples=32),
    Style(compounds=0.8, samples=6),
)
_ANNEALINGS = (
    Style(heat=0.3, compounds=0.02),
    Style(heat=0.05, compounds=0.3),
    Style(heat=1, compounds=0.1),
)


class LocalArm:
    name = "local"
    proves = False
    clause_worth = 0

    def __init__(self, session: Session, seed: int, *, alone: bool) -> None:
        """One that is `alone` has no engine to advise, and lists the solutions that it can find."""
        self._session = session
        self._alone = alone
        self._chance = Random(seed)
        self._search = LocalSearch(session.problem, seed)
        self._runs = self._plan_runs()
        self._is_usable = True
        self._charged = 0
        self._known_cost: int | None = None
        self._credits = dict.fromkeys(_DESCENTS + _ANNEALINGS, 1.0)
        self._successes = self._succeeded_at = 0
        self._fewest_violated = 2**32

    @property
    def claim(self) -> float:
        """It learns no clauses, so it earns nothing until it succeeds."""
        claim = _UNSOLVED_CLAIM if self._session.incumbent is None else _CLAIM
        fruitless = max(self._charged - self._succeeded_at, _PATIENCE_TICKS)
        return max(claim * _PATIENCE_TICKS / fruitless, _LEAST_CLAIM)

    def is_available(self) -> bool:
        session = self._session
        is_done = session.model.objective is None and session.incumbent is not None
        return self._alone or (self._is_usable and not is_done)

    def run(self) -> Steps:
        try:
            with self._session.engine.also_stopping(self._search):
                outcome = self._search.search(next(self._runs))
        except RefusedError as error:
            if "fault in fzn-adaptive" in str(error):
                raise RuntimeError(str(error)) from None
            if self._alone:
                raise InputError(f"{self._session.model.name}: {error}") from None
            outcome = Outcome.STOPPED
        before, self._charged = self._charged, self._search.counts.ticks // _TICKS_PER_ENGINE_TICK
        self._session.charge(self._charged - before)
        if outcome == Outcome.SOLUTION:
            yield from self._hand_over()
        elif outcome == Outcome.BUDGET_SPENT:
            self._note_near_miss()
        elif self._alone:
            raise SearchEnded(outcome)
        else:
            self._is_usable = False
        yield None

    def _hand_over(self) -> Steps:
        session, search = self._session, self._search
        self._note_success()
        yield from session.accept(search.solution())
        if session.cost is not None:
            self._known_cost = session.cost
            search.beat(session.sign * session.cost)
        elif self._alone and not search.counts.searched:
            raise SearchEnded(Outcome.STOPPED)
        elif self._alone:
            search.shake(int(self._chance.paretovariate(1)) % 1000 + 1)

    def _note_success(self) -> None:
        self._successes += 1
        self._succeeded_at = self._charged

    def _note_near_miss(self) -> None:
        session, violated = self._session, self._search.counts.fewest_violated
        if session.incumbent is None and violated < self._fewest_violated:
            self._fewest_violated = violated
            self._note_success()
            if not self._alone:
                session.check(session.engine.set_phases(self._search.near_miss()))

    def _plan_runs(self) -> Iterator[LocalSlice]:
        search = self._search
        if search.load() != Outcome.OK:
            while True:
                yield LocalSlice(0)  # which returns the reason
        self._start_from_hints()
        length = _FIRST_EPISODE + _TICKS_PER_VARIABLE * search.counts.searched
        style = _DESCENTS[0]
        while True:
            successes = self._successes
            yield from self._episode(style, length)
            has_succeeded = self._successes > successes
            self._credits[style] = _FADING * self._credits[style] + has_succeeded
            length = length if has_succeeded else int(length * _GROWTH)
            style = self._next_style()
            if self._session.cost is not None:
                if has_succeeded or self._chance.random() > _FRESH_START_SHARE:
                    self._start_from_incumbent()
                else:
                    self._start_afresh()
            elif not has_succeeded:
                self._start_afresh()

    def _episode(self, style: Style, length: int) -> Iterator[LocalSlice]:
        session, counts = self._session, self._search.counts
        start = counts.ticks
        while (done := counts.ticks - start) < length:
            if session.cost != self._known_cost:
                self._start_from_incumbent()
            ticks = min(max(_RUN_TICKS * session.run_scale, length // 32), _LONGEST_RUN)
            first, last = (style.heat / _COOLING ** (t / length) for t in (done, done + ticks))
            was_solved, successes = session.cost is not None, self._successes
            yield LocalSlice(ticks, first, last, style.decay, style.compounds, style.samples)
            if not was_solved and session.cost is not None:
                return
            if not was_solved and self._successes > successes:
                start = counts.ticks

    def _next_style(self) -> Style:
        styles = _DESCENTS if self._session.cost is None else _DESCENTS + _ANNEALINGS
        weights = [self._credits[style] + _CURIOSITY for style in styles]
        return self._chance.choices(styles, weights)[0]

    def _start_from_hints(self) -> None:
        """The first warm start that names a variable decides it."""
        steps = self._session.annotations.steps[::-1]
        hinted = [(step.terms, step.hints) for step in steps if step.hints is not None]
        terms = np.concatenate([np.empty(0, np.int32), *(terms for terms, _ in hinted)])
        values = np.concatenate([np.empty(0, np.int64), *(values for _, values in hinted)])
        self._search.start(terms.astype(np.int32), values)

    def _start_afresh(self) -> None:
        nothing = np.empty(0, np.int32), np.empty(0, np.int64)
        self._search.start(*nothing, scatters=self._chance.random() < 0.7)

    def _start_from_incumbent(self) -> None:
        session = self._session
        assert session.incumbent is not None
        assert session.cost is not None
        self._known_cost = session.cost
        self._search.beat(session.sign * session.cost)
        self._search.start(np.arange(len(session.incumbent), dtype=np.int32), session.incumbent)
