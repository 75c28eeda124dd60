"""Fuzzy c-means (Bezdek, 1981)."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

_FUZZIFIER = 2.0
_TOLERANCE = 1e-4
_MOST_ROUNDS = 100


class Clusters(NamedTuple):
    """In rising order of the centres' first coordinate."""

    centres: NDArray[np.float64]
    memberships: NDArray[np.float64]  # a row per point, which adds up to 1

    @property
    def labels(self) -> NDArray[np.intp]:
        return np.asarray(self.memberships.argmax(axis=1))


def memberships(points: NDArray[np.float64], centres: NDArray[np.float64]) -> NDArray[np.float64]:
    squares = ((points[:, None, :] - centres) ** 2).sum(axis=2)
    # The floor gives a point that lies on a centre to that centre alone.
    closeness: NDArray[np.float64] = np.maximum(squares, 1e-30) ** (-1 / (_FUZZIFIER - 1))
    closeness /= closeness.sum(axis=1, keepdims=True)
    return closeness


def fuzzy_c_means(points: NDArray[np.float64], count: int) -> Clusters:
    """For at least one point. The first centres are spread over the points, so no seed matters."""
    distinct, inverse, repeats = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    centres = distinct[np.linspace(0, len(distinct) - 1, count).round().astype(np.intp)]
    for _ in range(_MOST_ROUNDS):
        weights = memberships(distinct, centres) ** _FUZZIFIER * repeats[:, None]
        moved = np.einsum("pc,pd->cd", weights, distinct) / weights.sum(axis=0)[:, None]
        shift, centres = np.abs(moved - centres).max(), moved
        if shift < _TOLERANCE:
            break
    centres = centres[np.argsort(centres[:, 0], kind="stable")]
    return Clusters(centres, memberships(distinct, centres)[inverse.ravel()])
