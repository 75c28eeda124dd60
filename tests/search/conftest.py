import pytest

from fzn_adaptive.search import exchange, portfolio, root_relaxation, vivification, worker
from fzn_adaptive.search.arms import cubes, deferred
from fzn_adaptive.search.consistency import automatic


@pytest.fixture(autouse=True)
def short_turns(monkeypatch):
    """Small models would be solved before a second arm had its turn."""
    monkeypatch.setattr(worker, "WARM_UP_TICKS", 0)
    monkeypatch.setattr(deferred, "UNSOLVED_TICKS", 0)
    monkeypatch.setattr(deferred, "SOLVED_TICKS", 0)
    monkeypatch.setattr(cubes, "STALLED_TICKS", 0)
    monkeypatch.setattr(cubes, "SPLIT_CONFLICTS", 0)
    monkeypatch.setattr(portfolio, "SHORTEST_TURN", 1)
    monkeypatch.setattr(vivification, "FIRST_CONFLICTS", 0)
    monkeypatch.setattr(vivification, "CONFLICTS_PER_ROUND", 1)
    monkeypatch.setattr(exchange, "SHARING_TICKS", 0)
    monkeypatch.setattr(automatic, "FIRST_REVIEW_TICKS", 2000)
    monkeypatch.setattr(root_relaxation, "FIRST_TICK", 1000)
    monkeypatch.setattr(root_relaxation, "TICKS_PER_ITEM", 10)
