"""Racing (Maron and Moore, 1994): settings meet on one heat after another, and the poor ones drop
out early. In each round some changes challenge the leader, and the best of them may take its place.
The field is halved after each heat (Karnin, Koren and Somekh, 2013).
"""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

from fzn_adaptive.learning.profiles.budget import Budget
from fzn_adaptive.learning.profiles.changes import Change
from fzn_adaptive.learning.profiles.track import Heat, Track
from fzn_adaptive.learning.profiles.trials import Finding
from fzn_adaptive.learning.profiles.verdict import CLEAR_SHARE
from fzn_adaptive.search.profile import Profile

_LARGEST_FIELD = 8  # of challengers, unless there are more workers
_TRIALS_PER_CHALLENGER = 2.2  # that a round takes, as a rule
_AMPLE_HEATS = 8  # with time for so many, none drops out on its first
_HEATS_OF_A_TIE = 3
_HOPELESS_SHARE = 0.4  # of the points against the leader
_NEGLIGIBLE = 0.03  # a difference in those


class Entrant(NamedTuple):
    changes: tuple[str, ...]  # their descriptions
    profile: Profile
    findings: list[Finding]  # one per heat so far

    def share(self, other: "Entrant") -> float:
        """Of the points in the heats that both have run."""
        pairs = zip(self.findings, other.findings, strict=False)
        return fmean([own.points(theirs) for own, theirs in pairs] or [0.5])


class Race:
    def __init__(
        self,
        track: Track,
        heats: Sequence[Heat],
        leader: Entrant,
        budget: Budget,
        say: Callable[[str], None],
    ) -> None:
        """The `leader` has the defaults, and has run some of the heats."""
        self._track = track
        self._heats = heats
        self._leader = self._defaults = leader
        self._budget = budget
        self._say = say
        self._entrants: list[Entrant] = []

    def run(self, changes: Sequence[Change]) -> None:
        """Tries them in this order, as far as the budget goes."""
        waiting = list(changes)
        while waiting:
            affordable = self._affordable_trials() / _TRIALS_PER_CHALLENGER
            size = int(min(affordable, max(_LARGEST_FIELD, self._track.lanes)))
            if size < (2 if self._leader.changes else 1):
                break
            self._play_round(self._challengers(waiting[:size]))
            del waiting[:size]

    def winner(self) -> Entrant | None:
        """If the defaults have kept the lead, the challenger that has done best against them."""
        if self._leader.changes:
            return self._leader

        def margin(one: Entrant) -> float:
            return (one.share(self._defaults) - 0.5) * len(one.findings)

        hopeful = [one for one in self._entrants if one.share(self._defaults) >= _HOPELESS_SHARE]
        return max(hopeful, key=margin, default=None)

    def _challengers(self, changes: Sequence[Change]) -> list[Entrant]:
        leader, field = self._leader, list[Entrant]()
        for change in changes:
            profile = change.apply(leader.profile)
            if all(profile != other.profile for other in (leader, *field)):
                field.append(Entrant((*leader.changes, change.description), profile, []))
        return field

    def _play_round(self, field: list[Entrant]) -> None:
        leader, played = self._leader, 0
        self._entrants += field
        while field and played < len(self._heats):
            runners = len(field) + (played >= len(leader.findings))
            affordable = self._affordable_trials() / runners  # in heats
            is_tie = played >= _HEATS_OF_A_TIE and field[0].share(leader) < CLEAR_SHARE
            if is_tie or (played and affordable < 1):
                break
            fewest = 2 if not played and affordable > _AMPLE_HEATS else 1
            heats = self._heats[played : played + max(self._track.lanes // len(field), fewest)]
            (rivals,) = self._track.run([leader.profile], heats)
            leader.findings[played : played + len(heats)] = rivals
            results = self._track.run([one.profile for one in field], heats, rivals)
            for one, findings in zip(field, results, strict=True):
                one.findings.extend(findings)
            played += len(heats)
            field = self._survivors(field)
        if not field:
            return
        best = field[0]
        # One that has earned the lead does not lose it in a single heat.
        if best.share(leader) >= CLEAR_SHARE and (played > 1 or not leader.changes):
            self._leader = best
            self._report(best, "takes the lead", leader)
        else:
            self._report(best, "is no clear gain", leader)

    def _survivors(self, field: Sequence[Entrant]) -> list[Entrant]:
        """The best first. If the first heat tells none apart, it drops none."""
        leader = self._leader

        def standing(one: Entrant) -> float:
            return fmean(one.share(other) for other in (leader, *field) if other is not one)

        hopeful = [one for one in field if one.share(leader) >= _HOPELESS_SHARE]
        ranked = sorted(hopeful, key=standing, reverse=True)
        is_early = len(field[0].findings) < 2
        survivors = [
            one
            for rank, one in enumerate(ranked)
            if 2 * rank < len(field)
            or (is_early and standing(ranked[0]) - standing(one) < _NEGLIGIBLE)
        ]
        for one in field:
            if not any(one is survivor for survivor in survivors):
                self._report(one, "drops out", leader)
        return survivors

    def _affordable_trials(self) -> float:
        seconds = fmean(finding.run.seconds for finding in self._leader.findings)
        return self._budget.left / self._track.time_for(max(seconds, 0.01))

    def _report(self, one: Entrant, event: str, leader: Entrant) -> None:
        record = f"{one.share(leader):.0%} of {len(one.findings)}"
        self._say(f"  {one.changes[-1]}: {event}, with {record} points")
