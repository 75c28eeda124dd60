"""Unbounded variables and constants at the ends of 64 bits: nothing is claimed that is not so."""

import pytest

from fzn_adaptive.engine.engine import VALUE_LIMIT
from fzn_adaptive.flatzinc.model import INT, INT64_MAX, INT64_MIN
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.flatzinc.signatures import SIGNATURES
from fzn_adaptive.options import ARMS, Options
from fzn_adaptive.search import portfolio, worker
from fzn_adaptive.search.solver import Solver
from support.builtins import BUILTINS, post_builtin
from support.cases import Case, spell
from support.driver import as_row, flat_terms, seeds

ON_INTEGERS = [
    name
    for name in BUILTINS
    if any(parameter.kind == INT and parameter.is_variable for parameter in SIGNATURES[name])
]


def solve(text, **options):
    solver = Solver(read_text(text), Options(**options))
    return solver, [step.values for step in solver.steps() if step]


@pytest.mark.parametrize("no_learning", [False, True])
@pytest.mark.parametrize(
    "constraints",
    [
        [f"set_in(x, {{5, {INT64_MAX}}})", "int_ne(x, 5)"],
        [f"set_in(x, {{{INT64_MIN}, 5}})", "int_ne(x, 5)"],
        [f"array_int_element(2, [5, {INT64_MAX}], x)"],
        [f"array_int_element(i, [5, {-INT64_MAX}], x)", "int_ne(x, 5)"],
        [f"int_le({VALUE_LIMIT}, x)", f"int_ne(x, {VALUE_LIMIT})"],
        [f"int_le(x, {-VALUE_LIMIT})", f"int_ne(x, {-VALUE_LIMIT})"],
        [f"set_in_reif(x, 0..{VALUE_LIMIT}, false)", "int_le(0, x)"],
        [f"set_in_reif(x, {-VALUE_LIMIT}..0, false)", "int_le(x, 0)"],
    ],
)
def test_a_solution_just_beyond_the_limit_is_not_refuted(constraints, no_learning):
    posted = "".join(f"constraint {constraint};" for constraint in constraints)
    solver, found = solve(
        f"var int: x; var 1..2: i; {posted} solve satisfy;", no_learning=no_learning
    )
    assert not found
    assert solver.at_limit


def test_a_value_beyond_the_limit_spoils_the_optimum():
    solver, _ = solve(f"var {{5, {INT64_MAX}}}: x; solve maximize x;")
    assert (solver.best, solver.bound) == (5, None)
    assert solver.at_limit


@pytest.mark.parametrize("no_simplify", [False, True])
def test_a_value_beyond_the_limit_spoils_the_bound_of_another_variable(no_simplify):
    text = f"""var {{5, {INT64_MAX}}}: x; var bool: b; var 0..1: n; var 0..3: y; var 0..20: z;
        constraint int_le_reif(6, x, b); constraint bool2int(b, n);
        constraint int_lin_eq([10, 1, -1], [n, y, z], 0); solve maximize z;"""
    solver, _ = solve(text, no_simplify=no_simplify)
    assert solver.bound is None or solver.bound >= 13
    assert solver.at_limit or solver.best == 13


def test_a_set_on_the_bounded_side_is_refuted():
    model = "var int: x; constraint set_in(x, 5..9223372036854775807);"
    solver, found = solve(f"{model} constraint set_in(x, {{1, 3}}); solve satisfy;")
    assert not found
    assert solver.complete


ENDS = [INT64_MIN, -INT64_MAX, -VALUE_LIMIT, 0, VALUE_LIMIT, INT64_MAX]


@pytest.mark.parametrize("value", ENDS)
def test_constants_at_the_ends(value):
    def outputs(declaration, constraint):
        solver, found = solve(
            f"{declaration} :: output_var; constraint {constraint}; solve satisfy;"
        )
        assert solver.complete
        return [int(values[solver.model.outputs[0].terms[0]]) for values in found]

    for low in ENDS:
        for high in ENDS:
            inside = outputs("var bool: b", f"set_in_reif({value}, {low}..{high}, b)")
            assert inside == [low <= value <= high]
    index = outputs("var 1..6: i", f"array_int_element(i, {ENDS}, {value})")
    assert index == [ENDS.index(value) + 1]
    chain = outputs("var 1..2: x", f"adaptive_seq_precede_chain([x, {value}])")
    assert chain == ([1] if value <= 0 else [])
    assert outputs("var 0..1: n", f"adaptive_count([{value}], {value}, n)") == [1]


class OpenCase(Case):
    """Its integers are declared without bounds, and some of their values exceed 64 bits.

    Each is a multiple of a bounded variable. Root propagation cannot see that, as it is said twice:
    once for either value of a Boolean.
    """

    def __init__(self, seed):
        super().__init__(seed, plain=True)
        self.factors = {}

    def open_int(self):
        far = [self.random.choice([-1, 1]) * 2 ** self.random.choice([30, 60, 62])]
        values = {*self.numbers(3, -3, 3), *(far if self.chance(0.4) else [])}
        factor = self.random.choice([1, 1, 4])
        variable = self.new("int", sorted(factor * value for value in values))
        self.factors[variable] = factor
        return variable

    def flatzinc(self, solve="solve satisfy;", shown=None):
        text = super().flatzinc("", shown)
        hidden = "var bool: either; var bool: other;\n"
        text += "constraint bool_not(either, other);\n"
        for variable, factor in self.factors.items():
            name = variable.name
            domain = spell(frozenset(variable.values))
            text = text.replace(f"var {domain}: {name} ", f"var int: {name} ")
            base = frozenset(value // factor for value in variable.values)
            hidden += f"var {spell(base)}: base_{name};\n"
            for case in ("either", "other"):
                equation = f"[1, {-factor}], [{name}, base_{name}], 0"
                text += f"constraint int_lin_eq_imp({equation}, {case});\n"
        return hidden + text + solve

    def rows(self):
        """The solutions that the engine can hold, and those that it cannot."""
        rows = {as_row(self.variables, solution) for solution in self.solutions()}
        beyond = {row for row in rows if max(map(abs, row), default=0) > VALUE_LIMIT}
        return rows - beyond, beyond


@pytest.mark.parametrize("predicate", ON_INTEGERS)
def test_builtins_on_unbounded_variables(predicate):
    # The seeds are fixed: on values near 2^60, a division can be as hard as factoring.
    for seed in range(12):
        case = OpenCase(seed)
        post_builtin(case, predicate, case.open_int)
        within, beyond = case.rows()
        text = case.flatzinc()
        solver, found = solve(text, no_learning=seed % 2 == 1, no_simplify=seed % 4 >= 2)
        terms = flat_terms(solver.model, case.variables)
        assert sorted(tuple(values[terms].tolist()) for values in found) == sorted(within), text
        assert solver.at_limit or (solver.complete and not beyond), text


@pytest.mark.parametrize("no_learning", [False, True])
@pytest.mark.parametrize("arm", [arm for arm in ARMS if arm != "local"])
def test_arms_on_unbounded_variables(monkeypatch, arm, no_learning):
    monkeypatch.setattr(worker, "WARM_UP_TICKS", 0)
    monkeypatch.setattr(portfolio, "SHORTEST_TURN", 1)
    for seed in seeds(6):
        case = OpenCase(seed)
        items = [case.open_int() for _ in range(4)]
        case.post("int_ne", items[0], items[1])
        case.post("int_lin_le", [1, -1, 1], items[1:], 2)
        weights = [case.random.choice([-1, 1]) for _ in items]
        sign, goal = case.random.choice([(1, "minimize"), (-1, "maximize")])
        total = f"constraint int_lin_eq({[*weights, -1]}, [{spell(items)[1:-1]}, total], 0);"
        text = "var int: total;\n" + case.flatzinc(f"{total} solve {goal} total;")
        within, beyond = case.rows()
        costs = {row: sign * sum(map(int.__mul__, weights, row)) for row in within | beyond}
        reachable = [costs[row] for row in within if abs(costs[row]) <= VALUE_LIMIT]
        options = {"heuristics": ("guided", arm)[arm == "guided" :], "bandit": "round-robin"}
        solver, _ = solve(text, no_learning=no_learning, restart_scale=1, **options)
        assert solver.best == (sign * min(reachable) if reachable else None), text
        if solver.bound is not None and costs:
            assert sign * solver.bound <= min(costs.values()), text
        assert solver.at_limit or (solver.complete and bool(reachable) == bool(costs)), text
