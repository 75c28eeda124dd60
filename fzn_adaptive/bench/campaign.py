"""Bring a results folder up to date: make the runs that it lacks, then check their solutions."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Protocol, TypeVar

from fzn_adaptive.bench.checking import CheckTask, check_solution
from fzn_adaptive.bench.driver import Driver
from fzn_adaptive.bench.entrants import Entrant
from fzn_adaptive.bench.execution import Pool, dask_pool, local_pool
from fzn_adaptive.bench.instances import Instance
from fzn_adaptive.bench.journal import Journal, Results, open_journal
from fzn_adaptive.bench.records import (
    Check,
    Discard,
    InstanceRecord,
    Limits,
    Record,
    Run,
    RunKey,
    Validity,
)
from fzn_adaptive.bench.solving import RunTask, solve
from fzn_adaptive.bench.sources import Sources
from fzn_adaptive.errors import InputError

_MIN_CHECK_SECONDS = 60
_REDO_ADVICE = "give --redo to replace its results, or use another --out"

Task = TypeVar("Task", RunTask, CheckTask)


@dataclass(frozen=True)
class Plan:
    folder: Path
    instances: list[Instance]
    entrants: list[Entrant]
    referee: Entrant
    driver: Driver
    time_limit: float | None = None  # None: as in the folder, or the default in a new one
    memory_limit: int | None = None
    seeds: int = 1
    jobs: int = 1
    cluster: str | None = None
    flat_cache: Path | None = None
    keep_solutions: bool = False
    redo: bool = False

    def run_keys(self) -> Iterator[RunKey]:
        """Instance by instance, so that rivals meet the same state of the machine."""
        for instance in self.instances:
            for seed in range(1, self.seeds + 1):
                for entrant in self.entrants:
                    yield RunKey(instance.name, entrant.label, seed)


class Observer(Protocol):
    def stage(self, noun: str, tasks: int, slots: int) -> None: ...
    def finished(self, record: Run | Check) -> None: ...
    def warn(self, message: str) -> None: ...


def run_campaign(plan: Plan, observer: Observer) -> int:
    """Return how many tasks could not be carried out. They are left for the next call."""
    _validate(plan)
    asked = Limits(plan.time_limit or Limits.time_limit, plan.memory_limit or Limits.memory_limit)
    with (
        dask_pool(plan.cluster) if plan.cluster else local_pool(plan.jobs) as pool,
        open_journal(plan.folder, asked) as journal,
    ):
        _require_same_limits(plan, journal.results.limits)
        journal.add(*_declarations(plan, journal.results))
        campaign = _Campaign(plan, journal, pool, observer)
        try:
            # Checks wait for the last run, so that they never disturb a timing.
            return campaign.make_runs() + campaign.check_solutions()
        except BrokenExecutor as error:
            raise OSError("a worker process was killed; the same command resumes") from error


def _validate(plan: Plan) -> None:
    labels = [entrant.label for entrant in plan.entrants]
    for entrant in plan.entrants:
        if labels.count(entrant.label) > 1:
            raise InputError(f"two entrants are called '{entrant.label}'; write LABEL=SOLVER")
        if entrant.has_own_seed and plan.seeds > 1:
            raise InputError(f"'{entrant.label}' fixes its own seed, which --seeds would repeat")
        entrant.require_accepted(plan.driver)
    try:
        plan.referee.require_accepted(plan.driver)
    except InputError as error:
        raise InputError(f"{error}; --referee names the solver that checks solutions") from error


def _require_same_limits(plan: Plan, stored: Limits) -> None:
    for flag, asked, used in (
        ("--time-limit", plan.time_limit, stored.time_limit),
        ("--memory-limit", plan.memory_limit, stored.memory_limit),
    ):
        if asked not in (None, used):
            raise InputError(
                f"{plan.folder} was run with {flag} {used:g}, not {asked:g}; use another --out"
            )


def _declarations(plan: Plan, results: Results) -> Iterator[Record]:
    """What the journal must learn first. Nothing that has results may change without --redo."""
    for instance in plan.instances:
        old = results.instances.get(instance.name)
        new = InstanceRecord(instance.name, instance.sources().digest, plan.driver.version)
        if old and not plan.redo and any(key.instance == old.name for key in results.runs):
            if old.digest != new.digest:
                raise InputError(f"the files of {old.name} have changed; {_REDO_ADVICE}")
            if old.minizinc != new.minizinc:
                raise InputError(f"{old.name} was run with MiniZinc {old.minizinc}; {_REDO_ADVICE}")
        answer = old if old and old.digest == new.digest and not instance.known else instance
        new = replace(new, known=answer.known, known_objective=answer.known_objective)
        if new != old:
            yield new
    for entrant in plan.entrants:
        before, now = results.entrants.get(entrant.label), entrant.record(plan.driver)
        if now == before:
            continue
        if before and not plan.redo and any(key.entrant == now.label for key in results.runs):
            change = (
                "has been rebuilt" if before.command == now.command else f"was {before.command}"
            )
            raise InputError(
                f"the entrant '{now.label}' {change}; label the new one (LABEL=SOLVER), "
                f"{_REDO_ADVICE}"
            )
        yield now
    if plan.redo:
        yield from (Discard(*key) for key in plan.run_keys() if key in results.runs)


class _Campaign:
    def __init__(self, plan: Plan, journal: Journal, pool: Pool, observer: Observer) -> None:
        self._plan = plan
        self._journal = journal
        self._results = journal.results
        self._pool = pool
        self._observer = observer
        self._instances = {instance.name: instance for instance in plan.instances}

    def make_runs(self) -> int:
        keys = [key for key in self._plan.run_keys() if key not in self._results.runs]
        failures = self._execute("runs", solve, self._run_tasks(keys), len(keys))
        for entrant in self._plan.entrants if keys else []:
            if entrant.record(self._plan.driver) != self._results.entrants[entrant.label]:
                self._observer.warn(f"'{entrant.label}' was rebuilt during its runs; give --redo")
        return failures

    def check_solutions(self) -> int:
        due = {
            run.check_key: run.final_values
            for run in self._results.runs.values()
            if run.solutions and run.instance in self._instances and self._needs_check(run)
        }
        plan, limits = self._plan, self._results.limits
        limits = Limits(
            max(limits.time_limit, _MIN_CHECK_SECONDS),
            max(limits.memory_limit, Limits.memory_limit),
        )
        tasks = (
            CheckTask(key, self._sources(key[0]), values, plan.referee, plan.driver, limits)
            for key, values in due.items()
        )
        return self._execute("checks", check_solution, tasks, len(due))

    def _needs_check(self, run: Run) -> bool:
        check = self._results.checks.get(run.check_key)
        return check is None or (
            check.validity is Validity.UNCHECKED and check.referee != self._plan.referee.command
        )

    def _run_tasks(self, keys: list[RunKey]) -> Iterator[RunTask]:
        plan = self._plan
        entrants = {entrant.label: entrant for entrant in plan.entrants}
        for name, group in groupby(keys, lambda key: key.instance):
            sources = self._sources(name)
            for key in group:
                yield RunTask(
                    key,
                    sources,
                    entrants[key.entrant],
                    plan.driver,
                    self._results.limits,
                    plan.flat_cache,
                    plan.keep_solutions,
                )

    def _sources(self, name: str) -> Sources:
        sources = self._instances[name].sources()
        if sources.digest != self._results.instances[name].digest:
            raise InputError(f"the files of {name} changed while the campaign was running")
        return sources

    def _execute(
        self, noun: str, function: Callable[[Task], Run | Check], tasks: Iterable[Task], count: int
    ) -> int:
        if count:
            self._observer.stage(noun, count, self._pool.slots())
        failures = 0
        for task, future in self._pool.completed(function, tasks):
            try:
                record = future.result()
            except BrokenExecutor:
                raise
            except Exception as error:  # A worker's trouble must not be booked to the solver.
                self._observer.warn(f"left out one of the {noun} on {task.key[0]}: {error!r}")
                failures += 1
            else:
                self._journal.add(record)
                self._observer.finished(record)
        return failures
