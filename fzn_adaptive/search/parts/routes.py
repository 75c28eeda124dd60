"""Neighbourhoods of a circuit, which takes stops out of the tour and puts them back.

The tour's successors are held, and times, loads and vehicles go with them.
"""

from typing import NamedTuple

import numpy as np

from fzn_adaptive.engine.parts_binding import Restrictor
from fzn_adaptive.flatzinc.model import Integers, Terms
from fzn_adaptive.search.parts.cuts import Cut, Holding, how_many

_LONGEST_STRING = 10
_GAPS_PER_STOP = 8  # the places to which a stop may move, by nearness


class Circuit(NamedTuple):
    successors: Terms
    first: int  # the value that stands for stop 0
    holding: Holding

    def following(self, values: Integers) -> Integers:
        return values[self.successors] - self.first


def find_circuits(restrictor: Restrictor, decisions: Terms) -> list[Circuit]:
    """Those that the search decides, if there are any: the others only mirror them."""
    bounds, roots = restrictor.whole.description
    found = [
        arguments
        for kind in ("circuit", "subcircuit")
        for arguments in restrictor.arguments(kind, (0, 1))
        if np.count_nonzero(roots[arguments[0]] >= 0) > 3
    ]
    is_decision = np.zeros(len(roots) + 1, np.bool_)
    is_decision[roots[decisions]] = True
    is_decision[-1] = False
    found = [arguments for arguments in found if is_decision[roots[arguments[0]]].any()] or found
    if not found:
        return []
    # Stops may move from one of several circuits to another, so each is held alone.
    return [
        Circuit(successors, int(bounds[first[0], 0]), Holding(restrictor, successors))
        for successors, first in found[:8]
    ]


class NearbyStrings:
    """Removes strings of consecutive stops around one stop (Christiaens and Vanden Berghe, 2020).

    Only the gaps that they leave can be filled, which exchanges stops and segments among them.
    """

    def __init__(
        self, restrictor: Restrictor, circuits: list[Circuit], chance: "np.random.Generator"
    ) -> None:
        self._restrictor = restrictor
        self._circuits = circuits
        self._chance = chance

    def is_usable(self) -> bool:
        return bool(self._circuits)

    def cut(self, values: Integers, free_share: float) -> Cut:
        circuit = self._circuits[self._chance.integers(len(self._circuits))]
        following = circuit.following(values)
        is_removed = self._remove(circuit, following, free_share)
        return self._reconnect(circuit, following, is_removed)

    def _remove(self, circuit: Circuit, following: Integers, share: float) -> Integers:
        wanted = how_many(share, len(following), self._chance)
        longest = self._chance.integers(1, min(wanted, _LONGEST_STRING) + 1)
        lengths = self._chance.integers(1, longest + 1, wanted).tolist()
        preceding = np.argsort(following)
        removed: set[int] = set()
        for stop in self._by_nearness(circuit, self._any_stop(circuit)).tolist():
            if len(removed) >= wanted:
                break
            if stop not in removed:
                length, member = lengths.pop(), stop
                for _ in range(self._chance.integers(length)):
                    member = int(preceding[member])
                for _ in range(length):
                    removed.add(member)
                    member = int(following[member])
                removed.add(stop)
        return np.bincount(list(removed), minlength=len(following))

    def _reconnect(self, circuit: Circuit, following: Integers, is_removed: Integers) -> Cut:
        return Cut(circuit.holding, circuit.successors[is_removed + is_removed[following] > 0])

    def _any_stop(self, circuit: Circuit) -> int:
        roots = self._restrictor.whole.description.roots
        return int(self._chance.choice(np.flatnonzero(roots[circuit.successors] >= 0)))

    def _by_nearness(self, circuit: Circuit, stop: int) -> Integers:
        """Itself first. Where the model has no distances, the order is random."""
        count = len(circuit.successors)
        costs = self._restrictor.costs(int(circuit.successors[stop]), circuit.first, count)
        costs = np.zeros(count) if costs is None else costs
        costs[stop] = -np.inf
        return np.lexsort([self._chance.random(count), costs])


class Reinsertions(NearbyStrings):
    """The removed stops may go between any two others nearby, which keep their order."""

    def _remove(self, circuit: Circuit, following: Integers, share: float) -> Integers:
        if self._chance.random() < 0.5:
            return super()._remove(circuit, following, share)
        ranks = self._chance.permutation(len(following))
        return (ranks < how_many(share, len(following), self._chance)).astype(np.int64)

    def _reconnect(self, circuit: Circuit, following: Integers, is_removed: Integers) -> Cut:
        removed = np.flatnonzero(is_removed)
        is_near = is_removed > 0
        for stop in removed.tolist():
            is_near[self._by_nearness(circuit, stop)[: _GAPS_PER_STOP + len(removed)]] = True
        kept = np.flatnonzero((is_near | is_near[following]) & (is_removed == 0))
        # A stop that is kept leads to a removed one, or to the next that is kept.
        options = np.empty((len(kept), len(removed) + 1), np.int64)
        options[:, 1:], ahead = removed, following[kept]
        while is_removed[ahead].any():
            ahead = np.where(is_removed[ahead], following[ahead], ahead)
        options[:, 0] = ahead
        options.sort()
        terms = np.repeat(circuit.successors[kept], len(removed) + 1)
        choices = np.stack([terms, options.ravel() + circuit.first], axis=1)
        free = circuit.successors[np.concatenate([removed, kept])]
        return Cut(circuit.holding, free, choices=choices)


class WholeRoutes(Reinsertions):
    """Empties the routes of some nearby stops. A route ends where the model fixes the successor."""

    def is_usable(self) -> bool:
        roots = self._restrictor.whole.description.roots
        return any(np.count_nonzero(roots[c.successors] < 0) > 1 for c in self._circuits)

    def _remove(self, circuit: Circuit, following: Integers, share: float) -> Integers:
        is_end = (self._restrictor.whole.description.roots[circuit.successors] < 0).tolist()
        ahead, behind = following.tolist(), np.argsort(following).tolist()
        wanted = how_many(share, len(ahead), self._chance)
        removed: dict[int, None] = {}  # in order
        for stop in self._by_nearness(circuit, self._any_stop(circuit)).tolist():
            if len(removed) >= wanted:
                break
            for member, step in (stop, ahead), (behind[stop], behind):
                while member not in removed and not is_end[member]:
                    removed[member] = None
                    member = step[member]
        stops = [stop for stop in removed if not is_end[behind[stop]]][: 2 * wanted]
        return np.bincount(np.array(stops, np.int64), minlength=len(ahead))
