import json
import random

import pytest

from fzn_adaptive import InputError, solve
from fzn_adaptive.flatzinc.model import DOMAIN, Annotation
from fzn_adaptive.flatzinc.reader import read_chunks, read_text
from support.command import COMPLETE, parse_answer
from support.minizinc import driver_of, minizinc, write_configuration

TEXT = r"""
var {1, 2, 5}: x :: output_var;
var int: 'my y' :: output_var :: var_is_introduced :: is_defined_var;
var bool: é;
var bool: fixed = true;
var set of 1..3: s :: output_var;
var 0..9: same = x;
array [1..2] of int: weights = [2, -1];
array [1..2] of var bool: bs :: output_array([1..2]) = [é, false];
array [1..2] of var set of int: sets = [{}, s];
array [1..0] of int: none :: output_array([1..0]) = [];
constraint int_lin_eq(weights, [x, 'my y'], 0) :: domain :: mzn_constraint_name("a \"b\"\n😀");
constraint set_in_reif(x, {2, 4, 5}, é);
constraint set_subset(s, 2..3);
solve :: seq_search([int_search([x], input_order, indomain_max, complete)])
      :: restart_geometric(1.5, 10) maximize 'my y';
"""
SEARCH = {"id": "int_search", "args": [["x"], "input_order", "indomain_max", "complete"]}
MODEL = {
    "variables": {
        "x": {"type": "int", "domain": [[1, 2], [5, 5]]},
        "my y": {"type": "int", "introduced": True, "defined": True},
        "é": {"type": "bool", "introduced": False},
        "fixed": {"type": "bool", "domain": [[True, True]]},
        "s": {"type": "set of int", "domain": [[1, 3]]},
        "same": {"type": "int", "domain": [[0, 9]], "rhs": "x"},
    },
    "arrays": {
        "weights": {"a": [2, -1]},
        "bs": {"a": ["é", False]},
        "sets": {"a": [{"set": []}, "s"]},
        "none": {"a": []},
    },
    "constraints": [
        {
            "id": "int_lin_eq",
            "args": ["weights", ["x", "'my y'"], 0],
            "ann": ["domain", {"id": "mzn_constraint_name", "args": [{"string": 'a "b"\n😀'}]}],
            "defines": "my y",
        },
        {"id": "set_in_reif", "args": ["x", {"set": [[2, 2], [4, 5]]}, "é"]},
        {"id": "set_subset", "args": ["s", {"set": [[2, 3]]}]},
    ],
    "output": ["x", "my y", "s", "bs", "none"],
    "solve": {
        "method": "maximize",
        "objective": "my y",
        "ann": [
            {"id": "seq_search", "args": [[SEARCH]]},
            {"id": "restart_geometric", "args": [1.5, 10]},
        ],
    },
    "version": "1.0",
}


def contents(model):
    tables = "kind", "flags", "lower", "upper", "domain", "members", "ranges", "pool"
    return (
        [getattr(model, table).tolist() for table in tables],
        {name: (g.args.tolist(), g.strength.tolist()) for name, g in model.groups.items()},
        [(output.name, output.terms.tolist(), output.index_sets) for output in model.outputs],
        list(model.native.labels()),
        (model.goal, model.objective, repr(model.annotations)),
    )


@pytest.mark.parametrize("style", [{}, {"indent": 1, "ensure_ascii": False}])
@pytest.mark.parametrize("is_reversed", [False, True])
def test_json_gives_the_model_that_text_gives(style, is_reversed):
    data = json.dumps(dict(reversed(MODEL.items())) if is_reversed else MODEL, **style).encode()
    model = read_chunks([bytes([byte]) for byte in b" \n" + data], "m")
    assert contents(model) == contents(read_text(TEXT))
    assert model.groups["int_lin_eq"].strength[0] == DOMAIN
    assert model.annotations[1] == Annotation("restart_geometric", (1.5, 10))


def test_solve_takes_it_as_a_string():
    result = solve(json.dumps(MODEL))
    assert (result.status, result.objective) == ("optimal", 10)


def test_text_may_start_with_a_brace():
    assert read_text("{1, 2}: n = 2; solve satisfy;").goal == "satisfy"


SMALL = """{"version": "1.0",
"variables": {"x": {"type": "int", "domain": [[1, infinity]]}},
"arrays": {"xs": {"a": ["x"]}},
"constraints": [{"id": "int_le", "args": ["x", 3]}],
"output": ["x"],
"solve": {"method": "maximize", "objective": "x"}}"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"1.0"', '"2.0"', "1: this is version 2.0"),
        ('"int",', '"real",', '2: syntax error: expected "bool", "int", "float" or "set of int"'),
        ('"type": "int",', "", '2: a variable has no "type"'),
        ("[1, infinity]", "[1]", "2: a range needs two numbers"),
        ("[1, infinity]", "[1, 99999999999999999999]", "2: the integer 9+ does not fit"),
        ("[1, infinity]", "[01, 2]", "2: syntax error: expected a JSON value, found '01'"),
        ('{"xs"', '{"x"', "3: 'x' is declared twice"),
        ('["x"]}', '["x", true]}', "3: type error: the value of 'xs' must be array of var int"),
        ('["x"]}', '["y"]}', "3: unknown identifier 'y'"),
        ("int_le", "int_lee", "4: unknown predicate 'int_lee'"),
        ("int_le", "int_le(x, 1); constraint int_le", "4: unknown predicate ''int_le"),
        ("int_le", "it's", "4: syntax error: expected a name"),
        ("int_le", "int\\qle", "4: syntax error: a string has an unknown escape"),
        (", 3]", "]", "4: 'int_le' takes 2 arguments, not 1"),
        (", 3]", ", null]", "4: syntax error: expected a value, found 'null'"),
        (", 3]", ", {}]", "4: an object as a value needs"),
        (", 3]", ", 3,]", "4: syntax error: expected a JSON value, found ']'"),
        (", 3]", ", " + "[" * 1000, "4: values are nested more than"),
        ('"id"', '"id": "int_lt", "id"', '4: "id" is given twice'),
        ('"constraints"', '"constraint"', '1: the model has no "constraints"'),
        ('["x"],', '["z"],', "5: unknown identifier 'z'"),
        (', "objective": "x"', "", '6: the solve item has no "objective"'),
        ('"x"}}', '"x"}', "6: syntax error: expected ',' or '}', but the file ends"),
        ('"x"}}', '"x"}} 1', "6: syntax error: expected nothing after the model"),
    ],
    ids=lambda text: text[:24],
)
def test_bad_input_is_named_with_its_line(old, new, message):
    assert old in SMALL
    with pytest.raises(InputError, match=f"^<string>:{message}"):
        read_text(SMALL.replace(old, new))


def test_damaged_files_are_read_or_refused():
    text, rng, refused = json.dumps(MODEL), random.Random(0), 0
    pieces = [*'{}[]",:\\\0 1', "null", "[]", "{}", '""', "true", "\\u0000", "\\ud83d"]
    for _ in range(1500):
        start = rng.randrange(2, len(text))
        end = rng.choice([start, start + 1, start + rng.randrange(20), len(text)])
        try:
            read_text(text[:start] + rng.choice(pieces) + text[end:])
        except InputError:
            refused += 1
    assert 1000 < refused < 1500


def test_minizinc_can_send_json(tmp_path):
    solver, path = write_configuration(tmp_path), tmp_path / "model.mzn"
    solver.write_text(json.dumps(json.loads(solver.read_text()) | {"inputType": "JSON"}))
    path.write_text(
        'include "all_different.mzn"; array[0..1, 2..3] of var 1..4: x; var set of 1..4: s;'
        "constraint all_different(x) /\\ s = {x[0, 2], x[1, 3]} /\\ x[0, 3] < x[1, 2];"
        "solve :: int_search(x, first_fail, indomain_min) maximize 2 * x[0, 2] + x[1, 3];"
        'output ["x = \\(x);\\ns = \\(s);\\n"];'
    )
    answer = parse_answer(minizinc("--solver", solver, path, driver=driver_of("newest")), "", 0)
    assert (answer.solutions, answer.status) == ([{"x": "[4, 1, 2, 3]", "s": "3..4"}], COMPLETE)
