import random

import pytest

from support.decompositions import compare_with_standard
from support.driver import seeds

# Per global: the type of its first array, and a call on the arrays of `random_model`.
GLOBALS = {
    "cumulative": ("var", "cumulative(s, d, r, b)"),
    "cumulative_opt": ("var opt", "cumulative(s, d, r, b)"),
    "disjunctive": ("var", "disjunctive(s, d)"),
    "disjunctive_opt": ("var opt", "disjunctive(s, d)"),
    "disjunctive_strict": ("var", "disjunctive_strict(s, d)"),
    "disjunctive_strict_opt": ("var opt", "disjunctive_strict(s, d)"),
    "diffn": ("var", "diffn(s, y, d, r)"),
    "diffn_nonstrict": ("var", "diffn_nonstrict(s, y, d, r)"),
}


def random_model(name, seed, form):
    kind, call = GLOBALS[name]
    draw = random.Random(seed)
    first = draw.randint(-2, 3)
    tasks = f"{first}..{first + 2}"

    def sizes(variable):
        items = [variable, str(draw.randint(0, 3)), str(draw.randint(1, 2))]
        return f"array1d({tasks}, [{', '.join(draw.sample(items, 3))}])"

    return f"""
        include "globals.mzn";
        array[{tasks}] of {kind} -1..1: s;
        array[{tasks}] of var 0..{int("y" in call)}: y;
        var 0..2: length;
        var 0..{2 * ("r" in call.partition("(")[2])}: use;
        var {"1..3" if "b" in call else "0..0"}: b;
        array[int] of var int: d = {sizes("length")};
        array[int] of var int: r = {sizes("use")};
        constraint {form.format(call)};
    """


@pytest.mark.parametrize("name", GLOBALS)
def test_same_solutions_as_the_standard_library(name):
    found = [compare_with_standard(random_model(name, seed, "{}")) for seed in seeds(2)]
    assert any(found)


@pytest.mark.parametrize("name", GLOBALS)
def test_reified(name):
    assert compare_with_standard(random_model(name, 0, "length = 1 <-> {}"))


def test_no_tasks():
    assert compare_with_standard("""
        include "globals.mzn";
        array[1..0] of var 0..3: none;
        var -1..1: b;
        constraint cumulative(none, none, none, b) /\\ disjunctive_strict(none, none);
        constraint diffn(none, none, none, none) /\\ diffn_nonstrict(none, none, none, none);
    """)
