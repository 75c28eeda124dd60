"""What a direction d must satisfy, so that x + k * d is a solution for all k from some point on.

Here x is a solution. Booleans, indices and the arguments of other constraints stay as they are.
"""

from collections.abc import Sequence

from fzn_adaptive.flatzinc.model import CONSTANT, INT64_MAX, INT64_MIN, Flags, Integers, Model

_LARGEST_WEIGHT = 2**61

Sum = Sequence[tuple[int, int]]  # of weight and term
Arguments = Sequence[list[int]]  # a scalar is a list of one term


class RayConditions:
    """As FlatZinc items, in which the variable dN is the step of term N."""

    def __init__(self, model: Model, moves: Flags, at: Integers) -> None:
        self.items: list[str] = []
        self.quotients = 0  # further variables
        self._model = model
        self._moves = moves
        self._values: list[int] = at.tolist()

    def at_most(self, terms: Sum, bound: int = 0) -> None:
        self._add("int_lin_le", terms, bound)

    def keep(self, predicate: str, arguments: Arguments) -> None:
        """Makes sure that the constraint holds far along the ray."""
        name, holds = predicate.removesuffix("_reif").removesuffix("_imp"), True
        if name != predicate:
            holds = bool(self._values[arguments[-1][0]])
            arguments = arguments[:-1]
        if not holds and predicate.endswith("_imp"):
            return
        if not (self._compares(name, arguments, holds) or (holds and self._maps(name, arguments))):
            for term in (term for argument in arguments for term in argument):
                self._is_zero([(1, term)])

    def _compares(self, name: str, arguments: Arguments, holds: bool) -> bool:
        match name, arguments:
            case "int_lin_le" | "int_lin_eq" | "int_lin_ne", [weights, terms, _]:
                total = [(self._values[w], term) for w, term in zip(weights, terms, strict=True)]
            case "int_le" | "int_lt" | "int_eq" | "int_ne", [[x], [y]]:
                total = [(1, x), (-1, y)]
            case "set_in", [[x], [members]] if self._model.flags[members] & CONSTANT:
                ranges = self._model.set_ranges(self._model.domain[members])
                for sign, end in ((-1, INT64_MIN), (1, INT64_MAX)):
                    if (end in ranges) != holds:
                        self.at_most([(sign, x)])
                return True
            case _:
                return False
        if name.endswith(("_le", "_lt")):
            self.at_most(total if holds else [(-weight, term) for weight, term in total])
        elif name.endswith("_eq") == holds:  # a line meets a forbidden value at most once
            self._is_zero(total)
        return True

    def _maps(self, name: str, arguments: Arguments) -> bool:
        """A function stays on the linear piece on which the solution lies."""
        at = self._values
        match name, arguments:
            case "int_plus", [[x], [y], [z]]:
                self._is_zero([(1, x), (1, y), (-1, z)])
            case "int_times", [[x], [y], [z]]:
                self._is_zero([(at[y], x), (at[x], y), (-1, z)])
                if self._moves[x] and self._moves[y]:
                    self.items.append(f"constraint int_times(d{x}, d{y}, 0);")
            case "int_abs", [[x], [y]]:
                self._is_zero([(self._keeps_sign(x), x), (-1, y)])
            case "int_div", [[x], [y], [z]]:
                self._keeps_sign(x)
                self._is_zero([(1, y)])
                self._is_zero([(1, x), (-at[y], z)])
            case "int_mod", [[x], [y], [z]] if self._moves[x]:
                self._keeps_sign(x)
                self._is_zero([(1, y)])
                self._is_zero([(1, z)])
                self.items.append(f"constraint int_times(q{self.quotients}, {at[y]}, d{x});")
                self.quotients += 1
            case "int_max" | "int_min", [[x], [y], [z]]:
                self._is_extreme(z, [x, y], 1 if name == "int_max" else -1)
            case "array_int_maximum" | "array_int_minimum", [[z], items]:
                self._is_extreme(z, items, 1 if name == "array_int_maximum" else -1)
            case "array_var_int_element", [[index], items, [z]]:
                self._is_zero([(1, index)])
                self._is_zero([(1, items[at[index] - 1]), (-1, z)])
            case _:
                return False
        return True

    def _is_extreme(self, result: int, items: Sequence[int], sign: int) -> None:
        ties = [item for item in items if self._values[item] == self._values[result]]
        leader = max(ties, key=lambda item: bool(self._moves[item]))
        self._is_zero([(1, leader), (-1, result)])
        for item in items:
            self.at_most([(sign, item), (-sign, result)])

    def _keeps_sign(self, term: int) -> int:
        sign = -1 if self._values[term] < 0 else 1
        self.at_most([(-sign, term)])
        return sign

    def _is_zero(self, terms: Sum) -> None:
        self._add("int_lin_eq", terms, 0)

    def _add(self, predicate: str, terms: Sum, bound: int) -> None:
        moving = [(weight, term) for weight, term in terms if self._moves[term]]
        if any(
            abs(weight) > _LARGEST_WEIGHT for weight, _ in moving
        ):  # too large to write, so nothing moves
            self.items += [f"constraint int_eq(d{term}, 0);" for _, term in moving]
        elif moving or bound:
            weights = ", ".join(str(weight) for weight, _ in moving)
            names = ", ".join(f"d{term}" for _, term in moving)
            self.items.append(f"constraint {predicate}([{weights}], [{names}], {bound});")
