"""NAME_learned has the solutions of NAME wherever it is called, or `learn` refuses."""

import os
import re
from pathlib import Path

import pytest

from fzn_adaptive.learning.indexicals import predicate
from fzn_adaptive.learning.indexicals.call_sites import is_reader
from fzn_adaptive.learning.indexicals.compiler import Compiler
from fzn_adaptive.syntax import items_of, read_source
from fzn_adaptive.toolchain import DOMAIN_READERS
from support.minizinc import MINIZINC


def model(body, before=""):
    return f"{before}\npredicate p(var 0..9: x, var 0..9: y) = {body};\n"


# A body, what precedes it, and the cause that the refusal gives.
REFUSED = [
    ("9 * x >= ub(x * y)", "", "model.mzn:2: cannot learn 'p': its meaning is not fixed, as it"),
    ("x <= lb(x * y)", "", "calls 'lb'"),
    ("y = x * x /\\ x + 7 >= ub(y)", "", "calls 'ub'"),  # the model can narrow x * x, and so y
    ("x >= dom_size(y)", "", "calls 'dom_size'"),
    ("x in 'dom'(x * y)", "", "calls 'dom'"),
    ("x <= lb_array /* */ ([x, y])", "", "calls 'lb_array'"),
    ("is_fixed(x) \\/ x < y", "", "calls 'is_fixed'"),
    ("has_bounds(x) /\\ x < y", "", "calls 'has_bounds'"),
    ("x `is_same` y \\/ x < y", "", "calls 'is_same'"),
    ("x > f(y)", "int: f(var int: a) = g(a);\nint: g(var int: a) = lb(a);", "2: cannot learn"),
    ("q_learned(x, y)", 'include "q.mzn";', "q.mzn:1: cannot learn"),
    ('show(x) = "3" \\/ x < y', "", "calls 'show'"),
    ('"\\(x)" = "3" \\/ x < y', "", "turns a value into text"),
    ('trace("", x >= ub(y))', "", "calls 'ub'"),
    ('trace(["a", "b"][ub(x) - 7], x < y)', "", "calls 'ub'"),
    ('trace("\\(1 div ub(x))", x < y)', "", "calls 'ub'"),
    ('assert(true, "", x >= ub(y))', "", "calls 'ub'"),
    ('assert(is_fixed(x) \\/ ub(x div y) > 0, "", x < y)', "", "calls 'ub'"),
    ("mzn_in_root_context(x) /\\ x < y", "", "reads 'mzn_in_root_context'"),
    ("occurs(mzn_ignore_redundant_constraints) \\/ x < y", "", "reads 'mzn_ignore_redundant"),
    ("debug_mode \\/ x < y", "", "reads 'debug_mode'"),
    ("symmetry_breaking_constraint(x < y)", "", "calls 'symmetry_breaking_constraint'"),
    ("x < string_length(logstream_to_string()) + y", "", "calls 'logstream_to_string'"),
    ("x < deopt(if y > 3 then y else <> endif)", "", "calls 'deopt'"),
    ("min(bin_packing_load([x, y], [1, 1])) > 0", 'include "globals.mzn";', "indexed by domains"),
    ("inverse([x, y])[1] = 2", 'include "globals.mzn";', "indexed by domains"),
    ("y >= length([i | i in 1..x])", "", "items depend on domains"),
    ("y >= length([i | i in 1..5 where i < x])", "", "items depend on domains"),
    ("y >= length(i in 1..5 where i < x)(i)", "", "items depend on domains"),
    ("sum(i in x..y)([1, 2][i]) > 0", "", "items depend on domains"),
    ("forall(i in x..y, j in [1, 2][i]..2)(j > 0)", "", "items depend on domains"),
    ("card({[1, 2][i] | i in 1..x}) < y", "", "items depend on domains"),
    ("cumulative([0, 0], [x, x], [1, 1], y - 1)", 'include "globals.mzn";', "can be negative"),
    ("pow(x - 5, -1) < y", "", "exponent can be negative"),
    ("(x - 5) ^ (y - 7) = 0", "", "exponent can be negative"),
    ("(x - 5) `pow` (y - 7) = 0", "", "exponent can be negative"),
    ("x = 0 \\/ f(y) > 2", "var int: f(var int: a) :: promise_total = 9 div a;", "'promise_total'"),
    ("y = f(x)", "var int: f(var int: a) = let { var 0..1: k } in a + k;", "a variable free"),
    ("y < f(x)", "int: f(int: a) = 9; var int: f(var int: a) = a;", "'f', which is overloaded"),
    (
        "q(x) \\/ y > 5",
        "predicate q(var int: a) = a > 1; predicate q_reif(var int: a, var bool: b) = not b;",
        "'q_reif' may stand in",
    ),
    (
        "x * y > 5",
        "predicate int_times(var int: a, var int: b, var int: c) = c = a + b;",
        "model.mzn:1: 'int_times' overloads a function of the library",
    ),
    (
        "x * y > 5 \\/ x = 1",
        "predicate int_eq_imp(var bool: a, var int: b, var bool: c) = true;",
        "'int_eq_imp' overloads a function of the library",
    ),
    ("x < y * floor(f)", "set of float: F = 0.0..9.0; F: f = 1.0;", "cannot be recorded exactly"),
]


@pytest.mark.parametrize(("body", "before", "cause"), REFUSED)
def test_a_meaning_that_depends_on_the_call_is_refused(learn, body, before, cause):
    Path("q.mzn").write_text("predicate q_learned(var int: a, var int: b) = a >= ub(b);")
    status, printed = learn(model(body, before))
    assert status == 2
    assert cause in printed.splitlines()[-1]
    assert sorted(os.listdir()) == ["model.mzn", "q.mzn"]


ACCEPTED = [
    ('trace("x = \\(x) in " ++ show(dom(x)) ++ " to \\(ub(x) + 1)\\n", x * y >= 20)', ""),
    ('assert(has_bounds(x) /\\ lb(x) >= 0, "\\(x) starts at \\(lb(x))", x * y >= 20)', ""),
    ("x = 0 \\/ 20 div (y - 2) > x mod y \\/ [3, 1, 4][x] > y", ""),
    ("sum([i * x | i in {j | j in 1..2}]) > y /\\ forall(i in 1..3 where i < y)(x != i)", ""),
    ("cumulative([x, y], [2, 3], [1, 1], x) /\\ x * y < 30", 'include "globals.mzn";'),
    ("x ^ n + pow(y, 2) + pow(2, y) + max(i in 1..2)(i * x) <= 50", "int: n = 2;"),
    (
        "f(x) + f([x, y]) <= 30",
        """function var int: f(var int: a) = let { var int: b = a * a; constraint b > 0 } in b;
        function var int: f(array[int] of var int: a) = sum(a);
        function int: abs(int: a, int: b) = ub(a);""",
    ),
]
# Each site has a call for `{}`, and variables of its own.
SITES = [
    "constraint {}(v0, v1);",
    "constraint v0 * v1 <= 24 /\\ v0 * v0 <= 36; constraint {}(v0, v1);",
    "constraint {0}(v0, v0) /\\ ({0}(0, v1) \\/ {0}(4, 5));",
    "constraint {0}(3, v0) /\\ {0}(v1, 7) = false;",
    "constraint {0}(9 div v0, v1 + 1) /\\ not {0}(v1, v0 - 1);",
]


@pytest.mark.parametrize(("body", "before"), ACCEPTED)
def test_a_harmless_definition_is_learned_and_keeps_its_solutions(learn, solve, body, before):
    status, printed = learn(model(body, before))
    assert status == 0, printed
    head = model(body, before) + 'include "learned/p.mzn"; var 0..9: v0; var 0..9: v1;'
    for site in SITES:
        original, _ = solve(head + site.format("p"))
        found, uses_indexicals = solve(head + site.format("p_learned"))
        assert found == original, site
        assert uses_indexicals or site != SITES[0]


def test_calls_on_constants_catch_what_the_rules_miss(learn, monkeypatch):
    monkeypatch.setattr(predicate, "check_definitions", lambda *_: None)
    status, printed = learn(model("x >= ub(y)"))
    assert status == 2
    x, y = re.search(r"accepts x = (\d), y = (\d) as constants", printed).groups()
    assert y <= x < "9"
    assert os.listdir() == ["model.mzn"]


def test_the_smallest_change_to_a_float_turns_the_indexicals_off(learn, solve):
    text = model("x * y >= floor(f * 1.0e51)", "float: f = 2.05e-50;")
    assert learn(text)[0] == 0
    use = 'include "learned/p.mzn"; var 0..9: v0; var 0..9: v1; constraint {}(v0, v1);'
    assert solve(text + use.format("p_learned"))[1]
    text = text.replace("2.05", "0.05")
    assert solve(text + use.format("p_learned")) == (solve(text + use.format("p"))[0], False)


def test_every_way_in_which_the_library_reveals_a_variable_is_known():
    """A function that takes a variable and gives a constant, or sizes an array by domains."""
    constant, shaped = set(), set()
    for path in Compiler(MINIZINC).libraries[-1].rglob("*.mzn"):
        text = read_source(path)
        for item in items_of(path, text) if re.search(r"(?m)^(function|test) ", text) else ():
            result = {token.text for token in item.tokens[: item.name_place]}
            takes = {token.text for parameter in item.parameters for token in parameter}
            variable = {"var", "any", "predicate", "ann", "annotation"}
            if takes & {"var", "any"} and not result & variable:
                constant.add(item.name)
            indexed = rf"array\s*\[[^\]]*\b({'|'.join(DOMAIN_READERS)})\("
            if "array" in result and re.search(indexed, item.text):
                shaped.add(item.name)
    of_types = r".*index.*|length|fix|annotate|absent|occurs.*|vis_.*|output_to_json_section"
    refused = r"mzn_.*|enum_of|had_zero"
    unknown = [
        n for n in constant if not (is_reader(n) or re.fullmatch(f"{of_types}|{refused}", n))
    ]
    assert unknown == []
    assert shaped == {"inverse", "bin_packing_load"}
