"""Finds few units whose removal makes the model solvable.

A correction meets every conflict. So a smallest set that meets the known ones either works, and is
a smallest correction, or leaves a new conflict (Davies and Bacchus, 2011). As that can take many
rounds, a correction that is merely minimal is found on the way.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice

from fzn_adaptive.explanation.conflicts import GROWTH, Conflict
from fzn_adaptive.explanation.oracle import Answer, Oracle, Verdict
from fzn_adaptive.explanation.variants import Units

_ROUNDS_BEFORE_ANY = 4
_IMPROVING_TICKS = 600_000_000  # the effort on a smaller correction, once there is one
_MOST_ROUNDS = 200
_ALTERNATIVES = 3  # sets of one size that are tried before each gets more ticks
_MOST_NODES = 20_000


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
        size, last_effort = 1, None
        for round_number in range(_MOST_ROUNDS):
            try:
                size, candidates = self._smallest_hitting_sets(size)
            except _TooManyNodes:
                break
            if self._best is not None and len(self._best) <= size:
                return True
            if not candidates or (last_effort and self._oracle.effort > last_effort):
                break
            verdicts = self._try(candidates)
            if Verdict.SOLVABLE in verdicts:
                return True
            if verdicts == {Verdict.UNDECIDABLE}:
                break
            if Verdict.UNSOLVABLE not in verdicts:
                self._ticks *= GROWTH
            if round_number + 1 == _ROUNDS_BEFORE_ANY:
                self._find_any()
                last_effort = self._oracle.effort + _IMPROVING_TICKS
        if last_effort is None:
            self._find_any()
        return self._best is not None and len(self._best) <= size

    def _try(self, candidates: Sequence[Units]) -> set[Verdict]:
        """Up to the first that is decided."""
        verdicts = set()
        for removed in candidates:
            verdicts.add(verdict := self._ask(removed).verdict)
            if verdict in (Verdict.SOLVABLE, Verdict.UNSOLVABLE):
                break
        return verdicts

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

    def _find_any(self) -> None:
        """Removes whole items until there is a solution, then puts back all that it can."""
        units, removed = self._variants.units, frozenset[int]()
        while True:
            while unmet := [c for c in self._conflicts if removed.isdisjoint(c)]:
                if not all(unmet):
                    return None
                votes = Counter(
                    o for c in unmet for o in dict.fromkeys(units[u].site.owner for u in c)
                )
                [(owner, _)] = votes.most_common(1)
                removed |= {u for u in self._removable if units[u].site.owner is owner}
            verdict = self._ask(removed).verdict
            if verdict is Verdict.SOLVABLE:
                return self._put_back(sorted(removed))
            if verdict is Verdict.UNDECIDABLE:
                return None
            if verdict is Verdict.OPEN:
                self._ticks *= GROWTH

    def _put_back(self, units: list[int]) -> None:
        assert self._best is not None
        verdict = self._ask(self._best.difference(units), learns=False).verdict
        if verdict is not Verdict.SOLVABLE and len(units) > 1:
            self._put_back(units[: len(units) // 2])
            self._put_back(units[len(units) // 2 :])

    def _smallest_hitting_sets(self, size: int) -> tuple[int, list[Units]]:
        """Their size, which is known to be no less than `size`, and a few of them."""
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

        while all(self._conflicts):
            sets = extend(frozenset(), self._conflicts, frozenset())
            if found := list(islice(sets, _ALTERNATIVES)):
                return size, found
            size += 1
        return size, []


def _disjoint_count(conflicts: list[list[int]]) -> int:
    """Conflicts that share no unit need one each."""
    taken: set[int] = set()
    found = 0
    for conflict in conflicts:
        if taken.isdisjoint(conflict):
            taken.update(conflict)
            found += 1
    return found
