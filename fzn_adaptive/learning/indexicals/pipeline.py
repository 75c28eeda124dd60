"""All the steps from a predicate to its proved and measured indexicals, within one budget."""

from collections.abc import Callable
from typing import NamedTuple

from fzn_adaptive.learning.indexicals import assessment, learner
from fzn_adaptive.learning.indexicals.budget import Budget
from fzn_adaptive.learning.indexicals.predicate import Predicate
from fzn_adaptive.learning.indexicals.program import Program
from fzn_adaptive.learning.indexicals.relation import Relation, relation_of
from fzn_adaptive.learning.indexicals.spot_check import check_constant_calls


class Learned(NamedTuple):
    relation: Relation
    program: Program
    shares: assessment.Shares
    rough_hulls: int  # among those that the shares were measured on


def learn_predicate(
    predicate: Predicate, seed: int, budget: Budget, report: Callable[[str], None]
) -> Learned:
    name, flatzinc = predicate.name, predicate.flatzinc
    report(f"Listing the solutions of {name}")
    relation = relation_of(name, flatzinc, predicate.domains, budget=budget.part(1 / 5))
    if relation.is_listed:
        report(f"{len(relation.known)} solutions: each indexical is checked against all")
    else:
        report("Too many to list: the solver will prove each indexical")
    program = learner.learn(relation, seed, report, learner.BOXES, budget.part(4 / 5))
    check_constant_calls(predicate, program, seed)
    report(f"Measuring on {assessment.FRESH_BOXES} fresh boxes")
    rough_before = relation.rough_hulls
    shares = assessment.assess(relation, flatzinc, program, seed, budget)
    return Learned(relation, program, shares, relation.rough_hulls - rough_before)
