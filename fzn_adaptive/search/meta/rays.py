"""Proves an objective unbounded, by a solution and an improving integer ray from it."""

from collections.abc import Generator, Iterator

import numpy as np

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Engine, Outcome
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import CONSTANT, INT, INT64_MAX, INT64_MIN, Integers, Model
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.search.meta.ray_conditions import Arguments, RayConditions
from fzn_adaptive.search.meta.side_search import search_until

_STEP_LIMITS = (1, 2**10, 2**31)  # small directions are found sooner
_TICKS, _TICKS_PER_CONDITION = 1_000_000, 1000
_FAR = 2**61


class RaySearch:
    def __init__(self, model: Model) -> None:
        assert model.objective is not None
        self._model = model
        is_integer = (model.kind == INT) & (model.flags & CONSTANT == 0)
        self._may_fall = is_integer & (model.lower == INT64_MIN)
        self._may_rise = is_integer & (model.upper == INT64_MAX)
        terms, lows, highs = model.confined.T
        self._may_fall[terms[lows > INT64_MIN]] = self._may_rise[terms[highs < INT64_MAX]] = False
        self._moves = self._may_fall | self._may_rise
        self._rows = list(self._rows_that_move())
        self._gain = (1 if model.goal == "maximize" else -1), model.objective
        self._tried: list[str] = []

    def proves_from(self, values: Integers) -> Generator[None, None, bool]:
        conditions = RayConditions(self._model, self._moves, values)
        conditions.at_most([(-self._gain[0], self._gain[1])], -1)
        for predicate, arguments in self._rows:
            conditions.keep(predicate, arguments)
        if conditions.items == self._tried:
            return False
        self._tried = conditions.items
        for limit in _STEP_LIMITS:
            direction = yield from self._direction(conditions, limit)
            if direction is not None:
                return self._survives_checker(values, direction)
        return False

    def _rows_that_move(self) -> Iterator[tuple[str, Arguments]]:
        model = self._model
        movers_before = np.concatenate([[0], np.cumsum(self._moves[model.pool])])
        for predicate, group in model.groups.items():
            first, size = group.args[..., 0], group.args[..., 1]
            start = np.where(size > 0, first, 0)
            in_array = movers_before[start + np.maximum(size, 0)] > movers_before[start]
            as_scalar = (size < 0) & self._moves[np.where(size < 0, first, 0)]
            for row in group.args[(in_array | as_scalar).any(axis=1)].tolist():
                yield predicate, [[i] if n < 0 else model.pool[i : i + n].tolist() for i, n in row]

    def _direction(
        self, conditions: RayConditions, limit: int
    ) -> Generator[None, None, "Integers | None"]:
        movers = np.flatnonzero(self._moves)
        lows, highs = -limit * self._may_fall[movers], limit * self._may_rise[movers]
        lines = [
            f"var {low}..{high}: d{term} :: output_var;"
            for term, low, high in zip(movers, lows, highs, strict=True)
        ]
        lines += [f"var {-limit}..{limit}: q{i};" for i in range(conditions.quotients)]
        model = read_text("\n".join([*lines, *conditions.items, "solve satisfy;"]))
        engine = Engine(seed=0, learning=True, simplify=True)
        ticks = _TICKS + _TICKS_PER_CONDITION * (len(lines) + len(conditions.items))
        engine.expire_after(2 * ticks)
        Compiled(model, "a best solution").load(engine)
        if (yield from search_until(engine, ticks)) != Outcome.SOLUTION:
            return None
        found = engine.solution()
        if check(model, found):
            return None
        direction = np.zeros(len(self._moves), np.int64)
        direction[movers] = [found[output.terms[0]] for output in model.outputs]
        return direction

    def _survives_checker(self, values: Integers, direction: Integers) -> bool:
        """A net under the conditions: a far point of the ray, if 64 bits have room for one."""
        values = values[: len(direction)]
        if np.abs(values[direction != 0]).max() > _FAR // 2:
            return True
        return not check(self._model, values + direction * (_FAR // np.abs(direction).max()))
