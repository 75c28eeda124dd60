"""Indexicals in exact integers, and their two written forms: the engine's and the paper's.

A variable has two *sides*: side 2i is x[i], and side 2i + 1 is -x[i]. A *box* is a row with a lower
bound per side, so that one piece of code serves both `min` and `max`. A solution is a box too.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fzn_adaptive.flatzinc.model import Integers

FORMAT_VERSION = 1
SUM_LIMIT = 2**60  # the engine refuses more

Boxes: TypeAlias = NDArray[np.int64]


def boxes_of(lows: ArrayLike, highs: ArrayLike) -> Boxes:
    pairs = np.stack([np.asarray(lows, np.int64), -np.asarray(highs, np.int64)], axis=-1)
    return pairs.reshape(*pairs.shape[:-2], 2 * pairs.shape[-2])


def range_of(box: Boxes, side: int) -> tuple[int, int]:
    return int(box[side]), -int(box[side ^ 1])


def sizes_of(boxes: Boxes) -> Integers:
    """The values in each box, over all its variables; none if one variable has none."""
    widths = 1 - boxes[..., ::2] - boxes[..., 1::2]
    return np.asarray(widths.sum(axis=-1) * (widths > 0).all(axis=-1))


class Ramp(NamedTuple):
    """weight * (bound - low), where the side's lower bound is held within low..high."""

    weight: int
    side: int
    low: int
    high: int

    def height(self, boxes: Boxes) -> Integers:
        return np.minimum(np.maximum(boxes[:, self.side], self.low), self.high) - self.low


class Sum(NamedTuple):
    constant: int
    ramps: tuple[Ramp, ...] = ()

    def value(self, boxes: Boxes) -> Integers:
        total = np.full(len(boxes), self.constant, np.int64)
        for ramp in self.ramps:
            total += ramp.weight * ramp.height(boxes)
        return total

    @property
    def magnitude(self) -> int:
        return abs(self.constant) + sum(abs(r.weight) * (r.high - r.low) for r in self.ramps)

    def numbers(self) -> list[int]:
        terms = ((r.weight, _signed(r.side), r.low, r.high) for r in self.ramps)
        return [self.constant, len(self.ramps), *(number for term in terms for number in term)]


class Indexical(NamedTuple):
    """side >= offset + numerator / divisor"""

    side: int
    offset: int
    numerator: Sum
    divisor: Sum

    def bound(self, boxes: Boxes) -> Integers:
        return self.offset - (-self.numerator.value(boxes) // self.divisor.value(boxes))

    def reach(self, box: Boxes) -> int:
        """No step of `excess` gives a number of greater magnitude on this box."""
        farthest = max(abs(end - self.offset) for end in range_of(box, self.side))
        return self.numerator.magnitude + max(farthest, 1) * self.divisor.magnitude

    def excess(self, solutions: Boxes) -> Integers:
        """Positive for the solutions that it would cut. numpy wraps round, so see `reach` first."""
        room = (solutions[:, self.side] - self.offset) * self.divisor.value(solutions)
        return self.numerator.value(solutions) - room

    def lowered(self, amount: int) -> "Indexical":
        """With that much less excess everywhere."""
        return self._replace(numerator=Sum(self.numerator.constant - amount, self.numerator.ramps))

    def numbers(self) -> list[int]:
        return [_signed(self.side), self.offset, *self.numerator.numbers(), *self.divisor.numbers()]


class Program(NamedTuple):
    box: Boxes  # holds every solution
    indexicals: tuple[Indexical, ...]

    @property
    def lows(self) -> list[int]:
        return [int(bound) for bound in self.box[::2]]

    @property
    def highs(self) -> list[int]:
        return [-int(bound) for bound in self.box[1::2]]

    def apply(self, boxes: Boxes) -> Boxes:
        """The operator, once."""
        inside = np.maximum(boxes, self.box)
        result = inside.copy()
        for indexical in self.indexicals:
            result[:, indexical.side] = np.maximum(
                result[:, indexical.side], indexical.bound(inside)
            )
        return result

    def numbers(self) -> list[int]:
        return [number for indexical in self.indexicals for number in indexical.numbers()]

    def notation(self, names: Sequence[str]) -> list[str]:
        """Lines `X in min .. max`. The ranges of one variable are intersected."""
        lines = []
        for i, name in enumerate(names):
            low, high = self.lows[i], self.highs[i]
            ranges = [f"{low} .. {high}"]
            for indexical in self.indexicals:
                if indexical.side // 2 == i:
                    text = self._bound_text(indexical, names)
                    ranges.append(f"{low} .. {text}" if indexical.side % 2 else f"{text} .. {high}")
            first, *others = ranges[1:] or ranges
            lines += [f"{name} in {first}", *(f"{' ' * len(name)}  & {text}" for text in others)]
        return lines

    def _bound_text(self, indexical: Indexical, names: Sequence[str]) -> str:
        sign, division = (-1, "/<") if indexical.side % 2 else (1, "/>")
        offset, divisor = indexical.offset, indexical.divisor
        if not divisor.ramps:
            indexical, offset = indexical.lowered(-offset * divisor.constant), 0
        text = self._sum_text(indexical.numerator, sign, names)
        if divisor == Sum(1):
            return text
        parts = (text, self._sum_text(divisor, 1, names))
        quotient = f" {division} ".join(f"({part})" if " " in part else part for part in parts)
        return f"{sign * offset} + {quotient}" if offset else quotient

    def _sum_text(self, total: Sum, sign: int, names: Sequence[str]) -> str:
        constant = sign * (total.constant - sum(ramp.weight * ramp.low for ramp in total.ramps))
        terms = [str(constant)] if constant or not total.ramps else []
        for weight, side, low, high in total.ramps:
            is_whole = (low, high) == range_of(self.box, side)
            read = f"{'max' if side % 2 else 'min'}({names[side // 2]})"
            if side % 2:
                weight, low, high = -weight, -high, -low
            read = read if is_whole else f"clamp({read}, {low}, {high})"
            factor = "" if abs(weight) == 1 else f"{abs(weight)}*"
            terms.append(f"{'-' if sign * weight < 0 else '+'} {factor}{read}")
        first = terms[0].replace("+ ", "", 1).replace("- ", "-", 1)
        return " ".join([first, *terms[1:]])


def _signed(side: int) -> int:
    return (side // 2 + 1) * (-1 if side % 2 else 1)
