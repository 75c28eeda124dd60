"""`learn MODEL DATA`: which predicates it takes, what it keeps, and the edit that it prints."""

import math
import os
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

from fzn_adaptive.learning.indexicals import duel, library, selection
from fzn_adaptive.learning.indexicals.budget import UNLIMITED, Budget
from fzn_adaptive.learning.indexicals.duel import START_TICKS, Run, Verdict, speed_up
from fzn_adaptive.options import Options

RISK = """int: n;
predicate hedged(var 0..30: long, var 0..30: short, var 0..30: risk) =
  10 * long * long - 18 * long * short + 10 * short * short <= 10 * risk * risk;
array[1..n] of var 0..30: long; array[1..n] of var 0..30: short; var 0..30: risk;
constraint forall(i in 1..n)(hedged(long[i], short[i], risk) /\\ short[i] + short[i mod n + 1] <= 21
  /\\ long[i] + long[i mod n + 1] >= 3 + (137 * i * i + 31 * i) mod 25);
solve minimize risk;
"""
RIDGE = "predicate p(var -9..9: x, var 0..30: y) = y = x * (x - 4) - x * x div 2;\n"
USE = "var -9..9: v0; var 0..30: v1;\nconstraint p(v0, v1);\n"


def patched(printed):
    """The files after the printed edit, by name."""
    files = {}
    for name, hunks in re.findall(r"^\+\+\+ (.*)\n((?:[-+@](?!-- ).*\n)*)", printed, re.MULTILINE):
        lines = Path(name).read_text().split("\n")
        for hunk in reversed(hunks.split("@@ -")[1:]):
            head, *body = hunk.splitlines()
            old, new = ([line[1:] for line in body if line[0] == sign] for sign in "-+")
            start = int(re.match(r"\d+", head)[0]) - bool(old)
            assert lines[start : start + len(old)] == old
            lines[start : start + len(old)] = new
        files[name] = "\n".join(lines)
    return files


def run_of(*progress, ticks=None):
    scaled = [(n * START_TICKS, cost) for n, cost in progress]
    return Run(scaled, ticks * START_TICKS if ticks else scaled[-1][0], 0, "a result", False)


@pytest.fixture
def select(learn, monkeypatch):
    """The command without --predicate, where any instance is hard enough."""
    monkeypatch.setattr(duel, "START_TICKS", 1)
    return lambda text, *flags, **more: learn(text, *flags, name=None, **more)


@pytest.fixture
def all_gain(monkeypatch):
    pair = run_of((9, 0)), run_of((1, 0))
    monkeypatch.setattr(duel, "duel", lambda *_: Verdict([pair], True))


def test_a_gain_is_measured_and_the_model_is_left_alone(select):
    Path("n.dzn").write_text("n = 40;")
    status, printed = select(RISK, "n.dzn")
    assert status == 0
    assert float(re.search(r"^hedged: kept: speed-up (\S+) over", printed, re.MULTILINE)[1]) >= 1.2
    assert len(re.findall(r"Without, (optimum \d+) in .*; with, \1 in", printed)) >= 3
    assert Path("model.mzn").read_text() == RISK
    edited = 'include "learned/hedged.mzn";\n' + RISK.replace("(hedged(", "(hedged_learned(")
    assert patched(printed) == {"model.mzn": edited}


def test_what_does_not_gain_is_reported_and_not_kept(select, monkeypatch):
    monkeypatch.setattr(duel, "_CLEAR_RATIO", 1000)
    linear = "predicate q(var int: x, var int: y) = 2 * x + 3 <= y; constraint q(v0, v1);"
    status, printed = select(RIDGE + USE + linear, "-f")
    assert status == 0
    assert "p: not kept: no clear gain" in printed
    assert printed.count("Without, a solution in") == 3
    assert "q: not kept: its indexicals add next to nothing" in printed
    assert os.listdir() == ["model.mzn"]


def test_an_easy_instance_and_a_model_without_predicates(learn):
    assert "too easy to show a gain" in learn(RIDGE + USE, name=None)[1]
    status, printed = learn("var 0..9: x;", name=None)
    assert (status, "defines no predicates" in printed) == (0, True)
    status, printed = learn(RISK, name=None)
    assert (status, "`n'" in printed) == (2, True)
    assert os.listdir() == ["model.mzn"]


def test_each_skipped_predicate_gets_its_reason(select):
    pair = "(var int: x, var int: y)"
    cases = {
        "unused": (f"{pair} = x < y", "true", "does not call it on variables"),
        "real": ("(var float: x) = x > 0.5", "real(f)", "'var float: x' has an unsupported type"),
        "implied": (f"{pair} = x * y > 3", "a = 1 -> implied(a, b)", "where it need not hold"),
        "free": (f"{pair} = x != y", "free(a, u)", "unbounded arguments"),
        "huge": (f"{pair} = x != y", "huge(a, 2000000000 * b)", "arguments beyond"),
        "long": ("(array[int] of var int: x) = sum(x) > 0", "long(row)", "more than 12 variables"),
        "reads": (f"{pair} = x * y > row[1]", "reads(a, b)", "may be a decision variable"),
        "peeks": (f"{pair} = x < ub(y)", "peeks(a, b)", "its meaning is not fixed"),
        "single": (f"{pair} = x * y > 3", "single(a, 2)", "fewer than two variables"),
    }
    model = "var 0..9: a; var 0..9: b; var int: u; var 0.0..1.0: f; array[1..13] of var 0..1: row;"
    for name, (definition, call, _) in cases.items():
        model += f"\npredicate {name}{definition}; constraint {call};"
    status, printed = select(model)
    assert status == 0
    for name, (_, _, cause) in cases.items():
        assert re.search(rf"^{name}: skipped: .*{re.escape(cause)}", printed, re.MULTILINE), printed
    assert "Nothing was written." in printed


def test_included_files_arrays_constants_and_learning_again(select, all_gain, solve):
    Path("lib").mkdir()
    rules = """predicate p(array[int] of var int: x, int: k) =
          x[0] * (x[0] - k) - x[0] * x[0] div 2 = x[1];
        predicate q(var int: x, var int: y, int: n) = sum(i in 1..n)(x * (x - i)) - x * x <= y;"""
    Path("lib/rules.mzn").write_text(rules)
    model = """include "lib/rules.mzn"; var -9..9: v0; var 0..30: v1; var 0..30: v2;
\tconstraint forall(k in 3..4)(p(array1d(0..1, [v0, [v1, v2][k - 2]]), k));
        constraint v0 = 0 \\/ p(array1d(0..1, [v0, v1]), 3);
        constraint q(v0, v1, 2) /\\ q(v0, v2, 2) /\\ q(v0, v2, 1);
        constraint forall(i in 0..1 where fix(q(i, i, 1)))(v0 != 9 - i);\n"""
    status, printed = select(model)
    assert status == 0
    assert "x[0] in -9..9, x[1] in 0..30, k in 3..4" in printed
    assert "n in 2..2" in printed
    edited = patched(printed)["model.mzn"]
    assert (edited.count("p_learned("), edited.count("q_learned(")) == (1, 2)
    expected, _ = solve(model)
    assert solve(edited) == (expected, True)
    Path("lib/rules.mzn").write_text(rules.replace("<= y", "<= y + 40"))
    assert "The model needs no edit." in select(edited)[1]
    assert solve(edited)[0] == solve(model)[0] > expected


def test_the_edit_finds_a_file_in_any_folder(select, all_gain, solve):
    edited = patched(select(RIDGE + USE, out=("--out", "far away"))[1])["model.mzn"]
    assert solve(edited) == (solve(RIDGE + USE)[0], True)
    moved = patched(select(edited)[1])["model.mzn"]
    assert moved == 'include "learned/p.mzn";\n' + edited.partition("\n")[2]


def test_the_library_may_be_read_only_or_hold_a_namesake(select, all_gain, tmp_path, monkeypatch):
    monkeypatch.setattr(library, "library_folder", lambda: tmp_path / "library")
    Path("library").write_text("")  # permissions would not stop root
    status, printed = select(RIDGE + USE, out=())
    assert (status, "Listing" in printed) == (2, False)
    assert "library is read-only, so give --out DIR" in printed
    Path("library").unlink()
    assert '+include "learned/p.mzn";' in select(RIDGE + USE, out=())[1]
    before = Path("library/learned/p.mzn").read_text()
    assert "holds another predicate" in select(RIDGE.replace("4", "3") + USE, out=())[1]
    assert Path("library/learned/p.mzn").read_text() == before


def test_ctrl_c_leaves_what_was_kept_and_its_edit(select, all_gain, monkeypatch):
    def learn_only_p(predicate, *rest, learn=selection.learn_predicate):
        if predicate.name != "p":
            raise KeyboardInterrupt
        return learn(predicate, *rest)

    monkeypatch.setattr(selection, "learn_predicate", learn_only_p)
    status, printed = select(RIDGE + USE + (RIDGE + "constraint p(v0, v1);").replace("p(", "q("))
    assert status == 130
    assert sorted(os.listdir("learned")) == ["adaptive_learned.mzn", "p.mzn"]
    assert re.findall(r"\w+_learned", patched(printed)["model.mzn"]) == ["p_learned"]


@pytest.mark.parametrize(
    ("old", "new", "ratio"),
    [
        (run_of((1, 5), (9, -math.inf)), run_of((4, -math.inf)), 2),
        (run_of((1, 5), ticks=11), run_of((1, 5), (2, 4), (9, 3), ticks=11), 4),
        (run_of((5, 5), ticks=11), run_of((1, 5), ticks=11), 3),
        (run_of((1, 5), ticks=5), run_of((9, 4), ticks=11), 1),  # it only had more time
        (run_of(ticks=11), run_of(ticks=5), 1),
    ],
)
def test_the_speed_up_compares_the_work_to_get_equally_far(old, new, ratio):
    assert (speed_up(old, new), speed_up(new, old)) == (ratio, 1 / ratio)


def test_a_duel_needs_time_and_equal_answers():
    sides = [duel.Side(f"var {n}..9: x; solve minimize x;", Options(), 1000) for n in (1, 2)]
    with pytest.raises(duel.InputError, match="from optimum 1 to optimum 2"):
        duel.duel(*sides, UNLIMITED, print)
    assert duel.duel(*sides, Budget(0), print) == ([], None)
    stuck = SimpleNamespace(run=lambda *_: run_of(ticks=9))
    assert duel.duel(stuck, stuck, UNLIMITED, print).gains is None
