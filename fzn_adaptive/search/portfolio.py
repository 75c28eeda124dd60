"""Shares the work among arms: a policy picks one, it plays a turn, and a reward judges the turn."""

from collections.abc import Mapping, Sequence

from fzn_adaptive.search.arms import Arm, Claimant, has_claim
from fzn_adaptive.search.bandit import Bandit
from fzn_adaptive.search.focus import Focus
from fzn_adaptive.search.session import Session, Steps
from fzn_adaptive.selectors.rewards import Play

PROVING_SHARE = 0.25  # of all work, at the least
# A turn lasts whole runs, and at least this long. It grows, so that the bandit's memory does.
SHORTEST_TURN = 400_000
_TURNS_IN_HISTORY = 150
_TICKS_PER_CALL = 2000  # what a run costs in Python alone


class Account:
    """Of one arm."""

    def __init__(self) -> None:
        self.work = 0
        self.solutions = 0
        self.turns = 0
        self.rewards = 0.0  # their sum
        self.last_reward = 0.0
        self.advance = 0  # work beyond its turns
        self.credit = 0.0  # work that is owed to it, if it has a claim


class Portfolio:
    def __init__(self, session: Session, bandit: Bandit, *, single_runs: bool) -> None:
        """With `single_runs`, as in the paper, each turn is one run and weighs the same."""
        self.arms: dict[str, Arm] = {}
        self.accounts: dict[str, Account] = {}
        self.shares: Mapping[str, float] = {}  # of the work: a profile's claims for some arms
        self.focus: Focus | None = None
        self._claimants: list[Claimant] = []
        self._session = session
        self._bandit = bandit
        self._single_runs = single_runs

    def add(self, arms: Sequence[Arm]) -> None:
        # Replaced, not changed, as another thread may be reading them.
        self.accounts = self.accounts | {arm.name: Account() for arm in arms}
        self.arms = self.arms | {arm.name: arm for arm in arms}
        self._session.is_impatient = not self._single_runs and len(self.arms) > 1
        self._claimants += [arm for arm in arms if has_claim(arm)]

    @property
    def proving_work(self) -> int:
        return sum(self.accounts[name].work for name, arm in self.arms.items() if arm.proves)

    def play_turn(self) -> Steps:
        session, counts = self._session, self._session.counts
        length = max(SHORTEST_TURN, counts.ticks // _TURNS_IN_HISTORY)
        if session.sharer:
            session.sharer.share()
        arm = self.arms[self._choose(length)]
        session.finder = arm.name
        had_solution, gap = session.cost is not None, session.gap
        start, quality = counts.ticks, counts.nogood_merit
        objective_gain = bound_gain = 0
        # Runs that do no work must still end the turn.
        for _ in range(1 if self._single_runs else length // _TICKS_PER_CALL + 1):
            cost, bound = session.cost, session.bound
            yield from self._run(arm)
            objective_gain += _drop(cost, session.cost)
            bound_gain += _drop(session.bound, bound)
            if session.sharer and counts.ticks < start + length and had_solution:
                session.sharer.share()
            if counts.ticks >= start + length or not arm.is_available():
                break
        play = Play(
            counts.ticks - start,
            counts.ticks,
            first_solution=not had_solution and session.cost is not None,
            objective_gain=objective_gain,
            bound_gain=bound_gain,
            gap=gap,
            clause_merit=int((counts.nogood_merit - quality) * arm.clause_worth),
        )
        self._settle(arm.name, play, length)

    def _choose(self, length: int) -> str:
        """A run that outlasts its turn is an advance on the arm's next turns.

        Otherwise an arm with long runs would take much of the work just by being explored.
        """
        if self.focus and self.focus.is_due:
            return self.focus.leader
        work = sum(account.work for account in self.accounts.values())
        can_prove = any(arm.proves for arm in self.arms.values())
        starved = can_prove and self.proving_work < PROVING_SHARE * work
        available = [
            name
            for name, arm in self.arms.items()
            if (arm.proves or not starved) and arm.is_available()
        ]
        owed = max(available, key=lambda name: self.accounts[name].credit)
        if self.accounts[owed].credit > length:
            return owed
        while True:
            name = self._bandit.choose(available)
            account = self.accounts[name]
            if account.advance < length:
                return name
            account.advance -= length
            self._bandit.update(name, account.last_reward)

    def _run(self, arm: Arm) -> Steps:
        """Keeps the account up to date at every step, as the solve may be cut off at any."""
        counts, account = self._session.counts, self.accounts[arm.name]
        booked = counts.ticks - account.work
        try:
            for solution in arm.run():
                account.work = counts.ticks - booked
                account.solutions += solution is not None
                yield solution
        finally:
            account.work = counts.ticks - booked

    def _settle(self, name: str, play: Play, length: int) -> None:
        account = self.accounts[name]
        if self._single_runs:
            log_pruned, log_space = self._session.engine.measure()
            play = play._replace(log_pruned=log_pruned, log_space=log_space)
        elif len(self.arms) > 1:
            account.advance = min(account.advance + max(int(play.work) - length, 0), 1000 * length)
        if self.focus:
            self.focus.note(name, play)
        claimable = play.work * (self.focus.leeway if self.focus else 1)
        for arm in self._claimants:
            self.accounts[arm.name].credit += arm.claim * claimable if arm.is_available() else 0
        for favoured, share in self.shares.items():
            if favoured in self.arms and self.arms[favoured].is_available():
                self.accounts[favoured].credit += share * play.work
        account.credit = max(account.credit - play.work, -length)
        account.last_reward = self._bandit.reward(play)
        account.rewards += account.last_reward
        account.turns += 1
        self._bandit.update(name, account.last_reward)


def _drop(before: int | None, after: int | None) -> int:
    return 0 if before is None or after is None else before - after
