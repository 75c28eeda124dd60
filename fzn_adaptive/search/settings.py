"""What a profile changes in free search. No setting takes a tree search away."""

from collections.abc import Mapping
from typing import NamedTuple

from fzn_adaptive.options import Options

MOST_SHARED = 0.9  # of the work; the bandit gives out the rest
LEVEL_CHOICES = ("auto", "plain", "lp")
RELAXATION_CHOICES = ("auto", "off", "eager")
RESTART_SCALES = range(10, 10_001)
# The rules of presolve that can make a search slower, and their passes.
OPTIONAL_RULES = {
    "symmetry": ("break_symmetry",),
    "half reification": ("weaken_reifications",),
    "elimination": ("dissolve_integers", "eliminate_booleans"),
}


class Settings(NamedTuple):
    """The defaults are those of a solve with -f."""

    shares: Mapping[str, float] = {}  # of the work, that these arms get at the least
    levels: str = "auto"
    relaxation: str = "auto"
    restart_scale: int | None = None
    skipped_rules: tuple[str, ...] = ()

    @property
    def skipped_passes(self) -> list[str]:
        return [name for rule in set(self.skipped_rules) for name in OPTIONAL_RULES[rule]]

    def under(self, options: Options) -> "Settings":
        """Without those that the user's flags decide."""
        if options.heuristics:
            return Settings(skipped_rules=self.skipped_rules)
        return self._replace(
            shares={} if options.chooses_arms else self.shares,
            levels="auto" if options.consistency else self.levels,
            relaxation="auto" if {"auto", "lp"} & {*options.consistency} else self.relaxation,
            restart_scale=None if options.restart or options.restart_scale else self.restart_scale,
        )

    def as_flags(self, options: Options) -> Options:
        """The options, with those settings that are also flags."""
        changes: dict[str, object] = {}
        if self.levels != "auto":
            changes["consistency"] = (self.levels,)
        if self.restart_scale:
            changes["restart_scale"] = self.restart_scale
        return options.replace(**changes) if changes else options
