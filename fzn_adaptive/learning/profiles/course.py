"""From instances to a profile: a survey with the defaults, the advisors' vote, a race, a test."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

from fzn_adaptive.bench.execution import Pool
from fzn_adaptive.bench.records import Status
from fzn_adaptive.flatzinc.reader import read_chunks
from fzn_adaptive.learning.advisors.contest import Contest
from fzn_adaptive.learning.advisors.tasks import EXPERTISE, Syllabus, Task
from fzn_adaptive.learning.advisors.weights import Learner
from fzn_adaptive.learning.profiles.budget import Budget
from fzn_adaptive.learning.profiles.changes import changes_to_try
from fzn_adaptive.learning.profiles.instances import Instance
from fzn_adaptive.learning.profiles.race import Entrant, Race
from fzn_adaptive.learning.profiles.track import Heat, Track, heats_of
from fzn_adaptive.learning.profiles.trials import Finding
from fzn_adaptive.learning.profiles.verdict import CLEAR_SHARE, Verdict, judge
from fzn_adaptive.search.profile import Fingerprint, Profile
from fzn_adaptive.search.settings import Settings
from fzn_adaptive.selectors.advisors import ADVISORS, voting_weights

_SURVEYED = 3  # instances, unless there are more workers
_FEWEST_HEATS, _MOST_HEATS = 6, 20  # of a round of the race
_FEWEST_DUELS = 12
_EASY_SECONDS = 0.3
_RACE_SEEDS = 1 << 32  # start here, far from those of the test
# Of what is left of the budget when each begins.
_VOTE_SHARE, _RACE_SHARE = 0.03, 0.45


@dataclass(frozen=True)
class Plan:
    """What the user has asked for."""

    model_name: str
    method: str
    new_learner: Callable[[], Learner]
    syllabus: Syllabus
    candidates: int
    seconds: float  # per trial
    seeds: int | None  # per instance of the test
    in_ticks: bool = False
    may_trade: bool = False  # an instance that is held back for another


class Course:
    def __init__(
        self,
        plan: Plan,
        taught: Sequence[Instance],
        unseen: Sequence[Instance],
        pool: Pool,
        budget: Budget,
        say: Callable[[str], None],
    ) -> None:
        self._plan, self._budget, self._say = plan, budget, say
        self._taught, self._unseen = list(taught), list(unseen)
        self._models = {one: read_chunks([one.flatzinc], one.name) for one in (*taught, *unseen)}
        self._first_seed = _RACE_SEEDS + plan.syllabus.seed
        options = plan.syllabus.options().replace(free_search=True)
        self._track = Track(pool, budget, options, plan.seconds, in_ticks=plan.in_ticks)
        self.seconds = self._track.seconds  # per trial
        self._defaults = Profile(
            Fingerprint.of(plan.model_name, self._models.values()), {}, {}, None, {}, Settings()
        )
        self._notes: dict[str, object] = {"method": plan.method, "time_limit": self.seconds}
        self._weights: dict[str, float] = {}
        self._winner: Entrant | None = None
        self._has_won = False  # clearly, in the race
        self._duels: list[tuple[str, float]] = []

    def run(self) -> tuple[Profile, Verdict]:
        """The profile has the winner's settings only if they were shown to help."""
        with suppress(TimeoutError):  # the budget is spent, and what is known by now stands
            survey = self._survey()
            if self._plan.may_trade:
                self._hold_back_a_hard_one(survey)
            self._learn_vote(max(finding.loading_seconds for finding in survey.values()))
            self._race(survey)
            if self._winner:
                self._test(self._winner.profile)
        verdict, profile = judge(self._duels, has_won_race=self._has_won), self._defaults
        notes = self._notes | {
            "instances": [instance.name for instance in self._taught],
            "held_back": [instance.name for instance in self._unseen],
            "verdict": verdict.word,
            "duels": verdict.duels,
        }
        if self._duels:
            notes |= {"share": round(verdict.share, 3), "p_value": round(verdict.p_value, 4)}
        if self._winner and verdict.word == "helps":
            profile = self._winner.profile
        elif self._winner:
            notes["unproven_settings"] = (self._winner.profile.settings or Settings())._asdict()
        return profile._replace(advisors=self._weights, training=notes), verdict

    def _survey(self) -> dict[Instance, Finding]:
        """The hardest instance first, as easy ones tell settings apart least."""
        track = self._track
        instances = self._taught[: max(_SURVEYED, track.lanes)]
        self._say(f"Solving with the defaults, for up to {track.seconds:g} s per instance")
        heats = heats_of(instances, len(instances), self._first_seed)
        (findings,) = track.run([self._defaults], heats)
        for finding in findings:
            self._say(f"  {finding.run.instance}: {_describe(finding)}")
        pairs = zip(instances, findings, strict=True)
        return dict(sorted(pairs, key=lambda pair: -pair[1].run.seconds))

    def _hold_back_a_hard_one(self, survey: dict[Instance, Finding]) -> None:
        """An easy instance could show no gain. Only the defaults have run, so the test is fair."""
        hard = [one for one, finding in survey.items() if finding.run.seconds > _EASY_SECONDS]
        if len(hard) < 2 or len(self._unseen) != 1:
            return
        ((finding,),) = self._track.run(
            [self._defaults], heats_of(self._unseen, 1, self._first_seed)
        )
        if finding.run.seconds <= _EASY_SECONDS:
            easy, other = self._unseen[0], hard[1]
            self._say(f"{easy.name} is too easy for a test, so {other.name} is held back instead")
            self._taught[self._taught.index(other)], self._unseen = easy, [other]
            del survey[other]
            survey[easy] = finding

    @property
    def _test_heats(self) -> list[Heat]:
        count, seeds = len(self._unseen), self._plan.seeds
        return heats_of(self._unseen, count * seeds if seeds else max(count, _FEWEST_DUELS), 1)

    def _learn_vote(self, loading_seconds: float) -> None:
        plan, allowance = self._plan, self._budget.part(_VOTE_SHARE)
        syllabus, candidates = plan.syllabus, plan.candidates
        models = [self._models[instance] for instance in self._taught]
        if allowance.left < inf:
            seconds = min(syllabus.seconds, allowance.left / (2 * EXPERTISE))
            tasks = int(allowance.left / (seconds + loading_seconds + 1e-3))
            each = min(syllabus.most_tasks, EXPERTISE) + len(models)  # with its exam
            candidates = max(min(candidates, tasks // each), 1)
            most_tasks = min(syllabus.most_tasks, tasks // candidates)
            syllabus = replace(syllabus, seconds=seconds, most_tasks=most_tasks)
        contest = Contest(models, plan.new_learner, syllabus)
        overdue = Budget(2 * allowance.left)
        for number, task in enumerate(contest.run(candidates if syllabus.most_tasks else 0), 1):
            self._say(_describe_task(number, len(contest.candidates) + 1, task))
            if not overdue.left:
                break
        if not contest.candidates:
            self._say("The budget leaves no time to learn a vote of advisors")
            return
        winner = contest.winner()
        self._weights, is_expert = winner.weights, winner.tasks[-1].streak == EXPERTISE
        self._notes |= {"tasks": len(winner.tasks), "expert": is_expert}
        self._say(f"Leading advisors: {_leaders(winner.weights)}")
        if not is_expert:
            self._say(f"They never solved {EXPERTISE} tasks in a row. More time may help.")

    def _race(self, survey: Mapping[Instance, Finding]) -> None:
        track, findings = self._track, list(survey.values())
        instances = [*survey, *(one for one in self._taught if one not in survey)]
        count = min(max(len(instances), _FEWEST_HEATS), _MOST_HEATS)
        heats = heats_of(instances, count, self._first_seed)
        test_seconds = track.time_for(2 * len(self._test_heats) * track.seconds)
        left = self._budget.left
        allowance = Budget(max(_RACE_SHARE * left, left - test_seconds))
        self._say("Racing other settings against them")
        defaults = Entrant((), self._defaults, findings)
        race = Race(track, heats, defaults, allowance, self._say)
        with suppress(TimeoutError):
            race.run(changes_to_try(findings, self._weights))
        self._winner = race.winner()
        self._has_won = self._winner is not None and self._winner.share(defaults) >= CLEAR_SHARE
        self._say(f"Best: {'; '.join(self._winner.changes) if self._winner else 'the defaults'}")

    def _test(self, profile: Profile) -> None:
        heats, step = self._test_heats, (self._track.lanes + 1) // 2
        if heats:
            self._say("Solving the instances that were held back, with and without that")
        for start in range(0, len(heats), step):
            findings = self._track.run([profile, self._defaults], heats[start : start + step])
            for own, usual in zip(*findings, strict=True):
                run = own.run
                self._duels.append((run.instance, own.points(usual)))
                both = f"with: {_describe(own)}; without: {_describe(usual)}"
                self._say(f"  {run.instance}, seed {run.seed}: {both}")


def _leaders(weights: Mapping[str, float]) -> str:
    votes = voting_weights(weights)
    voters = [name for name in weights if votes[ADVISORS[name]] > 0]
    return ", ".join(sorted(voters, key=lambda name: -weights[name])[:4]) or "none"


def _describe_task(number: int, candidate: int, task: Task) -> str:
    outcome = "solved" if task.is_solved else "not solved"
    if task.solutions > 1:
        outcome = f"{task.solutions} solutions"
    steps = f"{task.steps:,} steps; {task.streak} in a row"
    return f"Task {number}, candidate {candidate}: {task.instance}: {outcome}, {steps}"


def _describe(finding: Finding) -> str:
    run = finding.run
    answer = f"{run.status}" if run.objective is None else f"{run.status} {run.objective}"
    if run.status == Status.UNKNOWN:
        return answer
    if finding.is_closed:
        return f"{answer} in {run.seconds:.2f} s"
    return f"{answer} after {run.solutions[-1].seconds:.2f} s"
