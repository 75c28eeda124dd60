"""Where trials run: on a pool of workers, each at most once, and none past the budget."""

from collections.abc import Sequence
from typing import NamedTuple

from fzn_adaptive.bench.execution import Pool
from fzn_adaptive.learning.profiles.budget import Budget
from fzn_adaptive.learning.profiles.instances import Instance
from fzn_adaptive.learning.profiles.trials import START_SECONDS, Finding, Trial, run_trial
from fzn_adaptive.options import Options
from fzn_adaptive.search.profile import Profile

_FEWEST_TRIALS = 40  # per worker, that a budget must have room for
_PATIENCE = 2.5  # times the time in which a rival has closed the instance


class Heat(NamedTuple):
    instance: Instance
    seed: int


def heats_of(instances: Sequence[Instance], count: int, first_seed: int) -> list[Heat]:
    """Every instance has its turn before any has another seed."""
    places = (divmod(number, len(instances)) for number in range(count if instances else 0))
    return [Heat(instances[place], (first_seed + lap) % 2**64) for lap, place in places]


class Track:
    def __init__(
        self, pool: Pool, budget: Budget, options: Options, seconds: float, *, in_ticks: bool
    ) -> None:
        """A small budget shortens the `seconds` that a trial gets."""
        self._pool = pool
        self._budget = budget
        self._options = options
        self._in_ticks = in_ticks
        self._findings: dict[tuple[str, Heat], Finding] = {}
        self._wall_seconds = self._trial_seconds = 1.0
        self.seconds = min(seconds, float(f"{budget.left * self.lanes / _FEWEST_TRIALS:.2g}"))

    @property
    def lanes(self) -> int:
        """How many trials run at once."""
        return max(self._pool.slots(), 1)

    def time_for(self, seconds: float) -> float:
        """What trials of so many seconds take from a budget, at the machine's pace so far."""
        return seconds * self._wall_seconds / self._trial_seconds / self.lanes

    def run(
        self, profiles: Sequence[Profile], heats: Sequence[Heat], rivals: Sequence[Finding] = ()
    ) -> list[list[Finding]]:
        """Per profile, its finding in each heat. Raises TimeoutError when the budget is spent.

        A trial is given up when it has clearly lost to the rival of its heat.
        """
        limits = dict.fromkeys(heats, self.seconds)
        for heat, rival in zip(heats, rivals, strict=False):
            if rival.is_closed:
                limits[heat] = min(_PATIENCE * (rival.run.seconds + START_SECONDS), self.seconds)
        texts = [profile.text() for profile in profiles]
        planned = {
            (text, heat): Trial(
                heat.instance, profile, self._options.replace(seed=heat.seed), limit, self._in_ticks
            )
            for heat, limit in limits.items()
            for text, profile in zip(texts, profiles, strict=True)
            if (text, heat) not in self._findings
        }
        keys, start = {id(trial): key for key, trial in planned.items()}, self._budget.spent
        for trial, done in self._pool.completed(run_trial, planned.values(), self._budget.deadline):
            self._findings[keys[id(trial)]] = finding = done.result()
            self._trial_seconds += finding.run.seconds
        self._wall_seconds += (self._budget.spent - start) * min(self.lanes, len(planned))
        return [[self._findings[text, heat] for heat in heats] for text in texts]
