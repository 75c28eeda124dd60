"""How work is shared, with arms that only pretend to search."""

from types import SimpleNamespace

import pytest

from fzn_adaptive.search import portfolio
from fzn_adaptive.search.arms import deferred
from fzn_adaptive.search.bandit import Bandit
from fzn_adaptive.selectors.bandits import RoundRobin


def test_long_runs_bring_an_arm_no_extra_work(monkeypatch):
    monkeypatch.setattr(portfolio, "SHORTEST_TURN", 10**6)
    counts = SimpleNamespace(ticks=0, nogood_merit=0)
    session = SimpleNamespace(counts=counts, cost=None, bound=None, gap=1, sharer=None)

    def arm(name, ticks):
        def run():
            counts.ticks += ticks
            yield None

        return SimpleNamespace(
            name=name, proves=True, clause_worth=1, is_available=lambda: True, run=run
        )

    bandit = Bandit(["long", "short"], RoundRobin(), lambda play: 0)
    shared = portfolio.Portfolio(session, bandit, single_runs=False)
    shared.add([arm("long", 10**7), arm("short", 10**5)])
    for _ in range(33):
        list(shared.play_turn())
    assert [account.work for account in shared.accounts.values()] == [3 * 10**7, 3 * 10**7]


def test_a_deferred_arm_is_built_when_its_time_has_come(monkeypatch):
    monkeypatch.setattr(deferred, "UNSOLVED_TICKS", 30)
    monkeypatch.setattr(deferred, "SOLVED_TICKS", 100)
    session, built = SimpleNamespace(incumbent=[], counts=SimpleNamespace(ticks=50, failures=1)), []
    inner = SimpleNamespace(is_available=lambda: True)
    arm = deferred.DeferredArm("local", session, lambda: built.append(inner) or inner)
    assert (arm.is_available(), built) == (False, [])
    session.incumbent = None
    assert (arm.is_available(), built) == (True, [inner])
    session.incumbent = []
    assert (arm.is_available(), built) == (True, [inner])


@pytest.mark.parametrize(("failures", "is_available"), [(100, True), (10_000, False)])
def test_the_wait_is_shorter_where_conflicts_are_slow(monkeypatch, failures, is_available):
    monkeypatch.setattr(deferred, "SOLVED_TICKS", 100_000_000)
    counts = SimpleNamespace(ticks=50_000_000, failures=failures)
    inner = SimpleNamespace(is_available=lambda: True)
    arm = deferred.DeferredArm("local", SimpleNamespace(incumbent=[], counts=counts), lambda: inner)
    assert arm.is_available() == is_available
