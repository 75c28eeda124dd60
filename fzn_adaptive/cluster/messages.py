"""What travels between home and the stations."""

from __future__ import annotations

import zlib
from hashlib import sha256
from typing import TYPE_CHECKING, NamedTuple

from fzn_adaptive.compile.compiler import Compiled, Wanted
from fzn_adaptive.flatzinc.reader import read_chunks

if TYPE_CHECKING:
    from collections.abc import Collection

    from fzn_adaptive.engine.engine import Outcome
    from fzn_adaptive.flatzinc.model import Integers
    from fzn_adaptive.options import Options
    from fzn_adaptive.search.cubes import Cube, Refutation, Split
    from fzn_adaptive.search.effort import Effort
    from fzn_adaptive.search.profile import Profile
    from fzn_adaptive.search.session import Solution
    from fzn_adaptive.search.solver import Solver


class Job(NamedTuple):
    """How to get, from the FlatZinc, the very model that home searches."""

    name: str
    objective: int | None
    goal: str
    confined: Integers
    wanted: Wanted
    skipped_passes: Collection[str]
    digest: str
    options: Options
    profile: Profile | None

    @classmethod
    def of(cls, solver: Solver) -> Job:
        model, compiled = solver.model, solver.compiled
        problem = model.name, model.objective, model.goal, model.confined
        options = solver.options.replace(policy=None, reward=None)  # the user's code stays here
        options.given = ()
        presolve = compiled.wanted, compiled.skipped_passes, _digest(compiled)
        return cls(*problem, *presolve, options, solver.profile)

    def compile(self, packed_text: bytes) -> Compiled:
        model = read_chunks([zlib.decompress(packed_text)], self.name)
        if self.objective is not None:
            model = model.restated(self.objective, self.goal, self.confined)
        simplify = not self.options.no_simplify
        compiled = Compiled(
            model, self.wanted, simplify=simplify, skipped_passes=self.skipped_passes
        )
        if _digest(compiled) != self.digest:
            raise RuntimeError("it presolves the model differently, so it has another build")
        return compiled


class CubeView(NamedTuple):
    """What a station has to know of the ledger. Its holders of cubes go by numbers."""

    held: dict[int, Cube]
    is_one_waiting: bool
    closed_share: float
    prospect: float


class CubeReport(NamedTuple):
    splits: list[tuple[int, Split]]
    refutations: list[Refutation]
    idle: set[int]  # those that ask for a cube
    leaving: set[int]  # those that give theirs back

    @classmethod
    def empty(cls) -> CubeReport:
        return cls([], [], set(), set())


class Letter(NamedTuple):
    cost: int | None  # of home's best solution
    solution: Solution | None  # that one, unless the station is known to have one as good
    bound: int | None
    cubes: CubeView
    trades_pooled: bool  # whether to reply with a solution of the pool
    pooled: Integers | None


class Reply(NamedTuple):
    """Its proofs rest on no solution that is better than both its own and home's."""

    cost: int | None
    solution: Solution | None  # unless home has one as good
    bound: int | None
    cubes: CubeReport
    pooled: Integers | None
    ending: Outcome | None
    failure: str | None
    effort: Effort


def _digest(compiled: Compiled) -> str:
    """Solutions and cubes speak of the presolved model. Its size includes presolve's ticks."""
    digest = sha256(repr((tuple(compiled.size), compiled.reductions)).encode())
    for table in () if compiled.problem.has_ended else compiled.problem.description:
        digest.update(table.tobytes())
    return digest.hexdigest()
