"""The changes to a profile that are worth a trial, given how the defaults did."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from fzn_adaptive.learning.profiles.trials import Finding
from fzn_adaptive.options import NEIGHBOURHOODS
from fzn_adaptive.search.profile import ArmRecord, ConsistencyRecord, Profile
from fzn_adaptive.search.settings import MOST_SHARED, OPTIONAL_RULES, Settings
from fzn_adaptive.selectors.advisors import voting_weights

_SHARE = 0.75  # of the work, for the arms that a portfolio favours
_MOST_FINDERS = 3
_RESTART_SCALES = (1000, 25)
# The portfolios to try first, by how the hardest instance ended. The others follow.
_IF_CLOSED = ("guided", "core", "relaxation", "finders", "annotation", "improvers")
_IF_OPEN = ("improvers", "finders", "guided", "relaxation", "core", "lns-model")
_IF_UNSOLVED = ("relaxation", "local", "guided", "annotation", "vsids", "dom-wdeg")


class Change(NamedTuple):
    description: str
    apply: Callable[[Profile], Profile]


def changes_to_try(survey: Sequence[Finding], weights: Mapping[str, float]) -> list[Change]:
    """The most promising first. The `survey` starts with the hardest instance."""
    hardest = survey[0]
    first = _IF_CLOSED if hardest.is_closed else _IF_OPEN if hardest.run.solutions else _IF_UNSOLVED
    portfolios = _portfolios(survey)
    leading = [portfolios.pop(name) for name in first if name in portfolios]
    changes = [*leading, *portfolios.values()]
    if voting_weights(weights).any():
        vote = _favouring({"advisors": _SHARE})
        changes.append(vote._replace(apply=lambda old: vote.apply(old)._replace(advisors=weights)))
    return [*changes, *_switches(survey)]


def _portfolios(survey: Sequence[Finding]) -> dict[str, Change]:
    played = {name for finding in survey for name in finding.arms}
    paid = consistency_prior(survey)
    levels = "auto" if paid and (paid.levels or paid.strengths) else "plain"

    def lean(shares: Mapping[str, float]) -> Change:
        """Without the relaxation, unless that has raised the bound, as `lns-rins` waits for."""
        needs_relaxation = "lns-rins" in played or "relaxation" in shares
        return _favouring(shares) if needs_relaxation else _favouring(shares, levels, "off")

    portfolios: dict[str, Change] = {
        "guided": _favouring({"guided": MOST_SHARED}, levels, "off"),
        "relaxation": _favouring({"relaxation": _SHARE}, relaxation="eager"),
    }
    alone = [*sorted(played & {"annotation", "core"}), "vsids", "local", "dom-wdeg"]
    portfolios |= {name: lean({name: _SHARE}) for name in alone}
    if finders := _finders(survey):
        portfolios["finders"] = lean(finders)
    if survey[0].run.method != "satisfy":
        usable = [name for name in NEIGHBOURHOODS if name in played]
        portfolios["improvers"] = lean(_divided({"local": 1, "lns-model": 1}))
        portfolios |= {name: lean({name: _SHARE}) for name in ("lns-model", "probing")}
        portfolios |= {"neighbourhoods": lean(_divided(Counter(usable)))} if usable else {}
    return portfolios


def _finders(survey: Sequence[Finding]) -> dict[str, float]:
    """Shares for the arms that found the late solutions. Each instance counts the same."""
    credits: dict[str, float] = {}
    for finding in survey:
        for name, count in finding.finders.items():
            if name in finding.arms:
                credits[name] = credits.get(name, 0) + count / finding.finders.total()
    return _divided(dict(sorted(credits.items(), key=lambda pair: -pair[1])[:_MOST_FINDERS]))


def _divided(parts: Mapping[str, float]) -> dict[str, float]:
    return {name: round(_SHARE * part / sum(parts.values()), 2) for name, part in parts.items()}


def _favouring(
    shares: Mapping[str, float], levels: str = "auto", relaxation: str = "auto"
) -> Change:
    words = [f"{share:.0%} {name}" for name, share in shares.items()]
    words += [f"levels {levels}"] if levels != "auto" else []
    words += [f"relaxation {relaxation}"] if relaxation != "auto" else []
    return _setting(", ".join(words), shares=shares, levels=levels, relaxation=relaxation)


def _switches(survey: Sequence[Finding]) -> Iterator[Change]:
    arms, paid = arm_priors(survey), consistency_prior(survey)
    yield Change("priors and neighbourhood sizes", lambda old: old._replace(arms=arms))
    if paid:
        automatic = _setting("the levels that paid", levels="auto")
        yield automatic._replace(apply=lambda old: automatic.apply(old)._replace(consistency=paid))
    yield _setting("levels plain", levels="plain")
    yield _setting("levels lp", levels="lp", relaxation="auto")
    yield from (_setting(f"relaxation {use}", relaxation=use) for use in ("off", "auto"))
    yield from (_setting(f"restart scale {n}", restart_scale=n) for n in _RESTART_SCALES)
    yield from map(_skipping, OPTIONAL_RULES)


def _setting(description: str, **values: Any) -> Change:
    return Change(description, lambda old: old._replace(settings=_settings(old)._replace(**values)))


def _skipping(rule: str) -> Change:
    def apply(old: Profile) -> Profile:
        return _setting("", skipped_rules=(*_settings(old).skipped_rules, rule)).apply(old)

    return Change(f"presolve without {rule}", apply)


def _settings(profile: Profile) -> Settings:
    return profile.settings or Settings()


def arm_priors(findings: Sequence[Finding]) -> dict[str, ArmRecord]:
    """Means over the instances on which an arm has played."""
    priors = {}
    for name in dict.fromkeys(name for finding in findings for name in finding.arms):
        records = [finding.arms[name] for finding in findings if name in finding.arms]
        shares = [record.free_share for record in records if record.free_share is not None]
        priors[name] = ArmRecord(
            round(fmean(record.reward for record in records), 4),
            round(fmean(record.solutions for record in records), 4),
            round(fmean(shares), 4) if shares else None,
        )
    return priors


def consistency_prior(findings: Sequence[Finding]) -> ConsistencyRecord | None:
    """What paid on at least half of the instances that ran long enough to tell."""
    records = [finding.consistency for finding in findings if finding.consistency]
    if not records:
        return None
    levels = Counter(level for record in records for level in record.levels)
    strengths = Counter(pair for record in records for pair in record.strengths.items())
    return ConsistencyRecord(
        tuple(level for level, count in levels.items() if 2 * count >= len(records)),
        dict(pair for pair, count in strengths.items() if 2 * count >= len(records)),
    )
