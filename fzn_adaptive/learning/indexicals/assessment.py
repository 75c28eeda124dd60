"""How much of the pruning of bounds consistency the engine reaches, on boxes it has not seen."""

from typing import NamedTuple

import numpy as np

from fzn_adaptive.compile.compiler import compile_model
from fzn_adaptive.engine.engine import Engine, Outcome
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.learning.indexicals.budget import UNLIMITED, Budget
from fzn_adaptive.learning.indexicals.examples import sample
from fzn_adaptive.learning.indexicals.predicate import argument_name
from fzn_adaptive.learning.indexicals.program import (
    FORMAT_VERSION,
    Boxes,
    Program,
    boxes_of,
    sizes_of,
)
from fzn_adaptive.learning.indexicals.relation import Relation, argument_terms

FRESH_BOXES = 300
# Below this gain, evaluating the indexicals tends to cost more than they save.
_WORTHWHILE = 0.05


class Shares(NamedTuple):
    """Of the values that bounds consistency removes."""

    indexicals: float
    decomposition: float
    together: float
    boxes: int  # on which they were measured

    @property
    def is_worthwhile(self) -> bool:
        return self.together - self.decomposition >= _WORTHWHILE


def assess(
    relation: Relation, flatzinc: str, program: Program, seed: int, budget: Budget = UNLIMITED
) -> Shares:
    chance = np.random.default_rng([seed, 1])
    boxes, hulls, _ = sample(relation, relation.domains, FRESH_BOXES, chance, budget.part(1 / 2))
    boxes, hulls = (rows.reshape(-1, len(program.box)) for rows in (boxes, hulls))
    alone = free_variables(relation.domains) + constraint_of(program)
    narrowed = [hulls]
    for left, text in zip(
        (3, 2, 1), (alone, flatzinc, flatzinc + constraint_of(program)), strict=True
    ):
        narrowed.append(fixpoints(text, boxes, budget.part(1 / left)))
        boxes = boxes[: len(narrowed[-1])]
    possible, *removed = (
        int((sizes_of(boxes) - sizes_of(rows[: len(boxes)])).sum()) for rows in narrowed
    )
    indexicals, decomposition, together = (count / possible if possible else 1 for count in removed)
    return Shares(indexicals, decomposition, together, len(boxes))


def free_variables(box: Boxes) -> str:
    ranges = enumerate(zip(box[::2], -box[1::2], strict=True))
    return "".join(
        f"var {low}..{high}: {argument_name(i)} :: output_var;\n" for i, (low, high) in ranges
    )


def constraint_of(program: Program) -> str:
    names = ", ".join(map(argument_name, range(len(program.lows))))
    data = f"{program.lows}, {program.highs}, {program.numbers()}"
    return f"constraint adaptive_indexicals({FORMAT_VERSION}, [{names}], {data});\n"


def fixpoints(flatzinc: str, boxes: Boxes, budget: Budget = UNLIMITED) -> Boxes:
    """What propagation leaves of each box, as far as there is time."""
    model = read_text(flatzinc + "solve satisfy;")
    terms = argument_terms(model, boxes.shape[1] // 2)
    results = np.ones_like(boxes)  # 1..-1, where it fails
    for done, (box, result) in enumerate(zip(boxes, results, strict=True)):
        engine = Engine(seed=0, learning=False, simplify=True)  # so that it does not probe
        with budget.enforced(engine.stop):
            compile_model(model, engine)
            outcomes = [
                engine.limit_sum(terms[[side // 2]], np.array([1 if side % 2 else -1]), -int(bound))
                for side, bound in enumerate(box)
            ]
        if budget.is_spent:
            return results[:done]
        if outcomes[-1] == Outcome.OK:
            result[:] = boxes_of(*engine.all_root_bounds(terms).T)
    return results
