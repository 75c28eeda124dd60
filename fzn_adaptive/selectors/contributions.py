"""Judges the strength of a global by what it contributes to conflict analysis, per tick.

Its *worth* is the share of the conflicts that rest on it, over its share of the propagation's work.
Unlike the cost of a subtree, that does not depend on when a backjump or a restart happens to come.
"""

from collections.abc import Sequence

from fzn_adaptive.engine.consistency_binding import Account

# Without the strength, the search would draw many of the same conclusions a little later. So it
# takes clear evidence to leave the strength that a global was given, in either direction.
WORTH_TO_KEEP, WORTH_TO_RAISE = 0.5, 2.0
_PRIOR_CONFLICTS = 10  # a global is judged as if it had seen so many more, typical of its kind


def worths(accounts: Sequence[Account], total: Account) -> list[float]:
    """Of the globals of one kind, at one strength. Without any evidence it is 1."""
    fair_shares = [total.conflicts * account.ticks / max(total.ticks, 1) for account in accounts]
    typical = (sum(account.conflicts for account in accounts) + 1) / (sum(fair_shares) + 1)
    return [
        (account.conflicts + _PRIOR_CONFLICTS * typical) / (fair_share + _PRIOR_CONFLICTS)
        for account, fair_share in zip(accounts, fair_shares, strict=True)
    ]
