"""One proof, divided among workers (cube and conquer: Heule, Kullmann, Wieringa and Biere, 2011).

A cube is the part of the search space that lies within some bounds. Cubes, splits and refutations
are plain data, and mean the same to every session whose model was compiled in the same way.
"""

import _thread
from collections.abc import Generator, Hashable
from typing import NamedTuple, TypeAlias

import numpy as np

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.engine.sharing_binding import choose_split
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN, Integers
from fzn_adaptive.search.session import LocalSession, Session, Solution

Cube: TypeAlias = tuple[tuple[int, int, int], ...]  # term, lower and upper bound
EVERYTHING: Cube = ()


class Split(NamedTuple):
    cube: Cube
    term: int
    value: int

    def halves(self) -> tuple[Cube, Cube]:
        below, above = (self.term, INT64_MIN, self.value), (self.term, self.value + 1, INT64_MAX)
        return (*self.cube, below), (*self.cube, above)


class Refutation(NamedTuple):
    """No solution within the bounds costs less than `cost`. If that is None, there is none."""

    bounds: Cube
    cost: int | None


class Ledger:
    """The cubes that are still open, and who holds which. With the refuted ones they cover all.

    Reports may come late, twice, or from a worker that has lost its cube. Safe from any thread.
    """

    def __init__(self) -> None:
        self.closed_share = 0.0  # of the search space, if each split halves it
        self.prospect = 0.0  # from 0 to 1: how near a proof looks to a search of the whole
        self._lock = _thread.allocate_lock()
        self._waiting = [EVERYTHING]
        self._held: dict[Hashable, Cube] = {}
        self._premise: int | None = None  # the least cost that a refutation rests on

    @property
    def wants_split(self) -> bool:
        """No cube is waiting for the next worker."""
        return not self._waiting

    def held_by(self, worker: Hashable) -> Cube | None:
        return self._held.get(worker)

    def take(self, worker: Hashable) -> Cube | None:
        """The cube that it holds, or else the largest that is waiting."""
        with self._lock:
            if worker not in self._held and self._waiting:
                self._held[worker] = min(self._waiting, key=len)
                self._waiting.remove(self._held[worker])
            return self._held.get(worker)

    def give_back(self, worker: Hashable) -> None:
        """For one that stops, or has died."""
        with self._lock:
            if worker in self._held:
                self._waiting.append(self._held.pop(worker))

    def split(self, worker: Hashable, split: Split) -> None:
        """If it still holds that cube, it keeps the first half, and the second waits."""
        with self._lock:
            if self._held.get(worker) == split.cube:
                self._held[worker], other = split.halves()
                self._waiting.append(other)

    def refute(self, refutation: Refutation) -> None:
        """Closes every cube that has those bounds among its own."""
        closes = set(refutation.bounds).issubset
        with self._lock:
            if not (closed := list(filter(closes, [*self._waiting, *self._held.values()]))):
                return
            self._waiting = [cube for cube in self._waiting if not closes(cube)]
            self._held = {worker: cube for worker, cube in self._held.items() if not closes(cube)}
            self.closed_share += sum(0.5 ** len(cube) for cube in closed)
            costs = [cost for cost in (self._premise, refutation.cost) if cost is not None]
            self._premise = min(costs, default=None)

    def proves(self, cost: int | None) -> bool:
        """That no solution costs less than one in hand, or for None that there is no solution.

        A refutation may rest on a better solution, which has to arrive first.
        """
        with self._lock:
            is_closed = not (self._waiting or self._held)
            return is_closed and (
                self._premise is None or (cost is not None and cost <= self._premise)
            )


def search_cube(
    session: Session, cube: Cube, plan: Slice
) -> Generator[Solution | None, None, Refutation | None]:
    """One run within the cube, by a plan without assumptions. What it learns holds everywhere.

    Whatever the session has taken from others must rest on no better solution than its own.
    """
    session.close_plateau()
    outcome = yield from session.run(plan._replace(assumptions=_rows(cube)))
    # Without an objective, an engine rules out the solutions that it has found.
    has_blocked = session.model.objective is None and session.incumbent is not None
    if outcome != Outcome.ASSUMPTIONS_FAILED or has_blocked:
        return None
    core = session.engine.core()
    return None if core is None else Refutation(tuple(cube[row] for row in core), session.cost)


def propose_split(session: Session, cube: Cube) -> Split | None:
    """By the session's recent conflicts. None if a run would settle the cube at once.

    Also None where only a whole search can tell what its end proves: with unbounded or continuous
    variables.
    """
    if session.model.program or isinstance(session, LocalSession):
        return None
    outcome, place = choose_split(session.engine, _rows(cube))
    session.check(outcome)
    return Split(cube, *place) if place else None


def _rows(cube: Cube) -> Integers:
    return np.array(cube, np.int64).reshape(-1, 3)
