"""Every expected figure here is worked out from the rules, not taken from the code."""

import pytest
from pytest import approx

from fzn_adaptive.bench.scoring import Scores, complete_points, incomplete_points
from fzn_adaptive.bench.verdicts import Verdict
from fzn_adaptive.errors import InputError
from support.bench import results, run


def optimal(seconds, objective=5, **fields):
    return Verdict(run("e", "optimal", seconds, (0, objective), **fields))


def unproved(objective, **fields):
    return Verdict(run("e", "satisfied", 100, (1, objective), **fields))


def satisfied(seconds):
    return Verdict(run("e", "satisfied", seconds, (seconds, None), method="satisfy"))


def unsat(seconds):
    return Verdict(run("e", "unsat", seconds))


NOTHING = Verdict(run("e", "unknown", 100))
LIAR = Verdict(optimal(1, 0).run, wrong="a lie")


@pytest.mark.parametrize(
    ("one", "other", "complete", "incomplete"),
    [
        (NOTHING, NOTHING, (0, 0), (0, 0)),
        (unproved(9), NOTHING, (1, 0), (1, 0)),
        (unsat(99), NOTHING, (1, 0), (1, 0)),
        (optimal(99), unproved(5), (1, 0), (0.5, 0.5)),
        (optimal(99), unproved(6), (1, 0), (1, 0)),
        (unproved(5), unproved(6), (1, 0), (1, 0)),
        (unproved(5, method="maximize"), unproved(6, method="maximize"), (0, 1), (0, 1)),
        (unproved(2**60), unproved(2**60 + 1), (1, 0), (1, 0)),
        (unproved(0.3), unproved(0.1 + 0.2), (0.5, 0.5), (0.5, 0.5)),
        (unproved(0), unproved(0), (0.5, 0.5), (0.5, 0.5)),
        (optimal(10.9), optimal(30.1), (0.75, 0.25), (0.5, 0.5)),
        (optimal(0.1), optimal(0.9), (0.5, 0.5), (0.5, 0.5)),
        (optimal(0.9), optimal(1.0), (1, 0), (0.5, 0.5)),
        (satisfied(2), satisfied(8), (0.8, 0.2), (0.8, 0.2)),
        (unsat(3), unsat(1), (0.25, 0.75), (0.25, 0.75)),
        (LIAR, unproved(9), (0, 1), (0, 1)),
        (LIAR, NOTHING, (0, 0), (0, 0)),
    ],
)
def test_points_of_a_pair(one, other, complete, incomplete):
    assert (complete_points(one, other), complete_points(other, one)) == complete
    assert (incomplete_points(one, other), incomplete_points(other, one)) == incomplete


@pytest.fixture
def race():
    puzzle = {"instance": "puzzle", "method": "satisfy"}
    return results(
        run("a", "optimal", 40, (10, 30), (20, 10)),
        run("b", "satisfied", 100, (50, 10)),
        run("c", "satisfied", 100, (20, 20)),
        run("a", "unknown", 100, error="crash", **puzzle),
        run("b", "satisfied", 30, (30, None), **puzzle),
        run("c", "satisfied", 10, (10, None), **puzzle),
    )


def test_ranking(race):
    a, b, c = sorted(Scores.of(race).ranking, key=lambda standing: standing.entrant)
    assert (a.complete, b.complete, c.complete) == (2 + 0, 1 + 1.25, 0 + 1.75)
    assert (a.incomplete, b.incomplete, c.incomplete) == (1.5 + 0, 1.5 + 1.25, 0 + 1.75)
    assert [standing.entrant for standing in Scores.of(race).ranking] == ["b", "a", "c"]
    assert [(s.solved, s.closed, s.errors) for s in (a, b, c)] == [(1, 1, 1), (2, 1, 0), (2, 1, 0)]
    assert (a.par2, b.par2, c.par2) == ((40 + 200) / 2, (200 + 30) / 2, (200 + 10) / 2)
    # The objectives 10, 20 and 30 have the heights 0.25, 0.5 and 0.75.
    assert a.area == approx((10 + 10 * 0.75 + 20 * 0.25 + 100) / 200)
    assert b.area == approx((50 + 50 * 0.25 + 30) / 200)
    assert c.area == approx((20 + 80 * 0.5 + 10) / 200)


def test_virtual_best(race):
    best = Scores.of(race).virtual_best()
    assert (best.solved, best.closed, best.par2) == (2, 2, (40 + 10) / 2)
    assert best.area == approx((22.5 + 10) / 200)


def test_a_rivals_error_is_no_win_in_the_error_free_share(race):
    duel = Scores.of(race).duel("b", "a")
    assert (duel.share, duel.error_free_share, duel.error_free_instances) == (0.5, 0, 1)


def test_filters_score_afresh(race):
    ranking = Scores.of(race, ["PUZ*E"], ["b", "c"]).ranking
    assert [(s.entrant, s.complete) for s in ranking] == [("c", 0.75), ("b", 0.25)]
    with pytest.raises(InputError, match="no entrant 'd'"):
        Scores.of(race, labels=["d"])
    with pytest.raises(InputError, match="no instance matches"):
        Scores.of(race, ["nothing"])


def test_seeds_are_averaged_and_unfinished_heats_wait():
    scores = Scores.of(
        results(
            run("a", "unsat", 1),
            run("b", "unknown", 100),
            run("a", "unsat", 1, seed=2),
            run("b", "unsat", 1, seed=2),
            run("a", "unsat", 1, seed=3),
        )
    )
    assert [(s.complete, s.solved) for s in scores.ranking] == [(0.75, 1), (0.25, 0.5)]
    assert scores.unscored_runs == 1
