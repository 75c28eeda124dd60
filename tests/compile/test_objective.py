"""The objective's terms."""

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.flatzinc.reader import read_text
from support.cases import Case
from support.driver import flat_terms, seeds


def objective_terms(model, simplify=False):
    return Compiled(model, simplify=simplify).problem.objective_sum


def named_sum(variables, constraints, solve="solve minimize cost;"):
    """A name that ends in `_` is a defined variable, and one that starts with `b` a Boolean."""
    lines = [
        f"var {'bool' if name[0] == 'b' else 'int'}: {name} :: output_var"
        + (" :: is_defined_var;" if name[-1] == "_" else ";")
        for name in variables.split()
    ]
    model = read_text("\n".join([*lines, *(f"constraint {c};" for c in constraints), solve]))
    names = {int(output.terms[0]): output.name for output in model.outputs}
    terms, weights, constant = objective_terms(model)
    return dict(zip(map(names.get, terms.tolist()), weights.tolist(), strict=True)), constant


def test_a_lone_objective_is_its_own_term():
    assert named_sum("cost x", ["int_le(x, cost)"]) == ({"cost": 1}, 0)


def test_a_constant_or_missing_objective_has_no_terms():
    assert named_sum("x", [], "solve minimize 7;") == ({}, 7)
    assert named_sum("x", [], "solve satisfy;") == ({}, 0)


def test_nested_sums_aliases_and_booleans_are_opened():
    constraints = [
        "int_eq(cost, total_)",
        "int_lin_eq([2, 3, 1, -1], [part_, i_, x, total_], -5)",
        "int_plus(x, y, part_)",
        "bool2int(b, i_)",
    ]
    found = named_sum("cost x y b i_ part_ total_", constraints)
    assert found == ({"x": 3, "y": 2, "b": 3}, 5)


def test_decisions_and_results_of_other_functions_stay_whole():
    constraints = [
        "int_lin_eq([1, 1, -1], [x, most_, cost], 0)",
        "int_max(y, z, most_)",
        "int_lin_eq([1, 1, -1], [most_, y, w_], 0)",
        "int_lin_eq([1, 1, 1], [x, y, z], 9)",
    ]
    assert named_sum("cost x y z most_ w_", constraints) == ({"x": 1, "most_": 1}, 0)


def test_the_least_cost_of_an_exactly_one_is_always_paid():
    text = """var 0..1: a; var 0..1: b; var 0..1: c; var 0..1: d; var 0..99: cost;
        constraint int_lin_eq([1, 1, 1], [a, b, c], 1);
        constraint int_lin_eq([5, 7, 9, 20, -1], [a, b, c, d, cost], 0);
        solve minimize cost;"""
    _, weights, constant = objective_terms(read_text(text), simplify=True)
    assert (weights.tolist(), constant) == ([2, 4, 20], 5)


def test_cyclic_definitions_end():
    constraints = ["int_plus(p_, x, cost)", "int_plus(q_, y, p_)", "int_plus(p_, z, q_)"]
    assert named_sum("cost x y z p_ q_", constraints) == ({"x": 1, "p_": 1}, 0)


def test_a_sum_whose_weights_would_overflow_stays_whole():
    big = 2**40
    constraints = [
        f"int_lin_eq([{big}, 1, -1], [p_, x, cost], 0)",
        f"int_lin_eq([{big}, 1, -1], [y, z, p_], 0)",
    ]
    assert named_sum("cost x y z p_", constraints) == ({"p_": big, "x": 1}, 0)


def test_the_sum_equals_the_objective_in_every_solution():
    opened = 0
    for seed in seeds(150):
        case = Case(seed, reuse=0.6)
        total = case.new("int", range(-4, 5))
        for _ in range(2):
            part = case.new("int", range(-3, 4))
            weights = [*case.numbers(2, -2, 2), case.random.choice([-1, 1]), -1]
            case.post("int_lin_eq", weights, [*case.ints(2, size=2), part, total], case.number())
            case.post("int_plus", case.int(size=3), case.int(size=2), part)
        text = case.flatzinc(f"solve maximize {total.name};")
        model = read_text(text.replace("output_var", "output_var :: is_defined_var"))
        terms, weights, constant = objective_terms(model)
        values = model.lower.copy()
        for solution in case.solutions():
            values[flat_terms(model, case.variables)] = solution
            assert constant + weights @ values[terms] == values[model.objective], text
            opened += len(terms) > 1
    assert opened
