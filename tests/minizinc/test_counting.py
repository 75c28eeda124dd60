from random import Random

import pytest

from support.decompositions import compare_with_standard
from support.model_text import array, model

RELATIONS = ["eq", "neq", "leq", "lt", "geq", "gt"]


@pytest.mark.parametrize(
    "constraint",
    [
        *(f"count_{relation}(x, y, c[1]) /\\ count_{relation}(c, 1, 1)" for relation in RELATIONS),
        "count(x, y) + count(x, 0) = c[1] \\/ count(x, 2) > c[2]",
        "global_cardinality(x, [2, 0], c)",
        "global_cardinality(x, [1, 1], c)",
        "global_cardinality_closed(x, [1, 2], c)",
        "global_cardinality(x, [0, 2, 0], [-1, 1, 1], [2, 9, 3])",
        "global_cardinality_closed(x, [0, 1, 2], [0, 1, 0], [2, 2, 1])",
        "global_cardinality(x, [2, 0], c) xor global_cardinality(x, [1], [1], [2])",
        "nvalue(c[1], x ++ [y])",
        "nvalue(c[1], x) -> nvalue([y, c[2], 1]) = 2",
        "bin_packing(4, [x[0], x[1], x[2], y], [3, 0, 2, 2])",
        "bin_packing(4, [20 * x[0], 20 * x[1], x[2], y], [3, 1, 2, 2])",
        "bin_packing_capa(array1d(0..2, [3, 0, 4]), x, array1d(0..2, [1, 3, 2]))",
        "bin_packing_load(c, [x[0], x[1], x[0], y], [1, 2, 0, 1])",
        "bin_packing_load(c, [x[0], y], [1, 2]) \\/ bin_packing(2, [x[1], x[2]], [2, 1])",
    ],
)
def test_counting(constraint):
    x = array(Random(constraint), "x", 3, range(-1, 3), first=0, size=3)
    others = "var 0..2: y; array[1..2] of var -1..3: c;"
    assert compare_with_standard(model(x + others, constraint))
