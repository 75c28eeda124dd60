"""Search annotations are followed exactly.

The order of solutions is compared with a naive search that follows the FlatZinc specification,
and with Gecode where the specification is silent.
"""

import random
from itertools import accumulate, combinations, islice, pairwise

import pytest

from fzn_adaptive.flatzinc.output import SolutionFormatter
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.command import parse_answer, pigeons
from support.configurations import PROFILE
from support.minizinc import minizinc

PLAIN = {"no_learning": True, "no_simplify": True}

# Of a sorted domain and a number of constraints. The least wins, and among equals the first.
VARIABLE_RANKS = {
    "input_order": lambda values, degree: 0,
    "first_fail": lambda values, degree: len(values),
    "anti_first_fail": lambda values, degree: -len(values),
    "smallest": lambda values, degree: values[0],
    "largest": lambda values, degree: -values[-1],
    "occurrence": lambda values, degree: -degree,
    "most_constrained": lambda values, degree: (len(values), -degree),
    "max_regret": lambda values, degree: values[0] - values[1],
}


def lower_half(values):
    return [value for value in values if 2 * value <= values[0] + values[-1]]


def median(values):
    return values[(len(values) - 1) // 2]


def first_interval(values):
    ends = [place for place, (a, b) in enumerate(pairwise(values), 1) if b > a + 1]
    return values[: ends[0]] if ends else lower_half(values)


# The values that the first branch keeps.
FIRST_BRANCHES = {
    "indomain": lambda values: values[:1],
    "indomain_min": lambda values: values[:1],
    "indomain_max": lambda values: values[-1:],
    "indomain_median": lambda values: [median(values)],
    "indomain_middle": lambda vs: [min(vs, key=lambda v: abs(2 * v - vs[0] - vs[-1]))],
    "indomain_split": lower_half,
    "indomain_reverse_split": lambda values: values[len(lower_half(values)) :],
    "indomain_interval": first_interval,
    "outdomain_min": lambda values: values[1:],
    "outdomain_max": lambda values: values[:-1],
    "outdomain_median": lambda values: [value for value in values if value != median(values)],
}


class NaiveSearch:
    """Binary branching over variables of which some pairs must differ."""

    def __init__(self, pairs, steps):
        self.pairs, self.steps, self.decisions = pairs, steps, 0

    def propagated(self, domains):
        for a, b in [*self.pairs, *map(reversed, self.pairs)]:
            if len(domains[a]) == 1 and domains[a][0] in domains[b]:
                return self.propagated(domains | {b: sorted({*domains[b]} - {*domains[a]})})
        return domains

    def solutions(self, domains):
        domains = self.propagated(domains)
        if not all(domains.values()):
            return
        for names, variable_choice, value_choice in self.steps:
            rank = VARIABLE_RANKS[variable_choice]
            ranks = {
                name: rank(domains[name], sum(name in pair for pair in self.pairs))
                for name in names
                if len(domains[name]) > 1
            }
            if ranks:
                name = min(ranks, key=ranks.get)
                kept = FIRST_BRANCHES[value_choice](domains[name])
                self.decisions += 1
                yield from self.solutions(domains | {name: kept})
                yield from self.solutions(domains | {name: sorted({*domains[name]} - {*kept})})
                return
        yield {name: str(value) for name, (value,) in domains.items()}


def search(text, limit=None, **options):
    """The solutions in the order in which they are found, and the engine's statistics."""
    solver = Solver(read_text(text), Options(**options))
    formatter = SolutionFormatter(solver.model)
    found = islice(filter(None, solver.steps()), limit)
    output = "".join(formatter.format(solution.values) + "----------\n" for solution in found)
    return parse_answer(output, "", 0).solutions, solver.statistics()


def random_case(seed, choices):
    """The FlatZinc, the solutions in order and the number of decisions."""
    rng = random.Random(seed)
    domains = {name: sorted(rng.sample(range(-4, 6), rng.randint(2, 5))) for name in "abcd"}
    pairs = rng.sample(list(combinations(domains, 2)), rng.randint(0, 4))
    names = rng.sample(list(domains), 4)
    steps = [(names[i :: len(choices)], *pair) for i, pair in enumerate(choices)]
    items = [f"var {set(values)}: {name} :: output_var;" for name, values in domains.items()]
    items += [f"constraint int_ne({a}, {b});" for a, b in pairs]
    calls = [f"int_search([{','.join(xs)}], {by}, {value}, complete)" for xs, by, value in steps]
    text = f"{''.join(items)} solve :: seq_search([{','.join(calls)}]) satisfy;"
    naive = NaiveSearch(pairs, steps)
    return text, list(naive.solutions(domains)), naive.decisions


@pytest.mark.parametrize("value_choice", FIRST_BRANCHES)
def test_the_tree_is_that_of_the_specification(value_choice):
    for variable_choice in VARIABLE_RANKS:
        for seed in range(4):
            text, expected, decisions = random_case(seed, [(variable_choice, value_choice)])
            found, statistics = search(text, **PLAIN)
            assert (found, statistics["nodes"]) == (expected, decisions), text
            assert search(text, 1)[0] == expected[:1], text


def test_learning_keeps_the_order_of_a_static_search():
    for seed in range(20):
        choices = [("input_order", "indomain_min"), ("input_order", "indomain_reverse_split")]
        text, expected, _ = random_case(seed, choices)
        assert search(text)[0] == expected, text


def test_a_sequence_finishes_each_step_before_the_next():
    for seed in range(40):
        rng = random.Random(seed)
        choices = zip(
            rng.sample(list(VARIABLE_RANKS), 2), rng.sample(list(FIRST_BRANCHES), 2), strict=True
        )
        text, expected, _ = random_case(seed, list(choices))
        nested = text.replace("seq_search([", "seq_search([seq_search([]), seq_search([")
        assert search(nested.replace("]) satisfy", "])]) satisfy"), **PLAIN)[0] == expected, text


@pytest.mark.parametrize("choice", ["indomain_random", "outdomain_random", "indomain_split_random"])
def test_random_values_depend_on_the_seed(choice):
    annotation = f"int_search([x], input_order, {choice}, complete)"
    text = f"var {{1, 2, 5, 9}}: x :: output_var; solve :: {annotation} satisfy;"
    assert {int(search(text, 1, seed=seed)[0][0]["x"]) for seed in range(60)} == {1, 2, 5, 9}


def test_dom_w_deg_turns_to_the_failures():
    switches = [f"s{i}" for i in range(12)]
    text = "".join(f"var 0..1: {name};" for name in switches) + pigeons(4, 3)
    text += "".join(f"constraint int_le({name}, p0);" * 4 for name in switches)
    names = ",".join([*switches, "p0, p1, p2, p3"])

    def failures(choice):
        annotation = f"int_search([{names}], {choice}, indomain_min, complete)"
        return search(f"{text} solve :: {annotation} satisfy;", **PLAIN)[1]["failures"]

    assert failures("dom_w_deg") < 2**12 <= failures("input_order")


@pytest.mark.parametrize(
    "annotation",
    [
        "set_search([s, t], input_order, indomain_min, complete)",
        "set_search([s, t], first_fail, indomain_max, complete)",
        "set_search([s, t], anti_first_fail, outdomain_min, complete)",
        "set_search([s, t], smallest, outdomain_max, complete)",
        "set_search([t, s], largest, indomain_min, complete)",
    ],
)
def test_sets_and_booleans_are_searched_as_by_gecode(model_file, annotation):
    text = f"""
        var set of {{2, 4, 9}}: s; var set of {{1, 7}}: t; var bool: b :: output_var;
        {"".join(f"var bool: m{element} :: output_var;" for element in (2, 4, 9, 1, 7))}
        {"".join(f"constraint set_in_reif({element}, s, m{element});" for element in (2, 4, 9))}
        {"".join(f"constraint set_in_reif({element}, t, m{element});" for element in (1, 7))}
        solve :: seq_search([{annotation}, bool_search([b], input_order, indomain_max, complete)])
        satisfy;"""
    gecode = parse_answer(minizinc("--solver", "gecode", "-a", model_file(text)), "", 0)
    assert len(gecode.solutions) == 64
    assert search(text, **PLAIN)[0] == gecode.solutions


@pytest.mark.parametrize("learning", [{}, {"no_learning": True}], ids=str)
@pytest.mark.parametrize(
    ("annotation", "lengths"),
    [
        ("restart_none", [10**9]),
        ("restart_constant(50)", [50] * 99),
        ("restart_linear(20)", [20 * run for run in range(1, 99)]),
        ("restart_geometric(1.5, 20)", [int(20 * 1.5**run) for run in range(99)]),
        ("restart_luby(70)", [70 * factor for factor in (1, 1, 2, 1, 1, 2, 4) * 2 + (8,)]),
    ],
)
def test_restarts_come_after_their_numbers_of_failures(annotation, lengths, learning):
    choices = "int_search(ps, input_order, indomain_min, complete)"
    holes = 6 if learning else 7
    text = f"{pigeons(holes + 1, holes)} solve :: {choices} :: {annotation} satisfy;"
    _, statistics = search(text, no_simplify=True, **learning)
    due = sum(end < statistics["failures"] for end in accumulate(lengths))
    # A run ends only once propagation succeeds, which can take a few more failures.
    assert due - 1 - due // 10 <= statistics["restarts"] <= due
    assert (statistics["restarts"] == 0) == (annotation == "restart_none")


@pytest.mark.parametrize("options", [{"free_search": True}, {"profile": PROFILE}], ids=str)
def test_a_search_of_our_own_has_its_own_restarts(options):
    choices = "int_search(ps, input_order, indomain_min, complete)"
    text = f"{pigeons(9, 8)} solve :: {choices} :: restart_none satisfy;"
    _, statistics = search(text, no_simplify=True, **options)
    assert statistics["restarts"] > statistics["failures"] / 1000 > 0


WARM = """var 1..9: x :: output_var; var 1..9: y :: output_var; var bool: b :: output_var;
    var set of {1, 3, 4, 5, 8}: s :: output_var; constraint int_ne(x, y);"""
ASCENDING = "int_search([x, y], input_order, indomain_min, complete)"


@pytest.mark.parametrize("options", [{}, {"free_search": True}, PLAIN], ids=str)
@pytest.mark.parametrize(
    ("annotation", "expected"),
    [
        ("warm_start([x, y], [7, 4])", {"x": "7", "y": "4"}),
        (f"{ASCENDING} :: warm_start([y], [4])", {"x": "1", "y": "4"}),
        (f"{ASCENDING} :: warm_start([x, y], [5, 5])", {"x": "5", "y": "1"}),
        (f"{ASCENDING} :: warm_start([x, 3, y], [12, 4, 6])", {"x": "1", "y": "6"}),
        (f"seq_search([warm_start([x], [6]), {ASCENDING}])", {"x": "6", "y": "1"}),
        ("warm_start_array([warm_start([y], [8]), warm_start([x], [8])])", {"y": "8"}),
        ("warm_start_array([warm_start([], []), warm_start([b], [true])])", {"b": "true"}),
        ("warm_start([s], [{0, 1, 2, 4, 8, 9}])", {"s": "{1,4,8}"}),
    ],
)
def test_a_warm_start_gives_the_first_solution(annotation, expected, options):
    (first,), _ = search(f"{WARM} solve :: {annotation} satisfy;", 1, **options)
    assert {name: first[name] for name in expected} == expected


def test_a_warm_start_loses_no_solution():
    text = f"{pigeons(3, 4)} solve :: warm_start(ps, [4, 2, 2]) satisfy;"
    assert len(search(text)[0]) == 24


def test_large_warm_starts(solve):
    count = 100_000
    hints, wanted = [i % 7 for i in range(count)], set(range(0, count, 2))
    answer = solve(
        "".join(f"var 0..9: x{i};" for i in range(count))
        + f"array [1..{count}] of var int: xs :: output_array([1..{count}]) = "
        + f"[{','.join(f'x{i}' for i in range(count))}];"
        + f"var set of 0..{count}: s :: output_var;"
        + f"solve :: warm_start(xs, {hints}) :: warm_start([s], [{wanted}]) satisfy;"
    )
    (solution,) = answer.solutions
    assert solution["xs"].replace(" ", "").endswith(f"[{','.join(map(str, hints))}])")
    assert solution["s"] == f"{{{','.join(map(str, sorted(wanted)))}}}"
