"""The MiniZinc Challenge's pairwise scores, and the usual measures of speed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from fzn_adaptive.bench.instances import matches
from fzn_adaptive.bench.journal import Results
from fzn_adaptive.bench.verdicts import Verdict, beats, cost, judge, optimises
from fzn_adaptive.errors import InputError

VIRTUAL_BEST = "virtual best"

# Heights of the curve whose area is measured; it is 1 before any solution and 0 once closed.
_BEST_HEIGHT, _WORST_HEIGHT = 0.25, 0.75

Points = Callable[[Verdict, Verdict], float]


def complete_points(own: Verdict, other: Verdict) -> float:
    if not (own.solved and other.solved):
        return float(own.solved)
    if own.closed != other.closed:
        return float(own.closed)
    return _by_objective(own, other, tie=_time_share(own, other))


def incomplete_points(own: Verdict, other: Verdict) -> float:
    if not (own.solved and other.solved):
        return float(own.solved)
    has_objective = own.run.objective is not None
    return _by_objective(own, other, tie=0.5 if has_objective else _time_share(own, other))


def _by_objective(own: Verdict, other: Verdict, tie: float) -> float:
    if beats(own.cost, other.cost):
        return 1.0
    return 0.0 if beats(other.cost, own.cost) else tie


def _time_share(own: Verdict, other: Verdict) -> float:
    mine, theirs = int(own.run.seconds), int(other.run.seconds)
    return theirs / (mine + theirs) if mine + theirs else 0.5


@dataclass(frozen=True)
class Heat:
    """All the entrants' runs on one instance with one seed."""

    instance: str
    seed: int
    verdicts: dict[str, Verdict]
    time_limit: float
    weight: float  # an instance counts once, however many seeds it has

    def points(self, label: str, rule: Points) -> float:
        own = self.verdicts[label]
        return sum(rule(own, other) for other in self.verdicts.values() if other is not own)

    def par2(self, label: str) -> float:
        verdict = self.verdicts[label]
        return verdict.run.seconds if verdict.closed else 2 * self.time_limit

    def area(self, label: str) -> float:
        """The mean height of the entrant's objective curve over the time limit."""
        verdict = self.verdicts[label]
        if not verdict.solved:
            return 1.0
        run = verdict.run
        area, since, height = 0.0, 0.0, 1.0
        for solution in run.solutions if optimises(run) else ():
            area += height * (solution.seconds - since)
            since = solution.seconds
            if solution.objective is not None:
                height = self._height(cost(run, solution.objective))
        return (area + height * (run.seconds - since)) / self.time_limit

    def best(self) -> Verdict:
        return min(
            self.verdicts.values(),
            key=lambda v: (not v.solved, not v.closed, v.cost, v.run.seconds),
        )

    def _height(self, value: float) -> float:
        best, worst = self._cost_range
        position = (value - best) / (worst - best) if worst > best else 0
        return _BEST_HEIGHT + position * (_WORST_HEIGHT - _BEST_HEIGHT)

    @cached_property
    def _cost_range(self) -> tuple[float, float]:
        costs = [
            cost(verdict.run, solution.objective)
            for verdict in self.verdicts.values()
            for solution in verdict.run.solutions
            if verdict.solved and solution.objective is not None
        ]
        return min(costs), max(costs)


@dataclass(frozen=True)
class Standing:
    """One row of the ranking. Scores and counts are sums over instances, of means over seeds."""

    entrant: str
    complete: float | None
    incomplete: float | None
    solved: float
    closed: float
    area: float
    par2: float
    wrong: int | None = None  # these four count runs
    errors: int | None = None
    unchecked: int | None = None
    overruns: int | None = None


@dataclass(frozen=True)
class Duel:
    """An entrant's share of the complete points that it and one rival took from each other."""

    share: float | None
    error_free_share: float | None
    error_free_instances: float


@dataclass(frozen=True)
class Scores:
    results: Results
    labels: list[str]
    verdicts: list[Verdict]  # of every selected run, scored or not
    heats: list[Heat]

    @classmethod
    def of(
        cls, results: Results, patterns: Sequence[str] = (), labels: Sequence[str] = ()
    ) -> "Scores":
        """Score the heats that all the chosen entrants have finished. Every run is evidence."""
        for label in labels:
            if label not in results.entrants:
                known = ", ".join(f"'{name}'" for name in results.entrants)
                raise InputError(f"there is no entrant '{label}' among {known}")
        names = [name for name in results.instances if matches(name, patterns)]
        if patterns and not names:
            raise InputError(f"no instance matches {' or '.join(patterns)}")
        grid: dict[str, dict[int, dict[str, Verdict]]] = {name: {} for name in names}
        verdicts = [
            verdict
            for key, verdict in judge(results).items()
            if key.instance in grid and (not labels or key.entrant in labels)
        ]
        present = {verdict.run.entrant for verdict in verdicts}
        field = list(dict.fromkeys(labels or filter(present.__contains__, results.entrants)))
        for verdict in verdicts:
            run = verdict.run
            grid[run.instance].setdefault(run.seed, {})[run.entrant] = verdict
        heats = []
        for name, by_seed in grid.items():
            seeds = sorted(seed for seed, runs in by_seed.items() if len(runs) == len(field))
            limit = results.limits.time_limit
            heats += [Heat(name, seed, by_seed[seed], limit, 1 / len(seeds)) for seed in seeds]
        return cls(results, field, verdicts, heats)

    @property
    def instance_count(self) -> int:
        return len({heat.instance for heat in self.heats})

    @property
    def unscored_runs(self) -> int:
        return len(self.verdicts) - len(self.heats) * len(self.labels)

    @cached_property
    def ranking(self) -> list[Standing]:
        standings = [self._standing(label) for label in self.labels] if self.heats else []
        return sorted(standings, key=lambda row: (-(row.complete or 0), row.area))

    def virtual_best(self) -> Standing:
        """The solver that always does as well as the best entrant."""
        return Standing(
            VIRTUAL_BEST,
            complete=None,
            incomplete=None,
            solved=self._sum(lambda heat: heat.best().solved),
            closed=self._sum(lambda heat: heat.best().closed),
            area=self._mean(lambda heat: min(map(heat.area, self.labels))),
            par2=self._mean(lambda heat: min(map(heat.par2, self.labels))),
        )

    def duel(self, label: str, rival: str) -> Duel:
        def share(heats: list[Heat]) -> float | None:
            won, lost = (
                sum(h.weight * complete_points(h.verdicts[a], h.verdicts[b]) for h in heats)
                for a, b in ((label, rival), (rival, label))
            )
            return won / (won + lost) if won + lost else None

        clean = [h for h in self.heats if not (h.verdicts[label].erred or h.verdicts[rival].erred)]
        return Duel(share(self.heats), share(clean), sum(heat.weight for heat in clean))

    def _standing(self, label: str) -> Standing:
        own = [heat.verdicts[label] for heat in self.heats]
        return Standing(
            label,
            complete=self._sum(lambda heat: heat.points(label, complete_points)),
            incomplete=self._sum(lambda heat: heat.points(label, incomplete_points)),
            solved=self._sum(lambda heat: heat.verdicts[label].solved),
            closed=self._sum(lambda heat: heat.verdicts[label].closed),
            area=self._mean(lambda heat: heat.area(label)),
            par2=self._mean(lambda heat: heat.par2(label)),
            wrong=sum(bool(verdict.wrong) for verdict in own),
            errors=sum(bool(verdict.run.error) for verdict in own),
            unchecked=sum(bool(verdict.unchecked) for verdict in own),
            overruns=sum(verdict.overran for verdict in own),
        )

    def _sum(self, measure: Callable[[Heat], float]) -> float:
        return sum(heat.weight * measure(heat) for heat in self.heats)

    def _mean(self, measure: Callable[[Heat], float]) -> float:
        return fmean(map(measure, self.heats), [heat.weight for heat in self.heats])
