"""What NAME_learned means once the model around it changes."""

import re
from itertools import product
from pathlib import Path

import pytest

from support.minizinc import minizinc, write_configuration

PAIRS = list(product(range(10), repeat=2))
USE = 'include "learned/p.mzn"; var 0..9: v0; var 0..9: v1;\n'
CALL = USE + "constraint p_learned(v0, v1);\n"


def pairs(holds):
    return {(x, y) for x, y in PAIRS if holds(x, y)}


def test_a_change_to_the_original_does_not_reach_the_learned_predicate(learn, solve):
    model = """function var int: area(var int: a, var int: b) = a * b;
        predicate p(var 0..9: x, var 0..9: y) = area(x, y) >= 20 /\\ x `area` x <= 50;"""
    assert learn(model + CALL)[0] == 0
    expected = pairs(lambda x, y: x * y >= 20 and x * x <= 50)
    edited = model.replace("a * b", "a + b").replace("20", "3")
    assert solve(edited + CALL) == solve(CALL) == (expected, True)
    assert learn(edited + CALL)[0] == 0
    assert solve(edited + CALL) == (pairs(lambda x, y: x + y >= 3), True)


WITH_DATA = """
    int: unused; int: least; array[0..1] of int: w; enum Size; float: f;
    var 0..3: x; var 0..3: i;
    predicate p(var 0..9: x, var 0..9: y) =
      x * y >= least + sum(i in 0..1)(w[i]) + BIG + floor(f);
"""
DATA = "unused = 1; least = 10; w = array1d(0..1, [2, 3]); Size = {SMALL, BIG}; f = 1.0;"


def test_other_data_turn_the_indexicals_off(learn, solve):
    Path("data.dzn").write_text(DATA)
    assert learn(WITH_DATA, "data.dzn")[0] == 0
    model = WITH_DATA.replace("var 0..3: x; var 0..3: i;", "") + CALL
    for old, new, least in [
        ("unused = 1", "unused = 2", 18),
        ("10", "0", 8),
        ("[2, 3]", "[2, 0]", 15),
        ("SMALL, BIG", "BIG, SMALL", 17),
        ("1.0", "0.9999999999999999", 17),
    ]:
        expected = {(x, y) for x, y in PAIRS if x * y >= least}
        assert solve(model + DATA.replace(old, new)) == (expected, least == 18), new


def test_a_table_from_json_data_and_an_included_file(learn, solve):
    Path("rows.json").write_text('{"rows": [[1, 2], [3, 5], [4, 4], [9, 0]], "other": 3}')
    Path("lib").mkdir()
    Path("lib/rules.mzn").write_text("""include "table.mzn"; array[1..4, 1..2] of int: rows;
        predicate p(array[int] of var int: xs) = table(xs, rows);""")
    model = 'include "lib/rules.mzn"; int: other;'
    assert learn(model, "rows.json", "--domains", "0..9,0..9")[0] == 0
    call = model + USE + "constraint p_learned([v0, v1]);"
    assert solve(call, "rows.json") == ({(1, 2), (3, 5), (4, 4), (9, 0)}, True)


def test_arrays_of_another_length_and_unbounded_arguments_get_the_definition(learn, solve):
    model = "predicate p(array[int] of var int: xs) = sum(x in xs)(x * x) <= 20;"
    assert learn(model, "--domains", "0..9,0..9")[0] == 0
    expected = pairs(lambda x, y: x * x + y * y + 4 <= 20)
    assert solve(USE + "constraint p_learned([v0, v1, 2]);") == (expected, False)
    found, _ = solve('include "learned/p.mzn"; var int: v0; constraint p_learned([v0, 2]);')
    assert found == {(x,) for x in range(-4, 5)}


def test_the_domains_of_the_types_count_in_every_context(learn, solve):
    model = "predicate p(var {2, 3, 5, 7}: holds, array[0..0] of var 1..6: y) = holds * y[0] > 9;"
    assert learn(model)[0] == 0
    expected = pairs(lambda x, y: x in (2, 3, 5, 7) and 1 <= y <= 6 and x * y > 9)
    call = "p_learned(v0, array1d(0..0, [v1]))"
    assert solve(f"{USE} constraint {call};") == (expected, True)
    assert solve(f"{USE} constraint not {call};") == (set(PAIRS) - expected, False)


def test_local_variables_in_a_positive_context(learn, solve):
    model = "predicate p(var 0..9: x, var 0..9: y) = let { var 2..3: k } in x * k = y;"
    assert learn(model)[0] == 0
    expected = pairs(lambda x, y: y in (2 * x, 3 * x) or x == 9)
    assert solve(USE + "constraint p_learned(v0, v1) \\/ v0 = 9;") == (expected, False)


def test_fixed_arguments(learn, solve):
    assert learn("predicate p(var 0..9: x, var 0..9: y) = x * y >= 20;")[0] == 0
    calls = "p_learned(v0, 3) /\\ p_learned(5, 4) /\\ (v1 = 0 xor p_learned(4, 4))"
    found, _ = solve(f"{USE} constraint {calls};")
    assert found == {(7, 0), (8, 0), (9, 0)}
    found, _ = solve(f"{USE} constraint not p_learned(5, 4);")
    assert not found


@pytest.mark.parametrize(("values", "covered"), [("2..4", {2, 3, 4}), ("3..3", {3})])
def test_a_constant_parameter_is_covered_for_the_values_it_was_learned_on(
    learn, solve, values, covered
):
    model = "predicate p(var 0..9: x, par int: k, var 0..9: y) = x * y >= k * (x + 2);"
    assert learn(model, "--domains", f"0..9,{values},0..9")[0] == 0
    for k in (1, 2, 3):
        expected = {(x, y) for x, y in PAIRS if x * y >= k * (x + 2)}
        assert solve(f"{USE} constraint p_learned(v0, {k}, v1);") == (expected, k in covered)


def test_a_predicate_may_call_a_learned_one(learn, solve):
    assert learn("predicate q(var 0..9: x, var 0..9: y) = x * y >= 20;", name="q")[0] == 0
    model = 'include "learned/q.mzn"; predicate p(var 0..9: x, var 0..9: y) = q_learned(x, 9 - y);'
    assert learn(model)[0] == 0
    assert solve(model + CALL) == (pairs(lambda x, y: x * (9 - y) >= 20), True)


def test_text_stays_text(learn, solve):
    model = """string: note = "\\"; constraint false; % \\\\(";
        function int: one(int: i) = i;
        /* predicate p(var int: x) = false; */
        predicate p(var 0..9: 'x; $y', var 0..9: y) = % a ; and a " in a comment
          assert(string_length(note) > 0, "p(\\(one(1)) \\(";)")); \\"", 'x; $y' * y >= 20) % last
        ;"""
    status, printed = learn(model, "--plot", "p.svg")
    assert status == 0, printed
    assert solve(model + CALL) == (pairs(lambda x, y: x * y >= 20), True)
    assert "'x; $y'</text>" in Path("p.svg").read_text()


def test_through_the_driver_with_our_solver_and_with_another(learn, tmp_path):
    assert learn("predicate p(var 0..9: x, var 0..9: y) = x * y >= 60;")[0] == 0
    Path("use.mzn").write_text(CALL)
    solvers = [[write_configuration(tmp_path)]]
    solvers += [["gecode", "-G", "std"]] * ("gecode" in minizinc("--solvers"))
    for solver in solvers:
        printed = minizinc("--solver", *solver, "-a", "use.mzn")
        found = re.findall(r"v0 = (\d);\nv1 = (\d);", printed)
        assert {(int(x), int(y)) for x, y in found} == pairs(lambda x, y: x * y >= 60)
