"""From instances to a profile: the advisors' weights, then the bandits' priors, then a verdict."""

from collections.abc import Callable, Sequence
from itertools import product

from fzn_adaptive.bench.execution import Pool
from fzn_adaptive.flatzinc.reader import read_chunks
from fzn_adaptive.learning.advisors import trials
from fzn_adaptive.learning.advisors.contest import Contest
from fzn_adaptive.learning.advisors.instances import Instance
from fzn_adaptive.learning.advisors.tasks import EXPERTISE, Syllabus
from fzn_adaptive.learning.advisors.trials import Duel, Finding, Trial
from fzn_adaptive.learning.advisors.weights import Learner
from fzn_adaptive.search.profile import Fingerprint, Profile


class Course:
    def __init__(
        self,
        model_name: str,
        instances: Sequence[Instance],
        new_learner: Callable[[], Learner],
        syllabus: Syllabus,
    ) -> None:
        models = [read_chunks([text], name) for name, text in instances]
        self.contest = Contest(models, new_learner, syllabus)
        self._instances = instances
        self._fingerprint = Fingerprint.of(model_name, models)
        self._options = syllabus.options().replace(free_search=True)

    def profile(self, method: str, pool: Pool, seconds: float) -> Profile:
        """Once the contest has run."""
        winner = self.contest.winner()
        notes = {
            "method": method,
            "instances": [instance.name for instance in self._instances],
            "tasks": len(winner.tasks),
            "expert": winner.tasks[-1].streak == EXPERTISE,
        }
        profile = Profile(self._fingerprint, winner.weights, {}, None, notes)
        findings = self._solve(pool, seconds, self._instances, [self._options.seed], [profile])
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
        planned = [
            Trial(*instance, profile, self._options.replace(seed=seed), seconds)
            for instance, seed, profile in product(instances, seeds, profiles)
        ]
        done = {id(trial): f.result() for trial, f in pool.completed(trials.run_trial, planned)}
        return [done[id(trial)] for trial in planned]
