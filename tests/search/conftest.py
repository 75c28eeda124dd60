import pytest

from fzn_adaptive.search import portfolio, solver


@pytest.fixture(autouse=True)
def short_turns(monkeypatch):
    """Small models would be solved before a second arm had its turn."""
    monkeypatch.setattr(solver, "WARM_UP_TICKS", 0)
    monkeypatch.setattr(portfolio, "SHORTEST_TURN", 1)
