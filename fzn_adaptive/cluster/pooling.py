"""The pool of good solutions, around which neighbourhoods are cut, as other machines see it."""

from __future__ import annotations

import numpy as np

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.search.exchange import Exchange
from fzn_adaptive.selectors.pool import Point, Pool


class SharedPool:
    def __init__(self, compiled: Compiled, exchange: Exchange, seed: int) -> None:
        self._compiled = compiled
        self._pool = Pool(compiled.decisions, np.random.default_rng(seed), exchange.pooled)

    def pick(self) -> Integers | None:
        if not self._pool:
            return None
        values = self._pool.pick().values.copy()
        self._compiled.problem.postsolve(values)
        return values

    def add(self, values: Integers) -> None:
        self._pool.add(Point(cost_of(self._compiled, values), values))


def cost_of(compiled: Compiled, values: Integers) -> int:
    model = compiled.model
    return int(values[model.objective]) * (-1 if model.goal == "maximize" else 1)
