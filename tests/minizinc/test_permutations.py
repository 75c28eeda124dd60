from random import Random

import pytest

from support.decompositions import compare_with_standard
from support.model_text import array, model


@pytest.mark.parametrize(
    "constraint",
    [
        "all_different(x)",
        "all_different(x) :: domain",
        "all_different([x[0], 2, x[1] + x[2], -x[3]]) :: bounds",
        "all_different([1000000 * x[0] + x[1], 1000000 * x[2] + x[3], 1000002])",
        "alldifferent_except_0(x)",
        "alldifferent_except(x ++ [x[1]], {-1, 2, 3}) :: domain",
        "all_different(x) xor alldifferent_except_0([x[0], x[1]])",
        "x[0] = 1 \\/ all_different(x)",
    ],
)
def test_all_different(constraint):
    x = array(Random(constraint), "x", 4, range(-1, 4), first=0)
    assert compare_with_standard(model(x, constraint))


@pytest.mark.parametrize("constraint", ["inverse(f, g)", "inverse(f, g) <-> f[-1] != 4"])
def test_inverse(constraint):
    random = Random(constraint)
    f = array(random, "f", 3, range(2, 6), first=-1)
    g = array(random, "g", 3, range(-1, 3), first=3)
    assert compare_with_standard(model(f + g, constraint))


def test_inverse_of_unequal_lengths():
    arrays = "array[1..2] of var 1..3: f; array[1..3] of var 1..2: g;"
    assert not compare_with_standard(model(arrays, "inverse(f, g)"))


@pytest.mark.parametrize("constraint", ["circuit(x)", "subcircuit(x)", "subcircuit(x) :: domain"])
@pytest.mark.parametrize("first", [-2, 1])
def test_tours(constraint, first):
    x = array(Random(first), "x", 5, range(first - 1, first + 5), first=first, size=5)
    assert compare_with_standard(model(x, constraint))


@pytest.mark.parametrize(("predicate", "solutions"), [("circuit", 0), ("subcircuit", 1)])
def test_tour_of_one_node(predicate, solutions):
    text = model("array[3..3] of var 2..4: x;", f"{predicate}(x)")
    assert len(compare_with_standard(text)) == solutions
