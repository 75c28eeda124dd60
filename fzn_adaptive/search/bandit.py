"""The policy and the reward over a list of arms. Threads may share one."""

import _thread
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from fzn_adaptive.errors import InputError
from fzn_adaptive.selectors.bandits import Averages, Policy
from fzn_adaptive.selectors.rewards import Play, Reward

PolicyFactory: TypeAlias = Callable[[Sequence[str]], Policy]


class PlugIns(NamedTuple):
    """The user's own."""

    policy: PolicyFactory | None = None  # it gets the arms' names
    reward: Reward | None = None


class Bandit:
    def __init__(self, arms: Sequence[str], policy: Policy, reward: Reward) -> None:
        self._arms = list(arms)
        self._policy = policy
        self._reward = reward
        self._lock = _thread.allocate_lock()

    def choose(self, available: Sequence[str]) -> str:
        numbers = [self._arms.index(arm) for arm in available]
        with self._lock:
            chosen = self._policy.choose(numbers)
        if chosen not in numbers:
            raise InputError(f"the policy chose {chosen!r}, but the available arms are {numbers}")
        return self._arms[chosen]

    def reward(self, play: Play) -> float:
        with self._lock:
            reward = self._reward(play)
        if not (hasattr(reward, "__float__") and 0 <= reward <= 1):
            raise InputError(f"the reward must be a number from 0 to 1, not {reward!r}")
        return float(reward)

    def update(self, arm: str, reward: float) -> None:
        with self._lock:
            self._policy.update(self._arms.index(arm), reward)

    def learned(self) -> dict[str, tuple[float, float]]:
        """Per arm that has played: the weight of its plays, and their mean reward."""
        if not isinstance(policy := self._policy, Averages):
            return {}
        with self._lock:
            played = [(n, plays) for n, plays in enumerate(policy.plays) if plays]
            return {self._arms[n]: (plays, min(policy.mean(n), 1.0)) for n, plays in played}

    def restore(self, learned: Mapping[str, tuple[float, float]]) -> None:
        """Arms that it does not have are ignored."""
        for number, name in enumerate(self._arms):
            if name in learned and isinstance(self._policy, Averages):
                self._policy.restore(number, *learned[name])
