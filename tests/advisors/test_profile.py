import json
from pathlib import Path

import pytest

from fzn_adaptive import InputError, solve
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.profile import parse_profile, read_profile
from fzn_adaptive.search.solver import Solver
from support.configurations import PROFILE, PROFILE_2

TEXT = Path(PROFILE).read_text(encoding="utf-8")


def with_settings(**settings):
    return changed(version=2, settings=settings)


def changed(**fields):
    return json.dumps(json.loads(TEXT) | fields).encode()


@pytest.mark.parametrize("sample", [PROFILE, PROFILE_2], ids=["1", "2"])
def test_each_version_opens_whole(sample):
    assert read_profile(sample).text() == Path(sample).read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_an_editor_may_save_it_another_way(encoding):
    assert parse_profile(TEXT.replace("\n", "\r\n").encode(encoding), "p").text() == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "p:1: not a profile, or damaged"),
        (TEXT[:300].encode(), "not a profile, or damaged"),
        (b'{"a": "\xff"}', "not JSON in Unicode"),
        (b"[" * 100_000, "not a profile"),
        (b"[]", "not a profile"),
        (changed(version=3), "format version 3, and this fzn-adaptive reads up to 2; upgrade"),
        (changed(version="1"), '"version" must be a whole number'),
        (changed(advisors=None), '"advisors" must be an object'),
        (changed(advisors={"luck": 1}), 'there is no advisor "luck"'),
        (changed(advisors={"min-domain": float("nan")}), '"min-domain" must be a number from'),
        (changed(advisors={"min-domain": True}), '"min-domain" must be a number from'),
        (changed(arms={"core": {"reward": 2, "solutions": 0}}), '"reward" must be a number from 0'),
        (changed(consistency={"levels": [1], "strengths": {}}), '"levels" must hold strings'),
        (changed(model={}), '"name" is missing'),
        (changed(version=2), '"settings" is missing'),
        (with_settings(luck=1), 'there is no setting "luck"'),
        (with_settings(shares={"luck": 0.1}), 'there is no arm "luck"'),
        (with_settings(shares={"local": -1}), '"local" must be a number from 0 to 0.9'),
        (with_settings(shares={"local": 0.5, "core": 0.5}), "must add up to at most 0.9"),
        (with_settings(levels=["lp"]), '"levels" must be a string'),
        (with_settings(relaxation="on"), '"relaxation" must be one of auto, off, eager'),
        (with_settings(restart_scale=0), '"restart_scale" must be from 10 to 10000'),
        (with_settings(restart_scale=50.0), '"restart_scale" must be a whole number'),
        (with_settings(skipped_rules=["Domains"]), 'there is no optional rule "Domains"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_profile_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError) as refusal:
        parse_profile(content, "p")
    assert cause in str(refusal.value)


def test_priors_follow_rewards_and_solutions():
    arms = {"vsids": (0.2, 0), "core": (0, 0), "lns-cost": (0.05, 0.8), "guided": (0.1, 0.2)}
    records = {name: {"reward": r, "solutions": s} for name, (r, s) in arms.items()}
    priors = parse_profile(changed(arms=records), "p").priors([*arms, "probing"])
    assert priors == pytest.approx([4, 0.1, 4, 2.05, 1])


@pytest.mark.parametrize(("own", "paid"), [("domain", "bounds"), ("bounds", "domain")])
def test_a_profile_raises_a_strength_but_never_lowers_it(own, paid):
    model = read_text(f"""var 1..5: x; var 1..5: y; var 1..5: z; var 1..5: w;
        constraint adaptive_all_different([x, y, z, w], {{}}) :: {own}; solve satisfy;""")
    record = {"levels": [], "strengths": {"all different": paid}}
    solver = Solver(model, Options(), parse_profile(changed(consistency=record), "p"))
    solver.workers[0].controller.start()
    assert [switch.strength for switch in solver.engine.switches()] == ["domain"]


def test_a_profile_of_another_model_brings_a_warning_and_the_right_answer():
    with pytest.warns(UserWarning, match="this looks like another model"):
        result = solve("var 1..3: x :: output_var; solve maximize x;", ["--profile", PROFILE])
    assert (result.status, result.objective) == ("optimal", 3)


def test_the_vote_needs_a_profile():
    with pytest.raises(InputError, match="needs a --profile"):
        solve("solve satisfy;", ["--heuristic", "advisors"])
