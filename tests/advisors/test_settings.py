from itertools import islice

import pytest

from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.engine.model_binding import pass_names
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import ARMS, Options
from fzn_adaptive.search.profile import Fingerprint, Profile
from fzn_adaptive.search.settings import MOST_SHARED, OPTIONAL_RULES, Settings
from fzn_adaptive.search.solver import Solver
from support.command import pigeons, subset_sum

ALL = Settings({"local": 0.5}, "plain", "off", 300, ("symmetry",))


def solver_with(text, settings, **options):
    model = read_text(text)
    profile = Profile(Fingerprint.of("m", [model]), {}, {}, None, {}, settings)
    return Solver(model, Options(free_search=True, **options), settings and profile)


def worked(settings, ticks):
    solver = solver_with(subset_sum(40), settings)
    for _ in solver.steps():
        if solver.session.counts.ticks > ticks:
            break
    return solver


def test_the_default_settings_make_the_same_search_as_no_profile():
    assert worked(Settings(), 8_000_000).statistics() == worked(None, 8_000_000).statistics()


@pytest.mark.parametrize("arm", ["local", "dom", "lns-random"])
def test_an_arm_gets_its_share_from_the_start(arm):
    shares = {name: share for name, share, _ in worked(Settings({arm: 0.6}), 15_000_000).shares()}
    assert shares[arm] > 0.45


@pytest.mark.parametrize("arm", [*ARMS, "advisors", "relax"])
def test_no_share_withholds_a_proof(arm, monkeypatch):
    monkeypatch.setattr("fzn_adaptive.search.worker.WARM_UP_TICKS", 0)
    monkeypatch.setattr("fzn_adaptive.search.portfolio.SHORTEST_TURN", 2000)
    text = pigeons(6, 7) + "solve minimize p0;"
    solver = solver_with(text, Settings({arm: MOST_SHARED}), no_simplify=True)
    list(islice(solver.steps(), 100_000))
    assert (solver.complete, solver.best) == (True, 1)


def test_the_relaxation_can_be_off():
    assert "relaxation" in worked(Settings(), 2_000_000).arms()
    assert not {"relaxation", "lns-rins"} & set(worked(ALL, 2_000_000).arms())


def test_a_rule_of_presolve_can_be_skipped():
    def reductions(settings):
        return solver_with(pigeons(6, 7) + "solve minimize p0;", settings).compiled.reductions

    assert any("symmetr" in name for name in reductions(Settings()))
    assert not any("symmetr" in name for name in reductions(ALL))
    assert set(Settings(skipped_rules=tuple(OPTIONAL_RULES)).skipped_passes) <= set(pass_names())


@pytest.mark.parametrize(
    ("flags", "overruled"),
    [
        ("-f -r 3", ""),
        ("--bandit round-robin", "shares"),
        ("--policy own.py:Own", "shares"),
        ("--consistency ac", "levels"),
        ("--consistency lp", "levels relaxation"),
        ("--restart-scale 5", "restart_scale"),
        ("--heuristic relaxation", "shares levels relaxation restart_scale"),
    ],
)
def test_flags_win(flags, overruled):
    defaults = {field: getattr(Settings(), field) for field in overruled.split()}
    assert ALL.under(parse_words(flags.split())[0]) == ALL._replace(**defaults)
