"""The solutions of a predicate: a list where they are few, else questions to our own solver.

Budgets count the engine's ticks, so what is learned does not depend on the machine's speed.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from fzn_adaptive.compile.compiler import compile_model
from fzn_adaptive.engine.engine import Engine, Outcome, Slice
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import INT64_MAX, Integers, Model, Terms
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.learning.indexicals.predicate import argument_name
from fzn_adaptive.learning.indexicals.program import (
    SUM_LIMIT,
    Boxes,
    Indexical,
    Sum,
    boxes_of,
    range_of,
)
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver

LIST_LIMIT = 50_000
_LISTING_TICKS = 300_000_000
_HULL_TICKS = 200_000
_HULL_STEPS = 4096  # a hull on a wider domain is exact only to this fraction of it
_PROOF_TICKS = 20_000_000
# Where a proof runs out of work, the bound is loosened by the next of these shares of its range.
_MARGINS = (0, 1 / 512, 1 / 128, 1 / 32, 1 / 8)
_WORST_CUTS = 64
_EXCESS, _ZERO = "fzn_adaptive_excess", "fzn_adaptive_zero"


class Verdict(NamedTuple):
    cut: Boxes  # solutions that the indexical would cut
    excess: int | None  # no solution has more; None if nothing was proved


class Relation(Protocol):
    domains: Boxes
    known: Boxes  # some solutions, at least one
    is_listed: bool  # `known` has them all
    rough_hulls: int  # how often `extremes` ran out of work

    def extremes(self, box: Boxes) -> Boxes:
        """Solutions that span the hull of all those in the box."""

    def examine(self, indexical: Indexical) -> Verdict: ...


def relation_of(
    name: str, flatzinc: str, domains: Sequence[tuple[int, int]], limit: int = LIST_LIMIT
) -> Relation:
    box = boxes_of(*zip(*domains, strict=True))
    try:
        solver = Solver(read_text(flatzinc + "solve satisfy;", name), Options())
    except InputError as error:
        cause = str(error).partition(": ")[2]
        raise InputError(f"the solver cannot take the definition of '{name}': {cause}") from None
    if solver.model.floats:  # a propagator's proof has no room for a tolerance
        raise InputError(f"the definition of '{name}' has floats, and only integers can be learned")
    terms = argument_terms(solver.model, len(domains))
    rows = []
    for step in solver.steps():
        if step:
            rows.append(step.values[terms])
        if len(rows) > limit or solver.engine.statistics.ticks > _LISTING_TICKS:
            break
    if not rows:
        ranges = ", ".join(f"{low}..{high}" for low, high in domains)
        finding = "has no solutions" if solver.complete else "is too hard: no solution was found"
        raise InputError(f"'{name}' {finding} on {ranges}")
    points = boxes_of(rows, rows)
    if solver.complete:
        return Listed(box, points)
    return Searched(box, points[:: len(points) // 16 + 1], flatzinc)


def argument_terms(model: Model, arity: int) -> Terms:
    return np.array([_term(model, argument_name(i)) for i in range(arity)], np.int32)


def _term(model: Model, name: str) -> int:
    return next(int(output.terms[0]) for output in model.outputs if output.name == name)


class Listed:
    is_listed = True
    rough_hulls = 0

    def __init__(self, domains: Boxes, solutions: Boxes) -> None:
        self.domains = domains
        self.known = np.asfortranarray(solutions)

    def extremes(self, box: Boxes) -> Boxes:
        inside = self.known[(self.known >= box).all(axis=1)]
        return inside[inside.argmin(axis=0)] if len(inside) else inside

    def examine(self, indexical: Indexical) -> Verdict:
        excess = indexical.excess(self.known)
        cut = np.flatnonzero(excess > 0)
        worst_first = cut[np.argsort(-excess[cut], kind="stable")]
        spread = worst_first[:: len(cut) // _WORST_CUTS + 1]
        return Verdict(self.known[spread], max(int(excess.max()), 0))


class _Undecided(Exception):
    pass


class _Search:
    """Finds solutions under assumptions. Its constant objective keeps it from ruling any out."""

    def __init__(self, flatzinc: str, arity: int) -> None:
        names = ", ".join(map(argument_name, range(arity)))
        halving = f"int_search([{names}], anti_first_fail, indomain_split, complete)"
        goal = f"var 0..0: {_ZERO};\nsolve :: {halving} minimize {_ZERO};"
        self.model = read_text(flatzinc + goal)
        self.terms = argument_terms(self.model, arity)
        self._engines = [Engine(seed=0, learning=on, simplify=True) for on in (False, True)]
        for engine in self._engines:
            compile_model(self.model, engine)

    def find(self, assumptions: Integers, ticks: int) -> Boxes | None:
        """A solution, or None where it is proved that there is none.

        Plain halving is fastest on arithmetic, where nogoods say little. Learning comes second.
        """
        plan = Slice(restart=True, plateau=True, ticks=ticks, assumptions=assumptions)
        for engine in self._engines:
            outcome = engine.search(plan)
            if outcome == Outcome.SOLUTION:
                values = engine.solution()[self.terms]
                return boxes_of(values, values)
            if outcome == Outcome.ASSUMPTIONS_FAILED and engine.core() is not None:
                return None
            plan = plan._replace(branching="vsids", ticks=ticks // 4)
        raise _Undecided


class Searched:
    is_listed = False

    def __init__(self, domains: Boxes, solutions: Boxes, flatzinc: str) -> None:
        self.domains = domains
        self.known = solutions
        self.rough_hulls = 0
        self._flatzinc = flatzinc
        self._search = _Search(flatzinc, len(domains) // 2)
        self._is_rough = self._exact_proofs_fail = False

    def extremes(self, box: Boxes) -> Boxes:
        self._is_rough = False
        found = self.known[(self.known >= box).all(axis=1)]
        if not len(found) and (first := self._find(box)) is not None:
            found = first[np.newaxis]
        for side in range(len(box) if len(found) else 0):
            least = self._least(box, side, found[found[:, side].argmin()])
            found = np.vstack([found, least])
        self.rough_hulls += self._is_rough
        if len(found):
            found = found[-len(box) :]
            self.known = np.vstack([self.known, found])
        return found

    def _least(self, box: Boxes, side: int, best: Boxes) -> Boxes:
        """By bisection, after a look at the box's own face."""
        part = box.copy()
        middle = part[side]
        low, high = range_of(self.domains, side)
        while part[side] + (high - low) // _HULL_STEPS < best[side]:
            part[side ^ 1] = -middle
            better = self._find(part)
            if better is None:
                part[side] = middle + 1
            else:
                best = better
            middle = (part[side] + best[side] - 1) // 2
        return best

    def _find(self, box: Boxes) -> Boxes | None:
        rows = np.column_stack([self._search.terms, box[::2], -box[1::2]])
        try:
            return self._search.find(rows, _HULL_TICKS)
        except _Undecided:
            self._is_rough = True
            return None

    def examine(self, indexical: Indexical) -> Verdict:
        """Asks for solutions with ever more excess, until it is proved that there is none."""
        widest = -int((self.domains[::2] + self.domains[1::2]).min())
        if widest * indexical.divisor.magnitude > SUM_LIMIT:
            return Verdict(self.known[:0], None)
        text = self._flatzinc + _excess_constraints(indexical, self.domains)
        search = _Search(text, len(self.domains) // 2)
        excess = _term(search.model, _EXCESS)
        low, high = range_of(self.domains, indexical.side)
        whole = (high - low) * int(indexical.divisor.value(self.known).mean())
        margins = [int(whole * share) for share in _MARGINS[self._exact_proofs_fail :]]
        allowed: int | None = margins[0]
        cut = self.known[:0]
        while allowed is not None:
            try:
                found = search.find(np.array([[excess, allowed + 1, INT64_MAX]]), _PROOF_TICKS)
            except _Undecided:
                self._exact_proofs_fail = True
                allowed = next((margin for margin in margins if margin > allowed), None)
                continue
            if found is None:
                break
            cut = np.vstack([cut, found])
            allowed = int(indexical.excess(cut[-1:])[0]) * 3 // 2
        self.known = np.vstack([self.known, cut])
        return Verdict(cut, allowed)


def _excess_constraints(indexical: Indexical, domains: Boxes) -> str:
    """FlatZinc that defines `Indexical.excess` of the arguments."""
    lines: list[str] = []

    def variable(low: int, high: int) -> str:
        name = f"{_EXCESS}_{len(lines)}"
        lines.append(f"var {low}..{high}: {name};")
        return name

    def define(terms: Sequence[tuple[int, str]], constant: int, name: str) -> str:
        weights = [*(weight for weight, _ in terms), -1]
        names = ", ".join([*(term for _, term in terms), name])
        lines.append(f"constraint int_lin_eq({weights}, [{names}], {-constant});")
        return name

    def shifted(side: int, origin: int) -> tuple[str, int, int]:
        low, high = (end - origin for end in range_of(domains, side))
        term = (-1 if side % 2 else 1, argument_name(side // 2))
        return define([term], -origin, variable(low, high)), low, high

    def weighted_heights(total: Sum) -> list[tuple[int, str]]:
        terms = []
        for ramp in total.ramps:
            height, low, high = shifted(ramp.side, ramp.low)
            span = ramp.high - ramp.low
            if low < 0:
                height, inner = variable(0, high), height
                lines.append(f"constraint int_max({inner}, 0, {height});")
            if high > span:
                height, inner = variable(0, span), height
                lines.append(f"constraint int_min({inner}, {span}, {height});")
            terms.append((ramp.weight, height))
        return terms

    numerator, divisor = indexical.numerator, indexical.divisor
    distance, low, high = shifted(indexical.side, indexical.offset)
    most = max(-low, high) * divisor.magnitude
    room = (-divisor.constant, distance)
    if divisor.ramps:
        factor = define(weighted_heights(divisor), divisor.constant, variable(1, divisor.magnitude))
        room = (-1, variable(-most, most))
        lines.append(f"constraint int_times({distance}, {factor}, {room[1]});")
    most += numerator.magnitude
    lines.append(f"var {-most}..{most}: {_EXCESS} :: output_var;")
    define([*weighted_heights(numerator), room], numerator.constant, _EXCESS)
    return "\n".join([*lines, ""])
