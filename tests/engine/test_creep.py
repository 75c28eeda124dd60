"""Bounds that creep round loops: the cures are sound on small domains, and quick on wide ones."""

import pytest

from fzn_adaptive.engine import engine
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import spell
from support.driver import check_case, seeds
from support.loops import UNBOUNDED, Loops, prepare_engines

BILLION = 10**9
PATIENCE = 10**7  # ticks


@pytest.fixture
def suspicious(monkeypatch):
    prepare_engines(monkeypatch, engine.lib.engine_suspect_creep)


@pytest.fixture
def impatient(monkeypatch):
    prepare_engines(monkeypatch, lambda handle: engine.lib.engine_expire_after(handle, PATIENCE))


def run(text, *, first_only=True, **options):
    model = read_text(text)
    solver = Solver(model, Options(**options), first_only=first_only)
    found = [step.values for step in solver.steps() if step]
    assert not any(check(model, values) for values in found), text
    return solver, [tuple(int(values[o.terms[0]]) for o in model.outputs) for values in found]


def in_order(case):
    return f":: int_search({spell(case.free)}, input_order, indomain_min, complete)"


def test_solutions_and_reasons_are_right_where_everything_passes_for_creeping(suspicious):
    counts = [check_case(Loops(seed, 5), seed=seed) for seed in seeds(60)]
    assert any(counts)


def test_a_loop_through_the_end_of_a_task_is_traced_at_the_root():
    text = f"""var 0..{BILLION}: start :: output_var; var 0..{BILLION}: next; var 1000..2000: span;
        constraint adaptive_disjunctive([start, next], [span, {2 * BILLION}], [true, true], true);
        constraint int_lin_le([999, -1000], [next, start], 0); solve minimize start;"""
    solver, found = run(text, first_only=False)
    assert solver.complete
    assert found[-1] == (999000,)


def test_the_search_keeps_its_order(suspicious):
    for seed in seeds(25):
        case = Loops(seed, 6)
        _, found = run(case.flatzinc(f"solve {in_order(case)} satisfy;"), first_only=False)
        count = len(case.free)
        assert [row[:count] for row in found] == [row[:count] for row in case.solutions()], seed


@pytest.mark.parametrize("width", [BILLION, UNBOUNDED])
def test_wide_loops_are_nearly_always_settled(impatient, width):
    settled = []
    for seed in seeds(100):
        solver, found = run(Loops(seed, width).flatzinc())
        settled.append(solver.complete or bool(found))
    assert sum(settled) >= 0.95 * len(settled)


def model_of(constraints, domain=f"0..{BILLION}", solve="satisfy"):
    declarations = "".join(f"var {domain}: {name} :: output_var;" for name in "xyzw")
    declarations += "var int: u; var int: v; var bool: a; var bool: b; var 1..3: k;"
    return declarations + "".join(f"constraint {c};" for c in constraints) + f"solve {solve};"


EQUAL = ["int_le(x, y)", "int_lin_le([1, -1, 1], [y, x, k], 1)"]
CONTRADICTIONS = {
    "sums": ["int_lin_le([1, 1, -1], [x, y, z], -1)", "int_lin_le([-1, -1, 1], [x, y, z], -1)"],
    "scaled": ["int_lin_le([2, -3], [x, y], -1)", "int_lin_le([-2, 3], [x, y], -1)"],
    "absolute": ["int_plus(y, z, x)", "int_abs(z, w)", "int_lin_le([1, -1, 1], [w, x, y], -1)"],
    "maximum": ["int_max(x, y, z)", "int_lt(x, z)", "int_lt(y, z)"],
    "remainders": ["int_mod(x, 2, 0)", "int_mod(x, 4, 1)"],
    "quotient": ["int_div(x, 2, y)", "int_le(0, x)", "int_lin_le([1, -2], [x, y], -1)"],
    "product": ["int_times(x, k, y)", "int_le(1, x)", "int_lt(y, x)"],
    "square": ["int_times(x, x, y)", "int_lt(y, x)"],
    "element": ["array_var_int_element(k, [x, y, z], w)", *(f"int_lt({v}, w)" for v in "xyz")],
    "disequality": [*EQUAL, "int_ne(x, y)"],
    "all different": [*EQUAL, "adaptive_all_different([x, y, z], {})"],
    "disjunction": [*EQUAL, "int_lt_reif(x, y, a)", "int_lt_reif(y, x, b)", "bool_xor(a, b)"],
    "parity": ["int_lin_eq([1, 1, -2], [x, y, z], 0)", "int_lin_eq([1, -1, -2], [x, y, w], 1)"],
    "square's residue": ["int_times(x, x, y)", "int_mod(y, 4, 2)"],
    "even factor": ["int_mod(x, 2, 0)", "int_times(x, y, z)", "int_mod(z, 2, 1)"],
    "common factor": [
        "int_times(x, w, u)",
        "int_times(y, w, v)",
        "int_le(0, w)",
        "int_lt(x, y)",
        "int_lt(v, u)",
    ],
    "squares": [
        "int_times(x, x, u)",
        "int_times(y, y, v)",
        "int_le(0, x)",
        "int_lt(x, y)",
        "int_lt(v, u)",
    ],
    # Pugh's parallelogram without an integer point, shifted by z.
    "thin": [
        "int_lin_le([-11, -13, 24], [x, y, z], -27)",
        "int_lin_le([11, 13, -24], [x, y, z], 45)",
        "int_lin_le([-7, 9, -2], [x, y, z], 10)",
        "int_lin_le([7, -9, 2], [x, y, z], 4)",
    ],
    "runaway": ["int_le(1, x)", "int_lin_le([2, -1], [x, y], 0)", "int_le(y, x)"],
}


@pytest.mark.parametrize("no_simplify", [False, True])
@pytest.mark.parametrize("domain", [f"0..{BILLION}", f"-{BILLION}..{BILLION}", "int"])
@pytest.mark.parametrize("name", CONTRADICTIONS)
def test_a_contradiction_is_proved(impatient, name, domain, no_simplify):
    solver, found = run(model_of(CONTRADICTIONS[name], domain), no_simplify=no_simplify)
    assert solver.complete
    assert not found


def test_a_loop_of_many_sums_is_seen_through(impatient):
    count = 300
    text = "".join(f"var 0..{BILLION}: x{i}; var 0..{BILLION}: y{i};" for i in range(count))
    for i in range(count):
        terms = f"x{i}, y{i}, x{(i + 1) % count}, y{(i + 1) % count}"
        text += f"constraint int_lin_le([2, 3, -2, -3], [{terms}], {-(i == 0)});"
    solver, found = run(text + "solve satisfy;")
    assert solver.complete
    assert not found


def test_a_dense_loop_is_seen_through(impatient):
    """Each of twenty numbers is below their mean."""
    names = [f"x{i}" for i in range(20)]
    text = "".join(f"var 0..{BILLION}: {name};" for name in names)
    for name in names:
        weights = [19 if other == name else -1 for other in names]
        text += f"constraint int_lin_le({weights}, [{', '.join(names)}], -1);"
    assert run(text + "solve satisfy;")[0].complete


LEAST_X = ":: int_search([x], input_order, indomain_min, complete) satisfy"


@pytest.mark.parametrize(
    ("constraints", "least"),
    [
        (["int_lin_le([-1000000, 999999], [x, y], -700000000)", "int_le(x, y)"], 700_000_000),
        (["int_mod(x, 30011, 30010)", "int_mod(x, 30013, 30012)"], 30011 * 30013 - 1),
        (
            [
                *EQUAL,
                "int_min(x, 600000000, z)",
                "int_ne_reif(x, y, a)",
                "int_le_reif(600000000, z, b)",
                "bool_clause([a, b], [])",
            ],
            600_000_000,
        ),
    ],
)
def test_a_bound_leaps_to_the_first_solution(impatient, constraints, least):
    _, [(x, *_)] = run(model_of(constraints, solve=LEAST_X))
    assert x == least


def test_a_loop_that_cannot_be_worked_out_is_split(impatient):
    """The upper bounds of Pell's equation would creep for long, but a solution lies low."""
    text = f"""
        var 2..{BILLION}: p :: output_var; var 1..{BILLION}: q :: output_var;
        var int: square; var int: multiple; var int: product;
        constraint int_times(p, p, square);
        constraint int_lin_eq([46, -1], [q, multiple], 0);
        constraint int_times(multiple, q, product);
        constraint int_lin_eq([1, -1], [square, product], 1);
        solve :: int_search([q], input_order, indomain_min, complete) satisfy;
    """
    assert run(text)[1] == [(24335, 3588)]


def climb(top):
    return f"""
        var 0..{top}: x :: output_var; var 0..{top}: y :: output_var; var 0..{2 * top}: gain;
        constraint int_lin_le([1, 1], [x, y], {top});
        constraint int_lin_eq([1, 2, -1], [x, y, gain], 0);
        solve :: int_search([x, y], input_order, indomain_min, complete) maximize gain;
    """


@pytest.mark.parametrize("options", [{}, {"intermediate": True}, {"no_learning": True}], ids=str)
def test_a_long_climb_under_the_annotation_skips_solutions(impatient, options):
    solver, found = run(climb(BILLION), **options)
    assert solver.complete
    assert found[:20] == [(0, y) for y in range(20)]
    assert found[-1] == (0, BILLION)


def test_no_solution_is_skipped_where_all_are_wanted():
    assert run(climb(11_000), all_solutions=True)[1] == [(0, y) for y in range(11_001)]
