"""A second net under `call_sites`, for a library function whose meaning varies in an unknown way.

The proof is about the call of which MiniZinc knows least. Here it gets those of which it knows
most: calls on constants, which the indexicals reject. It must reject them too.
"""

import numpy as np

from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals.predicate import Predicate
from fzn_adaptive.learning.indexicals.program import Program, boxes_of, sizes_of
from fzn_adaptive.learning.indexicals.relation import relation_of

_DRAWS = 2000
_POINTS = 200


def check_constant_calls(predicate: Predicate, program: Program, seed: int) -> None:
    chance = np.random.default_rng([seed, 2])
    # Half of the values are those at which a library tends to take a short cut.
    columns = [
        np.where(
            chance.random(_DRAWS) < 0.5,
            chance.choice(np.clip([low, -1, 0, 1, high], low, high), _DRAWS),
            chance.integers(low, high + 1, _DRAWS),
        )
        for low, high in predicate.domains
    ]
    drawn = np.column_stack(columns)
    rejected = drawn[sizes_of(program.apply(boxes_of(drawn, drawn))) == 0]
    points = list(dict.fromkeys(map(tuple, rejected.tolist())))[:_POINTS]
    try:
        flatzinc = predicate.flatten_choice(points)
        choices = relation_of(predicate.name, flatzinc, [(0, len(points))]).known[:, 0]
    except InputError:
        return  # such a call is an error in a model too, and so gives no answer
    if choices.any():
        pairs = zip(predicate.variables, points[choices.max() - 1], strict=True)
        raise InputError(
            f"cannot learn '{predicate.name}': its meaning is not fixed, as MiniZinc accepts "
            f"{', '.join(f'{name} = {value}' for name, value in pairs)} as constants, "
            "but not as the values of variables"
        )
