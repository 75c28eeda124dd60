"""What every way of choosing levels shares: the relations, random probing, and the accounts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fzn_adaptive.engine import consistency_binding as binding
from fzn_adaptive.engine.consistency_binding import LEVELS, STAGES, ProbeCounts
from fzn_adaptive.engine.engine import UNLIMITED
from fzn_adaptive.search.session import Session
from fzn_adaptive.selectors.depths import DepthBandits
from fzn_adaptive.selectors.probing_rules import Classification

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fzn_adaptive.search.profile import ConsistencyRecord
    from fzn_adaptive.search.root_relaxation import RootRelaxation

PROBES, NODES_PER_PROBE = 20, 100


class ConsistencyController:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.bandits: DepthBandits | None = None
        self.classification: Classification | None = None  # by the last probing
        self.choices = ""  # what that has chosen
        self._levels: NDArray[np.uint8] = np.empty(0, np.uint8)

    @property
    def levels(self) -> NDArray[np.uint8]:
        """Per relation, its place in LEVELS."""
        return self._levels

    def start(self) -> None:
        """Before the search."""

    def review(self) -> None:
        """Between its turns."""

    def offer_relaxation(self, root: RootRelaxation) -> None:
        """Whenever the relaxation has been worked on, and is solved."""

    def expect(self, paid: ConsistencyRecord) -> None:
        """Before `start`: what has paid in an earlier run."""

    def what_paid(self) -> ConsistencyRecord | None:
        """For a profile or a checkpoint. Safe from any thread."""
        return None

    def statistics(self) -> dict[str, int]:
        values = {"relations": len(self._levels)} if len(self._levels) else {}
        for level, counts in binding.level_counts(self.session.engine).items():
            if any(counts):
                values |= {f"{name}_{level}": count for name, count in counts._asdict().items()}
        return values

    def _assign(self, levels: NDArray[Any], shaved: NDArray[np.bool_] | None = None) -> None:
        session = self.session
        if shaved is None:
            shaved = np.zeros(len(session.network.terms), np.bool_)
        assert len(levels) == (len(session.recovery.relations) if session.recovery else 0)
        self._levels = levels.astype(np.uint8)
        session.check(binding.assign_levels(session.engine, self._levels, shaved))

    def _offer_equations(self) -> None:
        self.session.check(binding.offer_equations(self.session.engine))

    def _probe(self, *, bsac_period: int, ticks: int = UNLIMITED) -> ProbeCounts:
        """With every relation that has a level, and every strength of the globals."""
        session = self.session
        self._offer_equations()
        return binding.probe_randomly(
            session.engine,
            relations=len(self._levels),
            variables=len(session.network.terms),
            probes=PROBES,
            nodes=NODES_PER_PROBE,
            bsac_period=bsac_period,
            ticks=ticks,
        )

    def _adopt(
        self, levels: NDArray[Any], shaved: NDArray[np.bool_], strengths: Sequence[str]
    ) -> None:
        session, engine = self.session, self.session.engine
        switches = engine.switches()
        for switch, strength in zip(switches, strengths, strict=True):
            if strength != switch.strength:
                engine.set_strength(switch.propagator, strength)
        session.check(binding.withdraw_offers(engine))
        self._assign(levels, shaved)
        self._describe_clusters()
        choices = Counter(f"relations at {LEVELS[level]}" for level in levels.tolist())
        choices["variables with bsac"] = int(shaved.sum())
        choices.update(f"{s.name} at {c}" for s, c in zip(switches, strengths, strict=True))
        listed = ", ".join(f"{count:,} {what}" for what, count in sorted(choices.items()) if count)
        self.choices = listed or "nothing"
        session.remarks.append(f"probing chose: {self.choices}")

    def _describe_clusters(self) -> None:
        if not self.classification:
            return
        clusters = self.classification.clusters
        sizes = np.bincount(clusters.labels, minlength=len(clusters.centres))
        for name, size, centre in zip(("low", "mid", "high"), sizes, clusters.centres, strict=True):
            stages = ", ".join(f"{s} {c:.1%}" for s, c in zip(STAGES, centre[1:], strict=True))
            self.session.remarks.append(
                f"{name} cluster: {size:,} relations, {centre[0]:.1%} fruitful ({stages})"
            )
