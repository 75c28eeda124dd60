"""An engine that is asked many questions, each under other assumptions."""

from collections.abc import Generator, Iterator
from typing import TypeAlias

import numpy as np

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Engine, Outcome
from fzn_adaptive.flatzinc.model import FALSE_TERM, Integers, Model, Terms
from fzn_adaptive.search.meta.side_search import search_until

Rows: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.intp]]"


class StandingEngine:
    """It has no objective and rules out no solution, so all that it learns stays true."""

    def __init__(self, model: Model, asked: Terms, engine: Engine) -> None:
        """Assumptions may speak of the `asked` terms. The engine is a new one, which learns."""
        # Without an objective, each solution would be ruled out for the next question.
        flat = model.restated(FALSE_TERM, "minimize", model.confined)
        self.compiled = Compiled(flat, "a best solution", simplify=engine.simplifies, pinned=asked)
        self.engine = engine
        self.counts = engine.statistics
        self.compiled.load(engine)

    def refute(
        self, assumptions: Integers, last_tick: int
    ) -> Generator[None, None, "tuple[Outcome, Rows | None]"]:
        """The outcome and, if it proves that they clash, the rows that are to blame."""
        outcome = yield from search_until(self.engine, last_tick, assumptions, guided=True)
        if outcome == Outcome.EXHAUSTED:
            return outcome, np.empty(0, np.intp)
        return outcome, self.engine.core() if outcome == Outcome.ASSUMPTIONS_FAILED else None

    def shrink(self, assumptions: Integers, last_tick: int) -> Iterator[Rows]:
        """Ever fewer rows of assumptions that clash. Given the ticks, none is to spare at last."""
        core = np.arange(len(assumptions))
        # All of them first, and then without each in turn. A trial may take half of what is left.
        for left_out in range(-1, len(assumptions)):
            if left_out >= 0 and left_out not in core:
                continue
            trial = core[core != left_out]
            steps = self.refute(assumptions[trial], (self.counts.ticks + last_tick) // 2)
            try:
                while True:
                    next(steps)
                    yield core
            except StopIteration as end:
                core = core if (rows := end.value[1]) is None else trial[rows]
            yield core
