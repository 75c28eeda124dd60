"""What all arms share: the engine, the incumbent and the bound.

Everything here speaks of the cost, which is the objective if that is minimised and its negation if
it is maximised.
"""

from collections.abc import Generator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from fzn_adaptive.caching import cached_property
from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.compile.network import Network, build_network
from fzn_adaptive.engine.engine import USUAL_CLAUSE_BYTES, VALUE_LIMIT, Engine, Outcome, Slice
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN, Integers, Model
from fzn_adaptive.options import Options

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fzn_adaptive.engine.consistency_binding import Recovery
    from fzn_adaptive.search.cubes import Ledger
    from fzn_adaptive.search.exchange import Sharer
    from fzn_adaptive.selectors.pool import Point

# The longest stretch without a word to the caller: some tens of milliseconds.
HEARTBEAT_TICKS = 5_000_000
# Among several arms, each conflict of a run's plan gets so many ticks, or this share of all work.
_TICKS_PER_CONFLICT, _SHARE_PER_CONFLICT = 50_000, 0.0003
_MATRIX_WORDS = 1 << 23  # 64 MiB
_LIMIT_PER_STORE, _LARGEST_STORE = 8, 1024  # for learnt clauses: a ratio, and MiB
_TRIANGLES = 1 << 23
_RECOVERY_TICKS = 1_000_000_000
_ADVISED_VALUES, _ADVISED_TICKS = 128, 50_000_000  # beyond that, advisors do without relations
_ENDINGS = (Outcome.EXHAUSTED, Outcome.EXHAUSTED_WITHIN_LIMIT, Outcome.STOPPED)


class Solution(NamedTuple):
    """Not yet checked against the model. The values of FlatZinc's terms come first."""

    values: Integers
    objective: int | None
    finder: str  # the arm


# Yields each solution as it is found, and None now and then.
Steps: TypeAlias = Generator[Solution | None, None, None]


class SearchEnded(Exception):
    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome.name)
        self.outcome = outcome


class Session:
    def __init__(self, compiled: Compiled, engine: Engine) -> None:
        self.compiled = compiled
        self.model = model = compiled.model
        self.problem = compiled.problem
        self.engine = engine
        self.annotations = compiled.annotations
        self.counts = engine.statistics
        self.sign = -1 if model.goal == "maximize" else 1
        self.is_impatient = False  # runs with slow conflicts end early
        self.finder = ""  # the arm at work
        self.incumbent: Integers | None = None  # may move along a plateau
        self.cost: int | None = None
        self.bound: int | None = None  # no solution costs less
        self.plateau_moves = 0
        # While the plateau is open, the engine's root admits solutions as good as the incumbent,
        # and a run that wants a better one has to assume that.
        self.plateau_open = False
        self.solved_at = self.improved_at = 0  # in ticks: the first solution, and the last
        self._accepted_outputs: Integers | None = None  # the engine has yet to rule them out
        # Lines for the user that have yet to be shown: always, and with -v.
        self.warnings: list[str] = []
        self.remarks: list[str] = []
        self.sharer: Sharer | None = None
        self.run_scale = 1  # lengthens short runs, where many threads share the interpreter
        self.ledger: Ledger | None = None  # of the cubes, if threads share one
        self.pooled: list[Point] = []  # the solutions of the pool, which threads also share
        self.recovery: Recovery | None = None

    @cached_property
    def network(self) -> Network:
        return build_network(self.compiled, self.engine)

    def recover_relations(self, values: int = 1024, ticks: int = _RECOVERY_TICKS) -> "Recovery":
        """Among the variables with at most so many values. The first success stands."""
        from fzn_adaptive.engine.consistency_binding import recover_relations

        if self.recovery is None or self.recovery.too_large:
            _ = self.network
            limits = {"words": _MATRIX_WORDS, "triangles": min(_TRIANGLES, ticks // 32)}
            self.recovery = recover_relations(self.engine, values=values, ticks=ticks, **limits)
        return self.recovery

    def consult_advisors(self, weights: "NDArray[np.float64]", *, training: bool = False) -> None:
        from fzn_adaptive.engine.advisors_binding import set_advisors

        self.recover_relations(_ADVISED_VALUES, _ADVISED_TICKS)
        set_advisors(self.engine, weights, training=training)

    @property
    def gap(self) -> float:
        return float("inf") if self.cost is None or self.bound is None else self.cost - self.bound

    def cost_at_most(self, cost: int) -> Integers:
        """One assumption."""
        cost = max(cost, -INT64_MAX)
        bounds = (INT64_MIN, cost) if self.sign > 0 else (-cost, INT64_MAX)
        return np.array([[self.model.objective, *bounds]], np.int64)

    def prove_cost_at_least(self, cost: int) -> None:
        if self.bound is None or cost > self.bound:
            self._limit_cost(-1, -min(cost, INT64_MAX))

    def root_bound(self) -> int:
        """On the cost of the solutions that are still to come."""
        assert self.model.objective is not None
        return self.sign * self.engine.root_bounds(self.model.objective)[self.sign < 0]

    def check(self, outcome: Outcome) -> Outcome:
        """Takes note of what an engine call has proved."""
        if outcome in _ENDINGS:
            raise SearchEnded(outcome)
        if self.model.objective is not None and not self.engine.has_met_limit():
            bound = self.root_bound()
            if bound > -VALUE_LIMIT:
                self.bound = bound if self.cost is None else min(bound, self.cost)
        return outcome

    def run(
        self, plan: Slice, *, to_solution: bool = True, sideways: bool = False
    ) -> Generator[Solution | None, None, Outcome]:
        """Restarts, and searches until the plan's conflicts, nodes or ticks are spent.

        With `to_solution`, an optimising run also ends at its first solution. Only a `sideways` run
        may find one that is no better than the incumbent.
        """
        counts = self.counts
        if self.plateau_open and (self.gap <= 0 or counts.ticks > 3 * self.improved_at):
            self.close_plateau()
        if self.plateau_open and not sideways:
            assert self.cost is not None
            # Last among the hard assumptions, so that the rows of a core keep their numbers.
            place = len(plan.assumptions) - plan.soft_count
            rows = (
                plan.assumptions[:place],
                self.cost_at_most(self.cost - 1),
                plan.assumptions[place:],
            )
            plan = plan._replace(assumptions=np.concatenate(rows))
        last_conflict, last_node = counts.failures + plan.conflicts, counts.nodes + plan.nodes
        last_tick = counts.ticks + plan.ticks
        first_conflict, overdue_at = counts.failures, counts.ticks + self._patience(plan)
        plan = plan._replace(restart=True, ticks=min(plan.ticks, HEARTBEAT_TICKS))
        while True:
            outcome = self.check(self.engine.search(plan))
            yield self._take_solution(plan.plateau) if outcome == Outcome.SOLUTION else None
            if outcome == Outcome.ASSUMPTIONS_FAILED:
                return outcome
            if outcome == Outcome.SOLUTION and to_solution and self.cost is not None:
                return outcome
            conflicts, nodes = last_conflict - counts.failures, last_node - counts.nodes
            ticks = min(last_tick - counts.ticks, HEARTBEAT_TICKS)
            if min(conflicts, nodes, ticks) <= 0 or (self.sharer and self.sharer.is_behind()):
                return Outcome.BUDGET_SPENT
            if counts.ticks >= overdue_at and counts.failures > first_conflict:
                return Outcome.BUDGET_SPENT
            plan = plan._replace(restart=False, conflicts=conflicts, nodes=nodes, ticks=ticks)

    def accept(self, values: Integers) -> Steps:
        """Takes over a solution of the problem that was found outside the engine, if it is better.

        It needs a value for each of the problem's variables, in an array with a place per term.
        Without an objective, only a first solution is better.
        """
        values = values.copy()
        self.problem.postsolve(values)
        if self.model.objective is None:
            if self.incumbent is None:
                self._accepted_outputs = values[self.compiled.outputs]
                yield self._announce(values)
                self.check(self.engine.set_phases(values))
        elif self.cost is None or self.cost_of(values) < self.cost:
            yield self._announce(values)
            self._follow(values)

    def adopt(self, solution: Solution) -> None:
        """One that another thread has announced."""
        self.incumbent, self.cost = solution.values, self.cost_of(solution.values)
        self.improved_at = self.counts.ticks
        self.solved_at = self.solved_at or self.improved_at
        self._follow(solution.values)

    def charge(self, ticks: int) -> None:
        """For work that was done outside the engine."""
        self.counts.ticks += ticks
        if self.engine.is_stopped:
            raise SearchEnded(Outcome.STOPPED)

    def cost_of(self, values: Integers) -> int:
        return self.sign * int(values[self.model.objective])

    def close_plateau(self) -> None:
        if self.plateau_open:
            assert self.cost is not None
            self.plateau_open = False
            self._limit_cost(1, self.cost - 1)

    def _patience(self, plan: Slice) -> float:
        """The ticks after which a run ends, unless it is still on its first descent."""
        if not self.is_impatient or self.cost is None:
            return float("inf")
        allowance: float = max(_TICKS_PER_CONFLICT, _SHARE_PER_CONFLICT * self.counts.ticks)
        return plan.conflicts * allowance

    def _limit_cost(self, direction: int, limit: int) -> None:
        terms = np.array([self.model.objective], np.int32)
        self.check(self.engine.limit_sum(terms, np.array([direction * self.sign]), limit))

    def _follow(self, values: Integers) -> None:
        self.plateau_open = False
        self.check(self.engine.adopt(values, self.cost_of(values)))

    def _take_solution(self, plateau: bool) -> Solution | None:
        values = self.incumbent = self.engine.solution()
        if self.model.objective is not None:
            self.plateau_open = plateau
            if self.cost_of(values) == self.cost:
                self.plateau_moves += 1
                return None
        elif self._accepted_outputs is not None and np.array_equal(
            values[self.compiled.outputs], self._accepted_outputs
        ):
            return None
        return self._announce(values)

    def _announce(self, values: Integers) -> Solution | None:
        self.incumbent, objective = values, None
        if self.model.objective is not None:
            objective, self.cost = int(values[self.model.objective]), self.cost_of(values)
        self.improved_at = self.counts.ticks
        self.solved_at = self.solved_at or self.improved_at
        solution = Solution(values, objective, self.finder)
        return solution if not self.sharer or self.sharer.announce(solution) else None


class LocalSession(Session):
    """For local search alone. Its engine only keeps the counts, and never gets the model.

    So nothing is proved but what the model's own bounds say.
    """

    def __init__(self, compiled: Compiled, engine: Engine) -> None:
        super().__init__(compiled, engine)
        self._seen: set[bytes] = set()
        # Only lowering can say where a model that cannot be solved is at fault.
        if compiled.problem.has_ended or "adaptive_indexicals" in self.model.groups:
            compiled.load(engine)
        if self.model.objective is not None and not compiled.problem.has_ended:
            bounds = self.problem.description.bounds[self.model.objective]
            bound = self.sign * int(bounds[int(self.sign < 0)])
            self.bound = bound if bound > -VALUE_LIMIT else None

    def accept(self, values: Integers) -> Steps:
        """Without an objective, any solution with new outputs is better."""
        if self.model.objective is not None:
            yield from super().accept(values)
            return
        from hashlib import blake2b

        values = values.copy()
        self.problem.postsolve(values)
        digest = blake2b(values[self.compiled.outputs].tobytes(), digest_size=16).digest()
        if digest not in self._seen:
            self._seen.add(digest)
            yield self._announce(values)

    def _follow(self, values: Integers) -> None:
        if self.gap <= 0:
            raise SearchEnded(Outcome.EXHAUSTED)


def _clause_bytes(options: Options) -> int:
    """For one thread. Spare capacity and watch lists can take as much again."""
    if not options.memory_limit:
        return USUAL_CLAUSE_BYTES
    mebibytes = options.memory_limit // (_LIMIT_PER_STORE * options.threads)
    return min(max(mebibytes, 1), _LARGEST_STORE) << 20


def open_session(model: Model | Compiled, options: Options) -> Session:
    """With an engine of its own. A model that is not compiled yet keeps all its solutions."""
    learning, simplify = not options.no_learning, not options.no_simplify
    compiled = Compiled(model, simplify=simplify) if isinstance(model, Model) else model
    d_way = options.branching == "d-way"
    engine = Engine(
        seed=options.seed,
        learning=learning,
        simplify=simplify,
        d_way=d_way,
        clause_bytes=_clause_bytes(options),
    )
    if options.is_local_only:
        if compiled.model.program:
            raise InputError(
                f"{compiled.model.name}: local search cannot take continuous variables"
            )
        return LocalSession(compiled, engine)
    compiled.load(engine)
    return Session(compiled, engine)
