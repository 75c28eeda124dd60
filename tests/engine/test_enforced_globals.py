"""Every global may have an enforcement literal."""

import pytest

from fzn_adaptive import solve
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.signatures import SIGNATURES
from support.builtins import post_builtin
from support.cases import Case
from support.driver import check_case, check_constraint, seeds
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


@pytest.mark.parametrize("arity", [0, 2])
def test_a_recovered_relation_heeds_the_literal_of_a_table(arity):
    case = Case(0)
    x, y, flag = case.new("int", range(3)), case.new("int", range(3)), case.new("bool", (0, 1))
    case.introduced.add(flag)
    case.post("int_lt_reif", x, y, flag)
    case.post("adaptive_table_imp", [x, y][:arity], [0, 1, 1, 2][: 2 * arity], flag)
    check_case(case, consistency=("ac",))


def test_a_malformed_program_is_refused():
    call = "adaptive_indexicals_imp(99, [x], [0], [3], [], b)"
    text = f"var 0..3: x; var bool: b :: output_var; constraint {call}; solve satisfy;"
    with pytest.raises(InputError, match="reads format 1 only"):
        solve(text, ["--no-simplify"])  # presolve would make b false, and drop the call
