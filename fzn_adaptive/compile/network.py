"""The model's decision variables, and the engine's network of constraints between them."""

from typing import NamedTuple

import numpy as np

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Engine
from fzn_adaptive.flatzinc.model import SET, Model, Terms


class Network(NamedTuple):
    terms: Terms
    arrays: list[slice]  # the stretches of `terms` that are one array of the model


def build_network(compiled: Compiled, engine: Engine) -> Network:
    """On the variables that the annotations search, or else on the modeller's own."""
    model = compiled.model
    arrays = _distinct_variables(model, compiled.annotations.searched)
    if not arrays:
        own = compiled.decisions
        is_own = np.zeros(len(model.kind), np.bool_)
        is_own[own] = True
        shown = [out.terms[is_own[out.terms]] for out in model.outputs if out.index_sets]
        arrays = _distinct_variables(model, [*shown, own])
    terms = np.concatenate([np.empty(0, np.int32), *arrays])
    engine.build_network(terms)
    ends = np.cumsum([len(array) for array in arrays], dtype=np.int64).tolist()
    return Network(terms, [slice(end - len(a), end) for a, end in zip(arrays, ends, strict=True)])


def members_for_sets(model: Model, terms: Terms) -> Terms:
    """The terms, with each set replaced by its member Booleans."""
    if not (model.kind[terms] == SET).any():
        return terms
    members = [model.set_members(term)[0] for term in terms[model.members[terms] >= 0].tolist()]
    return np.concatenate([terms[model.kind[terms] != SET], *members])


def _distinct_variables(model: Model, arrays: list[Terms]) -> list[Terms]:
    """Without constants, the objective, repeats and arrays that are left empty."""
    taken = model.lower == model.upper
    if model.objective is not None:
        taken[model.objective] = True
    result = []
    for array in arrays:
        terms = members_for_sets(model, array)
        terms = terms[np.sort(np.unique(terms, return_index=True)[1])]
        terms = terms[~taken[terms]]
        taken[terms] = True
        if len(terms):
            result.append(terms)
    return result
