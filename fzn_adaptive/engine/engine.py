"""The binding of csrc/engine/api.h and the headers that it includes."""

from __future__ import annotations

from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import (
    c_bytes,
    c_integers,
    c_terms,
    constant,
    pointer,
)

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import NDArray

    from fzn_adaptive.engine.local_binding import LocalSearch
    from fzn_adaptive.engine.model_binding import Problem

UNLIMITED = 2**64 - 1
VALUE_LIMIT = 2**63 - 2  # a bound this far out stands for infinity
USUAL_CLAUSE_BYTES = 64 << 20  # for the learnt clauses of a long run
NO_ASSUMPTIONS = np.empty((0, 3), np.int64)
STATISTICS: tuple[str, ...] = tuple(name for name, _ in ffi.typeof("Statistics").fields)
HAS_ASSERTIONS: bool = lib.engine_has_assertions()


class Outcome(IntEnum):
    OK = lib.OUTCOME_OK
    SOLUTION = lib.OUTCOME_SOLUTION
    BUDGET_SPENT = lib.OUTCOME_BUDGET_SPENT
    ASSUMPTIONS_FAILED = lib.OUTCOME_ASSUMPTIONS_FAILED
    EXHAUSTED = lib.OUTCOME_EXHAUSTED
    EXHAUSTED_WITHIN_LIMIT = lib.OUTCOME_EXHAUSTED_WITHIN_LIMIT
    STOPPED = lib.OUTCOME_STOPPED


_OUTCOMES = {outcome.value: outcome for outcome in Outcome}
STRENGTHS = {"value": 3, "bounds": 1, "domain": 2}


class RefusedError(Exception):
    """The engine cannot take the model; `row` may be the number of a FlatZinc constraint."""

    def __init__(self, cause: str, row: int) -> None:
        super().__init__(cause)
        self.row = row


class Switch(NamedTuple):
    """A propagator that has a choice of strengths."""

    name: str
    propagator: int
    available: tuple[str, ...]  # weakest first
    strength: str

    def stronger_than(self, strength: str) -> tuple[str, ...]:
        return self.available[self.available.index(strength) + 1 :]


class SetMembers(NamedTuple):
    """Set i has the Booleans `members[starts[i] : starts[i + 1]]`, for the `elements` there."""

    starts: NDArray[np.uint32]
    members: NDArray[np.int32]
    elements: NDArray[np.int64]


class SearchStep(NamedTuple):
    """One step of a search annotation; csrc/engine/api.h explains the fields."""

    terms: NDArray[np.int32]
    variable_choice: str
    value_choice: str
    exclude: bool = False
    degrees: NDArray[np.int64] | None = None
    hints: NDArray[np.int64] | None = None
    sets: SetMembers | None = None  # if the terms are sets


class Slice(NamedTuple):
    """A stretch of search; csrc/engine/api.h explains the fields."""

    branching: str = "annotation"
    guided: bool = False
    restart: bool = False
    plateau: bool = False
    measure: bool = False
    relaxed: bool = False
    proving: bool = False
    conflicts: int = UNLIMITED
    nodes: int = UNLIMITED
    ticks: int = UNLIMITED
    assumptions: NDArray[np.int64] = NO_ASSUMPTIONS  # rows of term, lower, upper
    soft_count: int = 0
    tolerance: int = 0


class Engine:
    """One search over one model. An engine that has ended answers every call with the reason."""

    all_large = False  # the tests set it, to try the propagators for large globals on small ones

    def __init__(
        self,
        *,
        seed: int,
        learning: bool,
        simplify: bool,
        d_way: bool = False,
        clause_bytes: int = USUAL_CLAUSE_BYTES,
    ) -> None:
        assert not (learning and d_way)
        self.learns = learning
        settings = [seed, learning, simplify, self.all_large, d_way, clause_bytes]
        handle = lib.engine_new(ffi.new("Settings *", settings))
        if not handle:
            raise MemoryError
        self.handle = ffi.gc(handle, lib.engine_free)
        self.simplifies = simplify
        self.is_stopped = self.saves_memory = False
        self._companion: Engine | Problem | LocalSearch | None = None
        self._borrowed: list[Any] = []
        self._error: BaseException | None = None
        self._problem: Problem | None = None
        self._term_count = 0
        self._assumption_count = 0
        self._network_size = 0
        self.statistics = lib.engine_statistics(handle)  # live; its fields are STATISTICS

    def lower(self, problem: Problem) -> None:
        """Loads a concluded problem."""
        self._problem, self._term_count = problem, problem.size().terms
        self.call(lib.engine_lower, problem.handle)

    def set_objective(self, term: int, *, maximize: bool) -> None:
        self.call(lib.engine_set_objective, term, maximize)

    def add_search_step(self, step: SearchStep) -> None:
        arrays = [c_terms(step.terms), c_integers(step.degrees), c_integers(step.hints)]
        choices = [constant("PICK", step.variable_choice), constant("TRY", step.value_choice)]
        given = ffi.new("SearchStep *", [*arrays, len(step.terms), *choices, step.exclude])
        sets = ffi.NULL
        if step.sets:
            starts = pointer(step.sets.starts, "uint32_t", np.uint32)
            tables = [starts, c_terms(step.sets.members), c_integers(step.sets.elements)]
            sets = ffi.new("SetMembers *", tables)
        self.call(lib.engine_add_search_step, given, sets)

    def set_decisions(self, terms: NDArray[np.int32]) -> None:
        self.call(lib.engine_set_decisions, c_terms(terms), len(terms))

    def set_outputs(self, terms: NDArray[np.int32]) -> None:
        self.call(lib.engine_set_outputs, c_terms(terms), len(terms))

    def prepare(self) -> Outcome:
        return self.call(lib.engine_prepare)

    def watch_solution(
        self,
        values: NDArray[np.int64],
        has_value: NDArray[np.bool_] | None = None,
        *,
        extend: bool = True,
    ) -> None:
        """After `prepare`: the first step that wrongly excludes it raises a RefusedError.

        There is a value per term. csrc/engine/search/api.h has the details.
        """
        flags = np.ones(len(values), np.uint8) if has_value is None else has_value.astype(np.uint8)
        if not len(values) == len(flags) == self._term_count:
            raise ValueError(f"a solution has {self._term_count} terms, not {len(values)}")
        if not HAS_ASSERTIONS:
            raise RuntimeError("watching a solution needs `make build PROFILE=quick`")
        outcome = self.call(lib.engine_watch_solution, c_integers(values), c_bytes(flags), extend)
        if outcome in (Outcome.EXHAUSTED, Outcome.EXHAUSTED_WITHIN_LIMIT):
            raise RefusedError("the known solution is excluded by a conflict, during loading", 0)

    def probe(self) -> Outcome:
        return self.call(lib.engine_probe_failed_literals)

    def vivify(self, ticks: int) -> Outcome:
        return self.call(lib.engine_vivify, ticks)

    def has_tasks(self) -> bool:
        return bool(lib.engine_has_tasks(self.handle))

    def order_tasks(self) -> tuple[Outcome, int]:
        """Prepares the branching `orders`. Also says how many pairs of tasks that has to order."""
        pairs = ffi.new("uint32_t *")
        return self.call(lib.engine_order_tasks, pairs), pairs[0]

    def switches(self) -> list[Switch]:
        found = ffi.new("Switch[]", lib.engine_switches(self.handle, ffi.NULL, 0))
        lib.engine_switches(self.handle, found, len(found))
        return [
            Switch(
                ffi.string(switch.name).decode(),
                switch.id,
                tuple(name for name, code in STRENGTHS.items() if switch.available >> code & 1),
                next(name for name, code in STRENGTHS.items() if code == switch.strength),
            )
            for switch in found
        ]

    def set_strength(self, propagator: int, strength: str) -> None:
        self.call(lib.engine_set_strength, propagator, STRENGTHS[strength])

    def search(self, plan: Slice) -> Outcome:
        assumptions = ffi.NULL
        if plan.restart:
            self._assumption_count = len(plan.assumptions)
            if self._assumption_count:
                assumptions = pointer(plan.assumptions, "Assumption", np.int64)
        fields = [constant("BRANCH", plan.branching), *plan[1:-3]]
        fields += [assumptions, self._assumption_count, plan.soft_count, plan.tolerance]
        return self.call(lib.engine_search, ffi.new("Slice *", fields))

    def solution(self) -> NDArray[np.int64]:
        """After SOLUTION: a value for every term of the problem, postsolved."""
        assert self._problem
        values = np.empty(self._term_count, np.int64)
        lib.engine_solution(self.handle, ffi.from_buffer("int64_t[]", values))
        self._problem.postsolve(values)
        return values

    def set_phases(self, values: NDArray[np.int64]) -> Outcome:
        """The search will try these first. There is one per term; they need not be a solution."""
        assert len(values) == self._term_count
        return self.call(lib.engine_set_phases, c_integers(values))

    def adopt(self, values: NDArray[np.int64], cost: int) -> Outcome:
        """The same for a solution that was found elsewhere, and asks for one that costs less."""
        assert len(values) == self._term_count
        return self.call(lib.engine_adopt, c_integers(values), cost)

    def core(self) -> NDArray[np.intp] | None:
        """After ASSUMPTIONS_FAILED: the rows that cannot hold together, if that is proved."""
        marks = np.zeros(self._assumption_count, np.uint8)
        proved = lib.engine_core(self.handle, ffi.from_buffer("uint8_t[]", marks))
        return np.flatnonzero(marks) if proved else None

    def imply(
        self, given: NDArray[np.int64], terms: NDArray[np.int32]
    ) -> tuple[Outcome, NDArray[np.int64]]:
        """The terms' bounds by propagation from rows of term, lower and upper bound."""
        implied = np.zeros((len(terms), 3), np.int64)
        implied[:, 0] = terms
        rows = pointer(given, "Assumption", np.int64), pointer(implied, "Assumption", np.int64)
        outcome = self.call(lib.engine_imply, rows[0], len(given), rows[1], len(implied))
        return outcome, implied[:, 1:]

    def has_met_limit(self) -> bool:
        """From then on, the root's bounds may hold only within 64 bits."""
        return bool(lib.engine_has_met_limit(self.handle))

    def root_bounds(self, term: int) -> tuple[int, int]:
        bounds = ffi.new("int64_t[2]")
        lib.engine_root_bounds(self.handle, [term], 1, bounds)
        return bounds[0], bounds[1]

    def all_root_bounds(self, terms: NDArray[np.int32]) -> NDArray[np.int64]:
        """A row of lower and upper bound per term."""
        bounds = np.empty((len(terms), 2), np.int64)
        lib.engine_root_bounds(self.handle, c_terms(terms), len(terms), c_integers(bounds))
        return bounds

    def measure(self) -> tuple[float, float]:
        """Logarithms of the space that the run has ruled out, and of the space at its start."""
        values = ffi.new("double[2]")
        lib.engine_measure(self.handle, values, values + 1)
        return values[0], values[1]

    def add_sum(self, terms: NDArray[np.int32], weights: NDArray[np.int64]) -> int | None:
        """A new term for the weighted sum; None if the engine has ended."""
        total = ffi.new("int32_t *")
        arguments = c_terms(terms), c_integers(weights), len(terms), total
        return total[0] if self.call(lib.engine_add_sum, *arguments) == Outcome.OK else None

    def limit_sum(
        self, terms: NDArray[np.int32], weights: NDArray[np.int64], limit: int
    ) -> Outcome:
        arguments = c_terms(terms), c_integers(weights), len(terms), limit
        return self.call(lib.engine_limit_sum, *arguments)

    def build_network(self, terms: NDArray[np.int32]) -> None:
        self._network_size = len(terms)
        self.call(lib.engine_build_network, c_terms(terms), len(terms))

    def grow_region(self, seeds: NDArray[np.int32], size: int) -> NDArray[np.bool_]:
        chosen = np.zeros(self._network_size, np.bool_)
        arguments = c_terms(seeds), len(seeds), min(size, len(chosen))
        self.call(lib.engine_grow_region, *arguments, ffi.from_buffer("uint8_t[]", chosen))
        return chosen

    def scores(self, branching: str) -> NDArray[np.float64]:
        scores = np.zeros(self._network_size)
        buffer = ffi.from_buffer("double[]", scores)
        self.call(lib.engine_scores, constant("BRANCH", branching), buffer)
        return scores

    def stop(self) -> None:
        """Safe from any thread."""
        self.is_stopped = True
        lib.engine_stop(self.handle)
        if companion := self._companion:
            companion.stop()

    @contextmanager
    def also_stopping(self, companion: Engine | Problem | LocalSearch) -> Iterator[None]:
        """While something else works in its place."""
        self._companion = companion
        if self.is_stopped:
            companion.stop()
        try:
            yield
        finally:
            self._companion = None

    def expire_after(self, ticks: int) -> None:
        lib.engine_expire_after(self.handle, ticks)

    def save_memory(self) -> None:
        """Safe from any thread."""
        self.saves_memory = True
        lib.engine_save_memory(self.handle)

    def abort(self, error: BaseException) -> None:
        """From a callback: stops the engine, and has the running call raise the error."""
        self._error = error
        self.stop()

    def keep_alive(self, borrowed: Any) -> Any:
        self._borrowed.append(borrowed)
        return borrowed

    def audit(
        self,
        terms: NDArray[np.int32],
        solutions: NDArray[np.int64],
        *,
        dives: int,
        domain_consistent: bool,
    ) -> Outcome:
        """Checks reasons and wake-ups against all solutions; raises RefusedError on a fault."""
        arrays = [c_terms(terms), c_integers(solutions)]
        fields = [*arrays, len(terms), len(solutions), dives, domain_consistent]
        return self.call(lib.engine_audit, ffi.new("Audit *", fields))

    def call(self, function: Any, *arguments: Any) -> Outcome:
        """For the bindings: a function of the C API that returns an outcome."""
        code = function(self.handle, *arguments)
        if self._error:
            raise self._error
        if code == lib.OUTCOME_OUT_OF_MEMORY:
            raise MemoryError
        if code == lib.OUTCOME_REFUSED:
            row = ffi.new("uint32_t *")
            raise RefusedError(ffi.string(lib.engine_refusal(self.handle, row)).decode(), row[0])
        return _OUTCOMES[code]
