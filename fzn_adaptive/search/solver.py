"""One solve, on one thread or several, and what can be asked about it at any time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

from fzn_adaptive.compile.compiler import Compiled, Wanted
from fzn_adaptive.compile.goals import Goal, read_goals
from fzn_adaptive.ending import Ending
from fzn_adaptive.engine.engine import STATISTICS, Engine, Outcome
from fzn_adaptive.flatzinc.directives import assumed_terms
from fzn_adaptive.flatzinc.model import FALSE_TERM, TRUE_TERM, Integers, Model
from fzn_adaptive.options import Options
from fzn_adaptive.search.bandit import PlugIns
from fzn_adaptive.search.builder import PortfolioBuilder
from fzn_adaptive.search.idle_flags import idle_flag_warnings
from fzn_adaptive.search.meta.early_end import EarlyEnd
from fzn_adaptive.search.session import Solution, Steps, open_session
from fzn_adaptive.search.worker import Worker

if TYPE_CHECKING:
    from fzn_adaptive.search.profile import Profile

_ALIKE_IN_ALL_ENGINES = ("variables", "bool_variables", "propagators", "clauses", "peak_depth")


class ArmTotals(NamedTuple):
    work: int
    solutions: int
    turns: int
    rewards: float


class Solver:
    def __init__(
        self,
        model: Model | Compiled,
        options: Options,
        profile: Profile | None = None,
        plug_ins: PlugIns | None = None,
        *,
        first_only: bool = False,
    ) -> None:
        """A profile or plug-ins that are given here stand in for those that the options name.

        With `first_only`, a model without an objective yields at most one solution.
        """
        self._goals: list[Goal] = []  # emptied once all are optimal
        if isinstance(model, Model) and (goals := read_goals(model)):
            self._goals, model = goals, model.restated(*goals[0], model.confined)
        self.options, self._plug_ins = options, plug_ins
        self.model = model.model if isinstance(model, Compiled) else model
        self.profile = profile or named_profile(options)
        self._first_only = first_only and self.model.objective is None
        if isinstance(model, Model):
            model = Compiled(model, self._wanted(options), simplify=not options.no_simplify)
        compiled = self.compiled = model
        if self.model.restarts:  # its runs come one after another; the options go to its prover
            options = options.replace(threads=1, heuristics=("annotation",), consistency=("plain",))
        self._threads = None
        if options.threads > 1:
            from fzn_adaptive.search.thread_pool import ThreadPool

            self._threads = ThreadPool(compiled, options)
            seats = list(zip(self._threads.sessions, self._threads.options, strict=True))
        else:
            seats = [(open_session(compiled, options), options)]
        builders = [
            PortfolioBuilder(*seat, self.profile, thread) for thread, seat in enumerate(seats)
        ]
        names = list(dict.fromkeys(name for builder in builders for name in builder.names))
        bandit = builders[0].bandit(names, plug_ins or named_plug_ins(options))
        self.workers = [Worker(s, n, bandit) for (s, _), n in zip(seats, builders, strict=True)]
        self.session, self.engine = seats[0][0], seats[0][0].engine  # the first thread's
        self.session.warnings += self.session.annotations.warnings
        self.session.warnings += idle_flag_warnings(options, self.session, builders)
        if self.profile and not self.profile.model.resembles(self.model):
            self.session.warnings.append(
                f"fzn-adaptive: warning: the profile was trained on {self.profile.model.name}, and "
                "this looks like another model; the answers will be right, but may come slower"
            )
        self._latest: Solution | None = None
        self._ending: Outcome | None = None
        self.verdict: Ending | None = None  # how it has ended, if no engine can say
        self.core_terms = assumed_terms(self.model)  # if there is no solution
        self.side_engine: Engine | None = None  # it is stopped with the others
        self._helper: Solver | None = None
        self._is_helper = self.is_stopped = False
        self._past_counts: list[dict[str, int]] = []  # of earlier helpers
        self._past_arms: list[dict[str, ArmTotals]] = []
        self._referee = None
        if self.model.floats:
            from fzn_adaptive.search.floats import FloatReferee

            self._referee = FloatReferee(self.model, [session for session, _ in seats])

    def steps(self) -> Steps:
        """Each solution as it is found, and None now and then."""
        with closing(self._all_steps()) as steps:
            for solution in steps:
                if solution:
                    self._latest = solution
                yield solution
                if solution and self._first_only:
                    return  # presolve may have dropped the others, so their end would prove nothing

    def start_near(self, values: Integers) -> None:
        """Before the first step. The values are as for `Compiled.hint`."""
        for worker in () if self.options.is_local_only else self.workers:
            self.compiled.hint(worker.session.engine, values)

    def start_helper(self, model: Model, options: Options) -> Solver:
        """For a part of this solve. It takes the place of the last one, and its work is counted."""
        if last := self._helper:
            self._helper = None
            self._past_counts.append(last.counts())
            self._past_arms.append(last.arms())
            del last  # or both would be in memory
        helper = Solver(model, options, self.profile, self._plug_ins, first_only=self._first_only)
        self._helper, helper._is_helper = helper, True
        if self.is_stopped:
            helper.stop()
        return helper

    @property
    def best(self) -> int | None:
        """The objective of the last solution."""
        return self._latest.objective if self._latest else None

    def shown(self, objective: int | None) -> int | float | None:
        """For the user, whose objective may be a float."""
        scale, latest = self.model.float_objective, self._latest
        if objective is None or not scale:
            return objective
        if latest and latest.objective == objective:
            return float(self.model.as_read(latest.values)[1].view(float)[scale.source])
        return scale.value(objective)

    def better_than(self, objective: int | None) -> Solution | None:
        """For a caller that is cut off while the best solution is still on its way to it."""
        record = self._threads.exchange.record if self._threads else None
        if record and (self.best is None or record.cost < self.session.sign * self.best):
            self._latest = record.solution
        latest = self._latest
        if latest is None or latest.objective is None:
            return None
        is_better = objective is None or self.session.sign * (latest.objective - objective) < 0
        return latest if is_better else None

    def stop(self) -> None:
        """Safe from any thread, as is `save_memory`."""
        self.is_stopped = True
        for worker in self.workers:
            worker.session.engine.stop()
        for other in (self._helper, self.side_engine):
            if other:
                other.stop()

    def save_memory(self) -> None:
        for worker in self.workers:
            worker.session.engine.save_memory()
        if helper := self._helper:
            helper.save_memory()

    @property
    def complete(self) -> bool:
        """No further solution exists."""
        has_goals_left = len(self._goals) > 1 and self._latest is not None
        return self._ending == Outcome.EXHAUSTED and not has_goals_left

    @property
    def core(self) -> list[str] | None:
        """If there is no solution under the model's assumptions, the names of some that clash."""
        if self._latest or not self.complete or "fzn_assume" not in self.model.groups:
            return None
        names = {FALSE_TERM: "false"} | self.model.native.assumption_names()
        return [names[term] for term in self.core_terms.tolist() if term != TRUE_TERM]

    @property
    def at_limit(self) -> bool:
        """No further solution fits in 64 bits."""
        return self._ending == Outcome.EXHAUSTED_WITHIN_LIMIT

    @property
    def bound(self) -> int | None:
        """No solution has a better objective."""
        if self._ending == Outcome.EXHAUSTED:
            return self.best
        # A thread's bound may hold only for solutions that beat another thread's. So the costs are
        # read last, when they include every solution that a bound rests on.
        bounds = [w.session.bound for w in self.workers if w.session.bound is not None]
        costs = [w.session.cost for w in self.workers if w.session.cost is not None]
        if not bounds or (self._referee and not self._referee.upholds(max(bounds))):
            return None
        return self.session.sign * min([max(bounds), *costs])

    def counts(self) -> dict[str, int]:
        """The engines' statistics."""
        engines = [{f: getattr(w.session.counts, f) for f in STATISTICS} for w in self.workers]
        engines += self._past_counts + ([helper.counts()] if (helper := self._helper) else [])
        return {
            field: (max if field in _ALIKE_IN_ALL_ENGINES else sum)(
                counts[field] for counts in engines
            )
            for field in STATISTICS
        }

    def arms(self) -> dict[str, ArmTotals]:
        totals: dict[str, ArmTotals] = {}
        helpers = self._past_arms + ([helper.arms()] if (helper := self._helper) else [])
        own = [worker.portfolio.accounts.items() for worker in self.workers]
        for accounts in (*own, *(arms.items() for arms in helpers)):
            for name, account in accounts:
                so_far = totals.get(name, ArmTotals(0, 0, 0, 0))
                totals[name] = ArmTotals._make(
                    total + getattr(account, field) for field, total in so_far._asdict().items()
                )
        return totals

    def shares(self) -> list[tuple[str, float, int]]:
        """Per arm: its name, its share of the work, and the solutions that it found."""
        arms = self.arms()
        total = max(sum(arm.work for arm in arms.values()), 1)
        return [(name, arm.work / total, arm.solutions) for name, arm in arms.items()]

    def statistics(self) -> dict[str, object]:
        """By MiniZinc's names."""
        sums = Counter(self.counts())
        for worker in self.workers:
            sums.update(plateau_moves=worker.session.plateau_moves)
            sums.update(worker.controller.statistics() if worker.controller else {})
        values: dict[str, object] = {**sums, "int_variables": sums["variables"]}
        known = {"objective": self.shown(self.best), "objective_bound": self.shown(self.bound)}
        values |= {name: value for name, value in known.items() if value is not None}
        for arm, share, solutions in self.shares():
            values |= {f"work_{arm}": round(share, 4), f"solutions_{arm}": solutions}
        if self._latest:
            values["best_arm"] = self._latest.finder
        return {_camel_case(name): value for name, value in values.items()}

    def _wanted(self, options: Options) -> Wanted:
        if self.model.objective is None and not self._first_only:
            return "all solutions"
        is_free = options.free_search or options.heuristics or self.profile
        is_annotation_alone = options.heuristics == ("annotation",)
        return "a best solution" if is_free and not is_annotation_alone else "annotated search"

    def _all_steps(self) -> Steps:
        early_end = EarlyEnd(self)
        with closing(self._search()) as steps:
            for solution in steps:
                yield solution
                if early_end.is_possible and (verdict := (yield from early_end.after(solution))):
                    self.verdict = verdict
                    break
        if late := self.better_than(self.best):  # from a thread that was cut off
            yield late
        if self.at_limit and self._latest:
            self.verdict = yield from early_end.unboundedness(self._latest)
        is_settled = self._ending == Outcome.EXHAUSTED or self.verdict is Ending.GAP_LIMIT
        if is_settled and self._latest and len(self._goals) > 1:
            from fzn_adaptive.search.meta.hierarchy import optimize_later_goals

            self.verdict = yield from optimize_later_goals(self, self._goals, self._latest)
            if self.verdict is Ending.OPTIMAL:
                self._goals = []
        # Only this solver's referee would notice if continuous variables spoilt a proof.
        if self.core and not (self._is_helper or self.model.program):
            from fzn_adaptive.search.meta.core import shrink_core

            yield from shrink_core(self)

    def _search(self) -> Steps:
        if self._referee:
            self._ending = yield from self._referee.watch(self._search_integers())
            self.verdict = self._referee.verdict or self.verdict
        else:
            self._ending = yield from self._search_integers()

    def _search_integers(self) -> Generator[Solution | None, None, Outcome | None]:
        if self.model.restarts:
            from fzn_adaptive.search.meta.on_restart import RestartSearch

            return (yield from RestartSearch(self, self.model.restarts).steps())
        if self._threads:
            return (yield from self._threads.steps(self.workers))
        yield from self.workers[0].steps()
        return self.workers[0].ending


def named_profile(options: Options) -> Profile | None:
    if not options.profile:
        return None
    from fzn_adaptive.search.profile import read_profile

    return read_profile(options.profile)


def named_plug_ins(options: Options) -> PlugIns:
    if not (options.policy or options.reward):
        return PlugIns()
    from fzn_adaptive.search.plug_ins import load_plug_ins

    return load_plug_ins(options)


def _camel_case(name: str) -> str:
    first, *rest = name.replace("-", "_").split("_")
    return first + "".join(map(str.title, rest))
