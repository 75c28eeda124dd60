"""Finds what each float stands for, and translates the constraints as their floats become known.

A float is known once a function or an equation gives it in terms of known ones. When none is left,
what remains is continuous: the modeller's own variables are taken as such, and the rest follow.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.floats import recipes
from fzn_adaptive.flatzinc.floats.calls import Comparison, Function, float_calls
from fzn_adaptive.flatzinc.floats.expressions import Expressions, Ratio, constant
from fzn_adaptive.flatzinc.floats.forms import ZERO, Form, Unsupported, intended
from fzn_adaptive.flatzinc.floats.sums import ALWAYS
from fzn_adaptive.flatzinc.floats.writer import Writer
from fzn_adaptive.flatzinc.model import DEFINED, REAL

# A sum of more continuous variables gets one of its own, or each use would repeat them all.
_LONGEST_SUBSTITUTE = 8


@contextmanager
def blaming(writer: Writer, line: int, subject: str) -> Iterator[None]:
    writer.line = line
    try:
        yield
    except Unsupported as cause:
        raise InputError(f"{writer.model.name}:{line}: {subject}: {cause}") from None
    except OverflowError:
        raise InputError(f"{writer.model.name}:{line}: {subject}: its numbers overflow") from None


class Definitions:
    def __init__(self, writer: Writer) -> None:
        self.expressions = Expressions(writer)
        # In the order in which they became known. One without a recipe is its form.
        self.recipes: dict[int, recipes.Recipe | None] = {}
        self._writer = writer
        self._calls = list(float_calls(writer.model))
        self._floats: list[int] = np.flatnonzero(writer.model.kind == REAL).tolist()
        self._uses: dict[int, list[int]] = defaultdict(list)
        self._unknowns: list[int] = []  # per call: how many of its terms are; -1 once it is done
        self._ready: deque[int] = deque()

    def translate(self) -> None:
        model, known = self._writer.model, self.expressions.known
        for term in self._floats:
            lower, upper = self.expressions.declared_bounds(term)
            if lower == upper and np.isfinite(lower):
                known[term], self.recipes[term] = constant(lower), None
        for number, call in enumerate(self._calls):
            unknown = {x for x in call.terms if model.kind[x] == REAL and x not in known}
            for term in unknown:
                self._uses[term].append(number)
            self._unknowns.append(len(unknown))
        self._ready.extend(range(len(self._calls)))
        self._work()
        results = {call.result for call in self._calls if isinstance(call, Function)}
        follows = results | {x for x in self._floats if model.flags[x] & DEFINED}
        for term in self._floats:
            if term not in known and term not in follows and term != model.objective:
                self._make_continuous(term)
        self._work()
        for term in sorted(self._floats, key=lambda x: (x in results, x == model.objective)):
            if term not in known:
                self._make_continuous(term)
                self._work()

    def _make_continuous(self, term: int) -> None:
        bounds = self.expressions.declared_bounds(term)
        self._learn(term, self.expressions.continuous.variable(*bounds), None)

    def _learn(self, term: int, value: Form | Ratio, recipe: recipes.Recipe | None) -> None:
        self.expressions.known[term], self.recipes[term] = value, recipe
        for number in self._uses[term]:
            self._unknowns[number] -= 1
            if self._unknowns[number] in (0, 1):
                self._ready.append(number)

    def _work(self) -> None:
        while self._ready:
            number = self._ready.popleft()
            call, unknowns = self._calls[number], self._unknowns[number]
            defines = isinstance(call, Comparison) and call[-2:] == ("eq", ALWAYS)
            if not 0 <= unknowns <= defines:
                continue
            with blaming(self._writer, call.line, call.predicate):
                if isinstance(call, Function):
                    self._apply(call)
                elif not unknowns:
                    self.expressions.compare(call.weights, call.terms, call.relation, call.control)
                elif not self._solve(call):
                    continue
            self._unknowns[number] = -1

    def _apply(self, call: Function) -> None:
        expressions = self.expressions
        value = expressions.apply(call)
        if call.result in expressions.known:
            expressions.known[-1] = value  # as a term of no name
            expressions.compare([1.0, -1.0], [-1, call.result], "eq", ALWAYS)
            del expressions.known[-1]
        else:
            self._learn(call.result, value, recipes.of_function(call.predicate, call.terms))
            expressions.impose_bounds(call.result)

    def _solve(self, call: Comparison) -> bool:
        """An equation, for its one unknown. False if that cancels out."""
        expressions = self.expressions
        pairs = list(zip(call.weights, call.terms, strict=True))
        term = next(x for x in call.terms if x not in expressions.known)
        own = [intended(a) for a, x in pairs if x == term]
        weight = sum((a for a, _ in own), ZERO)
        if not weight:
            return False
        others = [(a, x) for a, x in pairs if x != term]
        total = expressions.sum([a for a, _ in others], [x for _, x in others])
        form = total.times(-1 / weight)
        if not all(is_exact for _, is_exact in own):
            form = expressions.rounded(form)
        is_long = sum(x < 0 for x in form.terms) > _LONGEST_SUBSTITUTE
        if is_long and term != self._writer.model.objective:
            self._make_continuous(term)
            return False
        parts = [(-intended(a)[0] / weight, x) for a, x in others]
        self._learn(term, form, recipes.of_sum(parts, ZERO))
        expressions.impose_bounds(term)
        return True
