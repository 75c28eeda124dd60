"""Which arms one worker has, and how long their runs are: by options, profile and model."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fzn_adaptive.engine.engine import UNLIMITED, Slice
from fzn_adaptive.options import HEURISTICS, NEIGHBOURHOODS, SMALL_MODELS, Options
from fzn_adaptive.search.arms.roles import ROLES, Role
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.seats import ALONE, seat_of
from fzn_adaptive.search.session import Session
from fzn_adaptive.search.settings import Settings

if TYPE_CHECKING:
    from fzn_adaptive.search.profile import Profile

_RESTART_SCALE = 100
_GEOMETRIC_BASE = 1.5


class Lineup:
    def __init__(
        self, session: Session, options: Options, profile: Profile | None, thread: int
    ) -> None:
        self._session = session
        self.settings = profile.settings_under(options) if profile else Settings()
        self.options = options = self.settings.as_flags(options)
        self.profile = profile
        self._thread = thread
        self._is_free = options.overrides_search or bool(profile) or options.threads > 1
        self.follows_model = bool(session.annotations.searched) and not self._is_free
        optimizing, on_cluster = session.model.objective is not None, bool(options.cluster)
        self.seat = seat_of(thread, options.threads, optimizing=optimizing, on_cluster=on_cluster)
        if options.heuristics:
            self.seat = ALONE._replace(restart_factor=self.seat.restart_factor)
        self.as_in_paper = bool(options.heuristics) and set(options.heuristics) <= set(HEURISTICS)
        self.names = self._arm_names()
        if options.threads > 1 and not options.heuristics:
            cubes = ["cubes"] if session.ledger and not options.no_learning else []
            self.names = [name for name in (*self.names, *cubes) if name in self.seat.arms]
        self._shared_lengths = self._run_lengths()

    @property
    def restarts(self) -> bool:
        return next(self._run_lengths()) < UNLIMITED

    def starts(self, name: str) -> bool:
        """At once. Setting up the others takes time that an easy model should not have to spend."""
        waits = name == "dom-wdeg" and not (self.options.heuristics or self.options.no_learning)
        return self.options.is_local_only or (Role.TREE in ROLES[name] and not waits)

    def plans(self, plan: Slice) -> Iterator[Slice]:
        options = self.options
        in_nodes = self.as_in_paper and options.no_learning and options.restart != "geometric"
        # The paper has one sequence of runs. Otherwise each arm has its own, so that one which has
        # hardly played is never handed a long run.
        for length in self._shared_lengths if self.as_in_paper else self._run_lengths():
            yield plan._replace(nodes=length) if in_nodes else plan._replace(conflicts=length)

    def _arm_names(self) -> list[str]:
        names = list(self.options.heuristics)
        if self.options.is_local_only:
            return names
        if self.follows_model:
            names = ["annotation"]
        elif not names:
            names = ["annotation"] if self._session.annotations.searched else []
            # Conflict activity leads a search that learns nothing into introduced variables.
            learns = not self.options.no_learning
            names += ["guided", "vsids", "dom-wdeg"] if learns else ["dom-wdeg", "guided"]
            names += [name for name in self._trained_orders() if name not in names]
            names += ["local", *NEIGHBOURHOODS, *((*SMALL_MODELS, "multistart") if learns else ())]
            names += ["probing", "core", *(["orders"] if learns else [])]
            # Without an objective, its one use is to refute, which is what levels are chosen for.
            has_levels = self.options.consistency not in ((), ("auto",))
            if self._session.model.objective is not None or not has_levels:
                names.append("relaxation")
            if self.settings.relaxation == "off":
                names = [name for name in names if Role.RELAXED not in ROLES[name]]
        if self._session.annotations.relax and not self.options.heuristics:
            names.append("relax")
        if self._session.model.objective is None:
            names = [name for name in names if Role.OPTIMIZING not in ROLES[name]]
        if not self._session.engine.has_tasks():
            names = [name for name in names if Role.SCHEDULING not in ROLES[name]]
        if self._session.model.program:  # only the engine knows of it
            names = [name for name in names if Role.DEFERRED not in ROLES[name]]
        # Something has to find the first solution, and to prove the last.
        has_tree = any(Role.TREE in ROLES[name] for name in names)
        return names if has_tree else ["guided", *names]

    def _trained_orders(self) -> list[str]:
        """The tree searches that a profile asks for. One without settings asks for its vote."""
        if self.profile and self.profile.settings is None:
            return ["advisors"]
        shares = self.settings.shares
        return [name for name in shares if Role.TREE in ROLES[name] and name != "annotation"]

    def _run_lengths(self) -> Iterator[int]:
        options, annotated = self.options, self._session.annotations.restart
        kind, base, scale = "luby", _GEOMETRIC_BASE, _RESTART_SCALE
        # relax_and_reconstruct chooses a neighbourhood at each restart, so it needs some.
        if self.follows_model and "relax" not in self.names:
            kind = "none"
        if annotated and not self._is_free:
            kind, base, scale = annotated
        if options.restart:
            kind, base = options.restart, _GEOMETRIC_BASE
        scale = options.restart_scale or scale
        if self._thread:
            # Threads with the same arms would otherwise make the same search.
            factor = self.seat.restart_factor
            if self._session.run_scale > 1:
                factor = max(factor, self._session.run_scale / 4)
            scale = min(int(scale * factor) + self._thread, 2**62)
        return schedule(kind, base, scale)
