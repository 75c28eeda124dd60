"""From a FlatZinc Model to a presolved Problem, and from that to engines."""

from collections.abc import Collection
from typing import Literal

import numpy as np

from fzn_adaptive.compile.annotations import read_annotations
from fzn_adaptive.engine.engine import HAS_ASSERTIONS, Engine, RefusedError
from fzn_adaptive.engine.model_binding import Problem
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import (
    CONSTANT,
    DEFINED,
    INT64_MIN,
    INTRODUCED,
    OUTPUT,
    SET,
    Integers,
    Model,
    Terms,
)

# What presolve has to keep: every assignment of the outputs; the best solution for each assignment
# of the variables that the model's own search names; or just one best solution.
Wanted = Literal["all solutions", "annotated search", "a best solution"]

_FREE_TICKS, _TICKS_PER_ENTRY, _MOST_TICKS = 10_000_000, 400, 1_500_000_000


class Compiled:
    """What all the engines of one solve share."""

    def __init__(
        self,
        model: Model,
        wanted: Wanted = "all solutions",
        *,
        simplify: bool = True,
        skipped_passes: Collection[str] = (),
        known_solution: "Integers | None" = None,
        pinned: "Terms | None" = None,
    ) -> None:
        """The first step that excludes the `known_solution`, a value per FlatZinc term, is refused.

        The engines look out for that only in a build with assertions.
        """
        self.model, self.wanted, self.skipped_passes = model, wanted, skipped_passes
        self.annotations = read_annotations(model)
        self.decisions = decision_variables(model)
        self.outputs = _variables(model, model.flags & OUTPUT != 0)
        self._known_solution = known_solution
        self.problem = problem = Problem.translated(model.native)
        problem.restate(model.objective, model.confined, maximize=model.goal == "maximize")
        self.size_as_given = problem.size()
        self.reductions: dict[str, int] = {}
        self._protect(wanted)
        if pinned is not None:
            problem.pin(pinned)
        if simplify:
            entries = self.size_as_given.entries + self.size_as_given.constraints
            self.reductions = problem.presolve(
                min(_FREE_TICKS + _TICKS_PER_ENTRY * entries, _MOST_TICKS),
                may_lose_solutions=wanted != "all solutions",
                skipped_passes=skipped_passes,
                known_solution=known_solution,
            )
        problem.conclude()
        self.size = problem.size()

    def load(self, engine: Engine, *, watched: bool = True) -> None:
        """Leaves the engine ready to search, or ended if the model has no solution.

        One that will search only a part of the problem is not `watched` for the known solution.
        """
        model = self.model
        try:
            engine.lower(self.problem)
            if model.program:
                model.program.add_to(engine)
            if model.objective is not None:
                engine.set_objective(model.objective, maximize=model.goal == "maximize")
            elif model.restarts:  # a later run may well find the same outputs
                engine.set_outputs(np.union1d(self.outputs, model.restarts.named))
            else:
                engine.set_outputs(self.outputs)
            for step in self.annotations.steps:
                engine.add_search_step(step)
            engine.set_decisions(self.decisions)
            engine.prepare()
            if watched:
                self._watch(engine)
            engine.probe()
        except RefusedError as error:
            raise InputError(f"{model.place_of(error.row)}: {error}") from None

    def hint(self, engine: Engine, values: Integers) -> None:
        """The loaded engine will try these first: one per FlatZinc term, or INT64_MIN for none."""
        if not self.problem.has_ended:
            phases, count = np.full(self.size.terms, INT64_MIN), len(self.model.kind)
            phases[:count] = values[:count]
            engine.set_phases(phases)

    def _watch(self, engine: Engine) -> None:
        known = self._known_solution
        if known is None or not HAS_ASSERTIONS:
            return
        values = np.zeros(self.size.terms, np.int64)
        values[: len(known)] = known
        has_value = (self.problem.description.roots >= 0) & (np.arange(len(values)) < len(known))
        engine.watch_solution(values, has_value)

    def _protect(self, wanted: Wanted) -> None:
        problem, annotations = self.problem, self.annotations
        problem.keep(self.decisions)
        if self.model.objective is not None:
            problem.keep(np.array([self.model.objective], np.int32))
        if program := self.model.program:
            problem.pin(program.terms)
            if program.defines_objective:
                problem.pin(np.array([self.model.objective], np.int32))
        if wanted == "all solutions":
            problem.pin(self.outputs)
        for step in annotations.steps:
            is_binding = step.value_choice == "hint" or wanted != "a best solution"
            protect = problem.pin if is_binding else problem.keep
            protect(step.sets.members if step.sets else step.terms)
        if self.model.restarts:
            problem.pin(self.model.restarts.named)
        if annotations.relax:
            problem.pin(annotations.relax[0])


def compile_model(model: Model, engine: Engine) -> Compiled:
    """For one engine, which is to have every solution."""
    compiled = Compiled(model, simplify=engine.simplifies)
    compiled.load(engine)
    return compiled


def decision_variables(model: Model) -> Terms:
    """The modeller's own variables, those that are printed first, and never the objective."""
    is_own = model.flags & (INTRODUCED | DEFINED) == 0
    is_output = (model.flags & (OUTPUT | DEFINED)) == OUTPUT
    terms = np.concatenate([_variables(model, is_output), _variables(model, is_own & ~is_output)])
    if not len(terms):  # the compiler may claim to define them all
        terms = _variables(model, model.flags & OUTPUT != 0)
    return terms if model.objective is None else terms[terms != model.objective]


def _variables(model: Model, wanted: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]") -> Terms:
    is_scalar_variable = (model.flags & CONSTANT == 0) & (model.kind != SET)
    return np.flatnonzero(wanted & is_scalar_variable).astype(np.int32)
