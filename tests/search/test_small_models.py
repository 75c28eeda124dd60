"""The arms that solve neighbourhoods as small models."""

import random
from itertools import pairwise, permutations

import numpy as np
import pytest

from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.arms.small_models import IteratedSearch, SmallModelSearch
from fzn_adaptive.search.parts.cuts import NO_TERMS, Cut, Holding
from fzn_adaptive.search.parts.repertoire import Repertoire
from fzn_adaptive.search.parts.small_model import SmallModel
from fzn_adaptive.search.session import SearchEnded
from fzn_adaptive.search.solver import Solver
from fzn_adaptive.selectors.pool import Point, Pool
from search.test_arms import after_first_solution, cover, random_cover, solutions_within, triangles

ARMS = ("guided", "lns-model", "lns-pool")


def names(prefix, count):
    return "[" + ", ".join(f"{prefix}{i}" for i in range(count)) + "]"


def distances(count):
    chance = random.Random(count)
    places = [complex(chance.randrange(100), chance.randrange(100)) for _ in range(count)]
    return [[round(abs(a - b)) for b in places] for a in places]


def tour(count, fixed=()):
    items = [f"var 1..{count}: x{i}; var 0..200: d{i};" for i in range(count)] + ["var int: cost;"]
    for i, row in enumerate(distances(count)):
        items.append(f"constraint array_int_element(x{i}, {row}, d{i});")
    for i in fixed:
        items[i] = items[i].replace(f"1..{count}", f"{i + 2}..{i + 2}", 1)
    return f"""{"".join(items)}
        constraint adaptive_circuit({names("x", count)}, 1);
        constraint int_lin_eq({[1] * count + [-1]}, {names("d", count)[:-1]}, cost], 0);
        solve :: int_search({names("x", count)}, input_order, indomain_min, complete)
        minimize cost;"""


def schedule(kind, count=24):
    """The least sum of start times. The annotation starts from a bad schedule."""
    chance = random.Random(count)
    lengths, heights = ([chance.randint(1, most) for _ in range(count)] for most in (9, 4))
    xs, present = names("x", count), str([True] * count).lower()
    constraint = {
        "machine": f"adaptive_disjunctive({xs}, {lengths}, {present}, true)",
        "resource": f"adaptive_cumulative({xs}, {lengths}, {heights}, {present}, 6)",
        "boxes": f"adaptive_diffn({xs}, {names('y', count)}, {lengths}, {heights}, true)",
    }[kind]
    items = [f"var 0..{sum(lengths)}: x{i}; var 0..3: y{i};" for i in range(count)]
    return f"""{"".join(items)} var int: cost; constraint {constraint};
        constraint int_lin_eq({[1] * count + [-1]}, {xs[:-1]}, cost], 0);
        solve :: int_search({xs}, input_order, indomain_max, complete) minimize cost;"""


def repertoire_for(text):
    return Repertoire(after_first_solution(text), np.random.default_rng(1))


ROUTES = tour(30, fixed=(0, 10, 20))
COVER = random_cover(60)
CASES = [
    *((ROUTES, kind) for kind in ("strings", "reinsertions", "routes")),
    *(
        (schedule(resource), kind)
        for resource in ("machine", "resource", "boxes")
        for kind in ("time windows", "squeezed windows", "tails", "orders")
    ),
    *((COVER, kind) for kind in ("support", "lns-random", "lns-graph", "lns-cost")),
    *((COVER.replace("var 0..1:", "var 0..2:"), kind) for kind in ("classes", "lns-window")),
]


@pytest.mark.parametrize(("text", "kind"), CASES, ids=[kind for _, kind in CASES])
def test_each_kind_holds_the_solution_that_it_is_cut_around_and_improves_it(text, kind):
    repertoire = repertoire_for(text)
    session, cutter = repertoire.session, repertoire.cutters[kind]
    first = session.cost
    assert cutter.is_usable()
    for _ in range(6):
        values = session.incumbent
        cut = cutter.cut(values, 0.25)
        start, duration, following = values[cut.precedences.T]
        assert (start + duration <= following).all()
        terms, lower, upper = cut.bounds.T
        assert ((lower <= values[terms]) & (values[terms] <= upper)).all()
        terms, choices = cut.choices.T
        assert set(terms[values[terms] == choices]) == set(terms)
        small = SmallModel(session, Point(session.cost, values), repertoire.chance)
        assert small.load(repertoire.restrictor, cut, NO_TERMS, may_worsen=False)
        for solution in filter(None, small.improve(20)):
            assert check(session.model, solution.values) is None
    assert session.cost < first


def test_nearness_comes_from_the_table_of_distances():
    repertoire = repertoire_for(tour(12))
    costs = repertoire.restrictor.costs(int(repertoire.session.network.terms[3]), 1, 12)
    assert np.delete(costs, 3).tolist() == np.delete(distances(12)[3], 3).tolist()


def test_the_best_tour_is_found():
    table = distances(8)
    tours = (pairwise([0, *rest, 0]) for rest in permutations(range(1, 8)))
    session = after_first_solution(tour(8))
    arm = SmallModelSearch("lns", Repertoire(session, np.random.default_rng(1)))
    for _ in range(100):
        list(arm.run())
    assert session.cost == min(sum(table[a][b] for a, b in arcs) for arcs in tours)


def walk(kind, text):
    """The points that it visits. What it prints has to improve."""
    repertoire = repertoire_for(text)
    session, arm = repertoire.session, kind("lns", repertoire)
    costs, visited = [session.cost], []
    for _ in range(200):
        costs += [step.objective for step in arm.run() if step]
        visited.append(arm._point)
        assert check(session.model, arm._point.values) is None
    assert costs == sorted(set(costs), reverse=True)
    assert costs[-1] == min(point.cost for point in visited)
    return visited


def test_the_search_moves_along_a_plateau():
    visited = walk(SmallModelSearch, cover(triangles(12), [1] * 36))
    assert all(before.cost >= after.cost for before, after in pairwise(visited))
    assert len({point.values.tobytes() for point in visited if point.cost == 24}) > 3


def test_the_iterated_search_goes_through_worse_solutions():
    visited = walk(IteratedSearch, COVER)
    assert any(before.cost < after.cost for before, after in pairwise(visited))


def test_one_seed_gives_one_search():
    def search(seed):
        solver = Solver(read_text(tour(30)), Options(heuristics=ARMS, seed=seed))
        found = solutions_within(solver, 15_000_000)
        assert any(solution.finder == "lns-model" for solution in found)
        assert solver.statistics()["workLnsModel"] > 0
        return [solution.values.tolist() for solution in found], solver.counts()

    assert search(1) == search(1) != search(2)


def test_a_stop_ends_a_small_model():
    repertoire = repertoire_for(tour(60))
    session = repertoire.session
    small = SmallModel(session, Point(session.cost, session.incumbent), repertoire.chance)
    everything = Cut(Holding(repertoire.restrictor, NO_TERMS), session.network.terms)
    assert small.load(repertoire.restrictor, everything, NO_TERMS, may_worsen=False)
    steps = small.improve(10**9)
    next(steps)
    session.engine.stop()
    ticks = session.counts.ticks
    with pytest.raises(SearchEnded):
        list(steps)
    assert session.counts.ticks - ticks < 100_000


def test_a_claim_is_met_although_the_arm_earns_nothing(monkeypatch):
    monkeypatch.setattr(SmallModelSearch, "claim", 0.4)
    monkeypatch.setattr(SmallModelSearch, "run", lambda arm: iter([arm._session.charge(100_000)]))
    solver = Solver(read_text(tour(40)), Options(heuristics=ARMS[:2]))
    solutions_within(solver, 40_000_000)
    assert 0.3 < {arm: share for arm, share, _ in solver.shares()}["lns-model"] < 0.5


def test_the_pool_keeps_the_best_of_those_that_lie_close():
    chance = np.random.default_rng(1)
    pool, far = Pool(np.arange(100), chance), [np.full(100, value) for value in range(30)]
    for cost, values in enumerate(far):
        pool.add(Point(cost, values))
    near = np.append(far[3][1:], -1)
    pool.add(Point(4, near))
    assert {pool.pick().cost for _ in range(500)} == set(range(10))
    pool.add(Point(-1, near))
    assert {pool.pick().cost for _ in range(500)} == {-1, *range(10)} - {3}
