"""A predicate's parameters, and the integer variables that they stand for."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from fzn_adaptive.errors import InputError
from fzn_adaptive.syntax import Item, Token, split

Range: TypeAlias = tuple[int, int]  # inclusive

MAX_ARITY = 12
MAX_VALUE = 10**9
_OTHER_TYPES = {
    "bool",
    "float",
    "set",
    "opt",
    "string",
    "tuple",
    "record",
    "$",
    "ann",
    "any",
    "list",
}


class Declared(NamedTuple):
    """A parameter as it is written."""

    name: str
    index_set: str | None  # None for a scalar; "int" if it is free
    domain: str  # "int" if it is free
    is_constant: bool
    start: Token  # of its type, or of its elements' type

    @property
    def open_form(self) -> str:
        """A declaration that takes any argument of its kind."""
        return _open_form(self.name, bool(self.index_set), self.is_constant)


class Parameter(NamedTuple):
    name: str
    indices: Range | None  # None for a scalar
    type_bounds: Range | None
    is_constant: bool  # it is learned as a variable, whose values are those that calls may give

    @property
    def open_form(self) -> str:
        return _open_form(self.name, bool(self.indices), self.is_constant)

    @property
    def variables(self) -> list[str]:
        if self.indices is None:
            return [self.name]
        return [f"{self.name}[{i}]" for i in range(self.indices[0], self.indices[1] + 1)]


def _open_form(name: str, is_array: bool, is_constant: bool) -> str:
    return f"{'array[int] of ' * is_array}{'int' if is_constant else 'var int'}: {name}"


def declared_parameters(predicate: Item, model: Sequence[Item]) -> list[Declared]:
    named_types = {item.name for item in model if item.kind in ("enum", "type")}
    declared = [_declared(predicate, part, named_types) for part in predicate.parameters]
    if all(parameter.is_constant for parameter in declared):
        where = f"{predicate.file}:{predicate.line}"
        raise InputError(f"{where}: '{predicate.name}' has no variable among its parameters")
    return declared


def _declared(predicate: Item, tokens: Sequence[Token], named_types: set[str]) -> Declared:
    kind, *rest = split(tokens, ":", 1) or [tokens]
    indices: Sequence[Sequence[Token]] = []
    if kind[0].text == "array":
        end = next((i for i, t in enumerate(kind) if (t.text, t.depth) == ("]", 1)), 0)
        indices, kind = split(kind[2:end], ",", 2), kind[end + 2 :]
    words = {token.text for part in (kind, *indices) for token in part}
    domain = kind[1:] if kind and kind[0].text in ("var", "par") else kind
    is_integer = domain and not words & _OTHER_TYPES
    is_float = any(re.match(r"\d+\.\d", word) for word in words)
    if not (rest and is_integer) or is_float or len(indices) > 1 or words & named_types:
        written = " ".join(predicate.text_of(tokens).split())
        raise InputError(
            f"{predicate.file}:{predicate.line}: the parameter '{written}' has an unsupported "
            "type; learn a predicate that takes only integers and one-dimensional arrays "
            "of them, and that calls this one"
        )
    index_set = predicate.text_of(indices[0]) if indices else None
    return Declared(
        rest[0][0].text, index_set, predicate.text_of(domain), kind[0].text != "var", kind[0]
    )


def expressions_to_evaluate(declared: Sequence[Declared]) -> list[str]:
    sets = [text for d in declared for text in (d.index_set, d.domain) if text not in (None, "int")]
    return [f"show({end}({text}))" for text in sets for end in ("min", "max")]


def resolve(
    declared: Sequence[Declared],
    values: Iterator[str],
    given: Sequence[Range],
    shapes: Mapping[str, Range],
) -> tuple[list[Parameter], list[Range]]:
    """The parameters and a domain per variable, from the values of `expressions_to_evaluate`.

    `shapes` has indices for arrays whose types leave them free.
    """

    def bounds(text: str | None) -> Range | None:
        if text in (None, "int"):
            return None
        low, high = next(values), next(values)
        if "infinity" in low + high:
            return None
        if not re.fullmatch(r"-?\d+", low):
            raise InputError(f"the type '{text}' is not supported, as it is not one of integers")
        return int(low), int(high)

    parameters = [
        Parameter(
            d.name, bounds(d.index_set) or shapes.get(d.name), bounds(d.domain), d.is_constant
        )
        for d in declared
    ]
    free = [i for i, d in enumerate(declared) if d.index_set and not parameters[i].indices]
    if free:
        length = len(given) - sum(len(parameter.variables) for parameter in parameters) + 1
        if len(free) > 1 or length < 1:
            raise InputError(
                f"the length of '{declared[free[-1]].name}' is not known: declare its index set"
                + ("" if len(free) > 1 else ", or give --domains one range per variable")
            )
        parameters[free[0]] = parameters[free[0]]._replace(indices=(1, length))
    return parameters, _domains(parameters, given)


def _domains(parameters: Sequence[Parameter], given: Sequence[Range]) -> list[Range]:
    arity = sum(p.indices[1] - p.indices[0] + 1 if p.indices else 1 for p in parameters)
    if not 1 <= arity <= MAX_ARITY:
        raise InputError(f"the predicate has {arity} variables; 1 to {MAX_ARITY} are supported")
    typed = [(name, p.type_bounds) for p in parameters for name in p.variables]
    if len(given) not in (0, 1, arity):
        names = ", ".join(name for name, _ in typed)
        raise InputError(f"--domains has {len(given)} ranges for the {arity} variables {names}")
    domains = []
    for i, (name, bounds) in enumerate(typed):
        domain = given[i % len(given)] if given else bounds
        if domain is None:
            raise InputError(f"the type of '{name}' is not bounded: give --domains")
        if domain[0] > domain[1]:
            raise InputError(f"the predicate has no solutions: the type of '{name}' is empty")
        if max(map(abs, domain)) > MAX_VALUE:
            raise InputError(f"the domain of '{name}' must lie within -{MAX_VALUE}..{MAX_VALUE}")
        domains.append(domain)
    return domains
