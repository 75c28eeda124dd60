"""The permutation and counting globals on variables that are declared without bounds."""

import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import Case, spell
from support.driver import all_solutions

VALUES = (-7, 0, 1, 2)
CALLS = {
    "all_different": lambda u, v, w: ("all_different", [u, v, w, 1], frozenset()),
    "all_different_except": lambda u, v, w: ("all_different", [u, v, u, w], frozenset({0})),
    "inverse": lambda u, v, w: ("inverse", [u, v], 1, [w, v], 1),
    "circuit": lambda u, v, w: ("circuit", [u, v, w], 0),
    "subcircuit": lambda u, v, w: ("subcircuit", [u, v, w], 0),
    "count": lambda u, v, w: ("count", [u, v, 1], v, w),
    "global_cardinality": lambda u, v, w: ("global_cardinality", [u, v], [0, 1], [1, w]),
    "nvalue": lambda u, v, w: ("nvalue", [u, v, 1], w),
    "bin_packing": lambda u, v, w: ("bin_packing", [u, v], 0, [w, 0], [1, 1]),
}


def limited_only_by_search(variable):
    """Declares it as unbounded, with a disjunction of its values."""
    name = variable.name
    flags = [f"{name}_{i}" for i in range(len(VALUES))]
    lines = [f"var int: {name} :: output_var;"]
    for flag, value in zip(flags, VALUES, strict=True):
        lines += [f"var bool: {flag};", f"constraint int_eq_imp({name}, {value}, {flag});"]
    return [*lines, f"constraint bool_clause([{', '.join(flags)}], []);"]


@pytest.mark.parametrize("no_learning", [False, True])
@pytest.mark.parametrize("call", CALLS)
def test_solutions(call, no_learning):
    case = Case(0)
    name, *arguments = CALLS[call](*(case.new("int", VALUES) for _ in range(3)))
    case.post(f"adaptive_{name}", *arguments)
    lines = [line for variable in case.variables for line in limited_only_by_search(variable)]
    lines.sort(key=lambda line: line.startswith("constraint"))
    lines.append(f"constraint adaptive_{name}({', '.join(map(spell, arguments))});")
    model = read_text("\n".join([*lines, "solve satisfy;"]))
    solver = Solver(model, Options(no_learning=no_learning, no_simplify=True))
    assert all_solutions(solver, case.variables) == sorted(case.solutions()) != []
