"""Search without learning."""

from fzn_adaptive.compile.compiler import decision_variables
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver


def solve(text, **options):
    solver = Solver(read_text(text), Options(no_learning=True, **options))
    return solver, [step for step in solver.steps() if step]


def test_restarts_keep_a_proof_that_needs_no_limit():
    """Make or buy: nothing bounds what is bought until there is a first cost."""
    solver, solutions = solve(
        """
        var int: a; var int: b; var int: c; var int: d; var int: cost;
        constraint int_le(0, a); constraint int_le(0, b);
        constraint int_le(0, c); constraint int_le(0, d);
        constraint int_lin_le([3, 2], [a, b], 30);
        constraint int_lin_le([-1, -1], [a, c], -12); constraint int_lin_le([-1, -1], [b, d], -20);
        constraint int_lin_eq([1, 5, 6, 7, -1], [a, b, c, d, cost], 0);
        solve minimize cost;
        """,
        restart_scale=1,
    )
    assert solver.complete
    assert solutions[-1].objective == 10 * 1 + 2 * 6 + 20 * 7


def test_nothing_is_learnt_and_restarts_repeat_no_subtree():
    holes = "".join(f"var 1..5: x{i};" for i in range(6))
    apart = "".join(f"constraint int_ne(x{i}, x{j});" for i in range(6) for j in range(i))
    failures = []
    for restart in ("none", "luby"):
        options = {"heuristics": ("annotation",), "restart": restart, "restart_scale": 1}
        solver, _ = solve(f"{holes}{apart} solve satisfy;", no_simplify=True, **options)
        assert solver.complete
        assert solver.engine.statistics.nogoods == 0
        failures.append(solver.engine.statistics.failures)
    assert failures[0] == 5 * 4 * 3 * 2
    assert failures[1] <= failures[0]


def test_outputs_are_decisions_when_everything_is_marked_as_defined():
    marks = ":: var_is_introduced :: is_defined_var"
    model = read_text(
        f"var 1..9: hidden {marks}; var 1..2: x {marks} :: output_var; solve satisfy;"
    )
    assert decision_variables(model).tolist() == model.outputs[0].terms.tolist()
