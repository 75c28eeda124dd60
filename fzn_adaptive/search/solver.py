"""One solve through all its stages, and what can be asked about it at any time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from fzn_adaptive.compile.compiler import Compiled, Wanted
from fzn_adaptive.compile.goals import Goal, read_goals
from fzn_adaptive.ending import Ending
from fzn_adaptive.engine.engine import Engine, Outcome
from fzn_adaptive.flatzinc.directives import assumed_terms
from fzn_adaptive.flatzinc.model import FALSE_TERM, TRUE_TERM, Integers, Model
from fzn_adaptive.options import Options
from fzn_adaptive.search.bandit import PlugIns
from fzn_adaptive.search.effort import ArmTotals, Effort
from fzn_adaptive.search.meta.early_end import EarlyEnd
from fzn_adaptive.search.session import Solution, Steps
from fzn_adaptive.search.team import Search, Team

if TYPE_CHECKING:
    from fzn_adaptive.search.profile import Profile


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
            skipped = self.profile.settings_under(options).skipped_passes if self.profile else ()
            wanted, simplify = self._wanted(options), not options.no_simplify
            model = Compiled(model, wanted, simplify=simplify, skipped_passes=skipped)
        compiled = self.compiled = model
        if self.model.restarts:  # its runs come one after another; the options go to its prover
            options = options.replace(threads=1, heuristics=("annotation",), consistency=("plain",))
        self.team = Team(compiled, options, self.profile, plug_ins or named_plug_ins(options))
        self._team_search = self.team.steps()
        self.workers = self.team.workers
        self.session = self.team.sessions[0]
        self.engine = self.session.engine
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
        self.prepare_helper: Callable[[Solver], None] | None = None
        self._is_helper = self.is_stopped = False
        self._past_effort = Effort({}, {})  # of earlier helpers
        self._referee = None
        if self.model.floats:
            from fzn_adaptive.search.floats import FloatReferee

            self._referee = FloatReferee(self.model, self.team.sessions)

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

    def surround(self, wrapper: Callable[[Search], Search]) -> None:
        """Before the first step. The wrapper adds what is known from outside this process."""
        self._team_search = wrapper(self._team_search)

    def start_helper(self, model: Model, options: Options) -> Solver:
        """For a part of this solve. It takes the place of the last one, and its work is counted."""
        if last := self._helper:
            self._helper = None
            self._past_effort = Effort.total([self._past_effort, last._effort()])
            del last  # or both would be in memory
        helper = Solver(model, options, self.profile, self._plug_ins, first_only=self._first_only)
        self._helper, helper._is_helper = helper, True
        helper.session.warnings = self.session.warnings  # those of its start have been given
        if self.prepare_helper:
            self.prepare_helper(helper)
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
        if (announced := self.team.announced) and self._beats(announced, self.best):
            self._latest = announced
        return latest if (latest := self._latest) and self._beats(latest, objective) else None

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
        bound, cost = self.team.bound_and_cost()
        if bound is None or (self._referee and not self._referee.upholds(bound)):
            return None
        return self.session.sign * (bound if cost is None else min(bound, cost))

    def counts(self) -> dict[str, int]:
        """The engines' statistics."""
        return self._effort().counts

    def arms(self) -> dict[str, ArmTotals]:
        return self._effort().arms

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
            sums.update(worker.groups.statistics() if worker.groups else {})
        values: dict[str, object] = {**sums, "int_variables": sums["variables"]}
        known = {"objective": self.shown(self.best), "objective_bound": self.shown(self.bound)}
        values |= {name: value for name, value in known.items() if value is not None}
        for arm, share, solutions in self.shares():
            values |= {f"work_{arm}": round(share, 4), f"solutions_{arm}": solutions}
        if self._latest:
            values["best_arm"] = self._latest.finder
        return {_camel_case(name): value for name, value in values.items()}

    def _beats(self, solution: Solution, objective: int | None) -> bool:
        if solution.objective is None:
            return False
        return objective is None or self.session.sign * (solution.objective - objective) < 0

    def _effort(self) -> Effort:
        running = [helper._effort()] if (helper := self._helper) else []
        return Effort.total([self.team.effort(), self._past_effort, *running])

    def _wanted(self, options: Options) -> Wanted:
        if self.model.objective is None and not self._first_only:
            return "all solutions"
        is_parallel = (options.threads > 1 or options.cluster) and not self.model.restarts
        is_free = options.overrides_search or self.profile or is_parallel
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
        if self.verdict is Ending.GAP_LIMIT and self.best == self.bound and not self._referee:
            self.verdict, self._ending = None, Outcome.EXHAUSTED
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

    def _search_integers(self) -> Search:
        if self.model.restarts:
            from fzn_adaptive.search.meta.on_restart import RestartSearch

            return (yield from RestartSearch(self, self.model.restarts).steps())
        return (yield from self._team_search)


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
