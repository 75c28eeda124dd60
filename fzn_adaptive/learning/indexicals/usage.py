"""How a model uses its predicates: MiniZinc flattens it once, and traces each call's arguments."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals.compiler import CompileError
from fzn_adaptive.learning.indexicals.instance import Change, Instance, Site
from fzn_adaptive.learning.indexicals.parameters import (
    MAX_ARITY,
    MAX_VALUE,
    Declared,
    Range,
)
from fzn_adaptive.syntax import Item

_MARK, _CELL = "fzn_adaptive_call", "fzn_adaptive_cell"


class Call(NamedTuple):
    site: Site
    must_hold: bool
    shape: tuple[Range, ...]  # the indices of each argument; 0..0 for a scalar
    bounds: tuple[Range | None, ...]  # of each variable; nothing for an array that is too long

    @property
    def arity(self) -> int:
        return sum(last - first + 1 for first, last in self.shape)


class Usage(NamedTuple):
    """Calls of one predicate that one proof can cover."""

    declared: Sequence[Declared]
    calls: Sequence[Call]

    @property
    def sites(self) -> list[Site]:
        return list(dict.fromkeys(call.site for call in self.calls))

    @property
    def shapes(self) -> dict[str, Range]:
        pairs = zip(self.declared, self.calls[0].shape, strict=True)
        return {parameter.name: indices for parameter, indices in pairs if parameter.index_set}

    @property
    def domains(self) -> list[Range]:
        columns = zip(*(filter(None, call.bounds) for call in self.calls), strict=True)
        return [(min(low for low, _ in c), max(high for _, high in c)) for c in columns]

    def with_commonest_constants(self) -> "Usage":
        pairs = zip(self.declared, self.calls[0].shape, strict=True)
        marks = [d.is_constant for d, (first, last) in pairs for _ in range(first, last + 1)]
        keys = [tuple(b for b, m in zip(c.bounds, marks, strict=True) if m) for c in self.calls]
        best = Counter(keys).most_common(1)[0][0]
        calls = [call for call, key in zip(self.calls, keys, strict=True) if key == best]
        return Usage(self.declared, calls)


def trace_calls(instance: Instance, declared: Mapping[Item, Sequence[Declared]]) -> list[Call]:
    sites = [site for predicate in declared for site in instance.sites_of(predicate)]
    by_name = {predicate.name: parameters for predicate, parameters in declared.items()}

    def traced(numbers: Sequence[int]) -> list[Call]:
        changes: list[tuple[Item, Change]] = []
        # Like the indexicals, this constraint keeps MiniZinc from taking a tracer for a constant.
        tracers = [f"predicate {_MARK}(var int: x);"]
        for number in numbers:
            site = sites[number]
            changes.append((site.item, site.renaming(f"{_MARK}_{number}")))
            tracers.append(_tracer(number, site.token.text, by_name[site.token.name]))
        try:
            return list(_calls(instance.compile(changes, tracers).traces, sites))
        except CompileError:
            # Some site needs a constant result, which a learned predicate could not give either.
            half = len(numbers) // 2
            return traced(numbers[:half]) + traced(numbers[half:]) if half else []

    return traced(range(len(sites))) if sites else []


def usage_of(declared: Sequence[Declared], calls: Sequence[Call]) -> Usage:
    """Raises InputError if indexicals could serve none of these calls of a predicate."""
    limit = f"-{MAX_VALUE}..{MAX_VALUE}"
    for is_usable, cause in (
        (lambda call: call.arity > 0, "the model does not call it on variables"),
        (
            lambda call: call.must_hold,
            "it is only called where it need not hold, as in an implication",
        ),
        (lambda call: call.arity <= MAX_ARITY, f"its calls have more than {MAX_ARITY} variables"),
        (lambda call: all(call.bounds), "its calls have unbounded arguments"),
        (_is_within_limit, f"its calls have arguments beyond {limit}"),
        (_is_open, "its calls have fewer than two variables that are not fixed"),
    ):
        if not (calls := list(filter(is_usable, calls))):
            raise InputError(cause)
    shape = Counter(call.shape for call in calls).most_common(1)[0][0]
    return Usage(declared, [call for call in calls if call.shape == shape])


def _is_within_limit(call: Call) -> bool:
    return all(abs(end) <= MAX_VALUE for ends in filter(None, call.bounds) for end in ends)


def _is_open(call: Call) -> bool:
    return sum(low < high for low, high in filter(None, call.bounds)) >= 2


def _tracer(number: int, name: str, declared: Sequence[Declared]) -> str:
    """It sees what the conditions of `NAME_learned` would see at this site."""

    def bounds(x: str) -> str:
        return f'if has_bounds({x}) then show([lb({x}), ub({x})]) else "null" endif'

    def argument(parameter: Declared) -> str:
        if not parameter.index_set:
            return f'"[0, 0, " ++ {bounds(parameter.name)} ++ "]"'
        array, indices = parameter.name, f"index_set({parameter.name})"
        ends = f"[show(0 + min({indices})), show(0 + max({indices}))]"
        cells = f"[{bounds(_CELL)} | {_CELL} in {array} where length({array}) <= {MAX_ARITY}]"
        whole = f'"[" ++ join(", ", {ends} ++ {cells}) ++ "]"'
        return f'if length({array}) = 0 then "[1, 0]" else {whole} endif'

    arguments = f'join(", ", [{", ".join(map(argument, declared))}])'
    traces = [f'trace("\\n{_MARK} [{number}, {root}, " ++ {arguments} ++ "]\\n")' for root in "10"]
    return (
        f"predicate {_MARK}_{number}({', '.join(d.open_form for d in declared)}) =\n"
        f"  if mzn_in_root_context(0) then {traces[0]} /\\ {_MARK}(0) else {traces[1]} endif /\\\n"
        f"  {name}({', '.join(d.name for d in declared)});"
    )


def _calls(printed: str, sites: Sequence[Site]) -> Iterator[Call]:
    for line in re.findall(rf"^{_MARK} (\[\d+, [01], [-\[\]\d, nul]*)$", printed, re.MULTILINE):
        number, is_root, *arguments = json.loads(line)
        shape = tuple((first, last) for first, last, *_ in arguments)
        cells = (cell for argument in arguments for cell in argument[2:])
        bounds = tuple((cell[0], cell[1]) if cell else None for cell in cells)
        if all(first <= last for first, last in shape):
            yield Call(sites[number], bool(is_root), shape, bounds)
