"""Predicates that speak to the search: `fzn_assume`, and those of on_restart."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from fzn_adaptive.flatzinc.model import Integers, Model, Terms

_ON_RESTART = "fzn_on_restart_"


class RestartTerms(NamedTuple):
    """The solver sets the `given` ones at each restart."""

    statuses: Terms
    uniforms: Terms
    ranges: Integers  # a row of low and high for each of the uniforms
    watched: Terms  # by last_val
    last_values: Terms
    solved: Terms  # by sol
    solution_values: Terms
    markers: Terms  # the search is complete once one is true

    @property
    def given(self) -> Terms:
        return np.concatenate(
            [self.statuses, self.last_values, self.uniforms, self.solution_values]
        )

    @property
    def named(self) -> Terms:
        return np.concatenate([self.given, self.watched, self.solved, self.markers])


def is_directive(predicate: str) -> bool:
    return predicate == "fzn_assume" or predicate.startswith(_ON_RESTART)


def assumed_terms(model: Model) -> Terms:
    """Each once, in the order of the file."""
    group = model.groups.get("fzn_assume")
    slices = group.args[:, 0].tolist() if group else []
    terms = (term for first, size in slices for term in model.pool[first : first + size].tolist())
    return np.array(list(dict.fromkeys(terms)), np.int32)


def restart_terms(model: Model) -> RestartTerms | None:
    if not any(predicate.startswith(_ON_RESTART) for predicate in model.groups):
        return None

    def column(name: str, argument: int) -> Terms:
        groups = (g for key, g in model.groups.items() if key.startswith(_ON_RESTART + name))
        return np.concatenate([np.empty(0, np.int32), *(g.args[:, argument, 0] for g in groups)])

    return RestartTerms(
        statuses=column("status", 0),
        uniforms=column("uniform", 2),
        ranges=model.lower[np.column_stack([column("uniform", 0), column("uniform", 1)])],
        watched=column("last_val", 0),
        last_values=column("last_val", 1),
        solved=column("sol", 0),
        solution_values=column("sol", 1),
        markers=column("complete", 0),
    )


def fixings(terms: Terms, values: Integers | int) -> Integers:
    """Rows of term, lower and upper bound."""
    rows = np.empty((len(terms), 3), np.int64)
    rows[:, 0], rows[:, 1], rows[:, 2] = terms, values, values
    return rows
