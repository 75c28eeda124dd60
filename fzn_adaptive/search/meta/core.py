"""Which of a model's assumptions cannot hold together.

The solve takes assumptions as constraints, so that presolve and every arm gain by them. Only once
it has refuted them does a second engine look for those that matter.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import NO_ASSUMPTIONS, Engine, Outcome
from fzn_adaptive.flatzinc.directives import fixings
from fzn_adaptive.flatzinc.model import FALSE_TERM
from fzn_adaptive.search.meta.side_search import search_until

if TYPE_CHECKING:
    from fzn_adaptive.search.session import Steps
    from fzn_adaptive.search.solver import Solver

_LEAST_TICKS, _TICKS_PER_TICK = 200_000_000, 10  # in all; per tick of the refutation


def shrink_core(solver: Solver) -> Steps:
    """`solver.core_terms` is a core at all times. Given the ticks, it ends with none to spare."""
    assumed = solver.core_terms
    # Without an objective, each trial's solution would be ruled out for the next.
    model = solver.model.restated(FALSE_TERM, "minimize", NO_ASSUMPTIONS)
    simplify = solver.engine.simplifies
    compiled = Compiled(model, "a best solution", simplify=simplify, pinned=assumed)
    engine = solver.side_engine = Engine(seed=0, learning=True, simplify=simplify)
    if solver.is_stopped:
        return
    compiled.load(engine)
    counts = engine.statistics
    last_tick = counts.ticks + max(_LEAST_TICKS, _TICKS_PER_TICK * solver.counts()["ticks"])
    # All of them first, and then without each in turn. A trial may take half of what is left.
    for left_out in [None, *assumed.tolist()]:
        core = solver.core_terms
        if left_out is not None and left_out not in core:
            continue
        trial = core[core != left_out]
        halfway = (counts.ticks + last_tick) // 2
        outcome = yield from search_until(engine, halfway, fixings(trial, 1))
        if outcome == Outcome.EXHAUSTED:
            solver.core_terms = trial[:0]
        elif outcome == Outcome.ASSUMPTIONS_FAILED and (rows := engine.core()) is not None:
            solver.core_terms = trial[rows]
