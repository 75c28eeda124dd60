import numpy as np
import pytest

from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN
from fzn_adaptive.flatzinc.output import SolutionFormatter
from fzn_adaptive.flatzinc.reader import read_text


@pytest.mark.parametrize(
    ("items", "text"),
    [
        ("var 1..3: hidden;", ""),
        ("var -9..-4: x :: output_var; var bool: b :: output_var;", "x = -4;\nb = true;\n"),
        ("var bool: b :: output_var = false;", "b = false;\n"),
        ("var 0..0: 'é x' :: output_var;", "'é x' = 0;\n"),
        ("var set of int: s :: output_var = 1..4000000000;", "s = 1..4000000000;\n"),
        (
            "var 1..10: x; array [1..2] of var int: a :: output_array([5..6]) = [x,7];",
            "a = array1d(5..6, [10, 7]);\n",
        ),
        (
            "array [1..2] of var bool: a :: output_array([0..1,{3}]) = [true,false];",
            "a = array2d(0..1, 3..3, [true, false]);\n",
        ),
        (
            "var set of int: s :: output_var = {-5} union 1..4000000000;",
            "s = -5..-5 union 1..4000000000;\n",
        ),
        ("array [1..0] of var float: a :: output_array([1..0]) = [];", "a = array1d(1..0, []);\n"),
        ("array [1..0] of var int: a :: output_array([{}]) = [];", "a = array1d(1..0, []);\n"),
        (
            "array [1..0] of var int: a :: output_array([1..2,5..4]) = [];",
            "a = array2d(1..2, 5..4, []);\n",
        ),
        (
            "array [1..3] of var set of int: a :: output_array([1..3]) = [{},{1,2,4},2..4];",
            "a = array1d(1..3, [{}, {1,2,4}, 2..4]);\n",
        ),
    ],
)
def test_assignments(items, text):
    model = read_text(items + "solve satisfy;")
    assert SolutionFormatter(model).format(model.upper) == text


@pytest.mark.parametrize(
    ("members", "text"),
    [
        ([0, 0, 0, 0], "{}"),
        ([0, 1, 0, 0], "0..0"),
        ([1, 1, 1, 0], "-1..1"),
        ([1, 0, 1, 1], "{-1,1,5}"),
        ([0, 0, 1, 1], "{1,5}"),
    ],
)
def test_set_variables(members, text):
    model = read_text("var set of {-1,0,1,5}: s :: output_var; solve satisfy;")
    assert SolutionFormatter(model).format(np.array([0, 1, 0, *members])) == f"s = {text};\n"


def test_the_widest_values_fit_and_leave_nothing_behind():
    model = read_text(f"""var int: x;
        array [1..999] of var int: a :: output_array([1..999]) = [{"x," * 999}]; solve satisfy;""")
    formatter = SolutionFormatter(model)
    for value in (INT64_MIN, INT64_MAX, 0):
        assert formatter.format(np.array([0, 1, value])) == (
            f"a = array1d(1..999, {[value] * 999});\n"
        )
