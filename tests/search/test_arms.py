"""What each arm is for, on models where only that gets anywhere."""

import random
from itertools import islice, takewhile

import numpy as np
import pytest

from fzn_adaptive.compile.compiler import compile_model
from fzn_adaptive.engine.engine import Engine, Slice
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import NEIGHBOURHOODS, Options
from fzn_adaptive.search.arms import neighbourhoods
from fzn_adaptive.search.arms.cores import CoreGuided
from fzn_adaptive.search.arms.lns import NeighbourhoodSearch
from fzn_adaptive.search.arms.probing import ObjectiveProbing
from fzn_adaptive.search.bandit import Bandit
from fzn_adaptive.search.portfolio import PROVING_SHARE
from fzn_adaptive.search.session import SearchEnded, Session
from fzn_adaptive.search.solver import Solver


def cover(edges, weights, first="indomain_max", extra=""):
    """Weighted vertex cover. The annotation starts from the worst solution."""
    names = [f"x{i}" for i in range(len(weights))]
    lines = [f"var 0..1: {name};" for name in names]
    lines.append(f"var 0..{2 * sum(weights)}: cost :: output_var;")
    lines += [f"constraint int_lin_le([-1, -1], [x{a}, x{b}], -1);" for a, b in edges]
    lines.append(f"constraint int_lin_eq({[*weights, -1]}, [{', '.join(names)}, cost], 0);")
    search = f"int_search([{', '.join(names)}], input_order, {first}, complete)"
    extra = extra.replace("XS", f"[{', '.join(names)}]")
    return "\n".join([*lines, f"solve :: {search} {extra} minimize cost;"])


def triangles(count):
    return [(3 * t + a, 3 * t + b) for t in range(count) for a, b in [(0, 1), (1, 2), (0, 2)]]


def random_cover(size, extra=""):
    chance = random.Random(size)
    edges = [chance.sample(range(size), 2) for _ in range(4 * size)]
    return cover(edges, [chance.randint(1, 50) for _ in range(size)], extra=extra)


def after_first_solution(text):
    model = read_text(text)
    engine = Engine(seed=1, learning=True, simplify=False)
    session = Session(compile_model(model, engine), engine)
    list(session.run(Slice()))
    return session


def play(arm, runs):
    """Whether the search ended."""
    try:
        for _ in range(runs):
            list(arm.run())
    except SearchEnded:
        return True
    return False


def solutions_within(solver, ticks):
    steps = takewhile(lambda _: solver.engine.statistics.ticks < ticks, solver.steps())
    return [step for step in steps if step]


def test_cores_prove_what_counting_defeats():
    weights = [1, 5, 20] * 30
    session = after_first_solution(cover(triangles(30), weights))
    arm = CoreGuided(session)
    play(arm, 20)
    assert 0 < session.bound <= 30 * 6
    assert play(arm, 400)
    assert session.cost == 30 * 6


def test_probing_crosses_a_wide_range_in_few_steps():
    session = after_first_solution(
        "var 0..1000000000: x;"
        "solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
    )
    arm = ObjectiveProbing(session)
    for _ in range(80):
        if arm.is_available():
            play(arm, 1)
    assert -session.cost >= 10**9 - 2


def test_a_refuted_probe_raises_the_bound():
    session = after_first_solution(cover(triangles(2), [1000] * 6))
    assert (session.bound, session.cost) == (0, 6000)
    play(ObjectiveProbing(session), 1)
    assert 3000 < session.bound <= 4000


@pytest.mark.parametrize("name", NEIGHBOURHOODS)
def test_a_neighbourhood_finds_solutions_and_leaves_room_for_the_proof(name):
    # Three values, so that there is a window to choose.
    model = read_text(random_cover(200).replace("var 0..1:", "var 0..2:"))
    solver = Solver(model, Options(heuristics=("annotation", name)))
    solutions = solutions_within(solver, 10_000_000)
    assert all(check(model, solution.values) is None for solution in solutions)
    assert any(solution.finder == name for solution in solutions)
    shares = {arm: share for arm, share, _ in solver.shares()}
    assert shares["annotation"] > 0.8 * PROVING_SHARE
    assert sum(found for _, _, found in solver.shares()) in (len(solutions), len(solutions) + 1)


def test_a_neighbourhood_grows_while_it_is_exhausted():
    session = after_first_solution(cover(triangles(40), [1] * 120, "indomain_min"))
    chance = np.random.default_rng(1)
    arm = NeighbourhoodSearch(
        "lns", session, neighbourhoods.RandomVariables(session, chance), chance, plateaus=False
    )
    arm.free_share = 0.002
    play(arm, 8)
    assert arm.free_share > 0.004


def test_plateau_moves_change_the_incumbent_but_print_nothing():
    session = after_first_solution(cover(triangles(20), [1] * 60))
    chance = np.random.default_rng(1)
    connected = neighbourhoods.ConnectedVariables(session, chance)
    arm = NeighbourhoodSearch("lns", session, connected, chance, plateaus=True)
    costs, incumbents = [], set()
    for _ in range(150):
        costs += [step.objective for step in arm.run() if step]
        incumbents.add(session.incumbent.tobytes())
        assert check(session.model, session.incumbent) is None
    assert costs == sorted(set(costs), reverse=True)
    assert session.plateau_moves > 0
    assert len(incumbents) > len(costs) + 1


def test_a_graph_neighbourhood_is_connected_and_a_segment_contiguous():
    session = after_first_solution(cover([(i, i + 1) for i in range(99)], [0] * 99 + [1]))
    chance = np.random.default_rng(1)
    for kind, most_pieces in [("ConnectedVariables", 3), ("ArraySegments", 2)]:
        neighbourhood = getattr(neighbourhoods, kind)(session, chance)
        kept = neighbourhood.keep(session.incumbent, 0.1).terms
        free = np.flatnonzero(~np.isin(session.network.terms, kept))
        assert 0 < len(free) <= 14
        assert (np.diff(free) > 1).sum() < most_pieces


RELAXED_COVER = ":: relax_and_reconstruct(XS, 80) :: restart_constant(20)"


def test_relax_and_reconstruct_improves_the_models_own_search():
    solver = Solver(read_text(random_cover(200, RELAXED_COVER)), Options())
    assert not solver.session.annotations.warnings
    assert any(step.finder == "relax" for step in solutions_within(solver, 10_000_000))


def test_relax_and_reconstruct_is_an_arm_of_free_search(monkeypatch):
    # The other arms may leave it nothing to improve, so it is its turns that count.
    played = []
    update = Bandit.update
    monkeypatch.setattr(Bandit, "update", lambda b, arm, r: (played.append(arm), update(b, arm, r)))
    model = read_text(random_cover(200, RELAXED_COVER))
    solutions_within(Solver(model, Options(free_search=True)), 30_000_000)
    assert "relax" in played


def test_relax_and_reconstruct_leaves_the_search_complete():
    solver = Solver(
        read_text(cover(triangles(4), [1] * 12, extra=":: relax_and_reconstruct(XS, 100)")),
        Options(),
    )
    assert [step.objective for step in solver.steps() if step][-1] == 8
    assert solver.complete


@pytest.mark.parametrize("heuristics", [("annotation", "guided"), ("guided", "lns-random")])
def test_easy_improvements_lengthen_the_stride(heuristics):
    """Taken one at a time, they would be a billion."""
    names = ", ".join(f"x{i}" for i in range(10))
    text = "".join(f"var 0..{10**8}: x{i};" for i in range(10)) + (
        f"var 0..{10**9}: total; constraint int_lin_eq({[1] * 10 + [-1]}, [{names}, total], 0);"
        f"solve :: int_search([{names}], input_order, indomain_min, complete) maximize total;"
    )
    solver = Solver(read_text(text), Options(heuristics=heuristics))
    assert len(list(islice(filter(None, solver.steps()), 2000))) < 2000
    assert (solver.complete, solver.best) == (True, 10**9)
