"""Each heuristic's scores, on networks small enough to follow by hand."""

from math import log

import pytest

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver

# a - b - c - d in a path, and the chord b - d.
PATH = """
var 1..2: a; var 1..3: b; var 1..4: c; var 1..5: d;
constraint int_ne(a, b); constraint int_ne(b, c); constraint int_ne(c, d); constraint int_ne(b, d);
solve satisfy;
"""

# Trying a = 1 leaves b = c = 2, which fails. The last two are free of all that.
TRAP = """
var 1..3: a; var 1..2: b; var 1..2: c; var 1..4: y; var 1..5: z;
constraint int_ne(a, b); constraint int_ne(a, c); constraint int_ne(b, c); constraint int_ne(y, z);
solve satisfy;
"""


def engine_for(text):
    options = Options(no_learning=True, no_simplify=True, heuristics=("dom",))
    return Solver(read_text(text), options).engine


def run(engine, heuristic, **budget):
    outcome = engine.search(Slice(heuristic, restart=True, measure=True, **budget))
    assert outcome == Outcome.BUDGET_SPENT


def scores(engine, heuristic):
    return engine.scores(heuristic).tolist()


def test_dom_prefers_the_smallest_domain():
    engine = engine_for(PATH)
    assert scores(engine, "dom") == [1 / 2, 1 / 3, 1 / 4, 1 / 5]
    run(engine, "dom", nodes=1)  # a = 1
    assert scores(engine, "dom")[1:] == [1 / 2, 1 / 4, 1 / 5]


def test_ddeg_counts_constraints_with_another_open_variable():
    engine = engine_for(PATH)
    assert scores(engine, "dom-ddeg") == [1 / 2, 3 / 3, 2 / 4, 2 / 5]
    run(engine, "dom-ddeg", nodes=1)  # b = 1, and so a = 2
    assert scores(engine, "dom-ddeg")[2:] == [1 / 3, 1 / 4]
    run(engine, "dom-ddeg", nodes=0)
    assert scores(engine, "dom-ddeg") == [1 / 2, 3 / 3, 2 / 4, 2 / 5]


def test_degrees_look_through_introduced_variables():
    engine = engine_for("""
        var 1..9: x; var 1..9: y; var 1..9: z;
        var -8..8: gap :: var_is_introduced; var 2..8: size :: var_is_introduced;
        constraint int_lin_eq([1, -1, -1], [x, y, gap], 0); constraint int_abs(gap, size);
        constraint int_ne(y, z);
        solve satisfy;
    """)
    assert scores(engine, "dom-ddeg") == [1 / 9, 2 / 9, 1 / 9]


def test_wdeg_weighs_the_constraint_that_failed():
    text = """
        var 1..3: a; var 1..3: b; var 1..3: c;
        constraint int_le(b, a); constraint int_le(c, a); constraint int_ne(b, c);
        solve satisfy;
    """
    engine = engine_for(text)
    assert scores(engine, "dom-wdeg") == [2 / 3] * 3
    # a = 1 forces b = c = 1, which breaks b != c; then a >= 2.
    run(engine, "dom-wdeg", conflicts=1)
    assert scores(engine, "dom-wdeg") == [2 / 2, 3 / 3, 3 / 3]
    assert scores(engine, "dom-ddeg") == [2 / 2, 2 / 3, 2 / 3]


def test_impact_is_the_share_of_the_space_removed():
    engine = engine_for(PATH)
    # a = 1 leaves 1 * 2 * 4 * 5 of 120; then b = 2 leaves 3 * 4 of those 40.
    run(engine, "impact", nodes=2)
    assert scores(engine, "impact") == pytest.approx([1 - 40 / 120, 1 - 12 / 40, 1, 1])


def test_impact_of_a_failure_is_one_and_averages():
    engine = engine_for(TRAP.replace("var 1..3: a", "var 1..4: a"))
    # a = 1 and a = 2 fail. Then a = 3 leaves half.
    run(engine, "impact", nodes=3)
    assert scores(engine, "impact")[0] == pytest.approx((1 + 1 + 0.5) / 3)


def test_activity_counts_reductions_and_decays():
    engine = engine_for("""
        var 1..3: a; var 1..3: b; var 1..3: y; var 1..3: z;
        constraint int_ne(a, b); constraint int_ne(y, z);
        solve satisfy;
    """)
    before = scores(engine, "activity")
    assert all(0 < value < 0.001 for value in before)
    touched = (0, 1) if before.index(max(before)) < 2 else (2, 3)
    run(engine, "activity", nodes=1)
    expected = [value + 1 if i in touched else value * 0.999 for i, value in enumerate(before)]
    assert scores(engine, "activity") == pytest.approx(expected)


def test_cos_returns_to_the_latest_conflict():
    engine = engine_for("""
        var 1..3: a; var 1..4: b; var 1..4: c; var 1..2: y;
        constraint int_le(b, a); constraint int_le(c, a); constraint int_ne(b, c);
        solve satisfy;
    """)
    run(engine, "cos", conflicts=1)  # y = 1 by its domain, then a = 1 fails
    run(engine, "cos", nodes=0)
    assert scores(engine, "cos") == [1, 1 / 3, 1 / 3, 1 / 2]


def test_each_heuristic_learns_from_its_own_runs_only():
    engine = engine_for(TRAP.replace("var 1..3: a", "var 1..4: a"))
    activities = scores(engine, "activity")
    run(engine, "impact", conflicts=1)
    assert scores(engine, "activity") == activities
    assert scores(engine, "dom-wdeg") == scores(engine, "dom-ddeg")
    assert scores(engine, "cos") == scores(engine, "dom")


def test_the_pruned_space_adds_up_over_failures():
    engine = engine_for(TRAP.replace("var 1..3: a", "var 1..4: a"))
    # At both failures b and c are fixed, and y and z have 4 * 5 values left.
    run(engine, "impact", conflicts=2)
    assert engine.measure() == pytest.approx((log(20 + 20), log(4 * 2 * 2 * 4 * 5)))


def test_dom_deg_keeps_counting_constraints_on_fixed_variables():
    engine = engine_for(PATH)
    run(engine, "dom", nodes=1)
    assert scores(engine, "dom-deg")[1:] == [3 / 2, 2 / 4, 2 / 5]
