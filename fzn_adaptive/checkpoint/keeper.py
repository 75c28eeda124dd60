"""Keeps one solve's checkpoint: reads it, has the solve resume from it, and saves it again."""

from __future__ import annotations

import os
import time
from functools import partial

import numpy as np

from fzn_adaptive import __version__
from fzn_adaptive.checkpoint.fingerprint import encoding_fingerprint, fingerprint, variables_of
from fzn_adaptive.checkpoint.format import Checkpoint, Lessons, read_checkpoint, refusal
from fzn_adaptive.checkpoint.resume import resumed
from fzn_adaptive.compile.goals import read_goals
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.files import check_writable, write_atomically
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import Integers, Model
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import Solution
from fzn_adaptive.search.solver import Solver

# Between two saves: with a better solution or bound, and with nothing new but the lessons.
NEWS_SECONDS, IDLE_SECONDS = 1.0, 60.0
_SAVING_SHARE = 0.02  # of the time, at most


class Keeper:
    """Not for two threads at once. The file never gets worse than it was."""

    def __init__(self, path: str, model: Model, options: Options) -> None:
        """Raises InputError, before any work is spent, if it could not resume or save."""
        _check_resumable(model, options)
        if options.report and os.path.realpath(options.report) == os.path.realpath(path):
            raise InputError(printable(f"{path}: --report would overwrite the checkpoint"))
        self._path, self._model = path, model
        self._variables = variables_of(model)
        self._warnings: list[str] = []
        self._state = Checkpoint(__version__, fingerprint(model), encoding_fingerprint(model))
        if stored := read_checkpoint(path):
            self._state = self._trusted(stored)
        self._resumed_from = self._checked_values()
        check_writable(path)
        self._solver: Solver | None = None
        self._unsaved: Solution | None = None
        self._news_due, self._idle_due = 0.0, time.monotonic() + IDLE_SECONDS
        self._has_solution, self._has_failed = self._resumed_from is not None, False

    def resume(self, solver: Solver) -> None:
        """Before its first step."""
        state, values, session = self._state, self._resumed_from, solver.session
        if state.bound is not None and (
            solver.model.objective is None
            or (values is not None and session.cost_of(values) < session.sign * state.bound)
        ):
            raise refusal(self._path, "the checkpoint is damaged: its bound cannot be right")
        session.warnings += self._warnings
        for worker in solver.workers:
            worker.bandit.restore(state.lessons.arms)
            worker.recall(state.lessons.free_shares, state.lessons.consistency)
        solver.surround(partial(resumed, solver, values, state.bound, state.is_refuted))
        self._solver = solver

    def note(self, solution: Solution | None) -> None:
        """Each is better than the last."""
        self._unsaved = solution or self._unsaved
        self._has_solution |= solution is not None

    def save_if_due(self) -> None:
        now = time.monotonic()
        if now >= self._news_due and (
            self._unsaved or self._bound() != self._state.bound or now >= self._idle_due
        ):
            self.save()

    def save(self) -> None:
        """A failure is only a warning, as the solve's answer is worth more than its checkpoint."""
        solver, state, started = self._solver, self._state, time.monotonic()
        assert solver
        if (solution := self._unsaved) and not check(self._model, solution.values):
            state = state._replace(solution=solution.values[self._variables].tolist())
        is_refuted = state.is_refuted or (solver.complete and not self._has_solution)
        state = state._replace(bound=self._bound(), is_refuted=is_refuted, lessons=self._lessons())
        self._state, self._unsaved = state, None  # only now, as Ctrl-C may break into the check
        try:
            write_atomically(self._path, state.text())
        except InputError as error:
            if not self._has_failed:
                warning = f"fzn-adaptive: warning: the checkpoint is not saved: {error}"
                solver.session.warnings.append(warning)
            self._has_failed = True
        now = time.monotonic()
        self._news_due = now + max(NEWS_SECONDS, (now - started) / _SAVING_SHARE)
        self._idle_due = now + IDLE_SECONDS

    def _trusted(self, stored: Checkpoint) -> Checkpoint:
        if stored.model != self._state.model:
            cause = f"the checkpoint is of another model, or other data, than {self._model.name}"
            raise refusal(self._path, cause)
        if stored.encoding != self._state.encoding:
            cause = "the checkpoint is of this model with other goals, or with its floats encoded"
            raise refusal(self._path, f"{cause} otherwise, as when the constraints change order")
        if stored.solver == __version__:
            return stored
        # A proof cannot be checked, and either version may have mended a fault of the other.
        if stored.bound is not None or stored.is_refuted:
            self._warnings.append(
                f"fzn-adaptive: warning: version {printable(stored.solver)} wrote the checkpoint, "
                "so what it had proved will be proved again"
            )
        return stored._replace(solver=__version__, bound=None, is_refuted=False)

    def _checked_values(self) -> Integers | None:
        stored = self._state.solution
        if stored is None:
            return None
        if len(stored) != len(self._variables) or self._state.is_refuted:
            raise refusal(self._path, "the checkpoint is damaged")
        values = np.array(self._model.lower)
        values[self._variables] = stored
        if fault := check(self._model, values):
            raise refusal(self._path, f"the checkpoint's solution is none ({fault})")
        return values

    def _bound(self) -> int | None:
        assert self._solver
        sign = self._solver.session.sign
        known = [sign * b for b in (self._solver.bound, self._state.bound) if b is not None]
        return sign * max(known) if known else None

    def _lessons(self) -> Lessons:
        """What this run has not looked into stays as it was stored."""
        assert self._solver
        arms, shares, paid = self._state.lessons
        arms, shares = dict(arms), dict(shares)
        for worker in reversed(self._solver.workers):  # the first that has an arm speaks for it
            arms |= worker.bandit.learned()
            for name, arm in worker.portfolio.arms.items():
                if share := getattr(arm, "free_share", None):
                    shares[name] = share
            paid = (worker.controller and worker.controller.what_paid()) or paid
        return Lessons(arms, shares, paid)


def _check_resumable(model: Model, options: Options) -> None:
    if model.restarts:
        raise InputError(
            f"{model.name}: --checkpoint cannot resume a search that on_restart programs"
        )
    is_optimizing = model.objective is not None or bool(read_goals(model))
    if not is_optimizing and options.solutions_wanted(optimizing=False) != 1:
        raise InputError(
            f"{model.name}: --checkpoint keeps one solution, so it cannot resume a list of them; "
            "leave out -a or -n"
        )
