import gc

import numpy as np
import pytest

from fzn_adaptive.flatzinc import model as fzn
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import Annotation
from fzn_adaptive.flatzinc.reader import read_text


def read(items):
    return read_text(items + "\nsolve satisfy;")


def term(model, name):
    (found,) = next(output.terms for output in model.outputs if output.name == name)
    return found


def domain(model, name):
    index = term(model, name)
    if model.domain[index] < 0:
        return [[model.lower[index], model.upper[index]]]
    return model.set_ranges(model.domain[index]).tolist()


def test_the_smallest_model_has_only_false_and_true():
    model = read_text("solve satisfy;")
    assert model.kind.tolist() == [fzn.BOOL, fzn.BOOL]
    assert model.flags.tolist() == [fzn.CONSTANT, fzn.CONSTANT]
    assert model.lower.tolist() == model.upper.tolist() == [0, 1]
    assert (model.groups, model.outputs, model.annotations) == ({}, (), ())
    assert (model.goal, model.objective, model.name) == ("satisfy", None, "<string>")


@pytest.mark.parametrize(
    ("written", "ranges"),
    [
        ("bool", [[0, 1]]),
        ("int", [[fzn.INT64_MIN, fzn.INT64_MAX]]),
        ("-3..-1", [[-3, -1]]),
        ("-0x1F..0o17", [[-31, 15]]),
        ("007..010", [[7, 10]]),
        ("0..infinity", [[0, fzn.INT64_MAX]]),
        ("-infinity..0", [[fzn.INT64_MIN, 0]]),
        ("-9223372036854775808..9223372036854775807", [[fzn.INT64_MIN, fzn.INT64_MAX]]),
        ("{5,1,2,2,9,}", [[1, 2], [5, 5], [9, 9]]),
        (
            "-infinity..-1 union {} union {2} union 5..infinity",
            [[fzn.INT64_MIN, -1], [2, 2], [5, fzn.INT64_MAX]],
        ),
        ("{3,2,1}", [[1, 3]]),
        ("{9223372036854775807,9223372036854775807}", [[fzn.INT64_MAX, fzn.INT64_MAX]]),
        ("{}", [[1, 0]]),
        ("5..2", [[1, 0]]),
        ("set of {4,2}", [[2, 2], [4, 4]]),
        ("set of 1..0", []),
    ],
)
def test_domains(written, ranges):
    assert domain(read(f"var {written}: x :: output_var;"), "x") == ranges


def test_a_domain_with_holes_has_bounds_too_and_an_interval_has_no_set():
    model = read("var {1,4}: x; var {1,2}: y;")
    assert (model.lower[2], model.upper[2], model.domain[3]) == (1, 4, -1)


def test_flags():
    model = read("""
        var bool: a :: var_is_introduced; var bool: b :: is_defined_var :: mzn_path("a;b");
        var bool: c; var bool: d;
        array [1..2] of var bool: shown :: output_array([1..2]) = [c, true];""")
    expected = [fzn.CONSTANT, fzn.CONSTANT, fzn.INTRODUCED, fzn.DEFINED, fzn.OUTPUT, 0]
    assert model.flags.tolist() == expected


def test_a_set_variable_has_one_boolean_per_element():
    model = read("var set of {1,5,6}: s; var set of int: t :: output_var = s; var bool: b;")
    first = model.members[term(model, "t")]
    assert model.kind[first:].tolist() == [fzn.BOOL] * 4
    assert model.flags[first:].tolist() == [fzn.OUTPUT] * 3 + [0]
    assert (model.members >= 0).sum() == 1


def test_equal_constants_are_one_term():
    model = read("""
        int: seven = 7; set of int: s = {3,1,2}; var 1..9: x;
        constraint int_le(x, 7); constraint int_le(x, seven); constraint int_le(x, 0x7);
        constraint set_in(x, 1..3); constraint set_in(x, s);""")
    assert len(set(model.groups["int_le"].args[:, 1, 0])) == 1
    assert len(set(model.groups["set_in"].args[:, 1, 0])) == 1
    assert len(model.set_starts) == 2


def test_thousands_of_constants_sets_and_names_stay_apart():
    count = 3000
    model = read(
        "".join(f"var {{{-i},{i + 2}}}: v{i}; constraint int_le(v{i},{i});" for i in range(count))
    )
    variables, constants = model.groups["int_le"].args[:, :, 0].T
    assert model.lower[constants].tolist() == list(range(count))
    assert model.ranges[model.set_starts[model.domain[variables]], 1].tolist() == [
        -i for i in range(count)
    ]


def test_names_that_resemble_each_other_stay_apart():
    numbers = ["0", "00", "1", "01", "10", "999999999", "4294967297", "", "1_", "1x"]
    names = [f"X_INTRODUCED_{n}_" for n in numbers] + ["X_INTRODUCED_1", "_x", "'a; b%'", "Δ"]
    model = read(
        "".join(f"var 0..{i}: {name};" for i, name in enumerate(names))
        + "".join(f"constraint int_le({name}, 0);" for name in names)
    )
    assert model.upper[model.groups["int_le"].args[:, 0, 0]].tolist() == list(range(len(names)))


def test_groups():
    model = read("""array [1..2] of int: c = [2,3];
        var 1..5: x; var 1..5: y; var bool: b;
        constraint int_lin_le(c, [x,y], 9) :: domain;
        constraint int_lin_le([], [], 0) :: defines_var(x) :: bounds_propagation;
        constraint int_lin_le(c, [y,2], 9) :: mzn_constraint_name("domain") :: f([g(1.5), {1}]);
        constraint bool_xor(b, true) :: value_propagation;
        constraint bool_xor(b, true, b);""")
    assert set(model.groups) == {"int_lin_le", "bool_not", "bool_xor"}
    linear = model.groups["int_lin_le"]
    assert linear.args.shape == (3, 3, 2)
    assert linear.args.flags.c_contiguous
    assert linear.lines.tolist() == [3, 4, 5]
    assert linear.strength.tolist() == [fzn.DOMAIN, fzn.BOUNDS, fzn.ANY_STRENGTH]
    assert model.groups["bool_not"].strength.tolist() == [fzn.VALUE_PROPAGATION]
    assert linear.args[0, 0].tolist() == linear.args[2, 0].tolist()
    assert linear.args[:, 2, 1].tolist() == [-1, -1, -1]
    arrays = [model.pool[first : first + length] for first, length in linear.args[:, 1]]
    assert [model.upper[terms].tolist() for terms in arrays] == [[5, 5], [], [5, 2]]


@pytest.mark.parametrize(
    ("items", "ranges"),
    [
        ("var 1..9: x :: output_var; var 3..20: y = x;", [[3, 9]]),
        ("var int: x :: output_var; var {1,3}: y = x;", [[1, 1], [3, 3]]),
        ("var {1,2,4,6}: x :: output_var; var {2,3,4,7}: y = x;", [[2, 2], [4, 4]]),
        ("var {1,3}: x :: output_var; var 2..2: y = x;", [[1, 0]]),
        ("var 1..9: x :: output_var; array [1..1] of var 0..4: a = [x];", [[1, 4]]),
    ],
)
def test_another_name_narrows_the_variable(items, ranges):
    model = read(items)
    assert domain(model, "x") == ranges
    assert len(model.kind) == 3


@pytest.mark.parametrize(
    ("items", "violated"),
    [
        ("var 1..3: x = 3;", None),
        ("var {1,3}: x = 2;", "set_in"),
        ("array [1..2] of var 1..3: a = [1, 4];", "set_in"),
        ("var set of 1..3: s = {1,3};", None),
        ("var set of 1..3: s = {1,4};", "set_subset"),
        ("var set of 1..4: s; var set of 1..3: t = s;", "set_subset"),
    ],
)
def test_a_domain_that_cannot_narrow_becomes_a_constraint(items, violated):
    model = read(items)
    assert check(model, model.upper) == (violated and f"<string>:1: {violated} is violated")


def test_predicate_items_and_float_parameters_are_accepted():
    model = read("""
        predicate p(array [int] of var int: a, array [1..2] of set of {1,2}: b, var 1.0..2.0: c,
                    array [int,int] of 1..3: d, var set of int: e, {1,2}: f, var float: g);
        predicate q();
        float: f = -1.5E-3; array [1..2] of float: fs = [f, 2e3];
        set of float: r = 1.0..2.0; set of float: none = {};
        array [1..3] of set of float: rs = [r, {}, {1.0, 3.0} union 4.0..infinity];
        var bool: b :: f(infinity, -infinity..0 union {2}, -infinity..0.5);""")
    assert model.groups == {}


@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_objectives(goal):
    model = read_text(f"var 1..3: x :: output_var;\nsolve {goal} x;")
    assert (model.goal, model.objective, model.solve_line) == (goal, term(model, "x"), 2)
    constant = read_text(f"int: k = 4; solve {goal} k;")
    assert constant.lower[constant.objective] == 4


def plain(model, argument):
    """An annotation with each array of terms as a set-off list of upper bounds."""
    if isinstance(argument, np.ndarray):
        assert argument.dtype == np.int32
        return {"terms": model.upper[argument].tolist()}
    if isinstance(argument, Annotation):
        return (argument.name, *plain(model, list(argument.args)))
    return [plain(model, item) for item in argument] if isinstance(argument, list) else argument


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("xs", {"terms": [5, 6]}),
        ("[y, 3, k, true]", {"terms": [6, 3, 4, 1]}),
        ("[]", {"terms": []}),
        ("x", {"terms": [5]}),
        ("k", 4),
        ("false", False),
        ("-1.25e2", -125.0),
        ("0.1", 0.1),
        ("1e99999999999999999999", float("inf")),
        ("-infinity", float("-inf")),
        ("0.5..infinity", [0.5, float("inf")]),
        ("fs", [0.5, 2.0]),
        ("[1, 2.0]", [1, 2.0]),
        (r'"a\"\\n\n;%"', 'a"\\n\n;%'),
        ("first_fail", ("first_fail",)),
        ("x(y)", ("x", {"terms": [6]})),
        ("[xs, [x]]", [{"terms": [5, 6]}, {"terms": [5]}]),
        ("[g([x], up), none]", [("g", {"terms": [5]}, ("up",)), ("none",)]),
    ],
)
def test_solve_annotations(written, expected):
    model = read_text(f"""
        int: k = 4; float: half = 0.5; array [1..2] of float: fs = [half, 2.0];
        var 0..5: x; var 0..6: y; array [1..2] of var int: xs = [x, y];
        solve :: before :: f({written}) :: after(1) satisfy;""")
    found = plain(model, list(model.annotations))
    assert found == [("before",), ("f", expected), ("after", 1)]
    assert type(found[1][1]) is type(expected)


def test_sets_in_annotations_are_terms():
    model = read_text("solve :: f([1..2, {}], {1,2}) satisfy;")
    array, lone = model.annotations[0].args
    assert [model.set_ranges(k).tolist() for k in model.domain[array]] == [[[1, 2]], []]
    assert lone.tolist() == [array[0]]


def test_arrays_are_read_only_and_outlive_the_model():
    upper = read("var 1..12345: x;").upper[2:]
    gc.collect()
    read("var 1..2: x;")
    assert upper.tolist() == [12345]
    with pytest.raises(ValueError, match="read-only"):
        upper[0] = 1
