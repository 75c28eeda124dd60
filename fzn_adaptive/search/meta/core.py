"""Which of a model's assumptions cannot hold together.

The solve takes assumptions as constraints, so that presolve and every arm gain by them. Only once
it has refuted them does a second engine look for those that matter.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_adaptive.engine.engine import NO_ASSUMPTIONS, Engine
from fzn_adaptive.flatzinc.directives import fixings
from fzn_adaptive.search.meta.standing import StandingEngine

if TYPE_CHECKING:
    from fzn_adaptive.search.session import Steps
    from fzn_adaptive.search.solver import Solver

_LEAST_TICKS, _TICKS_PER_TICK = 200_000_000, 10  # in all; per tick of the refutation


def shrink_core(solver: Solver) -> Steps:
    """`solver.core_terms` is a core at all times. Given the ticks, it ends with none to spare."""
    assumed = solver.core_terms
    engine = solver.side_engine = Engine(seed=0, learning=True, simplify=solver.engine.simplifies)
    if solver.is_stopped:
        return
    standing = StandingEngine(solver.model.confined_to(NO_ASSUMPTIONS), assumed, engine)
    ticks = max(_LEAST_TICKS, _TICKS_PER_TICK * solver.counts()["ticks"])
    for core in standing.shrink(fixings(assumed, 1), standing.counts.ticks + ticks):
        solver.core_terms = assumed[core]
        yield None
