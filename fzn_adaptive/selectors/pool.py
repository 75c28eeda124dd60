"""A few solutions that are good and differ from one another."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CAPACITY = 10
_LEAST_DISTANCE = 0.05  # as a share of the variables that are compared


class Point(NamedTuple):
    cost: int
    values: "NDArray[np.int64]"


class Pool:
    def __init__(
        self,
        compared: "NDArray[np.int32]",
        chance: "np.random.Generator",
        points: list[Point] | None = None,
    ) -> None:
        """The distance between two solutions is the number of `compared` places that differ.

        Pools on several threads may share their `points`. Of two added at once, one may be lost.
        """
        self._compared = compared
        self._chance = chance
        self._points = [] if points is None else points  # best first

    def __len__(self) -> int:
        return len(self._points)

    def add(self, point: Point) -> None:
        """Of two that lie close together the better stays, or else the newer."""
        own = point.values[self._compared]
        reach = max(_LEAST_DISTANCE * len(own), 1)
        far = []
        for other in self._points.copy():
            if np.count_nonzero(other.values[self._compared] != own) > reach:
                far.append(other)
            elif other.cost < point.cost:
                return
        self._points[:] = sorted([point, *far], key=lambda member: member.cost)[:_CAPACITY]

    def pick(self) -> Point:
        """The better ones more often."""
        points = self._points.copy()
        return points[int(self._chance.random() ** 2 * len(points))]
