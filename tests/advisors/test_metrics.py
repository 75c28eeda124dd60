"""Each metric and the vote, on a network small enough to follow by hand.

a, b and c differ, and so do d and e. c = 1 goes with any d, c = 2 with 1 and 2, c = 3 with 1.
"""

from math import log2

import numpy as np
import pytest

from fzn_adaptive.engine.advisors_binding import METRICS, measure_choices, trace
from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import open_session
from fzn_adaptive.selectors.advisors import ADVISORS, IS_VOTER, voting_weights

NETWORK = """
var 1..2: e; var 1..3: a; var 1..3: b; var 1..3: c; var 1..4: d :: output_var;
constraint int_ne(a, b); constraint int_ne(a, c); constraint int_ne(b, c); constraint int_ne(d, e);
constraint adaptive_table([c, d], [1,1, 1,2, 1,3, 1,4, 2,1, 2,2, 3,1]);
solve :: int_search([e, a, b, c, d], input_order, indomain_max, complete) satisfy;
"""
TRAP = """
var 1..3: a; var 1..2: b; var 1..2: c; var 1..2: free;
constraint int_ne(a, b); constraint int_ne(a, c); constraint int_ne(b, c);
solve satisfy;
"""
C = 3


def engine_for(text, training=True, **weights):
    session = open_session(read_text(text), Options(no_learning=True, no_simplify=True))
    by_number = np.zeros(len(IS_VOTER))
    for name, weight in weights.items():
        by_number[ADVISORS[name.replace("_", "-")]] = weight
    session.consult_advisors(by_number, training=training)
    return session.engine


def test_there_are_the_papers_36_advisors_and_six_more():
    assert IS_VOTER.sum() == 42
    assert len(ADVISORS) == 44
    assert METRICS[-1] == "random-value"


@pytest.mark.parametrize(
    ("metric", "at_root", "once_e_is_2"),
    [
        ("degree", [1, 2, 2, 3, 2], [2, 2, 3, 2]),
        ("domain", [2, 3, 3, 3, 4], [3, 3, 3, 3]),
        ("forward-degree", [1, 2, 2, 3, 2], [2, 2, 3, 1]),
        ("backward-degree", [0, 0, 0, 0, 0], [0, 0, 0, 1]),
        ("domain-per-degree", [2, 1.5, 1.5, 1, 2], [1.5, 1.5, 1, 1.5]),
        ("value-pairs", [6, 12, 12, 19, 13], [12, 12, 17, 5]),
        ("edges-as-higher", [0, 4, 4, 15, 3], [4, 4, 15, 3]),
        ("edges-as-lower", [3, 9, 9, 0, 5], [9, 9, 0, 5]),
        ("dynamic-edges-as-higher", [0, 4, 4, 15, 3], [4, 4, 14, 0]),
        ("dynamic-edges-as-lower", [3, 9, 9, 0, 5], [9, 9, 0, 4]),
        ("domain-per-weighted-degree", [2, 1.5, 1.5, 1, 2], [1.5, 1.5, 1, 3]),
        # Of the values of c.
        ("common-value", [0, 0, 0], [0, 1, 0]),
        ("supports", [8, 6, 5], [7, 5, 5]),
        ("smallest-domain", [2, 2, 1], [2, 1, 1]),
        ("smallest-domain-by-frequency", [2 + 1 / 3, 2, 1 + 2 / 3], [2 + 1 / 3, 5 / 3, 5 / 3]),
        ("weighted-domains", [-9 / 16, -3 / 4, -1], [-5 / 8, -1, -1]),
        ("domain-product", [4, 3, 2], [log2(12), 2, 2]),
        ("secondary-pairs", [14, 10, 9], [8, 8, 8]),
        ("secondary-values", [8, 8, 7], [6, 6, 6]),
    ],
)
def test_metric(metric, at_root, once_e_is_2):
    engine = engine_for(NETWORK)
    assert measure_choices(engine, metric, C) == pytest.approx(at_root)
    engine.search(Slice(nodes=1))
    assert measure_choices(engine, metric, C) == pytest.approx(once_e_is_2)


def test_distance_to_the_incumbent():
    engine = engine_for(NETWORK)
    assert measure_choices(engine, "incumbent-distance", C) == []
    assert engine.search(Slice()) == Outcome.SOLUTION  # e = 2, a = 3, b = 2, c = 1, d = 4
    engine.search(Slice(restart=True, nodes=0))
    assert measure_choices(engine, "incumbent-distance", C) == [0, 1, 2]


def test_a_failure_raises_weight_and_activity_where_it_happened():
    engine = engine_for(TRAP, max_domain=1, min_supports=1)
    assert measure_choices(engine, "conflict-activity") == [0, 0, 0, 0]
    before = measure_choices(engine, "domain-per-weighted-degree")
    assert before == [1.5, 1, 1, float("inf")]
    engine.search(Slice("advisors", nodes=1))
    activity = measure_choices(engine, "conflict-activity")
    assert max(activity[:3]) > 0 == activity[3]
    # a has two values left, and one of the three constraints now weighs two.
    assert sorted(measure_choices(engine, "domain-per-weighted-degree")[:3]) == [2 / 3, 2 / 3, 1]


def test_neighbours_look_through_introduced_variables_and_wide_constraints():
    model = """var 1..9: x; var 1..9: y; var 1..9: z; var 1..9: w;
        var 2..18: s :: var_is_introduced;
        constraint int_lin_eq([1, 1, -1], [x, y, s], 0); constraint int_ne(s, z); solve satisfy;"""
    engine = engine_for(model)
    assert measure_choices(engine, "degree") == [2, 2, 2, 0]
    assert measure_choices(engine, "supports") == []


def test_an_advisor_beyond_its_budget_abstains():
    names = [f"x{i}" for i in range(400)]
    model = "".join(f"var 0..1: {name};" for name in names)
    model += f"constraint int_lin_le({[1] * 400}, [{', '.join(names)}], 99); solve satisfy;"
    engine = engine_for(model)
    assert measure_choices(engine, "degree") == [399] * 400
    assert measure_choices(engine, "edges-as-higher") == []


def test_the_vote_and_its_relative_support():
    """min-domain says 5, 4, 4, 4, 3 and max-degree 3, 4, 4, 5, 4: c wins with 4 + 2 * 5."""
    engine = engine_for(NETWORK, min_domain=1, max_degree=2, max_supports=1)
    engine.search(Slice("advisors", nodes=1))
    (decision,) = trace(engine)
    assert (decision["variable"], decision["value"]) == (C, 1)
    support = {name: decision["support"][number] for name, number in ADVISORS.items()}
    expected = {"min-domain": 0, "max-degree": 0.25, "min-degree": -0.25, "max-supports": 0.25}
    assert {name: support[name] for name in expected} == expected
    assert np.isnan(support["min-backward-degree"])
    assert [decision["is_top"][ADVISORS[name]] for name in expected] == [False, True, False, True]
    subproblem = decision[["open_variables", "relations", "tightness", "domain_size"]]
    assert subproblem.tolist() == pytest.approx((5, 5, 1 / 3, 3))


def test_the_trace_keeps_the_path_and_the_roots_of_digressions():
    engine = engine_for(TRAP, max_degree=1, max_domain=1, min_supports=1)
    assert engine.search(Slice("advisors")) == Outcome.SOLUTION
    decisions = trace(engine)
    assert decisions[["variable", "digression", "depth"]][0].tolist() == (0, 1, 0)
    path = decisions[decisions["digression"] == 0]
    # Victory takes the last variable, so that decision is no example.
    assert path["depth"].tolist() == [0]
    assert engine.statistics.nodes == len(decisions) + 1


def test_only_advisors_that_beat_their_benchmark_vote():
    weights = {"min-domain": 2, "max-domain": 0.5, "benchmark-variable": 0.5}
    weights |= {"max-supports": 0.3, "min-supports": 0.1, "benchmark-value": 0.2}
    voting = voting_weights(weights)
    assert {name for name, number in ADVISORS.items() if voting[number]} == {
        "min-domain",
        "max-supports",
    }


def test_advisors_that_do_not_vote_cost_nothing():
    def ticks(**settings):
        engine = engine_for(NETWORK, training=False, **settings)
        before = engine.statistics.ticks
        engine.search(Slice("advisors", nodes=1))
        return engine.statistics.ticks - before

    assert ticks(max_degree=1) < ticks(max_degree=1, max_value_pairs=0.001)
