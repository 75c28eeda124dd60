"""Seeded random models, under every configuration, against brute force."""

import pytest

from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.builtins import BUILTINS, post_builtin
from support.cases import Case, spell
from support.configurations import CONFIGURATIONS, describe
from support.driver import all_solutions, as_row, check_case, seeds

LOOSE = [name for name in BUILTINS if name.endswith(("_reif", "_imp", "_ne", "_le"))]
VARIABLE_CHOICES = [
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "impact",
]
VALUE_CHOICES = [
    "indomain",
    "indomain_min",
    "indomain_max",
    "indomain_middle",
    "indomain_median",
    "indomain_random",
    "indomain_split",
    "indomain_reverse_split",
    "indomain_split_random",
    "indomain_interval",
    "outdomain_min",
    "outdomain_max",
    "outdomain_median",
    "outdomain_random",
]
RESTARTS = ["", "", ":: restart_luby(1)", ":: restart_constant(2)", ":: restart_geometric(1.5, 1)"]


def random_model(seed):
    case = Case(seed, reuse=0.3)
    for _ in range(4):
        case.int()
    for _ in range(case.number(2, 9)):
        size = 1
        for variable in case.variables:
            size *= len(variable.choices())
        case.reuse = 0.75 if size < 3000 else 1
        post_builtin(case, case.random.choice(BUILTINS if case.chance(0.15) else LOOSE))
    return case


def tight_model(seed):
    """Propagation alone decides little here, so the search has to work."""
    case = Case(seed)
    xs = [case.new("int", range(case.number(-1, 0), case.number(3, 4))) for _ in range(7)]
    for _ in range(case.number(8, 12)):
        case.post("int_lin_ne", [1, -1], case.random.sample(xs, 2), case.number(-1, 1))
    for _ in range(3):
        case.post("int_lin_le", case.numbers(4), case.random.sample(xs, 4), case.number(2, 9))
    case.post("int_lin_eq", case.numbers(5, -5, 5), case.random.sample(xs, 5), case.number())
    for _ in range(2):
        x, y = case.random.sample(xs, 2)
        before = case.new("bool", (False, True))
        case.post("int_lin_le_reif", [1, -1], [x, y], -1, before)
        case.post("int_lin_le_imp", [1, 1], case.random.sample(xs, 2), 2, before)
    return case


def random_annotation(case):
    steps = []
    for kind in case.random.sample(["int", "bool", "set"], case.number(0, 3)):
        chosen = [v for v in case.variables if v.kind == kind and case.chance(0.7)]
        choices = f"{case.random.choice(VARIABLE_CHOICES)}, {case.random.choice(VALUE_CHOICES)}"
        steps.append(f"{kind}_search({spell(chosen)}, {choices}, complete)")
    return f":: seq_search([{', '.join(steps)}]) {case.random.choice(RESTARTS)}"


@pytest.fixture(scope="module")
def models():
    cases = [random_model(seed) for seed in seeds(40)] + [tight_model(seed) for seed in seeds(12)]
    return [(case, case.solutions()) for case in cases]


def test_reasons_hold_across_constraints():
    assert sum(check_case(random_model(seed), seed=seed, dives=30) > 0 for seed in seeds(150))


@pytest.mark.parametrize("configuration", CONFIGURATIONS, ids=describe)
def test_each_output_assignment_comes_once(models, configuration):
    for seed, (case, solutions) in enumerate(models):
        places = [index for index in range(len(case.variables)) if case.chance(0.7)]
        shown = [case.variables[index] for index in places]
        text = case.flatzinc(f"solve {random_annotation(case)} satisfy;", shown)
        expected = {as_row(shown, [solution[index] for index in places]) for solution in solutions}
        solver = Solver(read_text(text), Options(seed=seed, **configuration))
        assert all_solutions(solver, shown) == sorted(expected), text


@pytest.mark.parametrize("configuration", CONFIGURATIONS, ids=describe)
def test_optimum_is_found_and_proved(models, configuration):
    for seed, (case, solutions) in enumerate(models):
        places = [i for i, variable in enumerate(case.variables) if variable.kind == "int"]
        weights = case.numbers(len(places), -9, 9)
        totals = [sum(w * s[i] for w, i in zip(weights, places, strict=True)) for s in solutions]
        goal, best = case.random.choice([("minimize", min), ("maximize", max)])
        terms = spell([*(case.variables[index] for index in places), "total"])
        text = f"var {case.random.choice(['int', '-999..999'])}: total;\n" + case.flatzinc(
            f"constraint int_lin_eq({spell([*weights, -1])}, {terms}, 0);\n"
            f"solve {random_annotation(case)} {goal} total;"
        )
        model = read_text(text)
        solver = Solver(model, Options(seed=seed, **configuration))
        found = []
        for step in solver.steps():
            if totals and solver.bound is not None:
                assert best(solver.bound, best(totals)) == solver.bound, text
            if step:
                assert check(model, step.values) is None, text
                found.append(step.objective)
        assert solver.complete, text
        assert found == sorted(set(found), reverse=goal == "minimize"), text
        assert found[-1:] == ([best(totals)] if totals else []), text
