"""Finds few units whose removal makes the model solvable.

A correction meets every conflict. So a smallest set that meets the known ones either works, and is
a smallest correction, or leaves a new conflict (Davies and Bacchus, 2011). As that can take many
rounds, a correction that is merely minimal comes first.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count, islice

from fzn_adaptive.explanation.conflicts import GROWTH, Conflict
from fzn_adaptive.explanation.oracle import Answer, Oracle, Verdict
from fzn_adaptive.explanation.variants import Units

# The effort on a smaller correction, once there is one: on a subset of it, and then on any other.
_MINIMAL_TICKS, _SMALLEST_TICKS = 6_000_000_000, 300_000_000
_ALTERNATIVES = 3  # sets of one size that are tried before each gets more ticks
_MOST_NODES = 20_000
_DECIDED = (Verdict.SOLVABLE, Verdict.UNSOLVABLE)


class _TooManyNodes(Exception):
    pass


class Corrector:
    def __init__(
        self, oracle: Oracle, removable: Units, ticks: int, found: Callable[[Units], None]
    ) -> None:
        self._oracle = oracle
        self._variants = variants = oracle.variants
        self._removable = removable
        self._ticks = ticks
        self._found = found
        self._best: Units | None = None
        self._conflicts: list[list[int]] = []
        self._sizes = Counter(unit.site.owner for unit in variants.units)

    def run(self, conflict: Units) -> bool:
        """Reports ever smaller corrections. Returns whether the last is proved to be smallest."""
        self._add(conflict)
        self._try_single_units()
        if self._best is None:
            self._remove_items()
        if self._best is None:
            return False
        oracle = self._oracle
        oracle.last_effort = oracle.effort + _MINIMAL_TICKS
        if len(self._best) > 1:
            self._put_back(sorted(self._best))
        oracle.last_effort = oracle.effort + _SMALLEST_TICKS
        size = 1
        with suppress(_TooManyNodes):
            while size < len(self._best):
                if not (candidates := self._hitting_sets(size)):
                    size += 1
                elif not any(self._ask(removed).verdict in _DECIDED for removed in candidates):
                    break
        return size >= len(self._best)

    def _try_single_units(self) -> None:
        """The likeliest ones, until there is an answer for one of them."""
        while True:
            verdicts = set()
            for unit in self._conflicts[0][:_ALTERNATIVES]:
                verdicts.add(verdict := self._ask(frozenset([unit]), learns=False).verdict)
                if verdict in _DECIDED:
                    return
            if Verdict.OPEN not in verdicts:
                return
            self._ticks *= GROWTH

    def _ask(self, removed: Units, *, learns: bool = True) -> Answer:
        answer = self._oracle.ask(self._variants.everything - removed, self._ticks)
        if answer.verdict is Verdict.SOLVABLE:
            if self._best is None or len(removed) < len(self._best):
                self._best = removed
                self._found(removed)
        elif answer.verdict is Verdict.UNSOLVABLE and learns:
            conflict = Conflict(self._oracle, answer.core, self._ticks)
            conflict.narrow()
            self._add(conflict.units)
        return answer

    def _add(self, conflict: Units) -> None:
        """A constraint that stands alone, or late, is likelier to be the odd one out."""
        units, constraints = self._variants.units, self._variants.constraints

        def rank(unit: int) -> tuple[bool, int, int]:
            return unit not in constraints, self._sizes[units[unit].site.owner], -unit

        self._conflicts.append(sorted(conflict & self._removable, key=rank))

    def _remove_items(self) -> None:
        """Whole ones, until there is a solution."""
        units, removed = self._variants.units, frozenset[int]()
        while all(self._conflicts):
            if unmet := next((c for c in self._conflicts if removed.isdisjoint(c)), None):
                owner = units[unmet[0]].site.owner
                removed |= {unit for unit in self._removable if units[unit].site.owner is owner}
            elif (verdict := self._ask(removed).verdict) is Verdict.OPEN:
                self._ticks *= GROWTH
            elif verdict is not Verdict.UNSOLVABLE:
                return

    def _put_back(self, units: list[int]) -> None:
        assert self._best is not None
        verdict = self._ask(self._best.difference(units), learns=False).verdict
        if verdict is not Verdict.SOLVABLE and len(units) > 1:
            self._put_back(units[: len(units) // 2])
            self._put_back(units[len(units) // 2 :])

    def _hitting_sets(self, size: int) -> list[Units]:
        """A few sets of at most this size that meet all the known conflicts."""
        nodes = count()

        def extend(chosen: Units, unmet: list[list[int]], barred: Units) -> Iterator[Units]:
            if next(nodes) > _MOST_NODES:
                raise _TooManyNodes
            if not unmet:
                yield chosen
            elif len(chosen) + _disjoint_count(unmet) <= size:
                for unit in [unit for unit in min(unmet, key=len) if unit not in barred]:
                    yield from extend(chosen | {unit}, [c for c in unmet if unit not in c], barred)
                    barred |= {unit}

        return list(islice(extend(frozenset(), self._conflicts, frozenset()), _ALTERNATIVES))


def _disjoint_count(conflicts: list[list[int]]) -> int:
    """Conflicts that share no unit need one each."""
    taken: set[int] = set()
    found = 0
    for conflict in conflicts:
        if taken.isdisjoint(conflict):
            taken.update(conflict)
            found += 1
    return found
