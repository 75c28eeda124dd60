"""Every global may have an enforcement literal."""

import pytest

from fzn_adaptive.flatzinc.signatures import SIGNATURES
from support.builtins import post_builtin
from support.cases import Case
from support.driver import check_constraint, seeds
from support.presolve import check_presolved

ENFORCED = [name for name in SIGNATURES if name.startswith("adaptive_") and name.endswith("_imp")]
ENFORCED.remove("adaptive_indexicals_imp")  # random numbers make no program


def post(case, predicate):
    post_builtin(case, predicate, lambda: case.int(0, 3, size=2))


def is_small(case):
    return len(case.variables) <= 10


@pytest.mark.parametrize("predicate", ENFORCED)
def test_solutions_and_reasons(predicate):
    def build(case):
        while post(case, predicate) or not is_small(case):
            case.variables, case.constraints = [], []

    check_constraint(build, cases=8)


@pytest.mark.parametrize("predicate", ENFORCED)
def test_presolve_keeps_what_it_should(predicate):
    for seed in seeds(6):
        post(case := Case(seed), predicate)
        case.introduced.update(variable for variable in case.variables if case.chance(0.4))
        if is_small(case):
            check_presolved(case)
