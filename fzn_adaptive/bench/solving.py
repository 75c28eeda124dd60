"""One timed run of one entrant on one instance, on whichever machine gets the task."""

import socket
from dataclasses import dataclass, replace
from pathlib import Path

from fzn_adaptive.bench.driver import Driver, solver_environment
from fzn_adaptive.bench.entrants import Entrant
from fzn_adaptive.bench.flat import DirectSolver, FlatModel
from fzn_adaptive.bench.process import Exit, run_supervised, scratch_folder
from fzn_adaptive.bench.records import Limits, Run, RunKey
from fzn_adaptive.bench.sources import Sources
from fzn_adaptive.bench.transcript import OUTPUT_FLAGS, Transcript

# The driver gives a solver one second to stop by itself, and up to one more after SIGTERM.
_SOLVER_GRACE_SECONDS = 1.0
_DRIVER_GRACE_SECONDS = 2.5


@dataclass(frozen=True)
class RunTask:
    key: RunKey
    sources: Sources
    entrant: Entrant
    driver: Driver
    limits: Limits
    flat_cache: Path | None = None
    keep_solutions: bool = False


def solve(task: RunTask) -> Run:
    """A fault of the solver is part of the result. A fault of the machine raises."""
    task.driver.require_here()
    configuration = task.driver.configuration(task.entrant.solver)
    with scratch_folder() as scratch:
        attempt = _Attempt(task, scratch)
        if task.flat_cache and (solver := DirectSolver.of(configuration, attempt.flags)):
            key = solver.cache_key(task.sources.digest, task.driver.version)
            if run := attempt.from_cache(solver, FlatModel(task.flat_cache / key)):
                return run
        return attempt.through_driver()


class _Attempt:
    def __init__(self, task: RunTask, scratch: Path) -> None:
        self._task = task
        self._scratch = scratch
        self._limit = task.limits.time_limit
        self._files = task.sources.write(scratch / "model")
        self._minizinc = [task.driver.executable, "--solver", task.entrant.solver]
        seed = [] if task.entrant.has_own_seed else ["-r", str(task.key.seed)]
        self.flags = [*task.entrant.flags, *seed]

    def through_driver(self) -> Run:
        command = [*self._minizinc, *self.flags, *OUTPUT_FLAGS, "-i", "-s"]
        command += ["--time-limit", str(max(1, round(self._limit * 1000))), *self._files]
        transcript = self._transcript()
        end = self._execute([command], transcript, self._limit + _DRIVER_GRACE_SECONDS)
        return self._result(transcript, end)

    def from_cache(self, solver: DirectSolver, flat: FlatModel) -> Run | None:
        """None if the run has to be made through the driver after all."""
        with flat.locked():
            if flat.summary() is None and (failed := self._flatten(solver, flat)):
                return failed
            summary = flat.summary()
        assert summary is not None
        transcript = self._transcript()
        transcript.offset, statistics = summary
        transcript.add_statistics(statistics)
        left = self._limit - transcript.offset
        if left <= 0:  # Flattened by a campaign with a longer limit.
            return self._result(transcript, Exit(left, [], "time", 0, ""))
        pipeline = [
            solver.command(flat.flatzinc, optimise=transcript.method != "satisfy", seconds=left),
            [self._task.driver.executable, "--ozn-file", str(flat.output_model)],
        ]
        end = self._execute(pipeline, transcript, left + _SOLVER_GRACE_SECONDS)
        if end.codes[-1] and not end.stopped:
            # MiniZinc cannot evaluate every output model on its own (option types, for one),
            # and that is no fault of the solver's.
            return None
        run = self._result(transcript, end)
        return replace(run, flatten_seconds=transcript.offset, flat_cached=True)

    def _flatten(self, solver: DirectSolver, flat: FlatModel) -> Run | None:
        """Fill the cache, or return the run that flattening has cost."""
        compiled = FlatModel(self._scratch)
        command = [*self._minizinc, *solver.compiler_flags, *OUTPUT_FLAGS, "-c", "-s", *self._files]
        command += ["--fzn", str(compiled.flatzinc), "--ozn", str(compiled.output_model)]
        transcript = self._transcript()
        end = self._execute([command], transcript, self._limit)
        if end.stopped or transcript.failure(end, self._scratch):
            return self._result(transcript, end)
        flat.store(compiled, round(end.seconds, 3), transcript.statistics)
        return None

    def _transcript(self) -> Transcript:
        return Transcript(self._limit, keep_all_values=self._task.keep_solutions)

    def _execute(self, pipeline: list[list[str]], transcript: Transcript, deadline: float) -> Exit:
        return run_supervised(
            pipeline,
            transcript.read,
            deadline=deadline,
            memory_limit=self._task.limits.memory_limit,
            scratch=self._scratch,
            environment=solver_environment(self._task.entrant.solver, self._scratch),
        )

    def _result(self, transcript: Transcript, end: Exit) -> Run:
        status, seconds = transcript.outcome()
        wall_seconds = transcript.offset + end.seconds
        return Run(
            *self._task.key,
            status=status,
            seconds=seconds,
            method=transcript.method,
            solutions=tuple(transcript.solutions),
            error=transcript.failure(end, self._scratch),
            wall_seconds=round(wall_seconds, 3),
            overrun_seconds=round(max(0.0, wall_seconds - self._limit), 3),
            late_solutions=transcript.late_solutions,
            flatten_seconds=transcript.statistics.get("flatTime"),
            memory_mib=end.memory_mib,
            host=socket.gethostname(),
            statistics=transcript.statistics,
        )
