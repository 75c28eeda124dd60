"""The checker's tolerance, and floats as text."""

import numpy as np
import pytest

from fzn_adaptive.engine.flatzinc_binding import can_check
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.output import SolutionFormatter
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.flatzinc.signatures import FLOAT_SIGNATURES


def as_read(constraint, x, y):
    """x and y follow from integers, so that any function may take them."""
    model = read_text(f"""var -9.0..infinity: x :: output_var; var float: y :: output_var;
        var 0..9: n; var float: f; constraint int2float(n, f);
        constraint array_float_element(1, [2.0], f); constraint {constraint}; solve satisfy;""")
    source = model.floats.source
    values = source.lower.copy()
    first = source.outputs[0].terms[0]
    values.view(np.float64)[[first, first + 1, first + 3]] = x, y, 2.0
    values[first + 2] = 2
    return source, values


def test_every_float_predicate_has_a_rule():
    assert [name for name in FLOAT_SIGNATURES if not can_check(name)] == []


@pytest.mark.parametrize(
    ("constraint", "x", "y", "holds"),
    [
        ("float_le(x, y)", 1 + 9e-7, 1, True),
        ("float_le(x, y)", 1 + 2e-6, 1, False),
        ("float_lt(x, y)", 2, 1, False),
        ("float_eq(x, y)", 1e9 + 900, 1e9, True),
        ("float_eq(x, y)", 1e9 + 2000, 1e9, False),
        ("float_eq_reif(x, y, false)", 1, 2, True),
        ("float_ne_reif(x, y, false)", 1, 2, False),
        ("float_lin_le_reif([2.0, 1.0], [x, y], 5.0, false)", 2, 0.9, False),
        ("float_lin_le_reif([2.0, 1.0], [x, y], 5.0, false)", 2, 1.1, True),
        ("float_lin_eq_imp([2.0, 1.0], [x, y], 5.0, true)", 2, 1.1, False),
        ("float_sqrt(f, y)", 0, 1.414213, True),
        ("float_sqrt(f, y)", 0, 1.4142, False),
        ("float_div(x, f, y)", 3, 1.6, False),
        ("array_float_maximum(y, [x, f])", 3, 2, False),
        ("array_var_float_element(n, [f, x], y)", 3, 2, False),
        ("float_le(x, y)", -9.1, 0, False),
        ("float_le(x, y)", 0, np.nan, False),
        ("float_le(x, y)", 0, np.inf, False),
    ],
)
def test_verdicts(constraint, x, y, holds):
    assert (check(*as_read(constraint, x, y)) is None) == holds


@pytest.mark.parametrize(
    "text", ["0.0", "3.0", "-0.1", "0.30000000000000004", "1.0e+22", "-1.2345678901234568e-300"]
)
def test_floats_are_printed_as_they_read_back(text):
    model, values = as_read("float_le(x, y)", -0.0, float(text))
    assert SolutionFormatter(model).format(values) == f"x = 0.0;\ny = {text};\n"
