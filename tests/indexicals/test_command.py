import codecs
import os
import re
from pathlib import Path

import pytest

from fzn_adaptive.learning.indexicals import library

RIDGE = "predicate p(var -9..9: x, var 0..30: y) = y = x * (x - 4) - x * x div 2;"
PRODUCT = "predicate p(var 0..5: x, var 0..5: y) =\n  x * y >= 6; % größer\n"


def test_the_report_the_file_and_the_plot(learn):
    status, printed = learn(RIDGE, "--domains", "-9..9,0..30", "--plot", "ridge.png")
    assert status == 0
    shares = dict(re.findall(r"^  (\w+).* ([\d.]+)%$", printed, re.MULTILINE))
    assert 100 >= float(shares["both"]) > float(shares["decomposition"])
    text = Path("learned/p.mzn").read_text()
    assert text.startswith("% Written by fzn-adaptive learn, format 2.\n")
    operators = re.findall(r"^  [xy] in .*", printed, re.MULTILINE)
    assert len(operators) == 2
    assert all(f"% {line}\n" in text for line in operators)
    assert Path("ridge.png").read_bytes().startswith(b"\x89PNG")


def test_a_linear_predicate_is_not_worth_learning(learn):
    status, printed = learn("predicate p(var 0..9: x, var 0..9: y) = 2 * x + 3 <= y;")
    assert status == 0
    assert "Not worth using" in printed


def test_six_variables(learn, solve):
    model = (
        "predicate p(array[1..6] of var 0..2: x) = x[1] * x[2] + x[3] * x[4] > x[5] + 2 * x[6] + 3;"
    )
    assert learn(model)[0] == 0
    use = "".join(f"var 0..2: v{i};" for i in range(6)) + "constraint {}([v0, v1, v2, v3, v4, v5]);"
    original, _ = solve(model + use.format("p"))
    assert solve('include "learned/p.mzn";' + use.format("p_learned")) == (original, True)


def test_files_as_editors_save_them(learn):
    windows = PRODUCT.replace("\n", "\r\n")
    texts = set()
    for data in (
        codecs.BOM_UTF8 + PRODUCT.encode(),
        windows.encode("cp1252"),
        windows.encode("utf-16"),
    ):
        assert learn(data)[0] == 0
        texts.add(Path("learned/p.mzn").read_bytes())
    assert len(texts) == 1


def scalars(body, x="var 0..5: x", before=""):
    return f"{before}\npredicate p({x}, var 0..5: y) = {body};"


@pytest.mark.parametrize(
    ("model", "flags", "cause"),
    [
        (scalars("x > y + 9"), [], "'p' has no solutions on 0..5, 0..5"),
        (scalars("x * y = 7"), [], "'p' has no solutions on 0..5, 0..5"),
        ("predicate q(var int: x) = true;", [], "defines no predicate 'p' (it defines: q)"),
        *(
            (scalars("true", x=x, before="enum E = {A};"), [], f"'{x}' has an unsupported type")
            for x in (
                "float: x",
                "set of int: x",
                "var bool: x",
                "var float: x",
                "var 0.0..1.0: x",
                "var set of 1..3: x",
                "var opt int: x",
                "var E: x",
                "list of var int: x",
                "array[int, int] of var int: x",
            )
        ),
        (scalars("x < y", x="var int: x"), [], "the type of 'x' is not bounded: give --domains"),
        (scalars("x[1] < y", x="array[int] of var 0..1: x"), [], "length of 'x' is not known"),
        (scalars("x < y"), ["--domains", "0..1,0..1,0..1"], "3 ranges for the 2 variables x, y"),
        (scalars("x < y"), ["--domains", "0..10000000000"], "must lie within"),
        (
            scalars("x * x * x < y", x="var int: x"),
            ["--domains", "-1000000000..1000000000"],
            "model.mzn:2: 'p' overflows MiniZinc's 64-bit integers on these domains",
        ),
        (
            scalars("x < y", x="var F: x", before="enum E = {A}; set of E: F = E;"),
            [],
            "the type 'F'",
        ),
        ("predicate p(int: k) = k > 0;", [], "'p' has no variable among its parameters"),
        (
            scalars("let { int: k = x } in k < y", x="0..5: x"),
            [],
            "may need a single value in --domains",
        ),
        (scalars("x = 0 \\/ p(x - 1, y)", x="0..5: x"), [], "'p' calls itself"),
        (scalars("x < z", before="var 0..3: z;"), [], "'z', which may be a decision variable"),
        (scalars("x < n", before="int: n;"), [], "'n', which has no value; give a data file"),
        (scalars("x < nothing"), [], "model.mzn:2: MiniZinc: type error: undefined identifier"),
        (scalars("x < y +"), [], "model.mzn:2: MiniZinc: syntax error"),
        (scalars("sqrt(x) < y"), [], "the definition of 'p' has floats"),
        (scalars("x < uniform(1, 3)"), [], "its meaning is not fixed"),
        (scalars("is_same(x, y) \\/ x < y"), [], "its meaning is not fixed"),
        (scalars("x < y", before="predicate p(int: x) = true;"), [], "'p' is overloaded"),
        (scalars("x < y", before='include "gone.mzn";'), [], 'included file "gone.mzn"'),
        (
            scalars("abs(x - y) > abs(x, y)", before="var int: abs(var int: a, var int: b) = a;"),
            [],
            "'abs' overloads a function of the library",
        ),
        ("function var int: p(var int: x) = x;", [], "'p' is not a predicate"),
        ("predicate p(var int: x);", [], "'p' has no definition"),
        (scalars("x < y"), ["--plot", "p.txt"], "must end in .png"),
        (scalars("x < y"), ["--plot", "missing/p.png"], "cannot write missing/p.png"),
        ("predicate p(var 0..1: x) = true;", ["--plot", "p.png"], "--plot draws two variables"),
        (scalars("x < y"), ["--predicate", "../p"], "cannot learn a predicate named '../p'"),
        (scalars("x < y"), ["gone.dzn"], "gone.dzn: No such file"),
        (scalars("x < y"), ["--minizinc", "no-such-driver"], "cannot find 'no-such-driver'"),
        (scalars("x < y"), ["--minizinc", "true"], "true is not the MiniZinc driver"),
    ],
)
def test_bad_input_gets_one_clear_line_and_writes_nothing(learn, model, flags, cause):
    status, printed = learn(model, *flags)
    assert status == 2
    assert printed.splitlines()[-1].startswith("fzn-adaptive learn: ")
    assert cause in printed.splitlines()[-1]
    assert os.listdir() == ["model.mzn"]


def test_the_library_is_the_default_and_may_be_read_only(learn, tmp_path, monkeypatch):
    monkeypatch.setattr(library, "library_folder", lambda: tmp_path / "library")
    Path("library").write_text("")  # permissions would not stop root
    status, printed = learn(PRODUCT, out=())
    assert status == 2
    assert "library is read-only, so give --out DIR" in printed
    Path("library").unlink()
    assert learn(PRODUCT, out=())[0] == 0
    assert os.listdir("library/learned") == ["p.mzn"]
    assert "Warning: MiniZinc will find" in learn(PRODUCT)[1]


def test_only_a_learned_file_is_replaced_and_only_whole(learn, monkeypatch):
    target = Path("learned/p.mzn")
    assert learn(PRODUCT)[0] == 0
    before = target.read_text()

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        assert learn(PRODUCT.replace("6", "7"))[0] == 2
    assert target.read_text() == before
    assert sorted(os.listdir("learned")) == ["adaptive_learned.mzn", "p.mzn"]
    target.write_text(PRODUCT)
    assert "it is not a learned propagator" in learn(PRODUCT)[1]
    assert target.read_text() == PRODUCT
