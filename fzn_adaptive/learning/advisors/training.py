"""From instances to a profile: the advisors' weights, then the bandits' priors, then a verdict."""

from collections.abc import Iterator, Sequence
from itertools import cycle, product

from fzn_adaptive.bench.execution import Pool
from fzn_adaptive.flatzinc.reader import read_chunks
from fzn_adaptive.learning.advisors import trials
from fzn_adaptive.learning.advisors.instances import Instance
from fzn_adaptive.learning.advisors.tasks import EXPERTISE, Syllabus, Task, learn_weights
from fzn_adaptive.learning.advisors.trials import Duel, Finding, Trial
from fzn_adaptive.learning.advisors.weights import Learner
from fzn_adaptive.options import Options
from fzn_adaptive.search.profile import Fingerprint, Profile
from fzn_adaptive.selectors.advisors import ADVISORS, beats_benchmark

_LEADERS = 4


class Course:
    def __init__(
        self,
        model_name: str,
        instances: Sequence[Instance],
        method: str,
        learner: Learner,
        syllabus: Syllabus,
    ) -> None:
        self._instances = instances
        self._models = [read_chunks([text], name) for name, text in instances]
        self._fingerprint = Fingerprint.of(model_name, self._models)
        self._method = method
        self._learner = learner
        self._syllabus = syllabus
        self._tasks: list[Task] = []

    def tasks(self) -> Iterator[Task]:
        """The learning phase. The instances come round again, each time with another seed."""
        for task in learn_weights(cycle(self._models), self._learner, self._syllabus):
            self._tasks.append(task)
            yield task

    @property
    def is_expert(self) -> bool:
        return self._tasks[-1].streak == EXPERTISE

    def leaders(self) -> list[str]:
        weights = self._learner.ledger.weights
        voters = [name for name, number in ADVISORS.items() if beats_benchmark(weights)[number]]
        return sorted(voters, key=lambda name: -weights[ADVISORS[name]])[:_LEADERS]

    def profile(self, pool: Pool, seconds: float) -> Profile:
        notes = {
            "method": self._method,
            "instances": [instance.name for instance in self._instances],
            "tasks": len(self._tasks),
            "expert": self.is_expert,
        }
        profile = Profile(self._fingerprint, self._learner.ledger.by_name(), {}, None, notes)
        findings = self._solve(pool, seconds, self._instances, [self._syllabus.seed], [profile])
        return profile._replace(
            arms=trials.arm_priors(findings), consistency=trials.consistency_prior(findings)
        )

    def duels(
        self, profile: Profile, unseen: Sequence[Instance], pool: Pool, seconds: float, seeds: int
    ) -> list[Duel]:
        findings = self._solve(pool, seconds, unseen, range(1, seeds + 1), [profile, None])
        return [Duel(a.run, b.run) for a, b in zip(findings[::2], findings[1::2], strict=True)]

    def _solve(
        self,
        pool: Pool,
        seconds: float,
        instances: Sequence[Instance],
        seeds: Sequence[int],
        profiles: Sequence[Profile | None],
    ) -> list[Finding]:
        """Every combination, in order."""
        common = Options(
            free_search=True,
            no_learning=self._syllabus.no_learning,
            no_simplify=self._syllabus.no_simplify,
        )
        planned = [
            Trial(*instance, profile, common.replace(seed=seed % 2**64), seconds)
            for instance, seed, profile in product(instances, seeds, profiles)
        ]
        done = {id(trial): f.result() for trial, f in pool.completed(trials.run_trial, planned)}
        return [done[id(trial)] for trial in planned]
