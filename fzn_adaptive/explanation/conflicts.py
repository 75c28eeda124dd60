"""Shrinks an unsolvable set of units.

Groups of units are left out, and one that cannot be is halved, as in Junker's QuickXplain (2004).
Each core that the oracle names takes the place of the set (Marques-Silva and Lynce, 2011).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from fzn_adaptive.explanation.oracle import Oracle, Verdict
from fzn_adaptive.explanation.program import names_in
from fzn_adaptive.explanation.variants import Units, Variants

GROWTH = 4  # of the ticks per question, while some stay open
_FEW = 3


class Conflict:
    """`units` is unsolvable at all times."""

    def __init__(
        self,
        oracle: Oracle,
        units: Units,
        ticks: int,
        changed: Callable[[Units], None] | None = None,
    ) -> None:
        self.units = units
        self._oracle = oracle
        self._variants = oracle.variants
        self._ticks = ticks
        self._changed = changed

    @property
    def constraints(self) -> Units:
        return self.units & self._variants.constraints

    def minimize(self) -> bool:
        """Of the constraints. Returns whether each one that is left is proved to be needed."""
        self._try(self.units)
        self.drop_rigid_items()
        self.drop(self._by_item(self.constraints))
        self._drop_items_that_others_cover()
        while Verdict.OPEN in (doubts := self.drop(self._singly(self.constraints))):
            self._ticks *= GROWTH
        return not doubts

    def drop_declarations(self) -> bool:
        """Returns whether each one that is left is proved to be needed."""
        variants = self._variants
        declared = relevant(self.units, variants) - variants.constraints
        declared = frozenset(filter(variants.is_removable, declared))
        used = _reached(self.constraints, variants, variants.declarations) & declared
        doubts = self.drop(self._singly(declared - used)[::-1])
        for kind in ("definition", "domain"):  # a definition that goes takes others out of reach
            left = used & relevant(self.units, variants)
            groups = self._singly(frozenset(u for u in left if variants.units[u].site.kind == kind))
            # Of a few, most are needed, and halving would only ask more.
            for some in [groups] if len(groups) > _FEW else [[group] for group in groups]:
                doubts |= self.drop(some[::-1])
        left = relevant(self.units, variants, True)
        return not doubts and left <= declared and (bool(left) or variants.is_cut)

    def narrow(self) -> None:
        """Drops what the engine's cores cannot: the rigid units."""
        self.drop_rigid_items()
        self.drop(self._singly(self.constraints - self._oracle.guardable))

    def drop_rigid_items(self) -> None:
        self.drop(self._by_item(self.constraints - self._oracle.guardable))

    def drop(self, groups: Sequence[Units]) -> set[Verdict]:
        """All the groups that can go. Returns the doubts about those that stay."""
        groups = [left for group in groups if (left := group & self.units)]
        if not groups:
            return set()
        verdict = self._try(self.units.difference(*groups))
        if verdict is Verdict.UNSOLVABLE or len(groups) == 1:
            return {verdict} - {Verdict.SOLVABLE, Verdict.UNSOLVABLE}
        half = len(groups) // 2
        return self.drop(groups[:half]) | self.drop(groups[half:])

    def _drop_items_that_others_cover(self) -> None:
        """With their other instances, fewer of the items may do."""
        instances = self._by_item(self._variants.constraints)
        for item in instances:
            if item & self.units:
                others = (group for group in instances if group & self.units and group is not item)
                self._try(self._variants.declarations.union(*others))

    def _try(self, units: Units) -> Verdict:
        verdict, core = self._oracle.ask(units, self._ticks)
        if verdict is Verdict.UNSOLVABLE:
            self.units = core
            if self._changed:
                self._changed(core)
        return verdict

    def _singly(self, units: Units) -> list[Units]:
        """The rigid ones come first: once they are settled, the rest needs no more compiling."""
        order = sorted(units, key=lambda unit: (unit in self._oracle.guardable, unit))
        return [frozenset([unit]) for unit in order]

    def _by_item(self, units: Iterable[int]) -> list[Units]:
        groups = defaultdict(list)
        for unit in sorted(units):
            groups[self._variants.units[unit].site.owner].append(unit)
        return [frozenset(group) for group in groups.values()]


def relevant(units: Units, variants: Variants, is_minimal: bool = False) -> Units:
    """Without the domains that nothing else speaks of, unless they may be empty."""
    domains = frozenset(unit for unit in units if variants.units[unit].site.kind == "domain")
    loose = domains - _reached(units - domains, variants, units)
    if variants.is_cut:  # so the compiler has found no empty domain
        return units - loose
    return units - {unit for unit in loose if is_minimal and not variants.is_removable(unit)}


def _reached(units: Units, variants: Variants, kept: Units) -> Units:
    """The declarations that the units or the objective's bound lead to, through those `kept`."""
    sites = {variants.units[unit].site for unit in units}
    names = {name for site in sites for name in names_in(site.tokens) | site.context}
    declared = {unit: variants.units[unit].site for unit in variants.declarations}
    gone = {s.item for unit, s in declared.items() if s.kind == "definition" and unit not in kept}
    names = variants.program.reach(names | variants.bounded_names, lambda item: item not in gone)
    return frozenset(unit for unit, site in declared.items() if site.item.name in names)
