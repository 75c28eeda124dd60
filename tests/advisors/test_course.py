"""The race and the budget, with solves whose times are made up, on a clock of their own."""

from collections import Counter
from concurrent.futures import Future
from math import inf
from types import SimpleNamespace

import pytest

from fzn_adaptive.bench.execution import Pool
from fzn_adaptive.bench.records import Run, Solution, Status
from fzn_adaptive.learning.advisors.tasks import Syllabus
from fzn_adaptive.learning.advisors.weights import DigressionLearner
from fzn_adaptive.learning.profiles import budget, changes
from fzn_adaptive.learning.profiles.course import Course, Plan
from fzn_adaptive.learning.profiles.instances import Instance
from fzn_adaptive.learning.profiles.trials import Finding, Trial, run_trial
from fzn_adaptive.options import Options
from fzn_adaptive.search.profile import ArmRecord, ConsistencyRecord, parse_profile, read_profile
from fzn_adaptive.search.settings import Settings
from support.command import subset_sum
from support.configurations import PROFILE

FLATZINC = b"var 1..3: x :: output_var; solve minimize x;"


def finding(status, seconds, objective=None, found_at=0, name="", arms=None, paid=None):
    solutions = () if objective is None else (Solution(found_at, objective),)
    run = Run(name, "", 0, status, seconds, "minimize", solutions)
    return Finding(run, arms or {"core": ArmRecord(0.1, 1)}, paid, Counter(core=1), 0)


class MadeUpPool:
    def __init__(self, seconds_for, lanes):
        self.now, self.trials = 0, []
        self.slots = lambda: lanes
        self._seconds_for = seconds_for

    def completed(self, _, trials, deadline):
        for trial in trials:
            name = trial.instance.name
            needed = self._seconds_for(name, trial.profile.settings)
            seconds = min(needed, trial.seconds)
            self.now = min(self.now + seconds / self.slots(), deadline)
            if self.now == deadline:
                raise TimeoutError
            self.trials.append(trial)
            status = Status.OPTIMAL if needed == seconds else Status.SATISFIED
            yield trial, SimpleNamespace(result=lambda a=(status, seconds, 1, 0, name): finding(*a))


@pytest.fixture
def train(monkeypatch):
    def run(seconds_for, seconds=inf, lanes=1, held_back="c", **plan):
        pool = MadeUpPool(seconds_for, lanes)
        monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: pool.now))
        plan = Plan("m", "dwl", DigressionLearner, Syllabus(most_tasks=1), 1, 10, None, **plan)
        taught, unseen = ([Instance(n, FLATZINC) for n in names] for names in ("ab", held_back))
        profile, verdict = Course(plan, taught, unseen, pool, budget.Budget(seconds), print).run()
        assert parse_profile(profile.text().encode(), "p").settings == profile.settings
        assert profile.training["verdict"] == verdict.word
        return profile, verdict, pool

    return run


def cores_pay(_, settings):
    if "core" in settings.shares:
        return 0.5 if "symmetry" in settings.skipped_rules else 1
    return 7 if settings.shares else 3


@pytest.mark.parametrize("lanes", [1, 5])
def test_the_race_combines_the_changes_that_pay(train, lanes):
    profile, verdict, _ = train(cores_pay, lanes=lanes)
    assert (verdict.word, verdict.duels) == ("helps", 12)
    assert (list(profile.settings.shares), profile.settings.skipped_rules) == (
        ["core"],
        ("symmetry",),
    )


def test_poor_settings_drop_out_early_and_the_race_never_sees_what_is_held_back(train):
    profile, _, pool = train(cores_pay)
    assert sum("guided" in trial.profile.settings.shares for trial in pool.trials) == 2
    tested = [trial.profile.settings for trial in pool.trials if trial.instance.name == "c"]
    assert tested == [profile.settings, Settings()] * 12


@pytest.mark.parametrize(
    ("seconds_for", "held_back", "word"),
    [
        (
            lambda name, s: cores_pay(name, s) if name != "c" else 4 + len(s.shares) * 4,
            "c",
            "harms",
        ),
        (lambda name, s: cores_pay(name, s) if name != "c" else 4, "c", "cannot tell"),
        (cores_pay, "", "cannot tell"),
    ],
)
def test_a_profile_that_is_not_shown_to_help_keeps_the_defaults(
    train, seconds_for, held_back, word
):
    profile, verdict, _ = train(seconds_for, held_back=held_back)
    assert verdict.word == word
    assert (profile.settings, profile.arms, profile.consistency) == (Settings(), {}, None)
    assert "core" in profile.training["unproven_settings"]["shares"]


@pytest.mark.parametrize(("may_trade", "held_back"), [(True, "b"), (False, "c")])
def test_an_easy_instance_is_traded_for_one_that_can_tell(train, may_trade, held_back):
    def seconds_for(name, settings):
        return 0.1 if name == "c" else cores_pay(name, settings)

    profile, verdict, pool = train(seconds_for, may_trade=may_trade)
    assert (profile.training["held_back"], verdict.word == "helps") == ([held_back], may_trade)
    tried = [trial.profile.settings for trial in pool.trials if trial.instance.name == held_back]
    assert len({repr(settings) for settings in tried}) == 2


@pytest.mark.parametrize("seconds", [30, 100, 1000])
def test_a_budget_leaves_time_for_the_test(train, seconds):
    _, verdict, pool = train(lambda _, settings: 100 if not settings.shares else 0.5, seconds)
    assert verdict.word == "helps"
    assert pool.now < seconds


def test_what_is_known_stands_when_the_budget_runs_out(train, monkeypatch):
    monkeypatch.setattr("fzn_adaptive.learning.profiles.track._FEWEST_TRIALS", 1)
    profile, verdict, pool = train(lambda *_: 100, 15)
    assert (verdict.word, profile.settings, pool.now) == ("cannot tell", Settings(), 15)


def test_a_pool_does_not_wait_past_its_deadline():
    pool = Pool(SimpleNamespace(submit=lambda *_: Future()), lambda: 1)
    with pytest.raises(TimeoutError):
        next(pool.completed(print, ["never done"], -inf))


def test_the_better_answer_wins_and_equal_ones_share_by_speed():
    ladder = [
        finding(Status.UNKNOWN, 9),
        finding(Status.SATISFIED, 9, 2**62 + 1, found_at=0.1),
        finding(Status.SATISFIED, 9, 2**62, found_at=0.2),
        finding(Status.OPTIMAL, 2.9, 2**62),
    ]
    for low, worse in enumerate(ladder):
        assert worse.points(worse) == 0.5
        assert all((b.points(worse), worse.points(b)) == (1, 0) for b in ladder[low + 1 :])
    assert finding(Status.OPTIMAL, 0.9, 2**62).points(ladder[3]) == pytest.approx(0.75)
    assert finding(Status.SATISFIED, 9, 2**62, 0).points(ladder[2]) == pytest.approx(0.75)


def test_a_trial_in_ticks_comes_out_the_same_each_time():
    profile = read_profile(PROFILE)._replace(settings=Settings())
    trial = Trial(Instance("sums", subset_sum(40).encode()), profile, Options(), 0.2, in_ticks=True)
    first, second = run_trial(trial), run_trial(trial)
    assert first[:4] == second[:4]
    assert (first.run.status, first.run.seconds) == ("satisfied", 0.2)
    assert sum(record.solutions for record in first.arms.values()) > 0
    assert first.arms["guided"].free_share is None


def test_priors_are_means_and_majorities():
    def with_priors(reward, levels, **strengths):
        arms = {"lns-cost": ArmRecord(reward, 2 * reward, 3 * reward)}
        return finding(Status.UNKNOWN, 1, arms=arms, paid=ConsistencyRecord(levels, strengths))

    findings = [
        with_priors(0.1, ("ac",), circuit="domain"),
        with_priors(0.2, ("ac", "poac"), circuit="domain"),
        with_priors(0.3, (), nvalue="domain"),
    ]
    assert changes.arm_priors(findings) == {"lns-cost": (0.2, 0.4, 0.6)}
    assert changes.consistency_prior(findings) == (("ac",), {"circuit": "domain"})
