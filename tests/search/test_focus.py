"""Work goes to the prover when its conflicts come ever nearer to the root."""

from types import SimpleNamespace

import pytest

from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.search.bandit import Bandit
from fzn_adaptive.search.focus import Focus
from fzn_adaptive.search.portfolio import Portfolio
from fzn_adaptive.search.solver import Solver
from fzn_adaptive.selectors.bandits import RoundRobin
from fzn_adaptive.selectors.outlook import ProofOutlook

MILLION = 10**6


def outlook_after(depths):
    """One depth per doubling of the work."""
    outlook = ProofOutlook()
    for doubling, depth in enumerate(depths):
        work = 10 * MILLION << doubling
        outlook.observe(1000, 1000 * depth, work, work)
    return outlook.doublings_left


def test_falling_depths_bring_the_proof_nearer():
    assert outlook_after([50, 35, 20]) < 1 < outlook_after([20, 20, 20]) < outlook_after([50] * 3)
    assert outlook_after([]) == float("inf")


def share_of_guided(depth, *, improves=False):
    """Among five arms that pretend to search, and would otherwise take turns."""
    counts = SimpleNamespace(ticks=0, nogood_merit=0, nogoods=0, nogood_depths=0)
    session = SimpleNamespace(counts=counts, incumbent=[], cost=0, bound=None, gap=1, sharer=None)
    session.ledger = None

    def run():
        counts.ticks += MILLION
        counts.nogoods += 100
        counts.nogood_depths += 100 * depth
        session.cost -= improves
        yield None

    names = ["guided", "a", "b", "c", "d"]
    portfolio = Portfolio(session, Bandit(names, RoundRobin(), lambda _: 0), single_runs=False)
    portfolio.focus = Focus(session, "guided")
    traits = {"proves": True, "clause_worth": 1, "is_available": lambda: True, "run": run}
    portfolio.add([SimpleNamespace(name=name, **traits) for name in names])
    while counts.ticks < 300 * MILLION:
        list(portfolio.play_turn())
    return portfolio.accounts["guided"].work / counts.ticks


def test_the_prover_gets_most_of_the_work_only_near_a_proof():
    assert 0.7 < share_of_guided(9) < 0.9
    assert share_of_guided(60) < 0.25
    assert share_of_guided(9, improves=True) < 0.25


@pytest.mark.parametrize(
    ("flags", "has_focus"),
    [("-f", True), ("-f --bandit round-robin", False), ("--heuristic guided,core", False)],
)
def test_a_policy_that_was_asked_for_is_left_alone(flags, has_focus):
    model = read_text("var 1..3: x :: output_var; solve minimize x;")
    solver = Solver(model, parse_words(flags.split())[0])
    assert bool(solver.workers[0].portfolio.focus) == has_focus
