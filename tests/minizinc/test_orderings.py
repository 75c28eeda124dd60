"""Orders and extremes, on random arrays with repeats, constants and odd index sets."""

import random

import pytest

from support.decompositions import compare_with_standard
from support.driver import seeds

DECLARATIONS = """
    include "globals.mzn";
    array[1..3] of var {-1, 1, 2, 3}: x;
    array[1..3] of var bool: b;
"""

CONSTRAINTS = [
    "lex_less({ints}, {ints}) /\\ lex_lesseq({bools}, {bools})",
    "lex_lesseq({ints}, {ints}) /\\ lex_less({bools}, {bools})",
    "(b[1] <-> lex_less({ints}, {ints})) /\\ (x[1] = 1 \\/ lex_greatereq({bools}, {bools}))",
    "value_precede(2, -1, {ints})",
    "value_precede_chain([2, 3, -1], {ints})",
    "seq_precede_chain([1] ++ {ints})",
    "increasing({ints}) /\\ decreasing({bools})",
    "decreasing({ints}) /\\ increasing({bools})",
    "maximum(x[1], {ints}) /\\ (b[1] <-> min({ints}) = x[2])",
    "arg_max({ints}) <= arg_min({bools}) + 1",
    "arg_min({ints}) != arg_max({bools})",
    "(b[1] <-> maximum_arg({ints}, x[1])) /\\ (x[2] = 1 \\/ minimum_arg({bools}, x[3]))",
]


def random_array(draw, name, constant):
    items = draw.sample([f"{name}[{i}]" for i in (1, 2, 3, 3)] + [constant], draw.randint(2, 4))
    first = draw.randint(-1, 2)
    return f"array1d({first}..{first + len(items) - 1}, [{', '.join(items)}])"


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_same_solutions_as_the_standard(constraint):
    def model(draw):
        text = constraint
        while "{" in text:
            text = text.replace("{ints}", random_array(draw, "x", "2"), 1)
            text = text.replace("{bools}", random_array(draw, "b", "false"), 1)
        return f"{DECLARATIONS}constraint {text};"

    found = [compare_with_standard(model(random.Random(seed))) for seed in seeds(2)]
    assert any(found)
