"""Cycles over a billion values are refuted without raising bounds a step at a time."""

import pytest

from support.command import UNSATISFIABLE, expiring

WIDE = "".join(f"var 0..1000000000: {name};" for name in "uvwxyz")
DECLARATIONS = WIDE + "var bool: a; var bool: b; var 1..9: d; var 1..9: e;"
SEARCH = "bool_search([a, b], input_order, indomain_max, complete)"

CYCLES = {
    "pair": ["int_lt(x, y)", "int_lt(y, x)"],
    "long": ["int_le(u, v)", "int_le(v, w)", "int_lt(w, x)", "int_le(x, y)", "int_le(y, u)"],
    "linear": ["int_lin_le([3, -3], [x, y], -1)", "int_lin_le([-2, 2], [x, y], 1)"],
    "equation": ["int_plus(x, d, y)", "int_le(y, x)"],
    "reified": [
        "int_lt_reif(x, y, a)",
        "int_lt_reif(x, z, b)",
        "bool_clause([a, b], [])",
        "int_lt(y, x)",
        "int_le(z, x)",
    ],
    "implied": ["int_lt_imp(x, y, a)", "int_lt(y, x)", "int_le_reif(x, y, b)", "bool_xor(a, b)"],
    "equality": ["int_eq_reif(x, y, a)", "int_lt(x, y)", "int_le_reif(y, x, b)", "bool_not(a, b)"],
    "maximum": ["int_max(x, y, z)", "int_lt(z, x)"],
    "minimum": ["array_int_minimum(z, [w, x, y])", "int_lt(x, z)"],
    "element": [
        "array_var_int_element(d, [x, y, z, u], w)",
        "int_eq_reif(d, 2, a)",
        "bool_eq(a, true)",
        "int_lt(y, w)",
    ],
    "durations": [
        "int_lin_le([1, 1, -1], [x, d, y], 0)",
        "int_lin_le([1, 1, -1], [y, e, z], 0)",
        "int_le(z, x)",
    ],
}


@pytest.mark.parametrize("flags", ["", "--no-learning --no-simplify"])
@pytest.mark.parametrize("name", CYCLES)
def test_a_cycle_is_refuted_at_once(solve, name, flags):
    constraints = "".join(f"constraint {constraint};" for constraint in CYCLES[name])
    model = f"{DECLARATIONS} {constraints} solve :: {SEARCH} satisfy;"
    answer = solve(model, "-s", *flags.split(), command=expiring("ticks > 10**7"))
    assert answer.status == UNSATISFIABLE
    assert int(answer.statistics["ticks"]) < 10**7
