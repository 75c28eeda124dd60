"""Neighbourhoods of a schedule or a packing: the other tasks keep their order, not their times.

That is a partial order schedule (Policella et al., 2004; Godard, Laborie and Nuijten, 2005).
"""

from typing import TypeAlias

import numpy as np

from fzn_adaptive.engine.parts_binding import Restrictor
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.search.arms.neighbourhoods import Mask
from fzn_adaptive.search.parts.cuts import NO_ROWS, NO_TERMS, Cut, Holding, how_many
from fzn_adaptive.search.parts.resources import Resource

Reals: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.float64]]"

_WHOLE_AT_FIRST = 3  # so many tails are the whole schedule, and then ever fewer


class Orders:
    """Frees random tasks, or those of some resources. The base of the others."""

    def __init__(
        self, restrictor: Restrictor, resources: list[Resource], chance: "np.random.Generator"
    ) -> None:
        self._resources = resources
        self._chance = chance
        self._holding = Holding(restrictor, NO_TERMS)
        # A task is a variable that is a start on some resource.
        roots = restrictor.whole.description.roots
        starts = np.concatenate([NO_TERMS, *(resource.starts for resource in resources)])
        starts = starts[roots[starts] >= 0]
        tasks, firsts = np.unique(roots[starts], return_index=True)
        self._starts = starts[firsts]
        # A fixed start gets the number after the last.
        self._tasks_of = [
            np.where(roots[r.starts] < 0, len(tasks), np.searchsorted(tasks, roots[r.starts]))
            for r in resources
        ]

    def is_usable(self) -> bool:
        return len(self._starts) > 3

    def cut(self, values: Integers, free_share: float) -> Cut:
        keys = self._chance.random(len(self._starts) + 1)
        if len(self._resources) > 1 and self._chance.random() < 0.5:
            for rank, resource in enumerate(self._chance.permutation(len(self._resources))):
                keys[self._tasks_of[resource]] = keys[self._tasks_of[resource]] % 1 + rank
        is_free = np.zeros(len(self._starts), np.bool_)
        is_free[np.argsort(keys[:-1])[: how_many(free_share, len(is_free), self._chance)]] = True
        return self._keeping_order(values, ~is_free, np.zeros_like(is_free))

    def _priorities(self, values: Integers) -> Reals:
        """Among tasks that can start together, the least goes first. The rule is random."""
        rule = self._chance.integers(4)
        if rule == 0:
            return self._chance.random(len(self._starts))
        if rule == 1:
            return np.asarray(values[self._starts], np.float64)
        bulk = np.zeros(len(self._starts) + 1)
        for resource, tasks in zip(self._resources, self._tasks_of, strict=True):
            lengths, heights = (values[terms].astype(float) for terms in resource.sizes)
            sizes = heights * lengths if rule == 2 else heights + lengths / (lengths.max() + 1)
            bulk[tasks] -= sizes / max(heights.max(), 1)
        return bulk[:-1] * self._chance.uniform(1, 1.1, len(self._starts))

    def _keeping_order(
        self, values: Integers, is_kept: Mask, is_fixed: Mask, *, ordered: bool = True
    ) -> Cut:
        tasks = np.argsort(self._priorities(values), kind="stable")
        free, fixed, rows = (
            [self._starts[tasks[~is_fixed[tasks]]]],
            [self._starts[is_fixed]],
            [NO_ROWS],
        )
        is_ordered = np.append(is_kept & ~is_fixed & ordered, False)
        is_kept = np.append(is_kept, False)
        for resource, tasks in zip(self._resources, self._tasks_of, strict=True):
            rows.append(resource.order(values, is_ordered[tasks]))
            moving, staying = resource.others(is_kept[tasks])
            free += moving
            fixed += staying
        return Cut(
            self._holding,
            np.concatenate(free),
            np.concatenate(fixed),
            precedences=np.concatenate(rows),
            is_schedule=True,
        )


class TimeWindows(Orders):
    """Frees the tasks that start in a window. Half of the time, earlier ones keep their times."""

    def cut(self, values: Integers, free_share: float) -> Cut:
        is_early, is_late = self._window(values, free_share)
        is_fixed = is_early & (self._chance.random() < 0.5)
        return self._keeping_order(values, is_early | is_late, is_fixed)

    def _window(self, values: Integers, share: float) -> tuple[Mask, Mask]:
        """The tasks before and after it."""
        times = values[self._starts]
        ranks = np.argsort(np.lexsort([self._chance.random(len(times)), times]))
        count = how_many(share, len(times), self._chance)
        first = np.clip(self._chance.integers(len(times)) - count // 2, 0, len(times) - count)
        return ranks < first, ranks >= first + count


class SqueezedWindows(TimeWindows):
    """The tasks after the window move up as one block, so a long schedule costs few decisions."""

    def cut(self, values: Integers, free_share: float) -> Cut:
        is_early, is_late = self._window(values, free_share)
        cut = self._keeping_order(values, is_early | is_late, is_early, ordered=False)
        times = values[self._starts]
        window = times[~is_early & ~is_late]
        earliest, length = window.min(), np.ptp(window)
        lower = np.where(is_late, times - length - 1, earliest - length)
        upper = np.where(is_late, times, earliest + 2 * length)
        bounds = np.stack([self._starts, lower, upper], axis=1)[~is_early]
        return cut._replace(bounds=bounds, block=self._starts[is_late])


class Tails(Orders):
    """Builds the schedule anew from some point on."""

    _cuts = 0

    def cut(self, values: Integers, free_share: float) -> Cut:
        times = values[self._starts]
        # A greedy rule can do well on far more tasks than a search can exhaust.
        self._cuts += 1
        is_whole = self._chance.random() ** 2 * self._cuts < _WHOLE_AT_FIRST
        share = 1 if is_whole else free_share ** self._chance.random()
        is_early = times < np.sort(times)[-how_many(share, len(times), self._chance)]
        return self._keeping_order(values, is_early, is_early)
