"""A short search on the side, whose solutions are not the solve's."""

from collections.abc import Generator

from fzn_adaptive.engine.engine import NO_ASSUMPTIONS, Engine, Outcome, Slice
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.session import HEARTBEAT_TICKS

RUN_CONFLICTS = 100  # the unit of the Luby sequence


def search_until(
    engine: Engine, last_tick: int, assumptions: Integers = NO_ASSUMPTIONS, *, guided: bool = False
) -> Generator[None, None, Outcome]:
    """With an objective, a solution leaves the equally good ones allowed."""
    lengths, outcome = schedule("luby", 1, RUN_CONFLICTS), Outcome.BUDGET_SPENT
    counts = engine.statistics
    while outcome == Outcome.BUDGET_SPENT and counts.ticks < last_tick:
        last_conflict = counts.failures + next(lengths)
        plan = Slice("vsids", guided, restart=True, plateau=True, assumptions=assumptions)
        while outcome == Outcome.BUDGET_SPENT and counts.failures < last_conflict:
            ticks = min(last_tick - counts.ticks, HEARTBEAT_TICKS)
            if ticks <= 0:
                break
            plan = plan._replace(conflicts=last_conflict - counts.failures, ticks=ticks)
            outcome = engine.search(plan)
            plan = plan._replace(restart=False)
            yield None
    return outcome
