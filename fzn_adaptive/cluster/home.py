"""A cluster, as the solve that uses it sees it."""

from __future__ import annotations

import math
from contextlib import closing, suppress
from functools import partial

from fzn_adaptive.cluster.connection import CONNECT_SECONDS, connect
from fzn_adaptive.cluster.crew import Crew, ask_version, version_fault
from fzn_adaptive.cluster.hub import Hub
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.search.session import Solution
from fzn_adaptive.search.solver import Solver
from fzn_adaptive.search.team import Search

_LEAST_SECONDS = 1.0  # to connect, however short the time limit


class Cluster:
    def __init__(self, address: str, time_limit: float = math.inf) -> None:
        """Raises InputError if it cannot be reached, or if a worker has another version."""
        seconds = min(CONNECT_SECONDS, max(time_limit / 2, _LEAST_SECONDS))
        self._address, self._client = address, connect(address, seconds)
        try:
            self._has_workers = self._check_workers(seconds)
        except BaseException:
            self.close()
            raise

    def spread(self, solver: Solver) -> None:
        """Before its first step. The searches for later goals are spread too."""
        model = solver.model
        if model.restarts:
            raise InputError(f"{model.name}: --cluster cannot spread the runs of on_restart")
        if model.objective is None and solver.options.solutions_wanted(optimizing=False) != 1:
            raise InputError(
                f"{model.name}: --cluster cannot spread the listing of solutions; "
                "leave out -a or -n"
            )
        if not self._has_workers:
            self._has_workers = True
            warning = f"the cluster at {self._address} has no workers yet; they may join later"
            solver.session.warnings.append(f"fzn-adaptive: warning: {warning}")
        solver.surround(partial(self._search, solver))
        solver.prepare_helper = self.spread

    def close(self) -> None:
        """The scheduler then cancels its tasks, as it does if this process just ends."""
        self._client.close()

    def _check_workers(self, seconds: float) -> bool:
        answers = {a: ask_version(self._client, a, seconds) for a in self._client.nthreads()}
        for address, answer in answers.items():
            with suppress(OSError, KeyError):  # it is asked again before it gets any work
                if fault := version_fault(answer):
                    raise InputError(printable(f"cannot use the worker at {address}: {fault}"))
        return bool(answers)

    def _search(self, solver: Solver, own: Search) -> Search:
        hub, last = Hub(solver), None
        ending: Outcome | None
        with closing(Crew(self._client, solver, hub)) as crew, closing(own):
            while not (ending := hub.ending) and not hub.found:
                try:
                    step: Solution | None = next(own)
                except StopIteration as end:
                    ending = end.value
                    break
                last = step or last
                yield step
                crew.attend()
        # The threads may have ended before the best solution came through their queue.
        if (best := hub.found or solver.team.announced) is not last:
            yield best
        return ending
