"""The solutions of a predicate: a list where they are few, else questions to our own solver.

Each question is limited in the engine's ticks, so what is learned depends on the machine's speed
only if the time runs out.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from fzn_adaptive.compile.compiler import compile_model
from fzn_adaptive.engine.engine import Engine, Outcome, Slice
from fzn_adaptive.engine.relaxation_binding import relax
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import INT64_MAX, Integers, Model, Terms
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.learning.indexicals.budget import UNLIMITED, Budget, OutOfTime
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
# A bound is loosened by the least of these shares of its range for which there is a proof.
_MARGINS = (0, 1 / 512, 1 / 128, 1 / 32, 1 / 8)
_WORST_CUTS = 64
_RELAXATION_ENTRIES = 100_000
_EXCESS, _ZERO = "fzn_adaptive_excess", "fzn_adaptive_zero"


class Verdict(NamedTuple):
    cut: Boxes  # solutions that the indexical would cut
    excess: int | None  # no solution has more; None if nothing was proved


class Relation(Protocol):
    domains: Boxes
    known: Boxes  # some solutions, at least one
    is_listed: bool  # `known` has them all
    rough_hulls: int  # how often `extremes` ran out of work

    def extremes(self, box: Boxes, budget: Budget = UNLIMITED) -> Boxes:
        """Solutions that span the hull of all those in the box."""

    def examine(self, indexical: Indexical, budget: Budget = UNLIMITED) -> Verdict: ...


def relation_of(
    name: str,
    flatzinc: str,
    domains: Sequence[tuple[int, int]],
    limit: int = LIST_LIMIT,
    budget: Budget = UNLIMITED,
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
    with budget.enforced(solver.stop):
        for step in solver.steps():
            if step:
                rows.append(step.values[terms])
            if len(rows) > limit or solver.engine.statistics.ticks > _LISTING_TICKS:
                break
    if not rows:
        ranges = ", ".join(f"{low}..{high}" for low, high in domains)
        if solver.is_stopped and not solver.complete:
            raise OutOfTime(f"no solution of '{name}' was found in time on {ranges}")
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

    def extremes(self, box: Boxes, budget: Budget = UNLIMITED) -> Boxes:
        inside = self.known[(self.known >= box).all(axis=1)]
        return inside[inside.argmin(axis=0)] if len(inside) else inside

    def examine(self, indexical: Indexical, budget: Budget = UNLIMITED) -> Verdict:
        if indexical.reach(self.domains) > SUM_LIMIT:
            return Verdict(self.known[:0], None)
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
        plain, learning = (Engine(seed=0, learning=on, simplify=True) for on in (False, True))
        for engine in (plain, learning):
            compile_model(self.model, engine)
        has_rows = relax(learning, entries=_RELAXATION_ENTRIES, ticks=_HULL_TICKS).has_rows
        halve = Slice(restart=True, plateau=True)
        learn = halve._replace(branching="vsids", relaxed=has_rows)
        # Plain halving is fastest on products, where nogoods say little. But it takes for ever on
        # sums that nearly cancel, which the relaxation settles at once.
        self._attempts = ((plain, halve, 1 / 16), (learning, learn, 1 / 8), (plain, halve, 1))

    def find(self, assumptions: Integers, ticks: int, budget: Budget) -> Boxes | None:
        """A solution, or None where it is proved that there is none."""
        for engine, plan, share in self._attempts:
            if budget.is_spent:
                break
            outcome = engine.search(
                plan._replace(ticks=int(ticks * share), assumptions=assumptions)
            )
            if outcome == Outcome.SOLUTION:
                values = engine.solution()[self.terms]
                return boxes_of(values, values)
            # There is no core if the proof rests on the 64-bit limit.
            if outcome == Outcome.ASSUMPTIONS_FAILED and engine.core() is not None:
                return None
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

    def extremes(self, box: Boxes, budget: Budget = UNLIMITED) -> Boxes:
        self._is_rough = False
        found = self.known[(self.known >= box).all(axis=1)]
        if not len(found) and (first := self._find(box, budget)) is not None:
            found = first[np.newaxis]
        for side in range(len(box) if len(found) else 0):
            least = self._least(box, side, found[found[:, side].argmin()], budget)
            found = np.vstack([found, least])
        self.rough_hulls += self._is_rough
        if len(found):
            found = found[-len(box) :]
            self.known = np.vstack([self.known, found])
        return found

    def _least(self, box: Boxes, side: int, best: Boxes, budget: Budget) -> Boxes:
        """By bisection, after a look at the box's own face."""
        part = box.copy()
        middle = part[side]
        low, high = range_of(self.domains, side)
        while part[side] + (high - low) // _HULL_STEPS < best[side]:
            part[side ^ 1] = -middle
            better = self._find(part, budget)
            if better is None:
                part[side] = middle + 1
            else:
                best = better
            middle = (part[side] + best[side] - 1) // 2
        return best

    def _find(self, box: Boxes, budget: Budget) -> Boxes | None:
        rows = np.column_stack([self._search.terms, box[::2], -box[1::2]])
        try:
            return self._search.find(rows, _HULL_TICKS, budget)
        except _Undecided:
            self._is_rough = True
            return None

    def examine(self, indexical: Indexical, budget: Budget = UNLIMITED) -> Verdict:
        """Proves ever tighter limits on the excess, and keeps the solutions that break one.

        The loosest comes first, as it is the easiest: there is a result even if the work runs out.
        """
        if indexical.reach(self.domains) > SUM_LIMIT or budget.is_spent:
            return Verdict(self.known[:0], None)
        text = self._flatzinc + _excess_constraints(indexical, self.domains)
        search = _Search(text, len(self.domains) // 2)
        excess = _term(search.model, _EXCESS)
        low, high = range_of(self.domains, indexical.side)
        whole = (high - low) * int(indexical.divisor.value(self.known).mean())
        margins = [int(whole * share) for share in _MARGINS[self._exact_proofs_fail :]]
        allowed, proved, worst = margins[-1], None, 0
        cut = self.known[:0]
        while proved is None or allowed < proved:
            try:
                more = np.array([[excess, allowed + 1, INT64_MAX]])
                found = search.find(more, _PROOF_TICKS, budget)
            except _Undecided:
                self._exact_proofs_fail |= not budget.is_spent
                break
            if found is None:
                proved = allowed
                allowed = max((margin for margin in margins if margin < proved), default=proved)
            else:
                cut = np.vstack([cut, found])
                worst = int(indexical.excess(cut[-1:])[0])
                assert worst > allowed
            allowed = max(allowed, worst * 3 // 2)
        self.known = np.vstack([self.known, cut])
        return Verdict(cut, proved)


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
