"""Flags that cannot have their effect, given the other flags and the model.

A flag that asks for what happens anyway, such as -f without a search annotation, is not idle.
"""

from collections.abc import Iterator, Sequence

from fzn_adaptive.options import NEIGHBOURHOODS, Options
from fzn_adaptive.search.lineup import Lineup
from fzn_adaptive.search.session import Session

Reasons = Iterator[tuple[str, str]]  # a flag, and why it is idle if it was given


def idle_flag_warnings(options: Options, session: Session, lineups: Sequence[Lineup]) -> list[str]:
    """At most one line per flag. `lineups` has one entry per thread."""
    last = dict(options.given)
    reasons: dict[str, str] = {}
    for flag, reason in (
        *_of_local_search(options),
        *_of_arm_choice(options, lineups),
        *_of_restarts(options, lineups),
        *_of_consistency(options),
        *_of_profile(options, lineups),
        *_of_printing(options, session),
    ):
        if flag in last:
            reasons.setdefault(flag, reason)
    if "--heuristic" in last:
        reasons |= _of_named_arms(options, session, lineups[0])
    for flag, value in options.given:
        if value != last[flag] and flag not in reasons:
            reasons[f"an earlier {flag}"] = "only the last one counts"
    return [
        f"fzn-adaptive: warning: {flag} has no effect, as {why}" for flag, why in reasons.items()
    ]


def _has_choice(lineups: Sequence[Lineup]) -> bool:
    return any(len(lineup.names) > 1 for lineup in lineups)


def _of_local_search(options: Options) -> Reasons:
    if options.is_local_only:
        flags = ["--no-learning", "--branching", "--restart", "--restart-scale"]
        flags += ["--consistency", "--profile"]
        yield from ((flag, "local search alone has no search tree") for flag in flags)


def _of_arm_choice(options: Options, lineups: Sequence[Lineup]) -> Reasons:
    if not _has_choice(lineups):
        reason = "there is only one arm to choose from"
        if lineups[0].follows_model:
            reason = "the model's own search is followed; add -f to let the solver choose"
        yield from ((flag, reason) for flag in ("--bandit", "--policy", "--reward"))
    elif options.has_own_policy:
        yield "--bandit", "your own policy chooses the arms"
    elif options.bandit in ("random", "round-robin"):
        yield "--reward", f"--bandit {options.bandit} ignores rewards"


def _of_restarts(options: Options, lineups: Sequence[Lineup]) -> Reasons:
    if options.restart == "none":
        yield "--restart-scale", "--restart is none"
    elif not any(lineup.restarts for lineup in lineups):
        yield "--restart-scale", "the model's own search has no restarts; add --restart or -f"


def _of_consistency(options: Options) -> Reasons:
    if len(options.consistency) < 2:
        reason = "--consistency does not list two or more levels to choose from"
        yield from ((flag, reason) for flag in ("--consistency-policy", "--consistency-reward"))
    elif options.consistency_policy == "random":
        yield "--consistency-reward", "--consistency-policy random ignores rewards"


def _of_profile(options: Options, lineups: Sequence[Lineup]) -> Reasons:
    has_priors = _has_choice(lineups) and options.bandit == "ucb" and not options.has_own_policy
    has_trained_arm = any({"advisors", *NEIGHBOURHOODS} & set(lineup.names) for lineup in lineups)
    if not (has_priors or has_trained_arm or options.consistency == ("auto",)):
        yield "--profile", "this search uses nothing in it; add advisors to --heuristic"


def _of_printing(options: Options, session: Session) -> Reasons:
    if session.model.objective is None:
        yield from (
            (f"--{gap}-gap", "the model has no objective") for gap in ("absolute", "relative")
        )
    if session.model.objective is None and not (options.all_solutions or options.solution_limit):
        yield "-i", "the model has no objective; -a prints all its solutions"


def _of_named_arms(options: Options, session: Session, lineup: Lineup) -> dict[str, str]:
    reasons = {}
    dropped = [name for name in options.heuristics if name not in lineup.names]
    if "orders" in dropped:
        dropped.remove("orders")
        reasons["--heuristic orders"] = "the model has no cumulative or disjunctive to order"
    if dropped:
        has_objective = session.model.objective is not None
        cause = "continuous variables" if has_objective or "local" in dropped else "no objective"
        reasons[f"--heuristic {','.join(dropped)}"] = f"the model has {cause}"
    if "annotation" in options.heuristics and not session.annotations.searched:
        reasons["--heuristic annotation"] = "the model has no search annotation"
    return reasons
