"""The machines, resources and packing areas of a problem, and the order of the tasks on them."""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple, Protocol

import numpy as np

from fzn_adaptive.engine.parts_binding import ONE, Restrictor
from fzn_adaptive.flatzinc.model import Integers, Terms
from fzn_adaptive.search.arms.neighbourhoods import Mask

_MOST_BOXES = 500
_MOST_TIME = 2**60


class Resource(Protocol):
    @property
    def starts(self) -> Terms: ...

    @property
    def sizes(self) -> tuple[Terms, Terms]:
        """Each task's length and height."""

    def order(self, values: Integers, is_kept: Mask) -> Integers:
        """Precedences among the kept tasks, which hold in the solution."""

    def others(self, is_kept: Mask) -> tuple[list[Terms], list[Terms]]:
        """Its other terms: those that may move, and those that stay."""


class Machine(NamedTuple):
    starts: Terms
    durations: Terms
    present: Terms

    @property
    def sizes(self) -> tuple[Terms, Terms]:
        return self.durations, self.present

    def order(self, values: Integers, is_kept: Mask) -> Integers:
        tasks = np.flatnonzero(is_kept & (values[self.present] * values[self.durations] > 0))
        tasks = tasks[np.argsort(values[self.starts[tasks]])]
        return _precedences(self.starts, self.durations, tasks[:-1], tasks[1:])

    def others(self, is_kept: Mask) -> tuple[list[Terms], list[Terms]]:
        return [], [self.present[is_kept]]


class Cumulative(NamedTuple):
    starts: Terms
    durations: Terms
    demands: Terms
    present: Terms

    @property
    def sizes(self) -> tuple[Terms, Terms]:
        return self.durations, self.demands

    def order(self, values: Integers, is_kept: Mask) -> Integers:
        """Each task takes over its units of the resource from those that ended first."""
        starts, durations, demands, present = (values[terms] for terms in self)
        tasks = np.flatnonzero(is_kept & (present > 0) & (durations > 0) & (demands > 0))
        tasks = tasks[np.argsort(starts[tasks], kind="stable")]
        columns = tasks, starts[tasks], durations[tasks], demands[tasks]
        released: list[tuple[int, int, int]] = []  # time, task and units
        pairs = []
        for task, start, duration, demand in zip(*(c.tolist() for c in columns), strict=True):
            lacking = demand
            while lacking and released and released[0][0] <= start:
                end, earlier, units = heappop(released)
                pairs.append((earlier, task))
                if units > lacking:
                    heappush(released, (end, earlier, units - lacking))
                lacking -= min(units, lacking)
            heappush(released, (start + duration, task, demand))
        before, after = np.array(pairs, np.int64).reshape(-1, 2).T
        return _precedences(self.starts, self.durations, before, after)

    def others(self, is_kept: Mask) -> tuple[list[Terms], list[Terms]]:
        return [], [self.present[is_kept]]


class Boxes(NamedTuple):
    starts: Terms
    ys: Terms
    widths: Terms
    heights: Terms

    @property
    def sizes(self) -> tuple[Terms, Terms]:
        return self.widths, self.heights

    def order(self, values: Integers, is_kept: Mask) -> Integers:
        """Two boxes that face one another keep their sides."""
        boxes = np.flatnonzero(is_kept)
        axes = (self.starts[boxes], self.widths[boxes]), (self.ys[boxes], self.heights[boxes])
        precedes = [(values[at] + values[size])[:, None] <= values[at] for at, size in axes]
        rows = []
        for (at, size), along, across in zip(axes, precedes, precedes[::-1], strict=True):
            faces = along & ~along.T & ~across & ~across.T
            paths = faces.astype(np.float32)
            rows.append(_precedences(at, size, *np.nonzero(faces & (paths @ paths == 0))))
        return np.concatenate(rows)

    def others(self, is_kept: Mask) -> tuple[list[Terms], list[Terms]]:
        return [self.ys], []


def _precedences(starts: Terms, durations: Terms, before: Integers, after: Integers) -> Integers:
    return np.stack([starts[before], durations[before], starts[after]], axis=1, dtype=np.int64)


def find_resources(restrictor: Restrictor, decisions: Terms) -> list[Resource]:
    bounds, roots = restrictor.whole.description

    def tame(kind: str, *positions: int) -> Iterator[list[Terms]]:
        for arrays in restrictor.arguments(kind, positions):
            is_small = all((np.abs(bounds[terms] / _MOST_TIME) < 1).all() for terms in arrays)
            if is_small and np.count_nonzero(roots[arrays[0]] >= 0) > 1:
                yield arrays

    resources: list[Resource] = [Machine(*arrays) for arrays in tame("disjunctive", 0, 1, 2)]
    resources += [Cumulative(*arrays) for arrays in tame("cumulative", 0, 1, 2, 3)]
    resources += [Boxes(*box) for box in tame("diffn", 0, 1, 2, 3) if len(box[0]) <= _MOST_BOXES]
    if resources:
        return resources
    # Decisions that all differ may be the positions in a sequence.
    for (items,) in tame("all_different", 0):
        if 2 * np.count_nonzero(roots[items] >= 0) >= len(decisions):
            ones = np.full(len(items), ONE, np.int32)
            resources.append(Machine(items, ones, ones))
    return resources
