"""Shares the work among arms: a policy picks one, it plays a turn, and a reward judges the turn."""

from collections.abc import Sequence

from fzn_adaptive.search.arms import Arm
from fzn_adaptive.search.session import Session, Steps
from fzn_adaptive.selectors.bandits import Policy
from fzn_adaptive.selectors.rewards import Play, Reward

PROVING_SHARE = 0.25  # of all work, at the least
# A turn lasts whole runs, and at least this long. It grows, so that the bandit's memory does.
SHORTEST_TURN = 400_000
_TURNS_IN_HISTORY = 150
_TICKS_PER_CALL = 2000  # what a run costs in Python alone


class Portfolio:
    def __init__(
        self, session: Session, policy: Policy, reward: Reward, *, single_runs: bool
    ) -> None:
        """With `single_runs`, as in the paper, each turn is one run and weighs the same."""
        self.arms: list[Arm] = []
        self.work: dict[str, int] = {}
        self.solutions: dict[str, int] = {}
        self._session = session
        self._policy = policy
        self._reward = reward
        self._single_runs = single_runs
        self._proving_work = 0

    def add(self, arms: Sequence[Arm]) -> None:
        self.arms += arms
        self.work |= dict.fromkeys((arm.name for arm in arms), 0)
        self.solutions |= dict.fromkeys((arm.name for arm in arms), 0)

    def play_turn(self) -> Steps:
        session, counts = self._session, self._session.counts
        index = self._policy.choose(self._available())
        arm = self.arms[index]
        session.finder = arm.name
        cost, bound, gap = session.cost, session.bound, session.gap
        start, merit = counts.ticks, counts.nogood_merit
        length = max(SHORTEST_TURN, start // _TURNS_IN_HISTORY)
        # Runs that do no work must still end the turn.
        for _ in range(1 if self._single_runs else length // _TICKS_PER_CALL + 1):
            yield from self._run(arm)
            if counts.ticks >= start + length or not arm.is_available():
                break
        work = counts.ticks - start
        self._proving_work += work if arm.proves else 0
        play = Play(
            work,
            counts.ticks,
            first_solution=cost is None and session.cost is not None,
            objective_gain=_drop(cost, session.cost),
            bound_gain=_drop(session.bound, bound),
            gap=gap,
            clause_merit=counts.nogood_merit - merit if arm.proves else 0,
        )
        if self._single_runs:
            log_pruned, log_space = session.engine.measure()
            play = play._replace(log_pruned=log_pruned, log_space=log_space)
        weight = 1.0 if self._single_runs else max(work / length, 1.0)
        self._policy.update(index, self._reward(play), weight)

    def _available(self) -> list[int]:
        starved = self._proving_work < PROVING_SHARE * sum(self.work.values())
        return [
            index
            for index, arm in enumerate(self.arms)
            if (arm.proves or not starved) and arm.is_available()
        ]

    def _run(self, arm: Arm) -> Steps:
        """Keeps the accounts up to date at every step, as the solve may be cut off at any."""
        counts = self._session.counts
        booked = counts.ticks - self.work[arm.name]
        try:
            for solution in arm.run():
                self.work[arm.name] = counts.ticks - booked
                self.solutions[arm.name] += solution is not None
                yield solution
        finally:
            self.work[arm.name] = counts.ticks - booked


def _drop(before: int | None, after: int | None) -> int:
    return 0 if before is None or after is None else before - after
