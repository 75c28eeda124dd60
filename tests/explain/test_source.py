"""What is quoted, and which declarations take part."""

import threading

import pytest

from fzn_adaptive import InputError, explain
from support.minizinc import COMPILERS, driver_of


@pytest.fixture
def explained(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(model, files=(), **arguments):
        for name, text in {"m.mzn": model, **dict(files)}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return explain("m.mzn", *(name for name in files if not name.endswith(".mzn")), **arguments)

    return run


def places(parts):
    return [(part.kind, part.line) for part in parts]


@pytest.mark.parametrize("compiler", COMPILERS)
def test_files_names_and_loops(explained, compiler):
    model = """include "parts/rules.mzn";
enum Day; array[Day] of var 0..9: load;
constraint forall(d in Day)(
  let { int: most = 2 } in
  if d = Tue then
    (load[d] <= most) :: "quiet \\(d)"
  else load[d] >= 0 /\\
    load[d] <= 3 endif);
constraint :: "busy" rules(load);
solve satisfy;"""
    rules = """predicate rules(array[int] of var int: xs) = xs[Mon] > 0 /\\
  sum(xs) >= 6;"""
    files = {"parts/rules.mzn": rules, "d.dzn": "Day = {Mon, Tue};"}
    answer = explained(model, files, minizinc=driver_of(compiler))
    assert [
        (p.file.replace("\\", "/"), p.line, p.text, p.name, p.values) for p in answer.conflict
    ] == [
        ("m.mzn", 6, "load[d] <= most", "quiet Tue", {"d": "Tue"}),
        ("m.mzn", 8, "load[d] <= 3", None, {"d": "Mon"}),
        ("parts/rules.mzn", 2, "sum(xs) >= 6", "busy", {}),
    ]
    assert answer.minimal


@pytest.mark.parametrize(
    ("constraint", "values"),
    [
        ("forall(v in x)(v > 1)", {"v": "x[2]"}),
        ("forall([x[i] > 1 | i in index_set(x)])", {"i": "2"}),
        ("forall(i in 1..2 where x[i] > 0, k = i + 1)(x[i] >= k)", {"i": "2", "k": "3"}),
        ("redundant_constraint(forall(i in 1..2)(x[i] > 1))", {"i": "2"}),
        (
            'forall(s in ["a\\"", "é\\\\"])(x[2] > string_length(s) - 1 \\/ s < "b")',
            {"s": '"é\\\\"'},
        ),
        ("forall(v in [x[1] + 1, x[2]])(v > 1)", {}),
        ("forall(v in dom(x[1]) where v < 2)(x[2] != v)", {}),
        ("forall(i in 1..2)(x[i] > 1) \\/ x[1] > 3 /\\ x[2] > 0", {}),
        ("let { var 2..3: z = x[2] } in forall(i in 1..2)(x[i] <= z)", {}),
    ],
)
def test_how_far_a_constraint_is_cut(explained, constraint, values):
    model = f"array[1..2] of var 1..3: x;\nconstraint x[2] = 1;\nconstraint {constraint};"
    answer = explained(model)
    assert [(part.line, part.values) for part in answer.conflict[:2]] == [(2, {}), (3, values)]
    assert answer.minimal


C, D, E = "constraint", "domain", "definition"


@pytest.mark.parametrize(
    ("lines", "conflict", "correction"),
    [
        (["var 1..3: x", "var 1..3: y", "constraint x > 5"], [(C, 3), (D, 1)], [(C, 3)]),
        (["var 1..9: x", "constraint x > 5", "constraint x < 3"], [(C, 2), (C, 3)], [(C, 3)]),
        (["int: n = 3", "var 1..n: x", "constraint n > 5"], [(C, 3)], [(C, 3)]),
        (["array[1..2] of var 1..3: x", "constraint x[3] > 0"], [(C, 2)], [(C, 2)]),
        (["var 1..3: x", "var 5..4: y", "constraint x > 1"], [(D, 2)], [(D, 2)]),
        (["var 1..3: x", "var 7..9: y = x + 1"], [(D, 1), (E, 2)], [(D, 1)]),
        (["var 1..3: x", "x = 2", "constraint x != 2"], [(C, 3), (E, 2)], [(C, 3)]),
        (
            ["var 0..5: i", "array[int] of var int: y = [[4, 5][i]]", "constraint i > 2"],
            [(C, 3), (E, 2)],
            [(C, 3)],
        ),
        (
            ["var 0..5: i", "array[int] of var int: y = [i + 1]", "constraint i > 5"],
            [(C, 3), (D, 1)],
            [(C, 3)],
        ),
        (
            ["var 0..5: i", "constraint i > 2", "solve minimize [4, 5][i]"],
            [(C, 2), (E, 3)],
            [(C, 2)],
        ),
        (
            ["enum K = {A}", "var K: a", "var K: b", "var K: c", "constraint a != b"],
            [(C, 5), (D, 2), (D, 3)],
            [(C, 5)],
        ),
        (
            ["var 0.0..1.0: a", "var 0.0..9.0: b", "constraint b > 1.0", "constraint a >= 2.0 * b"],
            [(C, 3), (C, 4), (D, 1), (D, 2)],
            [(C, 4)],
        ),
        (["var set of 1..2: s", "constraint card(s) = 3"], [(C, 2), (D, 1)], [(C, 2)]),
    ],
)
def test_the_declarations_that_take_part(explained, lines, conflict, correction):
    answer = explained("".join(f"{line};\n" for line in lines))
    assert (places(answer.conflict), places(answer.correction)) == (conflict, correction)
    assert answer.minimal


@pytest.mark.parametrize(
    ("data", "place"),
    [({"d.dzn": "\nx = [_, 2];"}, ("d.dzn", 2)), ({"d.json": '{"x": [1, 2]}'}, ("m.mzn", 1))],
)
def test_variables_that_the_data_fixes(explained, data, place):
    answer = explained("array[1..2] of var 1..3: x;\nconstraint x[2] != 2;", data)
    assert [(part.file, part.line) for part in answer.conflict] == [("m.mzn", 2), place]


def test_a_global_keeps_its_propagator(explained):
    model = """include "all_different.mzn"; array[1..40] of var 1..40: x;
constraint all_different(x);
constraint x[1] < x[2];
constraint max(x) < 40;"""
    assert places(explained(model).conflict) == [(C, 2), (C, 4), (D, 1)]


def test_a_correction_of_many_instances(explained):
    model = """array[1..30] of var 0..1: x;
constraint forall(i in 1..30)(x[i] = 0);
constraint sum(x) >= 9 /\\ sum(x) > 8;"""
    answer = explained(model)
    assert (len(answer.conflict), answer.minimal) == (24, True)
    assert (places(answer.correction), answer.smallest) == ([(C, 3), (C, 3)], True)


@pytest.mark.parametrize(
    ("goal", "value", "conflict"),
    [
        ("minimize x + y", 5, [(C, 3)]),
        ("minimize x + y", 6, None),
        ("maximize x", 9, [(D, 1)]),
        ("maximize x", 7, [(C, 4)]),
        (":: int_search([x], input_order, indomain_min) minimize -x", -7, [(C, 4)]),
    ],
)
def test_better_than(explained, goal, value, conflict):
    model = f"var 0..9: x;\nvar 0..9: y;\nconstraint x + y >= 5;\nconstraint x <= 7;\nsolve {goal};"
    answer = explained(model, better_than=value)
    assert answer.status == ("unsatisfiable" if conflict else "satisfiable")
    assert places(answer.conflict) == (conflict or [])


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("var 1..3: x;\nconstraint x >;", "m.mzn:2: MiniZinc: syntax error"),
        (
            "var 1..3: x;\n\nconstraint y > 1;",
            "m.mzn:3: MiniZinc: type error: undefined identifier",
        ),
        ("var 1..3: x;\nint: n;", "m.mzn:2: MiniZinc: .* `n'"),
        ('int: n = 1;\nconstraint assert(n > 1, "too few");', "m.mzn:2: MiniZinc: .*too few"),
        ('include "none.mzn";', "m.mzn.*none.mzn"),
    ],
)
def test_a_model_that_does_not_compile(explained, compiler, model, message):
    with pytest.raises(InputError, match=f"^{message}"):
        explained(model, minizinc=driver_of(compiler))


def test_the_time_limit_leaves_no_thread(explained):
    before = threading.active_count()
    assert explained("var 1..3: x;", time_limit=0).status == "unknown"
    assert threading.active_count() == before
