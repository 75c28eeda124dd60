import random
from itertools import product

import numpy as np
import pytest

from fzn_adaptive.engine.flatzinc_binding import can_check
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import BOOL, INT, INT64_MAX, INT64_MIN, SET
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.flatzinc.signatures import SIGNATURES
from support.global_semantics import GLOBAL_SEMANTICS
from support.semantics import SEMANTICS

SMALL = [-3, -2, -1, 0, 1, 2, 3, 4]
EXTREME = [INT64_MIN, INT64_MIN + 1, -(2**32), -2, -1, 0, 1, 2, 63, 2**32, 2**62, INT64_MAX]


class Instance:
    """One constraint on given values, each written at random as a constant or as a variable."""

    def __init__(self, rng, predicate, arguments):
        self.rng = rng
        self.declarations = []
        self.assigned = []  # per variable, its value or the values of its members
        written = [
            f"[{','.join(self.write(item, parameter) for item in argument)}]"
            if parameter.is_array
            else self.write(argument, parameter)
            for argument, parameter in zip(arguments, SIGNATURES[predicate], strict=True)
        ]
        items = f"{''.join(self.declarations)}\nconstraint {predicate}({','.join(written)});"
        self.model = read_text(items + "solve satisfy;")
        self.values = self.model.lower.copy()
        self.values[2 : 2 + len(self.assigned)] = self.assigned

    def write(self, value, parameter):
        if not parameter.is_variable or self.rng.random() < 0.3:
            return literal(value)
        if parameter.kind == SET:
            universe = value | set(self.rng.sample(SMALL, 3))
            domain = f"set of {literal(universe)}"
            self.assigned += [0, *(element in value for element in sorted(universe))]
        else:
            domain = "bool" if parameter.kind == BOOL else "int"
            self.assigned.append(value)
        name = f"v{len(self.declarations)}"
        self.declarations.append(f"var {domain}: {name};")
        return name


def literal(value):
    if isinstance(value, frozenset):
        return f"{{{','.join(map(str, value))}}}"
    return str(value).lower()


def random_arguments(rng, predicate):
    numbers = rng.sample(rng.choice([SMALL, SMALL, EXTREME, [0, 1, 2, 3]]), 4)
    draw = {
        BOOL: lambda: rng.random() < 0.5,
        INT: lambda: rng.choice(numbers),
        SET: lambda: frozenset(rng.sample(numbers, rng.randint(0, 4))),
    }
    lengths = {}

    def argument(parameter):
        if not parameter.is_array:
            return draw[parameter.kind]()
        length = rng.randint(0, 4)
        if parameter.length_class:
            length = lengths.setdefault(parameter.length_class, length)
        return [draw[parameter.kind]() for _ in range(length)]

    return [argument(parameter) for parameter in SIGNATURES[predicate]]


def accepts(predicate, arguments, rng=None):
    instance = Instance(rng or random.Random(0), predicate, arguments)
    fault = check(instance.model, instance.values)
    assert fault in (None, f"<string>:2: {predicate} is violated")
    return fault is None


def test_every_signature_has_a_rule_and_a_definition():
    assert [predicate for predicate in SIGNATURES if not can_check(predicate)] == []
    assert set(SIGNATURES) == set(SEMANTICS)
    assert not can_check("int_l")


@pytest.mark.parametrize("predicate", SIGNATURES)
def test_the_checker_agrees_with_the_definition(predicate):
    rng = random.Random(predicate)
    cases = {False: [], True: []}
    while min(map(len, cases.values())) < 60:
        arguments = random_arguments(rng, predicate)
        cases[bool(SEMANTICS[predicate](*arguments))].append(arguments)
    for holds, examples in cases.items():
        for arguments in examples[:60]:
            assert accepts(predicate, arguments, rng) == holds, arguments


def neighbour(rng, arguments):
    """The arguments with one integer changed, or two elements of an array swapped."""
    changed = [list(argument) if isinstance(argument, list) else argument for argument in arguments]
    holder = rng.choice([changed, *(item for item in changed if item and isinstance(item, list))])
    i, j = rng.randrange(len(holder)), rng.randrange(len(holder))
    if holder is not changed and rng.random() < 0.3:
        holder[i], holder[j] = holder[j], holder[i]
    elif type(holder[i]) is int:
        holder[i] = rng.choice([rng.randint(-1, 7), rng.randint(-1, 7), rng.choice(EXTREME)])
    return changed


KITE = [1, 2, 3, 3, 4], [2, 3, 1, 4, 5]
# Random arguments satisfy a global constraint mostly in trivial ways, so walks start from these.
TRANSITIONS = [1, 1, 2], [1, 2, 0], [3, 2, 3], [1, 2, 2]
GLOBAL_SOLUTIONS = {
    "adaptive_indexicals": [
        1,
        [3, 4],
        [0, 0],
        [7, 7],
        [1, 0, 5, 1, 1, 2, 0, 7, 7, 1, -1, -2, -6, 0],
    ],
    "adaptive_all_different": [[3, 0, 1, 0, 5, 2], frozenset({0, 7})],
    "adaptive_inverse": [[2, 0, 3, 1], 3, [4, 6, 3, 5], 0],
    "adaptive_connected": [*KITE, [True] * 4 + [False], [True] * 4 + [False]],
    "adaptive_reachable": [*KITE, [True] * 4 + [False], [True] * 4 + [False], 2],
    "adaptive_tree": [*KITE, [True, False, True, True, False], [True] * 4 + [False]],
    "adaptive_arborescence": [*KITE, [True, False, True, True, False], [True] * 4 + [False], 3],
    "adaptive_path": [*KITE, [True, True, False, True, False], [True] * 4 + [False], 1, 4, True],
    "adaptive_dag": [*KITE, [True, True, False, True, True], [False] + [True] * 4],
    "adaptive_circuit": [[4, 5, 6, 2, 3], 2],
    "adaptive_subcircuit": [[0, 3, 2, 5, 4, 1], 0],
    "adaptive_global_cardinality": [[1, 3, 1, 4, 1], [3, 1, 2, 1], [1, 3, 0, 3]],
    "adaptive_count": [[1, 3, 1, 4, 1], 1, 3],
    "adaptive_nvalue": [[1, 3, 1, 4, 1], 3],
    "adaptive_bin_packing": [[3, 0, 5], 2, [2, 4, 4, 2], [1, 2, 3, 2]],
    "adaptive_table": [[1, 2], [2, 1, 2, 2, 1, 2, 1]],
    "adaptive_regular": [[1, 2, 2, 1], 2, [2, 0, 1, 3, 3, 2], 1, frozenset({0, 1, 3})],
    "adaptive_automaton": [[1, 2, 3], 1, frozenset({2}), *TRANSITIONS],
    "adaptive_cost_automaton": [[1, 2, 3], 1, frozenset({1}), *TRANSITIONS, [2, 0, -1], 6],
    "adaptive_element_2d": [2, 1, 3, [1, 2, 3, 4, 4, 6, 4], 4],
    "adaptive_lex": [[1, 2, 3], [1, 2, 3, 0], True],
    "adaptive_value_precede_chain": [[4, 2, 3, 7], [0, 4, 4, 2, 3, 2]],
    "adaptive_seq_precede_chain": [[0, 1, 1, 2, -1, 3]],
    "adaptive_arg_max": [[1, 4, 2, 4], 2, 3],
    "adaptive_arg_min": [[3, 1, 2, 1], 0, 1],
    "adaptive_cumulative": [[0, 1, 3, 3], [3, 2, 2, 0], [2, 1, 3, 7], [True] * 4, 3],
    "adaptive_disjunctive": [[0, 2, 2, 5, 1], [2, 3, 0, 1, 4], [True] * 4 + [False], True],
    "adaptive_diffn": [[0, 2, 0, 3], [0, 0, 2, 1], [2, 2, 3, 0], [2, 1, 1, 3], True],
}


@pytest.mark.parametrize("predicate", GLOBAL_SEMANTICS)
def test_the_checker_follows_the_border_of_a_global_constraint(predicate):
    rng = random.Random(predicate)
    verdicts = set()
    for step in range(600):
        if step % 30 == 0:
            solution = GLOBAL_SOLUTIONS[predicate]
        arguments = neighbour(rng, solution)
        holds = SEMANTICS[predicate](*arguments)
        assert accepts(predicate, arguments, rng) == holds, arguments
        verdicts.add(holds)
        solution = arguments if holds else solution
    assert verdicts == {False, True}


@pytest.mark.parametrize(
    "predicate", ["int_plus", "int_times", "int_div", "int_mod", "int_pow", "int_min", "int_max"]
)
def test_arithmetic_on_every_triple_of_awkward_values(predicate):
    model = read_text(
        f"var int: x; var int: y; var int: z; constraint {predicate}(x,y,z); solve satisfy;"
    )
    for triple in product(sorted({*SMALL, *EXTREME, -8, 9, 64}), repeat=3):
        holds = check(model, np.array([0, 1, *triple])) is None
        assert holds == SEMANTICS[predicate](*triple), triple


@pytest.mark.parametrize(
    ("predicate", "arguments", "holds"),
    [
        ("int_div", [-7, 2, -3], True),
        ("int_mod", [-7, 2, -1], True),
        ("int_mod", [7, -2, 1], True),
        ("int_pow", [0, 0, 1], True),
        ("int_pow", [0, -1, 0], False),
        ("int_pow", [-1, -3, -1], True),
        ("int_abs", [INT64_MIN, INT64_MIN], False),
        ("set_lt", [frozenset({1, 2, 3}), frozenset({1, 3})], True),
        ("set_lt", [frozenset({1, 2}), frozenset({1})], False),
        ("int_lin_eq", [[INT64_MIN] * 4, [INT64_MIN] * 4, 0], False),  # the sum is 2^128
        ("int_lin_le", [[INT64_MIN] * 3, [INT64_MIN] * 3, 0], False),
        ("int_lin_eq", [[INT64_MAX] * 8, [INT64_MAX] * 4 + [-INT64_MAX] * 4, 0], True),
    ],
)
def test_known_answers(predicate, arguments, holds):
    assert accepts(predicate, arguments) == holds
    assert SEMANTICS[predicate](*arguments) == holds


def test_wide_constant_sets_are_not_enumerated():
    model = read_text("""
        constraint set_card(1..4000000000000, 4000000000000);
        constraint set_union(-infinity..0, 1..infinity, -infinity..infinity);
        constraint set_card(-infinity..infinity, 0);
        solve satisfy;""")
    assert check(model, model.lower) == "<string>:4: set_card is violated"


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ([0, 1, 3, 1], None),
        ([0, 1, 2, 1], "m: the value 2 is outside the domain of x"),
        ([0, 1, 3, 2], "m: the value 2 is outside the domain of term 3"),
        ([0, 0, 3, 1], "m: the value 0 is outside the domain of term 1"),
    ],
)
def test_domains(values, fault):
    model = read_text("var {1,3}: x :: output_var; var bool: b; solve satisfy;", "m")
    assert check(model, np.array(values)) == fault


def test_a_solution_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="a solution has 3 values, not 2"):
        check(read_text("var bool: b; solve satisfy;"), np.array([0, 1]))
